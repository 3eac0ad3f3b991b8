"""`unitdisk threshold`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from . import common
from .common import (
    NO,
    UNDECIDED,
    YES,
    ExactNumber,
    SceneArgument,
    about,
    exact,
    readable,
    report,
    table,
)
from .outputs import is_csv

if TYPE_CHECKING:
    from unitdisk._kernel import Real, Scene
    from unitdisk.thresholds import Threshold


@click.command("threshold")
@common.lone_scene_argument
@click.option(
    "--precision",
    type=ExactNumber(),
    metavar="D",
    help="How wide the bracket may be.  [default: a thousandth of the radius]",
)
@click.option(
    "-o", "--output", metavar="DIR", help="Write the plan and the proof, with their scenes."
)
@common.time_limit_option(
    5.0, "How long to search, on average, at each radius that no mesh decides."
)
@common.json_option
def command(
    source: SceneArgument,
    precision: Real | None,
    output: str | None,
    time_limit: float,
    as_json: bool,
) -> int:
    """Bracket the largest radius with a plan, by a certified plan and a certified proof."""
    from unitdisk.thresholds import threshold

    if is_csv(output):
        raise click.BadParameter(
            f"this is a folder of JSON files, so not {output}", param_hint="-o"
        )
    scene = source.load_for_planning()
    with about(source.path), common.progress_bar("bracketing") as progress:
        found = threshold(scene, precision, time_limit=time_limit, progress=progress)
    if output is not None:
        _write(scene, found, output)
    status = "undecided" if not found else "unsolvable" if found.plan is None else "bracketed"
    keys = ("solvable_at", "unsolvable_at", "fits_up_to", "precision")
    rows = {
        "solvable at": found.solvable_at and readable(found.solvable_at),
        "unsolvable at": found.unsolvable_at and readable(found.unsolvable_at),
        "the robots fit up to": None if found.proof else readable(found.fits_up_to),
        "reason": found.reason,
        "written to": output,
    }
    title, code = {
        "bracketed": ("bracketed and certified", YES),
        "unsolvable": ("no plan at any radius down to the precision", NO),
        "undecided": ("undecided: the bracket is wider than the precision", UNDECIDED),
    }[status]
    data = {"status": status, **{key: exact(getattr(found, key)) for key in keys}}
    data["reason"] = found.reason
    report(as_json, data, [title, *table(rows)])
    return code


def _write(scene: Scene, found: Threshold, folder: str) -> None:
    from unitdisk.formats.text.files import write_folder
    from unitdisk.formats.writing import plan_text, proof_text, scene_text

    files = {}
    if found.plan is not None:
        files["solvable-scene.json"] = scene_text(scene.replace(radius=found.solvable_at))
        files["plan.json"] = plan_text(found.plan)
    if found.proof is not None:
        files["unsolvable-scene.json"] = scene_text(scene.replace(radius=found.unsolvable_at))
        files["proof.json"] = proof_text(found.proof)
    write_folder(Path(folder), files)
