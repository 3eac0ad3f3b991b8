"""Chooses the format of an output file from the ending of its name."""

from __future__ import annotations

from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

import click

from .common import readable, say

if TYPE_CHECKING:
    from unitdisk._kernel import Plan, Scene

# A name with one of these endings gets a note, since plans and proofs are only JSON or CSV.
_FOREIGN = {".html", ".npy", ".npz", ".parquet", ".svg", ".tsv", ".xlsx", ".xml", ".yaml", ".yml"}


def is_csv(name: str | None) -> bool:
    return name is not None and name.lower().endswith(".csv")


def is_straight(plan: Plan) -> bool:
    """Whether waypoints can hold the plan exactly."""
    return not plan.yields and not any(m.center or m.via or m.from_ for m in plan.moves)


def plan_name(_context: click.Context, _option: click.Parameter, name: str | None) -> str | None:
    """A click callback that gives a note if the name promises neither JSON nor CSV."""
    if name is not None and (ending := PurePath(name).suffix.lower()) in _FOREIGN:
        say(f"note: {name}: the output is JSON, though this name ends in {ending}")
    return name


def json_name(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    """Like `plan_name`, for an output that has no CSV form. It refuses before any work is done."""
    if is_csv(name):
        raise click.BadParameter(f"only a plan can be written as CSV; this is JSON, so not {name}")
    return plan_name(context, option, name)


class PlanFile(NamedTuple):
    """A plan's text. If its waypoints only approximate it, `data` and `rows` say how closely."""

    text: str
    data: dict[str, str]
    rows: dict[str, str]


def plan_file(scene: Scene, plan: Plan, name: str) -> PlanFile:
    """A valid plan as JSON, or as the waypoints of `convert` if the name ends in .csv."""
    from unitdisk.formats import plan_text, waypoints_text
    from unitdisk.formats.text.places import at

    with at(name):
        if not is_csv(name):
            return PlanFile(plan_text(plan), {}, {})
        if is_straight(plan):
            return PlanFile(_named(waypoints_text(scene, plan), scene), {}, {})
        from unitdisk.polylines import to_polylines

        lines = to_polylines(scene, plan)
    data = {"waypoints_radius": str(lines.radius), "waypoints_deviation": str(lines.deviation)}
    how = f"within {lines.deviation.decimal()} of the plan"
    size = "with each radius less by that" if scene.radii else f"at radius {readable(lines.radius)}"
    return PlanFile(_named(lines.csv, scene), data, {"waypoints": f"{how}, and certified {size}"})


def _named(waypoints: str, scene: Scene) -> str:
    from unitdisk._kernel import InputError
    from unitdisk.formats.native.waypoints import with_names

    try:
        return with_names(waypoints, scene.names) if scene.names else waypoints
    except InputError as error:
        say(f"note: {error}, so the robots are numbered")
        return waypoints


def save_plan(scene: Scene, plan: Plan, name: str | None) -> PlanFile:
    """Writes the `plan_file`, if there is a name to write it to."""
    from unitdisk.formats import write_text

    if name is None:
        return PlanFile("", {}, {})
    made = plan_file(scene, plan, name)
    write_text(name, made.text)
    return made
