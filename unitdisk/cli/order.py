"""`unitdisk order`."""

from __future__ import annotations

import click

from . import common
from .common import NO, YES, SceneArgument, about, report, table
from .outputs import json_name


@click.command("order")
@common.scene_argument
@click.argument("path", metavar="[PLAN]", required=False)
@click.option(
    "-o", "--output", metavar="ORDER", callback=json_name, help="Write the certified order here."
)
@common.json_option
@common.with_progress
def command(source: SceneArgument, path: str | None, output: str | None, as_json: bool) -> int:
    """Turn a plan into paths and waits that are safe at any speeds.

    The plan is read as for `certify`. It must be valid, move only along straight lines, and have a
    safe delay above 0.
    """
    from unitdisk.formats import write_order
    from unitdisk.loading import explain, with_radius
    from unitdisk.ordering import certified_order, judge

    from . import evidence

    found, plan = source.load_motion(path)
    scene = with_radius(found, source.path)
    with about(path or source.path):
        verdict = explain(found, judge(scene, plan))
        if not verdict:
            data = {"status": "invalid-plan", **verdict.to_json()}
            report(as_json, data, evidence.verdict_lines(verdict))
            return NO
        order = certified_order(scene, plan, verdict)
    if output is not None:
        write_order(order, output)
    legs = sum(len(points) - 1 for points in order.paths)
    counts = {"robots": len(order.paths), "legs": legs, "waits": len(order.waits)}
    rows = {**counts, "radius": None if scene.radii else common.readable(scene.radius)}
    data = {"status": "ordered", **counts, "radius": str(scene.radius)}
    report(as_json, data, ["ordered and certified", *table({**rows, "written to": output})])
    return YES
