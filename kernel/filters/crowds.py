"""Exact methods for points that lie so close together that boxes would pair each with all."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, product

import numpy as np

from ..geometry.shapes import Point
from ..numbers.real import Real
from .floats import ShapeArray

# Up to so many pairs, and so many more for each point, boxes are the quicker way.
_FEW_PAIRS, _PAIRS_PER_POINT = 4096, 16


def is_crowded(points: ShapeArray, reach: float = 0.0) -> bool:
    """Whether floats would leave many pairs within reach. This only chooses the method."""
    if len(points) ** 2 <= _FEW_PAIRS:
        return False
    side = reach + 4 * np.nan_to_num(points.floats.slack, nan=1).max()
    _, counts = np.unique(np.round(np.nan_to_num(points.floats.a) / side), return_counts=True)
    return bool(counts @ counts > _FEW_PAIRS + _PAIRS_PER_POINT * len(points))


def equal_runs(points: Sequence[Point], rows: Sequence[int]) -> list[list[int]]:
    """The rows in groups of equal points, found by sorting. Each group keeps their order."""

    def place(k: int) -> tuple[Real, ...]:
        return tuple(points[k])

    return [list(run) for _, run in groupby(sorted(rows, key=place), place)]


def closest_pair(points: Sequence[Point]) -> tuple[int, int]:
    """A closest pair among distinct points, in expected linear time (Golin et al., 1995).

    The points enter a grid in a shuffled order. No cell is narrower than the least distance
    so far, so a nearer pair lies in neighbouring cells. When they grow too wide, it is built anew.
    """
    order = list(range(len(points)))
    random.Random(0).shuffle(order)
    pair = order[0], order[1]
    least = (points[order[0]] - points[order[1]]).norm_squared()
    scale, cells = Real(0), defaultdict[tuple[int, int], list[int]](list)

    def cell(k: int) -> tuple[int, int]:
        return math.floor(points[k].x * scale), math.floor(points[k].y * scale)

    stale = True
    for count, k in enumerate(order):
        if stale:
            scale, stale = _cells_per_unit(least), False
            cells.clear()
            for other in order[:count]:
                cells[cell(other)].append(other)
        x, y = cell(k)
        for near in product((x - 1, x, x + 1), (y - 1, y, y + 1)):
            for other in cells.get(near, ()):
                if (square := (points[k] - points[other]).norm_squared()) < least:
                    least, pair = square, (other, k)
                    stale = 2 * least * scale * scale <= 1
        cells[x, y].append(k)
    return min(pair), max(pair)


def _cells_per_unit(square: Real) -> Real:
    """A rational s with square·s² ≤ 1, and nearly the greatest."""
    bits = 64
    while 16 * (box := square.enclosure(bits)).width > box.low:
        bits *= 2
    above, below = box.high.as_integer_ratio()
    return Real(math.isqrt(256 * above * below)) / (16 * above)
