"""`unitdisk check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from . import common
from .common import BAD_INPUT, YES, SceneArgument, about, exact, readable, report, say, table
from .parts import PartsReport

if TYPE_CHECKING:
    from unitdisk._kernel import Real
    from unitdisk.planning import Check

_UNLESS = "unless walls part the starts from their targets"
_NO_GUARANTEE = "outside the guarantees, which are for equal robots with no limits or moving disks"
_MOST_STRANDED = 10


@click.command("check")
@common.lone_scene_argument
@click.option(
    "--free-space",
    is_flag=True,
    help="Add the area and the parts of the free space, and which starts can reach which targets. "
    "SCENE may then be a map with no robots.",
)
@common.json_option
def command(source: SceneArgument, free_space: bool, as_json: bool) -> int:
    """Measure a scene's separations and say which guarantee holds.

    For a scene with radii, speeds, accelerations or moving disks, say which robots cannot reach a
    target.
    """
    from unitdisk.planning import check

    scene = source.load_for_planning(empty=free_space)
    with about(source.path):
        found = check(scene, free_space=free_space)
    for warning in found.warnings:
        say(f"warning: {source.path}: {warning}")
    data: dict[str, object] = {
        "rho": exact(found.rho),
        "rho_starts": exact(found.rho_starts),
        "rho_targets": exact(found.rho_targets),
        "rho_between": exact(found.rho_between),
        "omega": exact(found.omega),
        "max_radius": exact(found.max_radius),
        "epsilon": found.epsilon and [str(end) for end in found.epsilon],
        "guaranteed": found.guaranteed,
        "covered_by": found.covered_by,
        "advice": found.advice,
        "robots": len(scene.starts),
        "radius": str(scene.radius),
        "labeled": scene.labeled,
        "warnings": list(found.warnings),
    }
    rows: dict[str, object] = {
        "robots": f"{len(scene.starts)}, {'labeled' if scene.labeled else 'unlabeled'}",
        "radius": common.radii(scene),
    }
    separations = {
        "rho": _distance(found.rho, found.pair),
        "rho_starts": _distance(found.rho_starts, found.pair_starts),
        "rho_targets": _distance(found.rho_targets, found.pair_targets),
        "rho_between": _distance(found.rho_between, found.pair_between),
        "omega": _distance(found.omega, found.cramped),
        "epsilon": found.epsilon and "from {} to {}".format(*map(readable, found.epsilon)),
        "largest guaranteed radius": readable(found.max_radius),
        "nearest mend": found.advice,
    }
    if found.mixed:
        data["stranded"] = [{"robot": k, "reason": reason} for k, reason in found.stranded]
        lines = [_NO_GUARANTEE, *table(rows), *_reach(found)]
    else:
        lines = [_guarantee(found), *table(rows | separations)]
    if free_space:
        parts = PartsReport(scene, found)
        data |= parts.data()
        # With no robots there is nothing to guarantee.
        lines = [*lines, *parts.lines()] if scene.starts else parts.lines()
    if found.fault is not None:
        data["error"] = f"{source.path}: {found.fault}"
        say(f"error: {data['error']}")
    report(as_json, data, lines)
    return YES if found.fault is None else BAD_INPUT


def _distance(value: Real | None, ends: tuple[str, object] | None) -> str:
    return readable(value) + (" ({} to {})".format(*ends) if ends else "")


def _reach(found: Check) -> list[str]:
    if found.fault is not None:
        return []
    if not found.stranded:
        return ["every robot can reach a target of its own, if nothing that moves is in the way"]
    lines = [f"there is no plan: {reason}" for _, reason in found.stranded[:_MOST_STRANDED]]
    if rest := found.stranded[_MOST_STRANDED:]:
        lines.append(f"and {common.counted(len(rest), 'more robot')}, which --json lists")
    return lines


def _guarantee(found: Check) -> str:
    if found.epsilon is None and found.covered_by is not None:
        return f"covered by {found.covered_by}: a plan, {_UNLESS}"
    if found.epsilon is None:
        return "outside the guarantees" + (f": {found.occupied}" if found.occupied else "")
    low = found.epsilon[0]
    weakly = found.rho is None or found.rho >= 2 + low
    kind = "a monotone plan" if not low else "a weakly monotone plan" if weakly else "a plan"
    return f"guaranteed: {kind}, {_UNLESS}"
