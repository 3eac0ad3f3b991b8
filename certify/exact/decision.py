"""Decides a plan. All that a "valid" rests on is imported from here, and no evidence is."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from itertools import chain, islice

from unitdisk._kernel import LimitError, Plan, Scene, UndecidedError
from unitdisk._kernel.model.timeline import Timeline

from ..filters.broad_phase import BroadPhase
from ..filters.parallel import overlaps_by_stretch
from .limits import Limits, jumps, missed_targets, speeders
from .overlaps import buried_starts, overlaps
from .violations import Violation


def decide(
    scene: Scene, plan: Plan, limits: Limits, lemmas: bool, every: bool, executor: Executor | None
) -> tuple[list[Violation], Timeline, BroadPhase]:
    """The faults, of which a valid plan has none, and the plan as it was laid out to find them."""
    limits.check(scene, plan)
    try:
        motion = Timeline(scene, plan)
        sweep = BroadPhase(scene, motion.columns)
        faults: Iterable[Violation]
        faults = sorted(jumps(motion, limits.jump_tolerance), key=lambda fault: fault.time)
        if not faults:
            # Filtering the columns of a trace is quicker than sending them anywhere.
            touching = (
                overlaps(sweep, lemmas)
                if executor is None or sweep.phases.steps is not None
                else overlaps_by_stretch(sweep, lemmas, every, executor)
            )
            faults = chain(
                buried_starts(motion, sweep),
                touching,
                speeders(motion, limits.max_speed),
                missed_targets(motion, limits.goal_tolerance),
            )
        return list(_each_pair(faults) if every else islice(faults, 1)), motion, sweep
    except LimitError as error:
        raise UndecidedError(f"the plan is not decided: {error}") from None


def _each_pair(faults: Iterable[Violation]) -> Iterable[Violation]:
    """The deepest witness for each pair, in the order in which the pairs first offend."""
    deepest: dict[object, Violation] = {}
    for fault in faults:
        key = fault.kind, fault.robots, fault.wall and fault.wall.obstacle
        if key not in deepest or fault.depth > deepest[key].depth:
            deepest[key] = fault
    return deepest.values()
