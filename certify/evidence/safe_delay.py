"""How late the robots may run for a valid plan to stay valid."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from unitdisk._kernel import Enclosure, Point, Real, Segment
from unitdisk._kernel.model.phases import Phase, is_straight

from ..exact.critical_points import paths_stay_apart
from ..exact.decision import latecomers
from ..exact.delays import find_late
from ..filters.lateness import late_windows
from ..filters.stretches import doubts
from ..filters.suspects import Filtered
from .report import decimal_bounds

_HALVINGS = 40


@dataclass(frozen=True)
class SafeDelay:
    """Every delay below the `value` is safe, and none above it.

    The value itself `is_safe` unless a robot jumps, appears or leaves just where it would be hit.
    `robots` are the one that is late and the one that it meets, or the first alone if it meets a
    moving disk. `parties` says that in words.
    """

    value: Real | Enclosure | float
    robots: tuple[int, ...] = ()
    parties: str = ""
    is_safe: bool = True

    def __str__(self) -> str:
        if isinstance(self.value, Enclosure):
            size = "from {} to {}".format(*decimal_bounds(self.value))
        elif isinstance(self.value, Real):
            exact, about = str(self.value), self.value.decimal(9)
            size = about if Real(about) == self.value else f"{exact} ≈ {about}"
            size = size if len(size) < 60 else f"≈ {about}"
        else:
            return "the largest safe delay is unbounded"
        if not self.is_safe:
            return f"every delay below {size} is safe; with that one, {self.parties}"
        return f"the largest safe delay is {size}; with more, {self.parties}"

    def to_json(self) -> dict[str, Any]:
        value = self.value
        exact = str(value) if isinstance(value, Real) else "unbounded"
        bounds = decimal_bounds(value) if isinstance(value, Enclosure) else None
        return {
            "max_safe_delay": None if bounds else exact,
            "max_safe_delay_bounds": bounds,
            "max_safe_delay_message": str(self),
        }


def safe_delay(filtered: Filtered) -> SafeDelay:
    """Tries ever longer delays, since a short one has few pairs to look at."""
    timeline = filtered.timeline
    longest = Real(math.ceil(timeline.horizon) + 1)
    trials = (_first_to_meet(filtered, longest / 8**k) for k in (4, 3, 2, 1, 0))
    if (found := next(filter(None, trials), None)) is None:
        return SafeDelay(math.inf)
    (low, high), late, other = found
    scene = timeline.scene
    robots = (late.robot,) if other.wall else (late.robot, other.robot)
    parties = f"{scene.name_of(late.robot)} can hit {other.wall or scene.name_of(other.robot)}"
    if low != high:
        return SafeDelay(Enclosure(low.enclosure().low, high.enclosure().high), robots, parties)
    is_broken = scene.transient or any(x.cut_off for track in timeline.bodies for x in track.listed)
    is_safe = not is_broken or next(latecomers(filtered, low), None) is None
    return SafeDelay(low, robots, parties, is_safe)


def _first_to_meet(
    filtered: Filtered, delay: Real
) -> tuple[tuple[Real, Real], Phase, Phase] | None:
    """Bounds on the least lag at which two phases overlap, if below `delay`, and those two."""
    best = None
    for window in late_windows(filtered.stage, filtered.windows, delay):
        pairs = window.doubtful(window.all_doubtful(), delay)
        while len(pairs) and delay:
            (late, other), pairs = map(window.columns.phase, pairs[0].tolist()), pairs[1:]
            if (bounds := _lag_below(late, other, delay)) is not None:
                best, delay = (bounds, late, other), bounds[0]
                pairs = window.doubtful(pairs, delay)
        if not delay:
            break
    return best


def _lag_below(late: Phase, other: Phase, delay: Real) -> tuple[Real, Real] | None:
    if is_straight(late) and is_straight(other):
        lag = least_lag(late, other)
        return (lag, lag) if lag is not None and lag < delay else None
    if find_late(late, other, delay, doubts) is None:
        return None
    low, high = Fraction(0), delay.enclosure().high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_clear = find_late(late, other, Real(middle), doubts) is None
        low, high = (middle, high) if is_clear else (low, middle)
    return Real(low), Real(high)


def least_lag(late: Phase, other: Phase) -> Real | None:
    """For straight phases that are clear on time: the lag past which they overlap, if any.

    The shares (u, v) at which they overlap are the inside of an ellipse or a strip, within the
    unit square. That is convex, so all its lags have one sign.
    """
    if paths_stay_apart(late, other):
        return None
    mine, theirs = late.end - late.start, other.end - other.start
    lags = [other.start - late.start + theirs * v - mine * u for u, v in _extremes(late, other)]
    return min(lags) if max(lags) > 0 else None


def _extremes(late: Phase, other: Phase) -> Iterator[tuple[Real, Real]]:
    """Where the overlap meets a side of the square, or has a line of equal lag as a tangent."""
    (p, a), (q, b), reach = _line(late), _line(other), late.radius + other.radius
    for side in (Real(0), Real(1)):
        yield from ((side, v) for v in _within(p + a * side - q, -b, reach))
        yield from ((u, side) for u in _within(p - q - b * side, a, reach))
    if turn := a.cross(b):
        normal = (b * (late.end - late.start) - a * (other.end - other.start)).left()
        offset = normal.with_norm_squared(reach * reach)
        for gap in (q - p + offset, q - p - offset):
            u, v = gap.cross(b) / turn, gap.cross(a) / turn
            if 0 <= u <= 1 and 0 <= v <= 1:
                yield u, v


def _line(phase: Phase) -> tuple[Point, Point]:
    if isinstance(phase.shape, Segment):
        return phase.shape.start, phase.shape.vector
    assert isinstance(phase.shape, Point)
    return phase.shape, Point(0, 0)


def _within(start: Point, step: Point, reach: Real) -> list[Real]:
    """The first and last x in [0, 1] for which start + x·step is at most `reach` long."""
    if not (square := step.norm_squared()):
        return [Real(0), Real(1)] if start.norm_squared() <= reach * reach else []
    if (spread := reach * reach * square - start.cross(step) ** 2) < 0:
        return []
    middle, half = -start.dot(step) / square, spread.sqrt() / square
    first, last = max(middle - half, Real(0)), min(middle + half, Real(1))
    return [first, last] if first <= last else []
