"""`unitdisk convert`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import click

from . import common
from .common import (
    NO,
    YES,
    ExactNumber,
    SceneArgument,
    about,
    readable,
    report,
    say,
    table,
    with_progress,
)
from .outputs import is_csv, is_straight

if TYPE_CHECKING:
    from unitdisk._kernel import Real
    from unitdisk.polylines import Polylines


@click.command("convert")
@common.scene_argument
@click.argument("path", metavar="[PLAN]", required=False)
@click.option("-o", "--output", metavar="FILE", required=True, help="Write the result here.")
@click.option(
    "--deviation",
    type=ExactNumber(),
    help="How far CSV waypoints may stray from the plan. "
    "[default: 0 for straight moves, else the least radius/1000]",
)
@click.option("--scene-output", metavar="FILE", help="With a plan, also write its scene here.")
@click.option("--names", is_flag=True, help="Write the robots' names, in a scene or a CSV file.")
@common.tolerance_options
@common.json_option
@with_progress
def command(
    source: SceneArgument,
    path: str | None,
    output: str,
    deviation: Real | None,
    scene_output: str | None,
    names: bool,
    jump_tolerance: Real | None,
    goal_tolerance: Real | None,
    as_json: bool,
) -> int:
    """Write a scene, or else its plan, in unitdisk's JSON, or as waypoints if FILE ends in .csv.

    A scene whose FILE ends in .ipe is written as an Ipe drawing.
    Waypoints that only approximate the plan are certified at the radius less the deviation.
    Waypoints and Crazyswarm files need no SCENE.
    """
    from unitdisk.formats import write_scene
    from unitdisk.formats.writing import is_ipe

    has_plan = path is not None or source.is_trace
    if is_csv(scene_output if has_plan else output):
        raise click.UsageError("only a plan can be written as CSV, not a scene")
    if has_plan and is_ipe(output):
        raise click.UsageError("only a scene can be converted to Ipe; `draw` adds a plan's paths")
    if deviation is not None and not is_csv(output):
        raise click.UsageError("--deviation is for waypoints, whose FILE ends in .csv")
    if has_plan:
        if scene_output is not None and os.path.realpath(scene_output) == os.path.realpath(output):
            raise click.UsageError("-o and --scene-output name the same file")
        allowed = jump_tolerance, goal_tolerance
        return _convert_plan(source, path, output, scene_output, deviation, allowed, names, as_json)
    if jump_tolerance is not None or goal_tolerance is not None:
        raise click.UsageError("--jump-tolerance and --goal-tolerance need a PLAN")
    if scene_output is not None:
        raise click.UsageError("--scene-output needs a PLAN; -o writes a scene given alone")
    scene = source.load()
    write_scene(scene if names else scene.replace(names=None), output)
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
    names: bool,
    as_json: bool,
) -> int:
    """Makes every text before it writes any, so that an error leaves no file half done."""
    from unitdisk._certify import positions_at
    from unitdisk.formats.native.waypoints import with_names
    from unitdisk.formats.writing import scene_text_for
    from unitdisk.loading import with_radius
    from unitdisk.polylines import to_polylines

    from .. import formats

    jump, goal = allowed
    found, plan = source.load_motion(path, jump)
    path = source.path if path is None else path
    rough = is_csv(output) and (deviation or not is_straight(plan))
    scene = with_radius(found, source.path) if plan.yields or scene_output or rough else found.scene
    lines = None
    with about(path):
        positions_at(scene, plan, [])  # refuses a malformed plan
        if rough:
            lines = to_polylines(scene, plan, deviation, jump_tolerance=jump, goal_tolerance=goal)
            if not lines:
                say(f"{path}: nothing is written, since the plan is {lines.verdict}")
                report(as_json, lines.verdict.to_json(), ["invalid"])
                return NO
            scene, text = lines.scene or scene, lines.csv
        elif is_csv(output):
            text = formats.waypoints_text(scene, plan)
        else:
            text = formats.plan_text(plan)
        if names and found.scene.names and is_csv(output):
            text = with_names(text, found.scene.names)
    scene = scene.replace(names=found.scene.names if names else None)
    texts, written = {output: text}, {"plan": output}
    if scene_output is not None:
        with about(source.path):
            texts = {scene_output: scene_text_for(scene, scene_output), **texts}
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
    data: dict[str, object] = {**written, "verdict": "valid"}
    data |= {key: str(x) for key, x in sizes.items()}
    rows = {key: readable(x) for key, x in sizes.items()} | {"waypoints": str(count)}
    if lines.scene is not None and lines.scene.radii is not None:
        radii = lines.scene.radii
        data["radii"] = [str(radius) for radius in radii]
        rows["radius"] = (
            f"each less the deviation: {readable(min(radii))} to {readable(max(radii))}"
        )
    rows["written to"] = written["plan"]
    report(as_json, data | {"waypoints": count}, ["converted and certified", *table(rows)])
