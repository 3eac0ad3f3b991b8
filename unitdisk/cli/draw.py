"""`unitdisk draw`."""

from __future__ import annotations

import click

from .common import YES, SceneArgument, about, json_option, report, scene_argument


@click.command("draw")
@scene_argument
@click.argument("path", metavar="[PLAN_OR_PROOF]", required=False)
@click.option("-o", "--output", metavar="FILE", required=True, help="A .svg or .html file.")
@click.option("--free-space", is_flag=True, help="Add the boundary of the space open to centres.")
@click.option("--clearance", is_flag=True, help="Add a disk of radius omega about each position.")
@click.option("--no-caption", is_flag=True, help="Leave the name and any fault out of a figure.")
@click.option("--no-contacts", is_flag=True, help="Do not mark contacts in a page: quicker.")
@json_option
def command(
    source: SceneArgument,
    path: str | None,
    output: str,
    free_space: bool,
    clearance: bool,
    no_caption: bool,
    no_contacts: bool,
    as_json: bool,
) -> int:
    """Write a figure, or a page that plays the plan. A violation is shown at its moment."""
    from unitdisk.drawing import animate, draw
    from unitdisk.loading import load_answer, with_radius

    if not output.lower().endswith((".svg", ".html", ".htm")):
        raise click.UsageError(f"{output}: the name must end in .svg or .html")
    if path is None:
        scene, answer = source.load(), None
    else:
        found, answer = load_answer(source.path, path, **source.options)
        scene = with_radius(found, source.path)
    with about(path or source.path):
        picture = (
            draw(scene, answer, free_space=free_space, clearance=clearance, caption=not no_caption)
            if output.lower().endswith(".svg")
            else animate(
                scene, answer, free_space=free_space, clearance=clearance, contacts=not no_contacts
            )
        )
    picture.save(output)
    if as_json:
        report(as_json, {"output": output}, [])
    return YES
