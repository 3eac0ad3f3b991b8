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
    from unitdisk._kernel import Proof, Scene
    from unitdisk._planner.proofs.bottleneck import Bottleneck
    from unitdisk.planning import Outcome

# With more moves than these, the safe delay can take longer than the planning did.
_MOST_MOVES_TO_MEASURE = 20_000


@click.command("plan")
@common.lone_scene_argument
@click.option(
    "-o",
    "--output",
    metavar="PLAN",
    callback=plan_name,
    help="Write the certified plan here: as JSON, or as waypoints if PLAN ends in .csv.",
)
@common.minimize_option(
    "For the makespan, or the flowtime (the sum of the arrival times), robots move together. "
    "They may then differ in size and limits, and obstacles may move."
)
@click.option(
    "--max-speed",
    type=ExactNumber(),
    metavar="V",
    help="For makespan or flowtime: every robot's top speed. [default: its own, or else 1]",
)
@click.option(
    "--max-acceleration",
    type=ExactNumber(),
    metavar="A",
    help="For makespan or flowtime: every robot's limit. [default: its own, or else none]",
)
@click.option(
    "--delay",
    type=ExactNumber(),
    help="For makespan or flowtime: stay safe while each robot is up to this much time late.",
)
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
    from unitdisk._planner.setting.mixed import mixed_by, with_limits
    from unitdisk.formats import write_proof
    from unitdisk.planning import plan

    fleet, delay = options["minimize"] != "length", options["delay"]
    for name in ("delay", "max_speed", "max_acceleration"):
        flag, value = "--" + name.replace("_", "-"), options[name]
        if value is not None and not fleet:
            raise click.UsageError(f"{flag} needs --minimize makespan or --minimize flowtime")
        if value is not None and value < 0:
            raise click.UsageError(f"{flag} must be 0 or more, not {value}")
    scene = source.load_for_planning()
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
        "flowtime_lower_bound": outcome.flowtime_lower_bound,
        "delay": exact(delay),
        "max_speed": exact(options["max_speed"]),
        "max_acceleration": exact(options["max_acceleration"]),
        "radius": str(scene.radius),
        "robots": len(scene.starts),
        "reason": outcome.reason,
        "bottleneck": outcome.bottleneck and _bottleneck_json(outcome.bottleneck),
    }
    if outcome.plan is None:
        say(f"{source.path}: {outcome.reason}")
        if outcome.proof is not None and proof is not None:
            write_proof(outcome.proof, proof)
        how = outcome.proof and f", by {_argument(outcome.proof)}"
        remark = _bottleneck_lines(scene, outcome.bottleneck) if outcome.bottleneck else []
        report(as_json, data, [outcome.status + (how or ""), *remark])
        return NO if outcome.status == "unsolvable" else UNDECIDED
    limited = with_limits(scene, options["max_speed"], options["max_acceleration"])
    saved = save_plan(limited, outcome.plan, output)
    counts = {
        "moves": len(outcome.plan.moves),
        "yields": len(outcome.plan.yields),
        "switches": outcome.switches,
    }
    rows = _summary(scene, outcome, counts) | {"written to": output} | saved.rows
    if mixed_by(limited):  # These rows are about the paper's algorithm.
        rows |= dict.fromkeys(("epsilon", "alpha", "yields", "switches", "length"))
    lines = ["planned and certified" + (f" for a delay of {delay}" if delay else ""), *table(rows)]
    if fleet:
        measured, sentence = _safe_delay(outcome)
        data |= measured
        lines += [sentence]
        if measured["max_safe_delay"] != "unbounded" and not delay:
            lines += ["to let robots run up to D late, plan with --delay D"]
    report(as_json, data | counts | saved.data, lines)
    return YES


def _argument(proof: Proof) -> str:
    if proof.cells is not None:
        return "certified cells"
    return "a certified mesh" if proof.mesh else "a certified fence"


def _bottleneck_json(found: Bottleneck) -> dict[str, Any]:
    gap = found.gap and {
        "width": str(2 * found.radius),
        "walls": [{"obstacle": wall.obstacle, "edge": wall.edge} for wall in found.gap.walls],
        "ends": [list(map(str, end)) for end in found.gap.ends],
        "middle": list(map(str, found.gap.middle)),
    }
    return {"radius": str(found.radius), "robot": found.robot, "gap": gap}


def _bottleneck_lines(scene: Scene, found: Bottleneck) -> list[str]:
    from unitdisk._kernel.numbers.real import located

    who = "some robot" if found.robot is None else scene.name_of(found.robot)
    if (gap := found.gap) is None:
        return [f"no radius would pass: the walls leave {who} no gap at all"]
    place = ", ".join(map(located, gap.middle))
    return [
        f"the narrowest gap on the best route for {who} is at ({place}), "
        f"between {gap.walls[0]} and {gap.walls[1]}",
        f"its width is {readable(2 * found.radius)}, "
        f"so a radius of at most {readable(found.radius)} would pass the walls",
    ]


def _safe_delay(outcome: Outcome) -> tuple[dict[str, Any], str]:
    """How late the robots may be, for JSON and as a sentence."""
    assert outcome.plan is not None
    if len(outcome.plan.moves) > _MOST_MOVES_TO_MEASURE:
        message = "the safe delay of so long a plan is measured only by certify --safe-delay"
    elif (found := outcome.safe_delay) is not None:
        return found.to_json(), str(found)
    else:
        why = "the plan has yields" if outcome.plan.yields else "the certifier could not decide it"
        message = f"the safe delay cannot be measured, because {why}"
    data = {"max_safe_delay": None, "max_safe_delay_bounds": None}
    return data | {"max_safe_delay_message": message}, message


def _summary(scene: Scene, outcome: Outcome, counts: dict[str, int]) -> dict[str, object]:
    kind = "labeled" if scene.labeled else "unlabeled"
    soonest, least_sum = outcome.makespan_lower_bound, outcome.flowtime_lower_bound
    return {
        "robots": f"{len(scene.starts)}, {kind}, of radius {common.radii(scene)}",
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
        "its lower bound": None if least_sum is None else f"{least_sum:.9g}",
    }
