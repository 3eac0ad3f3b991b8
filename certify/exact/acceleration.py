"""A limit on acceleration: within each phase, and at the joins between phases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from unitdisk._kernel import Arc, Bezier, Point, Real, Segment
from unitdisk._kernel.model.phases import Phase

from .limits import Excess, share_outside
from .roots import Filter


def find_accelerating(phase: Phase, limit: Real, doubts: Filter) -> Excess | None:
    """A time at which a phase's second derivative is longer than the limit, if there is one.

    Derivatives are taken per share u of the phase, so the limit is multiplied by the square of the
    duration. On an arc of radius r, the angle is φ = 2·atan(hu) with h = tan(σ/2). The acceleration
    r·√(φ′⁴ + φ″²) is then 4rh²/(1 + h²u²)^(3/2), which is greatest at the start.
    """
    shape, duration = phase.shape, phase.end - phase.start
    if isinstance(shape, Point | Segment):
        return None
    scale = duration * duration
    allowed = limit * scale
    if isinstance(shape, Arc):
        u, square = Real(0), 16 * shape.radius_squared * shape.half_tangent() ** 4
    else:
        # A curve stays in the hull of its control points, and its ends are two of them.
        curve = shape.velocity().velocity()
        square, k = max((p.norm_squared(), -k) for k, p in enumerate(curve.points))
        u = Real(1 if k else 0)
        if 0 < -k < curve.degree and square > allowed * allowed:
            if (share := share_outside(curve, allowed, doubts)) is None:
                return None
            u, square = share, curve.at(share).norm_squared()
    if square <= allowed * allowed:
        return None
    return Excess("acceleration", phase, phase.start + duration * u, square, scale, limit)


class Join(NamedTuple):
    """Two phases of a robot, of which one begins as the other ends. There may be a jump between."""

    before: Phase
    after: Phase


def joins(phases: Iterable[Phase], from_rest: bool) -> Iterator[Join]:
    """The joins of successive phases. One that lasts only an instant has no velocity."""
    lasting = [phase for phase in phases if phase.start < phase.end]
    if lasting and from_rest:
        first = lasting[0]
        lasting.insert(0, Phase(first.robot, first.start - 1, first.start, first.at(first.start)))
    return (Join(*pair) for pair in pairwise(lasting))


def find_sudden(join: Join, tolerance: Real) -> Excess | None:
    """The change of velocity at a join, if it is past the tolerance.

    Both velocities are multiplied by both durations, so that nothing is divided.
    """
    before, after = join
    earlier, later = before.end - before.start, after.end - after.start
    change = _velocity(after, at_end=False) * earlier - _velocity(before, at_end=True) * later
    square, scale = change.norm_squared(), earlier * later
    if square <= (tolerance * scale) ** 2:
        return None
    return Excess("sudden", after, after.start, square, scale, tolerance)


def _velocity(phase: Phase, at_end: bool) -> Point:
    """At one end of a phase, per share of it. An arc turns at the rate φ′ = 2h/(1 + h²u²)."""
    shape = phase.shape
    if isinstance(shape, Point):
        return shape * 0
    if isinstance(shape, Segment):
        return shape.vector
    if isinstance(shape, Bezier):
        a, b = shape.points[-2:] if at_end else shape.points[:2]
        return (b - a) * shape.degree
    h = shape.half_tangent()
    if at_end:
        return (shape.end - shape.center).left() * (2 * h / (1 + h * h))
    return (shape.start - shape.center).left() * (2 * h)
