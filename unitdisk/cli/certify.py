"""`unitdisk certify`."""

from __future__ import annotations

import click

from .common import NO, YES, SceneArgument, about, json_option, report, scene_argument


@click.command("certify")
@scene_argument
@click.argument("path", metavar="PLAN")
@click.option("--no-lemmas", is_flag=True, help="Decide yields by the general route only.")
@click.option("--all", "every", is_flag=True, help="List every offending pair.")
@click.option("--contacts", is_flag=True, help="List who touches what, and when.")
@json_option
def command(
    source: SceneArgument, path: str, no_lemmas: bool, every: bool, contacts: bool, as_json: bool
) -> int:
    """Decide a plan exactly."""
    from certify import certify_plan
    from unitdisk.loading import load_plan

    from . import evidence

    scene, plan = source.load(), load_plan(path)
    with about(path):
        verdict = certify_plan(scene, plan, lemmas=not no_lemmas, every=every)
    data, lines = evidence.verdict_json(verdict), evidence.verdict_lines(verdict)
    if contacts and verdict:
        data["contacts"] = [evidence.contact_json(contact) for contact in verdict.contacts]
        lines += map(evidence.contact_line, verdict.contacts)
    report(as_json, data, lines)
    return YES if verdict else NO
