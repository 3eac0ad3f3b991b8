"""`unitdisk construct`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from . import common
from .common import YES, ExactNumber, readable, report, table
from .outputs import json_name, plan_file, plan_name

if TYPE_CHECKING:
    from unitdisk._kernel import Real


@click.command("construct")
@click.argument("name", type=click.Choice(["monotone", "weakly-monotone", "hourglass", "strip"]))
@click.option("--omega", type=ExactNumber(), required=True, help="The least clearance wanted.")
@click.option("-o", "--output", metavar="SCENE", callback=json_name, help="Write the scene here.")
@click.option(
    "--proof", metavar="PROOF", callback=json_name, help="Write its certified proof here."
)
@click.option(
    "--plan",
    metavar="PLAN",
    callback=plan_name,
    help="Write the plan that is not monotone here: as waypoints if PLAN ends in .csv.",
)
@common.json_option
def command(
    name: str, omega: Real, output: str | None, proof: str | None, plan: str | None, as_json: bool
) -> int:
    """Build one of the paper's counterexamples, with its proof.

    The clearance must be below sqrt(13-6*sqrt(3)) for monotone, 1+(15-6*sqrt(3))/13 for
    weakly-monotone, 3/2 for hourglass and 2 for strip.
    """
    from unitdisk._certify.proofs.verdict import claim_in_words
    from unitdisk.constructions import construct

    from .. import formats

    built = construct(name, omega)
    if plan is not None and built.plan is None:
        raise click.BadParameter(f"the {name} scene has no plan at all", param_hint="--plan")
    texts = [(output, formats.scene_text(built.scene)), (proof, formats.proof_text(built.proof))]
    data = {"omega": str(built.omega), "claim": built.proof.claim, "walls": len(built.scene.walls)}
    data["claim_message"] = claim_in_words(built.proof.claim)
    rows = {"omega": readable(built.omega), "walls": data["walls"]}
    rows |= {"scene": output, "proof": proof, "plan": plan}
    if plan is not None and built.plan is not None:
        made = plan_file(built.scene, built.plan, plan)
        texts.append((plan, made.text))
        data, rows = {**data, **made.data}, {**rows, **made.rows}
    formats.write_texts([(path, text) for path, text in texts if path is not None])
    report(as_json, data, [f"proved and certified: {data['claim_message']}", *table(rows)])
    return YES
