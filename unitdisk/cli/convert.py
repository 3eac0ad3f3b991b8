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
    "[default: 0 for straight moves, else radius/1000]",
)
@click.option("--scene-output", metavar="FILE", help="With a plan, also write its scene here.")
@json_option
def command(
    source: SceneArgument,
    path: str | None,
    output: str,
    deviation: Real | None,
    scene_output: str | None,
    as_json: bool,
) -> int:
    """Write a scene, or else its plan, in unitdisk's JSON, or as waypoints if FILE ends in .csv.

    Waypoints that only approximate the plan are certified at the radius less the deviation.
    """
    from unitdisk.formats import write_scene

    if _is_csv(output if path is None else scene_output):
        raise click.UsageError("only a plan can be written as CSV, not a scene")
    if deviation is not None and not _is_csv(output):
        raise click.UsageError("--deviation is for waypoints, whose FILE ends in .csv")
    if path is not None:
        if scene_output is not None and os.path.realpath(scene_output) == os.path.realpath(output):
            raise click.UsageError("-o and --scene-output name the same file")
        return _convert_plan(source, path, output, scene_output, deviation, as_json)
    if scene_output is not None:
        raise click.UsageError("--scene-output needs a PLAN; -o writes a scene given alone")
    write_scene(source.load(), output)
    if as_json:
        report(as_json, {"scene": output}, [])
    return YES


def _convert_plan(
    source: SceneArgument,
    path: str,
    output: str,
    scene_output: str | None,
    deviation: Real | None,
    as_json: bool,
) -> int:
    """Every text is made first, so that whatever is refused is refused before any writing."""
    from certify import positions_at
    from unitdisk import formats
    from unitdisk.loading import with_radius
    from unitdisk.polylines import to_polylines

    from .evidence import verdict_json

    found, plan = source.load_motion(path)
    curved = plan.yields or any(move.center is not None for move in plan.moves)
    rough = _is_csv(output) and (curved or deviation)
    scene = with_radius(found, source.path) if plan.yields or scene_output or rough else found.scene
    lines = None
    with about(path):
        positions_at(scene, plan, [])  # refuses a malformed plan
        if rough:
            lines = to_polylines(scene, plan, deviation)
            if not lines:
                say(f"{path}: nothing is written, since the plan is {lines.verdict}")
                report(as_json, verdict_json(lines.verdict), ["invalid"])
                return NO
            scene, text = scene.replace(radius=lines.radius), lines.csv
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
    data = {**written, "verdict": "valid", **{key: str(x) for key, x in sizes.items()}}
    rows = {key: readable(x) for key, x in sizes.items()} | {"waypoints": str(count)}
    rows["written to"] = written["plan"]
    report(as_json, data | {"waypoints": count}, ["converted and certified", *table(rows)])


def _is_csv(name: str | None) -> bool:
    return name is not None and name.lower().endswith(".csv")
