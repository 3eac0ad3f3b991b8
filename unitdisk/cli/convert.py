"""`unitdisk convert`."""

from __future__ import annotations

import os

import click

from .common import YES, SceneArgument, about, json_option, report, scene_argument


@click.command("convert")
@scene_argument
@click.argument("path", metavar="[PLAN]", required=False)
@click.option("-o", "--output", metavar="FILE", required=True, help="Write the result here.")
@click.option("--scene-output", metavar="FILE", help="With a plan, also write its scene here.")
@json_option
def command(
    source: SceneArgument, path: str | None, output: str, scene_output: str | None, as_json: bool
) -> int:
    """Write a scene, or else its plan, in unitdisk's JSON.

    A plan of straight moves is written as CSV waypoints if FILE ends in .csv.
    """
    from unitdisk.formats import write_scene, write_texts

    if _is_csv(output if path is None else scene_output):
        raise click.UsageError("only a plan can be written as CSV, not a scene")
    if path is None:
        if scene_output is not None:
            raise click.UsageError("--scene-output needs a PLAN; -o writes a scene given alone")
        write_scene(source.load(), output)
        written = {"scene": output}
    else:
        if scene_output is not None and os.path.realpath(scene_output) == os.path.realpath(output):
            raise click.UsageError("-o and --scene-output name the same file")
        write_texts(list(_texts(source, path, output, scene_output).items()))
        written = {"plan": output} | ({} if scene_output is None else {"scene": scene_output})
    if as_json:
        report(as_json, written, [])
    return YES


def _texts(
    source: SceneArgument, path: str, output: str, scene_output: str | None
) -> dict[str, str]:
    """Each file's text, so that whatever is refused is refused before anything is written."""
    from certify import positions_at
    from unitdisk import formats
    from unitdisk.loading import with_radius

    found, plan = source.load_motion(path)
    scene = with_radius(found, source.path) if plan.yields or scene_output else found.scene
    with about(path):
        positions_at(scene, plan, [])  # refuses a malformed plan
        text = formats.waypoints_text(scene, plan) if _is_csv(output) else formats.plan_text(plan)
    if scene_output is None:
        return {output: text}
    with about(source.path):
        return {scene_output: formats.scene_text(scene), output: text}


def _is_csv(name: str | None) -> bool:
    return name is not None and name.lower().endswith(".csv")
