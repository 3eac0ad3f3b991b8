"""Exact points beside their nearest floats.

Rounding to the nearest float keeps order, and gives equal numbers equal floats however they are
written. So where two floats differ they decide a comparison, with no margin.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..filters.floats import Frame
from ..geometry.shapes import Point
from ..numbers.real import Real

_SAMPLE = 32


class Vertex:
    """A point, and the floats nearest to its coordinates in a frame. Sorted by x, then by y."""

    __slots__ = ("point", "x", "y")

    def __init__(self, point: Point, frame: Frame) -> None:
        self.point = point
        self.x = _nearest(point.x * frame.scale - frame.shift[0])
        self.y = _nearest(point.y * frame.scale - frame.shift[1])

    def compare_x(self, other: Vertex) -> int:
        if self.x != other.x:
            return 1 if self.x > other.x else -1
        return self.point.x.compare(other.point.x)

    def compare_y(self, other: Vertex) -> int:
        if self.y != other.y:
            return 1 if self.y > other.y else -1
        return self.point.y.compare(other.point.y)

    def __lt__(self, other: Vertex) -> bool:
        return (self.compare_x(other) or self.compare_y(other)) < 0

    def is_within(self, start: Vertex, end: Vertex) -> bool:
        """Whether it is in the closed box that has these two at opposite corners."""
        if self is start or self is end:
            return True
        return (
            self.compare_x(start) * self.compare_x(end) <= 0
            and self.compare_y(start) * self.compare_y(end) <= 0
        )


def _nearest(x: Real) -> float:
    try:
        return float(x)
    except OverflowError:
        return math.inf * x.sign()


class VertexTable:
    """Gives equal points the same `Vertex`, which keeps the spelling of the first."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self._by_floats: dict[tuple[float, float], list[Vertex]] = {}
        self._by_identity: dict[int, tuple[Point, Vertex]] = {}

    def __call__(self, point: Point) -> Vertex:
        if known := self._by_identity.get(id(point)):
            return known[1]
        new = Vertex(point, self.frame)
        alike = self._by_floats.setdefault((new.x, new.y), [])
        for vertex in alike:
            if vertex.point == point:
                break
        else:
            alike.append(vertex := new)
        self._by_identity[id(point)] = point, vertex
        return vertex


def frame_for(points: Sequence[Point]) -> Frame:
    """A frame in which these points are near the origin, and mostly under 1 apart."""
    sample = points[:: 1 + len(points) // _SAMPLE]
    extent = max((abs(x) for point in sample for x in point - sample[0]), default=Real(0))
    if not extent:
        return Frame(sample[0] if sample else None)
    bits = 16
    while not (low := extent.enclosure(bits).low) > 0:
        bits *= 4
    return Frame(sample[0], Real(2) ** (low.numerator.bit_length() - low.denominator.bit_length()))
