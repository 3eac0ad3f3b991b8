"""Finds the shapes of two long lists that are near each other, without trying every pair.

Each list is a tree of bounding boxes. Their corners are integers, rounded outwards from the exact
coordinates, so the gap between two boxes is a true lower bound on a distance.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count, takewhile
from math import floor
from typing import NamedTuple

from ..runtime.limits import check_time
from .distance import distance_squared
from .intersect import ends
from .shapes import Arc, Circle, Shape

_UNIT = 2**64  # Boxes count in steps of 1/_UNIT.


def nearest_pair(first: Sequence[Shape], second: Sequence[Shape]) -> tuple[Shape, Shape]:
    """A shape of each list, as near as any two. Neither list may be empty."""
    pairs = _pairs_by_gap(first, second)
    _, best = next(pairs)
    least = distance_squared(*best)
    for gap_squared, pair in pairs:
        if least * _UNIT**2 <= gap_squared:
            break
        if (square := distance_squared(*pair)) < least:
            best, least = pair, square
    return best


def pairs_that_may_meet(
    first: Sequence[Shape], second: Sequence[Shape]
) -> Iterator[tuple[Shape, Shape]]:
    """Pairs of a shape of each list, among them all that have a common point."""
    return (pair for _, pair in takewhile(lambda x: x[0] == 0, _pairs_by_gap(first, second)))


class _Box(NamedTuple):
    left: int
    bottom: int
    right: int
    top: int

    def gap_squared(self, other: _Box) -> int:
        across = max(0, self.left - other.right, other.left - self.right)
        up = max(0, self.bottom - other.top, other.bottom - self.top)
        return across * across + up * up


def _box_of(shape: Shape) -> _Box:
    points = [shape.center] if isinstance(shape, Circle) else ends(shape)
    xs, ys = [floor(p.x * _UNIT) for p in points], [floor(p.y * _UNIT) for p in points]
    margin = 1
    if isinstance(shape, Circle):
        margin += floor(shape.radius * _UNIT) + 1
    elif isinstance(shape, Arc):
        # An arc of less than half a turn stays within half its chord's length of the chord.
        margin += (abs(xs[0] - xs[1]) + abs(ys[0] - ys[1])) // 2 + 2
    return _Box(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)


class _Tree:
    """Some shapes and the box round them. It is divided only when a search gets there."""

    def __init__(self, leaves: list[tuple[_Box, Shape]]) -> None:
        self.leaves = leaves
        left, bottom, right, top = zip(*(box for box, _ in leaves), strict=True)
        self.box = _Box(min(left), min(bottom), max(right), max(top))

    @cached_property
    def parts(self) -> list[_Tree]:
        """The two halves across the longer side, or the tree itself if it has one shape."""
        if len(self.leaves) == 1:
            return [self]
        wide = self.box.right - self.box.left > self.box.top - self.box.bottom
        leaves = sorted(self.leaves, key=lambda leaf: leaf[0].left if wide else leaf[0].bottom)
        half = len(leaves) // 2
        return [_Tree(leaves[:half]), _Tree(leaves[half:])]


def _pairs_by_gap(
    first: Sequence[Shape], second: Sequence[Shape]
) -> Iterator[tuple[int, tuple[Shape, Shape]]]:
    """Every pair with the squared gap between its boxes, in increasing order of that."""
    a, b = (_Tree([(_box_of(shape), shape) for shape in shapes]) for shapes in (first, second))
    # Among equal gaps the newest comes first, so that the search reaches shapes soon.
    newest = count(0, -1)
    waiting = [(a.box.gap_squared(b.box), next(newest), a, b)]
    while waiting:
        check_time()
        gap_squared, _, a, b = heapq.heappop(waiting)
        if len(a.leaves) == len(b.leaves) == 1:
            yield gap_squared, (a.leaves[0][1], b.leaves[0][1])
            continue
        for one in a.parts:
            for other in b.parts:
                heapq.heappush(waiting, (one.box.gap_squared(other.box), next(newest), one, other))
