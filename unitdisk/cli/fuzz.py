"""`unitdisk fuzz`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from . import common
from .common import NO, UNDECIDED, YES, ExactNumber, progress_bar, report, table
from .jobs import jobs_options

_FEATURES: tuple[str, ...] = ("switch", "yield", "taper below 1", "exact contact")


@click.command("fuzz")
@click.argument("arguments", nargs=-1, metavar="[-- COMMAND {scene} {plan}]")
@click.option(
    "-o", "--output", metavar="DIR", default="fuzz-failure", help="Leave the shrunk failure here."
)
@click.option("--seed", type=int, default=0, metavar="N")
@click.option("--examples", type=click.IntRange(1), default=100, metavar="K")
@click.option("--epsilon", type=ExactNumber(), help="Only scenes on the bounds for this epsilon.")
@click.option(
    "--family",
    type=click.Choice(["separation", "revolving-areas", "simple-polygon", "four-and-three"]),
    default="separation",
    help="The theorem on whose bounds the scenes lie.",
)
@common.minimize_option("Which of our planners to run, if there is no COMMAND.")
@click.option("--labeled/--unlabeled", default=None, help="Only scenes of one kind.")
@click.option("--max-robots", type=click.IntRange(1, 1000), default=12, metavar="N")
@click.option("--doubles", is_flag=True, help="Only numbers that a double holds, as JSON numbers.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 10**6, min_open=True),
    default=10,
    metavar="SECONDS",
    help="For each run of the command.",
)
@jobs_options
@common.json_option
def command(
    arguments: tuple[str, ...],
    output: str,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Run a planner, ours by default, on generated scenes and certify its plans.

    COMMAND runs without a shell. It reads the file {scene} and writes the file {plan}, or prints
    the plan if {plan} is not among its arguments.
    """
    from unitdisk._kernel import Plan
    from unitdisk.formats.text.files import write_folder
    from unitdisk.fuzzing import fuzz
    from unitdisk.workers import workers

    from .. import formats

    if Path(output).exists() and not Path(output).is_dir():
        raise click.BadParameter(f"{output} is not a folder", param_hint="-o")
    with workers(jobs, scheduler) as executor, progress_bar("fuzzing") as progress:
        found = fuzz(arguments, executor=executor, progress=progress, **options)
    names = _FEATURES[1:] if arguments else _FEATURES
    if options["minimize"] == "makespan":
        names = ("fallback", "exact contact")
    counts = {name: found.features[name] for name in names}
    data: dict[str, Any] = {"passed": found.passed, "features": counts, "failure": None}
    if (trial := found.failure) is None:
        shares = {name: f"{count / found.passed:.1%} of scenes" for name, count in counts.items()}
        report(as_json, data, [f"no failure in {found.passed} scenes", *table(shares)])
        return YES
    wrote_plan = trial.plan is not None
    data["failure"] = {"kind": trial.failure, "message": trial.message, "wrote_plan": wrote_plan}
    files = {
        "scene.json": trial.scene,
        "plan.json": trial.plan or formats.plan_text(Plan()),
        "failure.json": formats.dump_json(data["failure"]),
    }
    write_folder(Path(output), files)
    title = f"failure after {found.passed} scenes: {trial.failure}"
    report(as_json, data, [title, f"  {trial.message}", f"  shrunk and saved in {output}"])
    return UNDECIDED if trial.failure == "undecided" else NO
