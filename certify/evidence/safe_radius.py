"""How large the robots may be for a plan to stay valid."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import chain

from unitdisk._kernel import Enclosure, InputError, Number, Plan, Real, Scene
from unitdisk._kernel.model.timeline import Timeline

from ..exact.decision import buried_starts, limit_faults
from ..exact.limits import Limits, jumps
from ..filters.suspects import Filtered
from .clearance import least_clearance
from .violations import is_short


def largest_safe_radius(
    scene: Scene,
    plan: Plan,
    *,
    jump_tolerance: Number = 0,
    goal_tolerance: Number = 0,
    max_speed: Number | None = None,
    max_acceleration: Number | None = None,
    velocity_tolerance: Number = 0,
    delay: Number = 0,
    arcs: bool = False,
) -> Real | Enclosure | float | None:
    """The largest radius at which a plan with no yields is valid, whatever the scene's radius.

    With `radii`, it is the largest common factor on them. Moving disks keep their sizes. The
    result is an `Enclosure` if it has no short exact form. None means that no radius is safe, and
    `math.inf` that every radius is. A plan with arcs is refused unless `arcs` is set, since its
    caller may count on an exact result. The limits are those of `certify_plan`, so a plan that is
    too fast is safe at no radius.

    >>> from kernel import Move
    >>> convoy = Scene(starts=[(0, 0), (-1, 0)], targets=[(0, 1), (0, 0)])
    >>> largest_safe_radius(convoy, Plan([Move(0, 0, 1, (0, 1)), Move(1, 0, 1, (0, 0))]))
    Real('sqrt(2)/4')
    """
    if Real(delay):
        raise InputError("delay: the safe radius is for robots that are on time")
    if plan.yields:
        cause = "a push depends on the radius, so only curves and straight moves have a safe one"
        raise InputError(f"yields[0]: {cause}")
    if not arcs and isinstance(plan.moves, tuple) and any(move.center for move in plan.moves):
        raise InputError("the exact safe radius is for straight moves; pass arcs=True for bounds")
    limits = Limits.of(
        jump_tolerance, goal_tolerance, max_speed, 0, max_acceleration, velocity_tolerance
    )
    limits.check_motion(scene, plan)
    filtered = Filtered(Timeline(scene, plan))
    faults = chain(
        jumps(filtered.timeline, limits.jump_tolerance),
        buried_starts(filtered),
        limit_faults(filtered, limits),
    )
    if next(faults, None) is not None:
        return None
    sizes = [x for walls in (False, True) if (x := _limit(filtered, walls)) is not None]
    if not sizes:
        return math.inf
    low, high = (min(size[k] for size in sizes) for k in (0, 1))
    if high * min(scene.radii or [Real(1)]) <= limits.jump_tolerance:
        return None
    if low == high and is_short(low):
        return low
    bits = 64 + int(1 / Real(high.decimal())).bit_length()
    return Enclosure(max(low.enclosure(bits).low, Fraction(0)), high.enclosure(bits).high)


def _limit(filtered: Filtered, walls: bool) -> tuple[Real, Real] | None:
    """Bounds on the size at which the first such pair touches.

    A clearance falls with the size, at the rate of its robots' `weights`. So the least one gives an
    upper bound. With unequal weights, the search goes on from that size (Dinkelbach's method).
    """
    scene, plan = filtered.timeline.scene, filtered.timeline.plan
    weights = scene.radii or [Real(1)] * len(scene.starts)
    size = scene.radius if scene.radii is None else Real(1)
    while (least := least_clearance(filtered, walls, valid=False)) is not None:
        exact, box = least.exact, least.bounds
        low, high = (Real(box.low), Real(box.high)) if exact is None else (exact, exact)
        rate = (min if low < 0 else max)(weights) * (1 if walls else 2)
        lower, upper = size + low / rate, size + high / sum(weights[k] for k in least.robots)
        if (
            scene.radii is None
            or upper <= 0
            or low == high == 0
            or abs(low + high) < 4 * (high - low)
        ):
            return lower, upper
        size = upper
        filtered = Filtered(Timeline(scene.replace(radii=[size * x for x in weights]), plan))
    return None
