"""`unitdisk refute`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from . import common
from .common import NO, UNDECIDED, YES, SceneArgument, about, report, say, table
from .outputs import json_name, plan_name, save_plan

if TYPE_CHECKING:
    from unitdisk.refuting import Kind


@click.command("refute")
@common.lone_scene_argument
@click.option(
    "--kind",
    type=click.Choice(["any", "monotone", "weakly-monotone"]),
    default="any",
    help="The kind of plan to rule out.",
)
@click.option(
    "-o", "--output", metavar="PROOF", callback=json_name, help="Write the certified proof here."
)
@click.option(
    "--plan",
    "plan_output",
    metavar="PLAN",
    callback=plan_name,
    help="If such a plan exists, write it here: as waypoints if PLAN ends in .csv.",
)
@common.time_limit_option()
@common.json_option
def command(
    source: SceneArgument,
    kind: Kind,
    output: str | None,
    plan_output: str | None,
    time_limit: float,
    as_json: bool,
) -> int:
    """Look for a proof that no plan of some kind exists."""
    from unitdisk._certify.proofs.verdict import claim_in_words
    from unitdisk.formats import write_proof
    from unitdisk.refuting import refute

    scene = source.load_for_planning()
    with about(source.path):
        found = refute(scene, kind, time_limit=time_limit)
    data = {
        "status": found.status,
        "claim": found.proof and found.proof.claim,
        "claim_message": found.proof and claim_in_words(found.proof.claim),
        "reason": found.reason,
    }
    if (proof := found.proof) is not None:
        if output is not None:
            write_proof(proof, output)
        names = scene.names or range(len(scene.starts))
        jam = proof.mesh or proof.cells
        robots = [str(names[k]) for k in (jam and jam.robots) or range(len(names))]
        cells = proof.mesh.cells if proof.mesh else proof.cells and proof.cells.polygons
        rows = {
            "fences": None if jam else len(proof.fences),
            "robots": jam and f"{', '.join(robots[:-1])} and {robots[-1]}",
            "cells": cells and f"{len(cells)}{', in a mesh' * bool(proof.mesh)}",
            "states": len(proof.states) or None,
            "written to": output,
        }
        report(as_json, data, [f"proved and certified: {data['claim_message']}", *table(rows)])
        return YES
    if found.plan is not None:
        saved = save_plan(scene, found.plan, plan_output)
        name = "plan" if kind == "any" else f"{kind.replace('-', ' ')} plan"
        written = table({"written to": plan_output, **saved.rows})
        report(as_json, data | saved.data, [f"a certified {name} exists", *written])
        return NO
    say(f"{source.path}: {found.reason}")
    report(as_json, data, ["undecided"])
    return UNDECIDED
