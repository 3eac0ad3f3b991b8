"""From steps along a mesh to a short plan, in which the two robots may move together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from unitdisk._kernel import Move, Plan, Point, Real
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .outline import MARGIN, Outline

Placement = tuple[Point, Point]

_PASSES, _SAMPLES = 6, 70


def shortened(outline: Outline, path: list[Placement], room: Array) -> list[Placement]:
    """Repeatedly samples placements on and beside the path, and takes the shortest way through.

    A new leg must lie in `room`, the inner polygons, and keep the robots apart by a margin. The old
    legs stay on offer, so a passage too tight for floats is kept as it is.
    """
    frame, free = outline.frame, shapely.multipolygons(room)
    shapely.prepare(free)
    grid = 10.0 ** math.floor(math.log10(outline.radius) - 3)
    for number in range(_PASSES):
        check_time()
        old = np.array([[frame.point(p) for p in pair] for pair in path])
        along = np.concatenate([[0], np.cumsum(abs(np.diff(old, axis=0)).sum(axis=1))])
        marks = np.linspace(0, along[-1], _SAMPLES + number)
        new = np.column_stack([np.interp(marks, along, old[:, k]) for k in (0, 1)])
        # Each robot in turn also cuts its own corners, while the other keeps its course.
        eased = new.copy()
        for shift in (1, 2, 4, 8)[: 4 - number // 2]:
            eased[shift:-shift, number % 2] = (eased[: -2 * shift] + eased[2 * shift :])[
                :, number % 2
            ] / 2
        nodes = np.concatenate([old, np.round(np.concatenate([new, eased]) / grid) * grid])
        i, j = np.triu_indices(len(nodes), 1)
        apart = nodes[:, 0] - nodes[:, 1]
        kept = float_segment_distance(0j, apart[i], apart[j]) > 2 * outline.radius + MARGIN
        for z in nodes.T:
            ends = np.column_stack([z[i[kept]], z[j[kept]]])
            lines = shapely.linestrings(ends.real, ends.imag)
            kept[kept] = shapely.covers(free, lines) | (
                (ends[:, 0] == ends[:, 1]) & (i[kept] < len(old))
            )
        kept |= (j == i + 1) & (j < len(old))
        costs = np.zeros((len(nodes), len(nodes)))
        costs[i[kept], j[kept]] = (
            abs(nodes[i[kept]] - nodes[j[kept]]).sum(axis=1) + outline.radius / 200
        )
        after = dijkstra(costs, False, [len(old) - 1], return_predecessors=True)[1][0]
        chosen = [0]
        while chosen[-1] != len(old) - 1:
            chosen.append(after[chosen[-1]])
        path = [
            path[k] if k < len(old) else (frame.exact(nodes[k, 0]), frame.exact(nodes[k, 1]))
            for k in chosen
        ]
    return path


def timed(path: Sequence[Sequence[Point]], radius: Real) -> Plan:
    """Each leg takes a short decimal time, in which no robot is faster than 1."""
    tick = Fraction(10) ** (Decimal(radius.decimal()).adjusted() - 3)
    moves, time = [], Real(0)
    for before, after in pairwise(path):
        longest = max((q - p).norm_squared() for p, q in zip(before, after, strict=True)).sqrt()
        end = time + math.ceil(longest / tick) * tick
        moves += [Move(k, time, end, to) for k, to in enumerate(after) if to != before[k]]
        time = end
    return Plan(moves)
