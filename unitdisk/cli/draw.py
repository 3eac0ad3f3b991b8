"""`unitdisk draw`."""

from __future__ import annotations

from typing import Any

import click

from . import common
from .common import YES, SceneArgument, about, report, with_progress


@click.command("draw")
@common.scene_argument
@click.argument("path", metavar="[PLAN|ORDER|PROOF]", required=False)
@click.option("-o", "--output", metavar="FILE", required=True, help="An .ipe, .svg or .html file.")
@click.option("--free-space", is_flag=True, help="Add the region where a robot's centre may be.")
@click.option("--clearance", is_flag=True, help="Add a disk of radius omega about each position.")
@click.option("--no-caption", is_flag=True, help="Leave the name and any fault out of a figure.")
@click.option("--no-contacts", is_flag=True, help="Do not mark contacts in a page: quicker.")
@click.option(
    "--seed", type=int, metavar="N", help="For an order's speeds and pauses. [default: 0]"
)
@common.limit_options
@common.json_option
@with_progress
def command(
    source: SceneArgument,
    path: str | None,
    output: str,
    no_caption: bool,
    no_contacts: bool,
    as_json: bool,
    limits: dict[str, Any],
    **shared: Any,
) -> int:
    """Write a figure, or a page that plays the plan. A violation is shown at its moment.

    Waypoints and Crazyswarm files need no SCENE. An order is played with random pauses.
    An Ipe drawing reads back as the scene, and has the paths, fences or cells on further layers.
    """
    from unitdisk.drawing import animate, draw
    from unitdisk.drawing.ipe import ipe_figure
    from unitdisk.formats import write_text
    from unitdisk.formats.writing import is_ipe
    from unitdisk.loading import load_any, with_radius

    if not output.lower().endswith((".ipe", ".svg", ".html", ".htm")):
        raise click.UsageError(f"{output}: the name must end in .ipe, .svg or .html")
    for key, value in shared.items():
        if is_ipe(output) and value is not None and value is not False:
            raise click.UsageError(f"--{key.replace('_', '-')} is for .svg and .html, not for .ipe")
    if path is None and not source.is_trace:
        scene, answer = source.load(empty=shared["free_space"] or is_ipe(output)), None
    else:
        jump = limits.get("jump_tolerance")
        found, answer = load_any(source.path, path, jump_tolerance=jump, **source.options)
        scene = with_radius(found, source.path)
    with about(path or source.path):
        if is_ipe(output):
            text = ipe_figure(scene, answer, limits)
        elif output.lower().endswith(".svg"):
            text = draw(scene, answer, caption=not no_caption, **limits, **shared).svg
        else:
            text = animate(scene, answer, contacts=not no_contacts, **limits, **shared).html
    write_text(output, text)
    if as_json:
        report(as_json, {"output": output}, [])
    return YES
