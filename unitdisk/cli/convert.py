"""`unitdisk convert`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import click

from .common import (
    NO,
    YES,
    ExactNumber,
    SceneArgument,
    about,
    json_option,
    readable,
    report,
    say,
    scene_argument,
    table,
    tolerance_options,
)

if TYPE_CHECKING:
    from kernel import Real
    from unitdisk.polylines import Polylines


@click.command("convert")
@scene_argument
@click.argument("path", metavar="[PLAN]", required=False)
@click.option("-o", "--output", metavar="FILE", required=True, help="Write the result here.")
@click.option(
    "--deviation",
    type=ExactNumber(),
    help="How far CSV waypoints may stray from the plan. "
    "[default: 0 for straight moves, else the least radius/1000]",
)
@click.option("--scene-output", metavar="FILE", help="With a plan, also write its scene here.")
@tolerance_options
@json_option
def command(
    source: SceneArgument,
    path: str | None,
    output: str,
    deviation: Real | None,
    scene_output: str | None,
    jump_tolerance: Real | None,
    goal_tolerance: Real | None,
    as_json: bool,
) -> int:
    """Write a scene, or else its plan, in unitdisk's JSON, or as waypoints if FILE ends in .csv.

    Waypoints that only approximate the plan are certified at the radius less the deviation.
    Waypoints and Crazyswarm files need no SCENE.
    """
    from unitdisk.formats import write_scene

    has_plan = path is not None or source.is_trace
    if _is_csv(scene_output if has_plan else output):
        raise click.UsageError("only a plan can be written as CSV, not a scene")
    if deviation is not None and not _is_csv(output):
        raise click.UsageError("--deviation is for waypoints, whose FILE ends in .csv")
    if has_plan:
        if scene_output is not None and os.path.realpath(scene_output) == os.path.realpath(output):
            raise click.UsageError("-o and --scene-output name the same file")
        allowed = jump_tolerance, goal_tolerance
        return _convert_plan(source, path, output, scene_output, deviation, allowed, as_json)
    if jump_tolerance is not None or goal_tolerance is not None:
        raise click.UsageError("--jump-tolerance and --goal-tolerance need a PLAN")
    if scene_output is not None:
        raise click.UsageError("--scene-output needs a PLAN; -o writes a scene given alone")
    write_scene(source.load(), output)
    if as_json:
        report(as_json, {"scene": output}, [])
    return YES


def _convert_plan(
    source: SceneArgument,
    path: str | None,
    output: str,
    scene_output: str | None,
    deviation: Real | None,
    allowed: tuple[Real | None, Real | None],
    as_json: bool,
) -> int:
    """Every text is made first, so that whatever is refused is refused before any writing."""
    from certify import positions_at
    from unitdisk import formats
    from unitdisk.loading import with_radius
    from unitdisk.polylines import to_polylines

    from .evidence import verdict_json

    jump, goal = allowed
    found, plan = source.load_motion(path, jump)
    path = source.path if path is None else path
    curved = plan.yields or any(move.center or move.via or move.from_ for move in plan.moves)
    rough = _is_csv(output) and (curved or deviation)
    scene = with_radius(found, source.path) if plan.yields or scene_output or rough else found.scene
    lines = None
    with about(path):
        positions_at(scene, plan, [])  # refuses a malformed plan
        if rough:
            lines = to_polylines(scene, plan, deviation, jump_tolerance=jump, goal_tolerance=goal)
            if not lines:
                say(f"{path}: nothing is written, since the plan is {lines.verdict}")
                report(as_json, verdict_json(lines.verdict), ["invalid"])
                return NO
            scene, text = lines.scene or scene, lines.csv
        elif _is_csv(output):
            text = formats.waypoints_text(scene, plan)
        else:
            text = formats.plan_text(plan)
    texts, written = {output: text}, {"plan": output}
    if scene_output is not None:
        with about(source.path):
            texts = {scene_output: formats.scene_text(scene), **texts}
        written["scene"] = scene_output
    formats.write_texts(list(texts.items()))
    if lines is not None:
        _report_polylines(lines, written, as_json)
    elif as_json:
        report(as_json, written, [])
    return YES


def _report_polylines(lines: Polylines, written: dict[str, str], as_json: bool) -> None:
    count = lines.csv.count("\n") - 1
    sizes = {"radius": lines.radius, "deviation": lines.deviation}
    data: dict[str, object] = {
        **written,
        "verdict": "valid",
        **{key: str(x) for key, x in sizes.items()},
    }
    rows = {key: readable(x) for key, x in sizes.items()} | {"waypoints": str(count)}
    if lines.scene is not None and lines.scene.radii is not None:
        radii = lines.scene.radii
        data["radii"] = [str(radius) for radius in radii]
        rows["radius"] = (
            f"each less the deviation: {readable(min(radii))} to {readable(max(radii))}"
        )
    rows["written to"] = written["plan"]
    report(as_json, data | {"waypoints": count}, ["converted and certified", *table(rows)])


def _is_csv(name: str | None) -> bool:
    return name is not None and name.lower().endswith(".csv")
