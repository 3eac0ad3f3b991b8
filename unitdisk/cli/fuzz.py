"""`unitdisk fuzz`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from . import common
from .common import NO, UNDECIDED, YES, ExactNumber, progress_bar, report, table
from .jobs import jobs_options

_FEATURES: tuple[str, ...] = ("switch", "yield", "taper below 1", "exact contact")
_CHECKER_OPTIONS = ("seed", "examples", "timeout")
_MISTAKES_SHOWN = 5


@click.command("fuzz")
@click.argument("arguments", nargs=-1, metavar="[-- COMMAND {scene} {plan}]")
@click.option(
    "-o", "--output", metavar="DIR", default="fuzz-failure", help="Leave the shrunk failure here."
)
@click.option("--checker", is_flag=True, help="COMMAND is a checker, not a planner.")
@click.option("--seed", type=int, default=0, metavar="N")
@click.option(
    "--examples", type=click.IntRange(1), default=100, metavar="K", help="With --checker, 200."
)
@click.option("--epsilon", type=ExactNumber(), help="Only scenes on the bounds for this epsilon.")
@click.option(
    "--family",
    type=click.Choice(["separation", "revolving-areas", "simple-polygon", "four-and-three"]),
    default="separation",
    help="The theorem on whose bounds the scenes lie.",
)
@click.option(
    "--features",
    type=click.Choice(["radii", "threshold", "mixed"]),
    multiple=True,
    help="Scenes with this feature, in place of the usual ones. May be repeated.",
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
    checker: bool,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Run a planner, ours by default, on generated scenes and certify its plans.

    COMMAND runs without a shell. It reads the file {scene} and writes the file {plan}, or prints
    the plan if {plan} is not among its arguments.

    With --checker, COMMAND reads both files, and exits with 0 for valid or 1 for invalid. It is
    tried on cases that expose the usual mistakes of collision checkers.
    """
    from unitdisk.fuzzing import fuzz, fuzz_checker
    from unitdisk.workers import workers

    if Path(output).exists() and not Path(output).is_dir():
        raise click.BadParameter(f"{output} is not a folder", param_hint="-o")
    names = ("valid", "invalid") if checker else _counted(bool(arguments), options)
    if checker:
        options = _for_checker(options)
    with workers(jobs, scheduler) as executor, progress_bar("fuzzing") as progress:
        run = fuzz_checker if checker else fuzz
        found = run(arguments, executor=executor, progress=progress, **options)
    counts = {name: found.features[name] for name in names}
    data: dict[str, Any] = {"passed": found.passed, "features": counts, "failure": None}
    unit = "cases" if checker else "scenes"
    if (trial := found.failure) is None:
        shares = {name: f"{count / found.passed:.1%} of {unit}" for name, count in counts.items()}
        report(as_json, data, [f"no failure in {found.passed} {unit}", *table(shares)])
        return YES
    data["failure"] = trial.to_json()
    trial.save(output)
    lines = [f"failure after {found.passed} {unit}: {trial.failure}", f"  {trial.message}"]
    lines += [*_explanation(trial.mistakes), f"  shrunk and saved in {output}"]
    report(as_json, data, lines)
    return UNDECIDED if trial.failure == "undecided" else NO


def _counted(has_command: bool, options: dict[str, Any]) -> tuple[str, ...]:
    """The features of a planner's trials that are worth reporting."""
    if "threshold" in options["features"]:
        return ("unsolvable",) if has_command else ("planned", "unsolvable", "gave up")
    if "mixed" in options["features"]:
        return ("planned", "stranded", "gave up")
    if options["minimize"] != "length":
        return ("fallback", "exact contact")
    return _FEATURES[1:] if has_command else _FEATURES


def _for_checker(options: dict[str, Any]) -> dict[str, Any]:
    """Only the options that were given, since a checker has defaults of its own."""
    source = click.get_current_context().get_parameter_source
    given = [name for name in options if source(name) is not ParameterSource.DEFAULT]
    for name in given:
        if name not in _CHECKER_OPTIONS:
            raise click.UsageError(f"--{name.replace('_', '-')} is for planners, not --checker")
    return {name: options[name] for name in given}


def _explanation(mistakes: tuple[str, ...]) -> list[str]:
    from unitdisk.testing.mistakes import MISTAKES

    lines = [f"    {name}: {MISTAKES[name].summary}" for name in mistakes[:_MISTAKES_SHOWN]]
    if len(mistakes) > _MISTAKES_SHOWN:
        lines.append(f"    and {len(mistakes) - _MISTAKES_SHOWN} more, listed in failure.json")
    return ["  mistakes that would explain it:", *lines] if lines else []
