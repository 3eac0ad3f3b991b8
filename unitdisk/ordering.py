"""Turns a plan into a certified order."""

from __future__ import annotations

from typing import Unpack

from unitdisk._certify import Verdict, certify_order, certify_plan
from unitdisk._kernel import InputError, Order, Plan, Scene, UndecidedError

from .collector import uncollected
from .export.steady import at_steady_speeds, first_bend, is_steady
from .formats.scene_file import tell, untimed_limits
from .loading import PlanLike, SceneOptions, SceneOrTrace, explain, load_motion, with_radius

__all__ = ["order"]

_CONVERT = "`unitdisk convert` turns a plan into straight waypoints, with -o FILE.csv"
# Into how many moves of steady speed one that speeds up or slows down is cut, at each try.
_CUTS = (2, 8, 32)


def order(
    scene: SceneOrTrace, plan: PlanLike | None = None, **options: Unpack[SceneOptions]
) -> Order:
    """The paths of a plan, and whom each robot must wait for, so that any speeds are safe.

    The scene, the plan and `options` are as for `load`. The order is certified. An invalid plan
    raises `InputError`, and so does one with arcs, yields or curves that leave a straight line. A
    plan whose safe delay is 0, or so small that the order would be too large, raises
    `UndecidedError`.

    >>> from kernel import Scene
    >>> crossing = Scene(starts=[(-8, 0), (0, -8)], targets=[(8, 0), (0, 8)])
    >>> found = order(crossing, [[(0, -8, 0), (4, 8, 0)], [(3, 0, -8), (7, 0, 8)]])
    >>> [(wait.robot, wait.leg, wait.after) for wait in found.waits]
    [(1, 1, (0, 0))]
    """
    found, loaded = load_motion(scene, plan, **options)
    sized = with_radius(found, scene)
    verdict = explain(found, judge(sized, loaded))
    if not verdict:
        raise InputError(f"the plan is invalid: {verdict.violation}")
    return certified_order(sized, loaded, verdict)


def judge(scene: Scene, plan: Plan) -> Verdict:
    """The plan's verdict. What an order cannot hold is refused first, by name."""
    if scene.transient:
        raise InputError("transient: an order is not for transient robots, as it has no clock")
    for k in scene.movers:
        raise InputError(f"obstacles[{k}]: an order is not for moving disks, as they do not wait")
    if scene.has_height or plan.has_height:
        key = "starts" if scene.has_height else "moves"
        raise InputError(f"{key}: an order is for robots with no z; --from-above drops it")
    tell(untimed_limits(scene))
    if plan.yields:
        raise InputError(f"yields[0]: an order is not for plans with yields; {_CONVERT}")
    if (bend := first_bend(scene, plan)) is not None:
        key, what = ("via", "curves") if plan.moves[bend].via else ("center", "arcs")
        raise InputError(f"moves[{bend}].{key}: an order is not for plans with {what}; {_CONVERT}")
    verdict = certify_plan(scene, plan)
    if verdict.violation is not None and verdict.violation.kind == "jump":
        raise InputError(f"an order is not for plans with jumps: {verdict.violation}")
    return verdict


def certified_order(scene: Scene, plan: Plan, verdict: Verdict) -> Order:
    """The order of a plan that `judge` found valid."""
    from unitdisk._planner.orders.legs import order_of

    with uncollected():
        if not is_steady(plan):
            plan, verdict = _steadied(scene, plan)
        delay = verdict.safe_delay
        if delay.value == 0:
            late, other = map(scene.name_of, delay.robots)
            raise UndecidedError(
                f"the plan's safe delay is 0: {late} touches {other}, and overlaps it if it is "
                "late at all; plan with --delay, or give a smaller --radius"
            )
        for exact_ties in (False, True):
            found = order_of(scene, plan, exact_ties=exact_ties)
            if checked := certify_order(scene, found):
                return found
    cause = "the plan is too tight for the floats that build an order"
    raise UndecidedError(f"{cause}, and the one that they gave is invalid: {checked.violation}")


def _steadied(scene: Scene, plan: Plan) -> tuple[Plan, Verdict]:
    """A valid plan with the same paths and no curves, which allows some delay if one does."""
    untimed = scene.replace(speeds=None, accelerations=None)
    for cuts in _CUTS:
        verdict = certify_plan(untimed, steady := at_steady_speeds(scene, plan, cuts))
        if verdict and (verdict.safe_delay.value != 0 or cuts == _CUTS[-1]):
            return steady, verdict
    raise UndecidedError(
        "robots pass too closely while they speed up or slow down; "
        "plan with --delay, or give a smaller --radius"
    )
