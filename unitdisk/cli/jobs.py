"""The options that spread work over cores and machines."""

from __future__ import annotations

from collections.abc import Callable

import click


def jobs_options(function: Callable[..., int]) -> Callable[..., int]:
    """Adds `--jobs` and `--scheduler`."""
    jobs = click.option(
        "--jobs", type=click.IntRange(1, 1024), default=1, metavar="N", help="Use N processes."
    )
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")
    return jobs(scheduler(function))
