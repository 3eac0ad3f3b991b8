"""Stretches of time in which a pair is too near, and how they join."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, cmp_to_key
from typing import NamedTuple

from unitdisk._kernel import Real, RealRoot


def as_float(x: Real | RealRoot) -> float:
    """The nearest double, or an infinity."""
    try:
        return float(x)
    except OverflowError:
        return float("inf") if x > 0 else float("-inf")


@dataclass
class End:
    """One end of a span: within `error` of `value`, and found exactly only if that is needed.

    It is `closed` if the pair is too near at that very instant.
    """

    value: float
    error: float
    closed: bool
    find: Callable[[], RealRoot]

    @staticmethod
    def at(time: Real | RealRoot, closed: bool) -> End:
        root, value = time if isinstance(time, RealRoot) else RealRoot.of(time), as_float(time)
        return End(value, abs(value) * 2.0**-50 + 1e-300, closed, lambda: root)

    @cached_property
    def exact(self) -> RealRoot:
        return self.find()

    def figure(self) -> float:
        return self.value if self.error <= 1e-10 * abs(self.value) else as_float(self.exact)

    def compare(self, other: End) -> int:
        if abs(self.value - other.value) > 2 * (self.error + other.error):
            return 1 if self.value > other.value else -1
        return self.exact.compare(other.exact)


class Depth(NamedTuple):
    """The least gap in a span is about `gap`, or `doubt` less. `refine` gives it, and its time."""

    gap: float
    doubt: float
    refine: Callable[[], tuple[float, float]]


class Pair(NamedTuple):
    """Two robots, or a robot and an obstacle, which is None for the boundary."""

    robots: tuple[int, ...]
    obstacle: int | None = None


@dataclass
class Span:
    start: End
    end: End
    depths: list[Depth]
    # Whether the robot is wholly inside the obstacle for some of it.
    is_inside: bool = False

    def deepest(self) -> tuple[float, float]:
        """The least gap, and its time."""
        most = min(depth.gap for depth in self.depths)
        rivals = sorted((x for x in self.depths if x.gap - x.doubt <= most), key=lambda x: x.gap)
        return min(depth.refine() for depth in rivals[:_MOST_RIVALS])


# Past so many, parts that floats cannot tell apart are a lasting gap, and any of them will do.
_MOST_RIVALS = 4


def joined(spans: Iterable[Span]) -> list[Span]:
    """The maximal spans, in order. Two that only meet stay apart, unless one holds that instant."""
    result: list[Span] = []
    for span in sorted(spans, key=_starting):
        last = result[-1] if result else None
        order = span.start.compare(last.end) if last else 1
        if last is None or order > 0 or (order == 0 and not (last.end.closed or span.start.closed)):
            result.append(replace(span, depths=list(span.depths)))
            continue
        last.depths += span.depths
        last.is_inside |= span.is_inside
        if (order := span.end.compare(last.end)) > 0 or (order == 0 and span.end.closed):
            last.end = span.end
    return result


@cmp_to_key
def _starting(a: Span, b: Span) -> int:
    return a.start.compare(b.start) or b.start.closed - a.start.closed
