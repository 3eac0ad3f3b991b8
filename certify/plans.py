"""The certifier's entry points for plans: a decision, joined to evidence that cannot change it."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from typing import Any

from unitdisk._kernel import (
    Enclosure,
    InputError,
    LimitError,
    Number,
    Plan,
    Real,
    Scene,
    UndecidedError,
)
from unitdisk._kernel.model.timeline import Timeline

from .evidence import length
from .evidence.choice import deepest_of_each_pair, earliest
from .evidence.summary import extremes_in
from .evidence.verdict import Verdict
from .evidence.violations import witness
from .exact.decision import Suspects, faults
from .exact.limits import Limits, refuse_yields
from .filters.parallel import SharedOut
from .filters.suspects import Filtered

# In a plan of so few moves, it is cheap to look among so many overlaps for the earliest.
_FEW_MOVES, _MOST_COMPARED = 2000, 50


def certify_plan(
    scene: Scene,
    plan: Plan,
    *,
    exact: bool = False,
    lemmas: bool = True,
    every: bool = False,
    executor: Executor | None = None,
    jump_tolerance: Number = 0,
    goal_tolerance: Number = 0,
    max_speed: Number | None = None,
    max_acceleration: Number | None = None,
    velocity_tolerance: Number = 0,
    delay: Number = 0,
) -> Verdict:
    """Decides exactly whether a plan takes the robots to their targets without any overlap.

    With `every`, the verdict lists each offending pair once, and otherwise only the first fault.
    With `exact`, no float filter is used, which is slower. Without `lemmas`, yields are decided
    by roots alone. An `executor` shares out the work, with the same result. A malformed plan raises
    `InputError`, and one whose numbers outgrow the kernel's limits raises `UndecidedError`.

    A move may begin within `jump_tolerance` of its robot, a robot may end within `goal_tolerance`
    of its target, and none may be faster than `max_speed`. No tolerance applies to a clearance.
    No move may accelerate past `max_acceleration`, and under that limit a velocity may change at
    once by `velocity_tolerance` at most. The two limits replace the scene's own for each robot.
    The robots must stay clear if each may be up to `delay` behind its plan at any moment.

    >>> from kernel import Move
    >>> scene = Scene(starts=[(-6, 0), (0, "2-10**-30")], targets=[(6, 0), (0, "2-10**-30")])
    >>> print(certify_plan(scene, Plan([Move(0, 0, 1, (6, 0))])))
    invalid: robot-robot: robot 0 overlaps robot 1 by 1e-30 at time 0.5, at (0, 0) and (0, 2)
    """
    limits = Limits.of(
        jump_tolerance, goal_tolerance, max_speed, delay, max_acceleration, velocity_tolerance
    )
    limits.check(scene, plan)
    try:
        timeline = Timeline(scene, plan)
        filtered: Filtered | None = None
        is_small = not plan.yields and len(plan.moves) <= _FEW_MOVES
        # Filtering the columns of a trace is quicker than sending them anywhere.
        if executor is not None and timeline.table is None and not exact:
            filtered = SharedOut(timeline, lemmas, every or is_small, executor)
        elif not exact:
            filtered = Filtered(timeline, lemmas)
        if filtered is not None:
            filtered.windows.extras += [length.travel_in, extremes_in]
        found = faults(filtered or Suspects(timeline), limits, lemmas)
        show = partial(witness, timeline=timeline)
        if every:
            shown = deepest_of_each_pair(map(show, found))
        else:
            shown = earliest(islice(found, _MOST_COMPARED if is_small else 1), show)
        return Verdict(shown, timeline, filtered, limits)
    except LimitError as error:
        raise UndecidedError(f"the plan is not decided: {error}") from None


def largest_safe_delay(scene: Scene, plan: Plan, **limits: Any) -> Real | Enclosure | float | None:
    """How far behind its plan each robot may be. The limits are those of `certify_plan`.

    None means that the plan is invalid even on time, and `math.inf` that any delay is safe. With
    arcs or curves, the result may be an `Enclosure`.

    >>> from kernel import Move
    >>> cross = Scene(starts=[(-10, 0), (0, -15)], targets=[(10, 0), (0, 10)])
    >>> largest_safe_delay(cross, Plan([Move(0, 0, 20, (10, 0)), Move(1, 0, 25, (0, 10))]))
    Real('5-2*sqrt(2)')
    """
    refuse_yields(plan, "the safe delay")
    limits.pop("delay", None)
    verdict = certify_plan(scene, plan, **limits)
    return verdict.safe_delay.value if verdict else None


def positions_at(scene: Scene, plan: Plan, times: Iterable[Number]) -> list[list[Any]]:
    """For each time, every robot's exact `Point`, or None where a transient robot is absent."""
    timeline, moments = Timeline(scene, plan), [Real(time) for time in times]
    if any(time < 0 for time in moments):
        raise InputError("a plan has no positions before time 0")
    return [[timeline.position(k, time) for k in range(len(scene.starts))] for time in moments]
