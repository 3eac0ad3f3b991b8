"""`unitdisk formalize`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from . import common
from .common import NO, YES, ExactNumber, SceneArgument, about, report, say, table

if TYPE_CHECKING:
    from unitdisk._kernel import Real

_LINES_SHOWN = 12
_TITLES = {
    None: "written, and not checked",
    True: "Coq accepts it",
    False: "Coq does not accept it",
}


@click.command("formalize")
@common.scene_argument
@click.argument("path", metavar="[PLAN_OR_PROOF]", required=False)
@click.option("-o", "--output", metavar="DIR", required=True, help="Write the Coq folder here.")
@click.option("--check", is_flag=True, help="Build the folder. This needs Coq and Bignums.")
@click.option("--rho", type=ExactNumber(), help="Also state that rho is at least this, in radii.")
@click.option("--omega", type=ExactNumber(), help="Also state that omega is at least this.")
@common.json_option
def command(
    source: SceneArgument,
    path: str | None,
    output: str,
    check: bool,
    rho: Real | None,
    omega: Real | None,
    as_json: bool,
) -> int:
    """State a plan, or a proof that there is none, as a theorem for Coq to check.

    With --rho or --omega, the theorem also says that the robots fit on their starts and targets.
    The folder is written whether the claim is true or not. Only Coq decides it.
    """
    from unitdisk._certify.proofs.verdict import claim_in_words
    from unitdisk._kernel import Proof
    from unitdisk.formalizing import separations, sources, write
    from unitdisk.formalizing.building import MAKEFILE
    from unitdisk.loading import load_answer, with_radius

    least = separations(rho, omega)
    found, answer = load_answer(source.path, path, **source.options)
    with about(source.path):
        found.scene.require_plain("the Coq statement")
    scene = with_radius(found, source.path)
    with about(path or source.path):
        claim = sources(scene, answer, least)
    result = write(scene, claim, Path(output), check)
    if result.accepted is False:
        say("\n".join(result.output.splitlines()[-_LINES_SHOWN:]))
    in_words = claim_in_words(answer.claim) if isinstance(answer, Proof) else None
    rows = {
        "theorem": f"{result.theorem} : {result.statement}",
        "claim": in_words,
        "not well formed": result.misfit,
        "refused": result.refused,
        "written to": output,
        "to check it there": None if check else f"{MAKEFILE} && make -f CoqMakefile",
    }
    data = {
        "theorem": result.theorem,
        "statement": result.statement,
        "claim_message": in_words,
        "accepted": result.accepted,
        "refused": result.refused,
        "well_formed": result.well_formed,
        "misfit": result.misfit,
    }
    report(as_json, data, [_TITLES[result.accepted], *table(rows)])
    return NO if result.accepted is False else YES
