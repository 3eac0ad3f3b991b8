"""`unitdisk plan`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from . import common
from .common import (
    NO,
    UNDECIDED,
    YES,
    ExactNumber,
    SceneArgument,
    about,
    exact,
    readable,
    report,
    say,
    table,
)
from .outputs import json_name, plan_name, save_plan

if TYPE_CHECKING:
    from unitdisk._kernel import Scene
    from unitdisk.planning import Outcome


@click.command("plan")
@common.lone_scene_argument
@click.option(
    "-o",
    "--output",
    metavar="PLAN",
    callback=plan_name,
    help="Write the certified plan here: as JSON, or as waypoints if PLAN ends in .csv.",
)
@common.minimize_option("For the makespan, robots move together, none faster than 1.")
@click.option("--epsilon", type=ExactNumber(), help="The overlap parameter, from 0 to 1.")
@click.option("--alpha", type=ExactNumber(), help="Use the paper's own taper for this alpha.")
@click.option("--concurrent", is_flag=True, help="Let robots move together where that is safe.")
@common.time_limit_option()
@click.option(
    "--proof",
    metavar="PROOF",
    callback=json_name,
    help="If the scene is unsolvable, write the proof here.",
)
@common.json_option
def command(
    source: SceneArgument, output: str | None, proof: str | None, as_json: bool, **options: Any
) -> int:
    """Plan, then certify. An uncertified plan is never written."""
    from unitdisk.formats import write_proof
    from unitdisk.planning import plan

    scene = source.load()
    with about(source.path), common.progress_bar("planning") as progress:
        outcome = plan(scene, progress=progress, **options)
    data = {
        "status": outcome.status,
        "guaranteed": outcome.guaranteed,
        "covered_by": outcome.covered_by,
        "epsilon": exact(outcome.epsilon),
        "alpha": exact(outcome.alpha),
        "lower_bound": outcome.lower_bound,
        "travel": outcome.travel,
        "length": outcome.length,
        "makespan": outcome.makespan,
        "flowtime": outcome.flowtime,
        "makespan_lower_bound": outcome.makespan_lower_bound,
        "radius": str(scene.radius),
        "robots": len(scene.starts),
        "reason": outcome.reason,
    }
    if outcome.plan is None:
        say(f"{source.path}: {outcome.reason}")
        if outcome.proof is not None and proof is not None:
            write_proof(outcome.proof, proof)
        how = outcome.proof and f", by a certified {'mesh' if outcome.proof.mesh else 'fence'}"
        report(as_json, data, [outcome.status + (how or "")])
        return NO if outcome.status == "unsolvable" else UNDECIDED
    saved = save_plan(scene, outcome.plan, output)
    counts = {
        "moves": len(outcome.plan.moves),
        "yields": len(outcome.plan.yields),
        "switches": outcome.switches,
    }
    rows = _summary(scene, outcome, counts) | {"written to": output} | saved.rows
    report(as_json, data | counts | saved.data, ["planned and certified", *table(rows)])
    return YES


def _summary(scene: Scene, outcome: Outcome, counts: dict[str, int]) -> dict[str, object]:
    kind = "labeled" if scene.labeled else "unlabeled"
    soonest = outcome.makespan_lower_bound
    return {
        "robots": f"{len(scene.starts)}, {kind}, of radius {readable(scene.radius)}",
        "guaranteed": "yes" if outcome.guaranteed else "no",
        "covered by": outcome.covered_by,
        "epsilon": readable(outcome.epsilon),
        "alpha": readable(outcome.alpha),
        **counts,
        "lower bound": f"{outcome.lower_bound:.9g}",
        "travel": f"{outcome.travel:.9g}",
        "length": f"{outcome.length:.6g} (with yields)",
        "makespan": f"{outcome.makespan:.9g}",
        "makespan lower bound": None if soonest is None else f"{soonest:.9g}",
        "sum of arrival times": f"{outcome.flowtime:.9g}",
    }
