"""Runs the benchmarks and prints a Markdown table for each."""

from __future__ import annotations

import platform
from importlib import import_module
from pathlib import Path

import click

from .harness import Data, MissingError

GROUPS = (
    "signs",
    "geometry",
    "predicates",
    "regions",
    "distances",
    "rounds",
    "large",
    "planning",
    "labeled",
    "certifying",
    "curves",
    "traces",
    "drones",
    "audits",
    "diagonals",
    "hard",
    "release",
    "startup",
    "growth",
    "concurrent",
    "fleets",
    "large_fleets",
    "mixed_fleets",
    "orders",
    "off_grid",
    "delays",
    "walls",
    "formal",
    "outside",
    "frames",
    "open_gap",
    "tight_rooms",
)


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("groups", nargs=-1, type=click.Choice(GROUPS))
def main(folder: Path, groups: tuple[str, ...]) -> None:
    """Measure unitdisk beside its peers, on the public data found anywhere under FOLDER."""
    print(f"Python {platform.python_version()} on {platform.machine()}")
    for name in groups or GROUPS:
        try:
            group = import_module(f".{name}", __package__)
            print(f"\n{name}: {(group.__doc__ or '').splitlines()[0]}")
            columns: list[str] = []
            for row in group.rows(Data(folder)):
                if list(row) != columns:
                    columns = list(row)
                    print("\n|", " | ".join(row), f"|\n{'|---' * len(row)}|")
                print("|", " | ".join(map(str, row.values())), "|", flush=True)
        except (MissingError, ModuleNotFoundError) as error:
            print(f"\n{name}: not measured: {error}")


if __name__ == "__main__":
    main()
