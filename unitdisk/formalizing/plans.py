"""A plan as the statement has it: each robot's moves in order, and the yields."""

from __future__ import annotations

from unitdisk._kernel import Move
from unitdisk._kernel.model.timeline import Timeline

from .terms import Checker, Writer


def plan_term(out: Writer, motion: Timeline) -> str:
    agendas: list[list[Move]] = [[] for _ in motion.scene.starts]
    for move in motion.plan.moves:
        agendas[move.robot].append(move)
    moves = out.listing(
        out.moves(start, sorted(agenda, key=lambda move: move.start))
        for start, agenda in zip(motion.scene.starts, agendas, strict=True)
    )
    yields = []
    for group in motion.groups:
        y, hints = group.spec, [out.number(group.depth)] if out.prime else []
        who = f"{y.leader}%nat", out.indices(y.robots)
        times = out.number(y.start), out.number(y.end)
        yields.append(out.record("Yield", *times, *who, out.number(y.taper), *hints))
    return out.define("the_plan", out.record("Plan", moves, out.listing(yields, ";\n  ")))


def plan_checker(out: Writer, motion: Timeline) -> Checker:
    terms = [plan_term(out, motion), out.number(motion.makespan)]
    return Checker("Plans", "plan_check the_scene'", "plan_sound", terms)
