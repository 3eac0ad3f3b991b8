"""`unitdisk audit`."""

from __future__ import annotations

import os
from collections import Counter
from typing import TYPE_CHECKING, Any

import click

from unitdisk.printable import printable

from . import common
from .common import BAD_INPUT, NO, UNDECIDED, YES, ExactNumber, counted, report, say, table
from .jobs import jobs_options

if TYPE_CHECKING:
    from unitdisk.auditing import Audit

# The first of these verdicts that any plan has gives the exit code.
_CODES = {None: BAD_INPUT, "undecided": UNDECIDED, "invalid": NO, "valid": YES}


@click.command("audit")
@click.argument("plans", metavar="PLAN...", nargs=-1, required=True)
@click.option("--scene", metavar="SCENE", help="The scene or map of all the plans.")
@click.option("--margin", type=ExactNumber(), default="0", metavar="D", help="List gaps below D.")
@click.option(
    "--most",
    type=click.IntRange(min=0),
    default=100_000,
    metavar="N",
    help="List only the first N episodes of a plan.",
)
@click.option("-o", "--output", metavar="FILE.csv", help="Write a row for each episode.")
@click.option("--junit", metavar="FILE", help="Write JUnit XML, with a test case for each plan.")
@common.reading_options
@common.limit_options
@common.exact_option
@common.lemmas_option
@jobs_options
@common.json_option
@common.with_progress
def command(
    plans: tuple[str, ...],
    scene: str | None,
    output: str | None,
    junit: str | None,
    limits: dict[str, Any],
    no_lemmas: bool,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    **options: Any,
) -> int:
    """List every overlap and near miss, in one plan or many.

    An episode is a stretch of time in which two robots, or a robot and an obstacle, have a gap
    below the margin. The margin never changes a verdict. Logs need no --scene, and nor does a
    planner's output that names its map.

    It exits 2 if any file is bad, else 3 if any is undecided, else 1 if any is invalid.
    """
    from unitdisk.auditing import audit
    from unitdisk.auditing.reports import csv_text, junit_text
    from unitdisk.formats.text.files import write_texts
    from unitdisk.workers import workers

    inputs = {os.path.realpath(x) for x in (*plans, scene, options["positions"]) if x}
    for name in (output, junit):
        if name and os.path.realpath(name) in inputs:
            raise click.UsageError(f"{printable(name)} is an input, and would be overwritten")
    with workers(jobs, scheduler) as executor:
        result = audit(plans, scene, lemmas=not no_lemmas, executor=executor, **limits, **options)
    outputs = ((output, csv_text), (junit, junit_text))
    write_texts([(name, text(result)) for name, text in outputs if name is not None])
    errors = [plan.error for plan in result.plans if plan.verdict is None]
    for error in dict.fromkeys(errors):
        say(f"error: {error}")
    if scene is None and any("give both a scene and a plan" in str(error) for error in errors):
        say("a scene is given with --scene")
    report(as_json, result.to_json() if as_json else {}, _lines(result))
    verdicts = {plan.verdict for plan in result.plans}
    return next(code for verdict, code in _CODES.items() if verdict in verdicts)


def _lines(result: Audit) -> list[str]:
    from unitdisk.auditing.reports import details, headline

    plans, words = result.plans, [plan.verdict or "bad" for plan in result.plans]
    if len(plans) == 1:
        return [words[0], *table(details(plans[0], result.margin))]
    width = max(len(plan.file) for plan in plans)
    lines = [
        f"{printable(plan.file):<{width}}  {word:<9}  {headline(plan)}".rstrip()
        for plan, word in zip(plans, words, strict=True)
    ]
    tally = ", ".join(f"{count:,} {word}" for word, count in Counter(words).most_common())
    episodes = counted(sum(plan.episode_count for plan in plans), "episode")
    total = f"{counted(len(plans), 'plan')}: {tally}; {episodes}"
    if cut := sum(plan.truncated for plan in plans):
        total += f"; --most cuts the list of {counted(cut, 'plan')}"
    return [*lines, total]
