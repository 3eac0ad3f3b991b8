"""`unitdisk certify`."""

from __future__ import annotations

import click

from .common import NO, YES, SceneArgument, about, json_option, readable, report, scene_argument


@click.command("certify")
@scene_argument
@click.argument("path", metavar="PLAN")
@click.option("--no-lemmas", is_flag=True, help="Decide yields by the general route only.")
@click.option("--all", "every", is_flag=True, help="List every offending pair.")
@click.option("--contacts", is_flag=True, help="List who touches what, and when.")
@click.option(
    "--safe-radius",
    "find_radius",
    is_flag=True,
    help="Find the largest radius at which straight moves are valid. "
    "If nothing gives a radius, certify at that one.",
)
@json_option
def command(
    source: SceneArgument,
    path: str,
    no_lemmas: bool,
    every: bool,
    contacts: bool,
    find_radius: bool,
    as_json: bool,
) -> int:
    """Decide a plan exactly.

    PLAN is unitdisk's JSON or CSV waypoints. With its map as SCENE, it may also be the output of
    Continuous-CBS, AA-SIPP(m), LaCAM or libMultiRobotPlanning.
    """
    from certify import certify_plan
    from unitdisk.loading import with_radius

    from . import evidence
    from .safe_radius import safe_radius

    found, plan = source.load_motion(path)
    with about(path):
        safe = safe_radius(found.scene, plan) if find_radius else None
    if safe is None or found.radius_known:
        scene = with_radius(found, source.path)
    else:
        scene = found.scene.replace(radius=safe.radius)
    with about(path):
        verdict = certify_plan(scene, plan, lemmas=not no_lemmas, every=every)
    data, lines = evidence.verdict_json(verdict), evidence.verdict_lines(verdict)
    data["radius"] = str(scene.radius)
    if safe is not None:
        data |= {"max_safe_radius": safe.exact, "max_safe_radius_message": safe.sentence}
        lines += [f"  the verdict is for radius {readable(scene.radius)}", f"  {safe.sentence}"]
    if contacts and verdict:
        data["contacts"] = [evidence.contact_json(contact) for contact in verdict.contacts]
        lines += map(evidence.contact_line, verdict.contacts)
    report(as_json, data, lines)
    return YES if verdict else NO
