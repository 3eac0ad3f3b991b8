"""`unitdisk fixtures`."""

from __future__ import annotations

from typing import Any

import click

from . import common
from .common import YES, progress_bar, report, table
from .jobs import jobs_options


@click.command("fixtures")
@click.option("-o", "--output", metavar="DIR", required=True, help="Write the folders here.")
@click.option("--seed", type=int, default=0, metavar="N")
@click.option(
    "--count",
    type=click.IntRange(1),
    default=40,
    metavar="K",
    help="Write at least K: by default 40, or 120 for mistakes.",
)
@click.option(
    "--features",
    type=click.Choice(["curves", "radii", "transient", "moving-disks", "mistakes"]),
    multiple=True,
    help="Write cases with this feature, in place of the usual ones. May be repeated. "
    "mistakes gives cases in plain numbers that expose the common mistakes of checkers.",
)
@click.option("--coq", is_flag=True, help="Write a Coq folder beside each valid case.")
@jobs_options
@common.json_option
def command(output: str, jobs: int, scheduler: str | None, as_json: bool, **options: Any) -> int:
    """Write reproducible test cases: exact contacts, and twins that fail by a hair."""
    from unitdisk.fixtures import write_fixtures
    from unitdisk.workers import workers

    source = click.get_current_context().get_parameter_source("count")
    if "mistakes" in options["features"] and source is click.core.ParameterSource.DEFAULT:
        options["count"] = 120 if set(options["features"]) == {"mistakes"} else 240
    with workers(jobs, scheduler) as executor, progress_bar("building") as progress:
        found = write_fixtures(output, executor=executor, progress=progress, **options)
    expected = [fixture.expected for fixture in found]
    data = {
        "count": len(found),
        "valid": sum(x["verdict"] == "valid" for x in expected),
        "with_proof": sum("claim" in x for x in expected),
        "doubles_get_wrong": sum(x["doubles_get_it_wrong"] for x in expected),
    }
    rows = {name.replace("_", " "): value for name, value in data.items()}
    report(as_json, data, [f"wrote fixtures to {output}", *table(rows)])
    return YES
