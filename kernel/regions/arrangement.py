"""Cuts curves where they meet, so that they form a plane graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..filters.boxes import meeting_pairs
from ..filters.floats import Floats, Frame, interior_bounds, point_bounds
from ..geometry.shapes import Point
from ..runtime.arrays import Array
from ..runtime.limits import check_time
from .curves import BACKWARDS, Curve, common_points, same_carrier
from .graph import Graph, boxes_of, floats_of, lies_on
from .vertices import Vertex, VertexTable, frame_for

_FEW_PAIRS = 12  # are quicker to decide exactly than to filter


class Arrangement(NamedTuple):
    graph: Graph
    sources: list[list[int]]  # for each edge, the given curves that it is a part of
    vertex_of: list[int]  # for each given point


def arrange(curves: Sequence[Curve], points: Sequence[Point]) -> Arrangement:
    """The graph of these curves, with a vertex at each of the points too."""
    table = VertexTable(frame_for([*points, *(p for c in curves for p in (c.start, c.end))]))
    ends = [(table(curve.start), table(curve.end)) for curve in curves]
    marked = [table(point) for point in points]
    stops = [set(pair) for pair in ends]
    boxes = boxes_of(ends)

    lone = list(set(marked).difference(*ends))
    for k, i in zip(*meeting_pairs(boxes_of([(v, v) for v in lone]), boxes), strict=True):
        check_time()
        if lies_on(lone[k], curves[i], *ends[i]):
            stops[i].add(lone[k])
    for i, j in _pairs_that_may_meet(curves, ends, boxes, table.frame):
        check_time(4)
        a, b = curves[i].carrier, curves[j].carrier
        on_both = [*ends[i], *ends[j]] if same_carrier(a, b) else map(table, common_points(a, b))
        for vertex in on_both:
            # A monotone curve is all of its carrier that is within its box.
            if vertex.is_within(*ends[i]) and vertex.is_within(*ends[j]):
                stops[i].add(vertex)
                stops[j].add(vertex)

    # Sorting by the floats first leaves the exact sort about one comparison for each vertex.
    vertices = sorted(sorted(set(marked).union(*stops), key=lambda v: (v.x, v.y)))
    number = {vertex: k for k, vertex in enumerate(vertices)}
    graph, sources = Graph(table.frame, vertices, [], []), list[list[int]]()
    edges_between: dict[tuple[int, int], list[int]] = {}
    for i, curve in enumerate(curves):
        check_time()
        for u, v in pairwise(sorted([number[vertex] for vertex in stops[i]])):
            rivals = edges_between.setdefault((u, v), [])
            for edge in rivals:
                if same_carrier(graph.curves[edge].carrier, curve.carrier):
                    sources[edge].append(i)
                    break
            else:
                rivals.append(len(sources))
                sources.append([i])
                graph.curves.append(curve.between(vertices[u].point, vertices[v].point))
                graph.tails.extend((u, v))
    return Arrangement(graph, sources, [number[vertex] for vertex in marked])


def _pairs_that_may_meet(
    curves: Sequence[Curve], ends: Sequence[tuple[Vertex, Vertex]], boxes: Array, frame: Frame
) -> Iterator[tuple[int, int]]:
    """Every pair of curves that share a point which is not an end of both, and some others."""
    tails = np.array([(id(start), id(end)) for start, end in ends]).T
    headings = np.array([curve.heading for curve in curves])
    floats = None
    for i, j in pairs_in_batches(boxes, boxes):
        i, j = i[i < j], j[i < j]
        # Monotone curves that leave one vertex with different headings never meet again.
        parted = np.zeros(len(i), dtype=bool)
        for p, q in ((0, 0), (0, 1), (1, 0), (1, 1)):
            differ = headings[i] + p * BACKWARDS != headings[j] + q * BACKWARDS
            parted |= (tails[p, i] == tails[q, j]) & differ
        i, j = i[~parted], j[~parted]
        if len(i) > _FEW_PAIRS:
            floats = floats or floats_of(curves, frame)
            apart = _surely_apart(floats[i], floats[j])
            i, j = i[~apart], j[~apart]
        yield from zip(i.tolist(), j.tolist(), strict=True)


def pairs_in_batches(first: Array, second: Array) -> Iterator[tuple[Array, Array]]:
    """`meeting_pairs`, for part of `first` at a time, since every box may meet every other."""
    begin, size = 0, 512
    while begin < first.shape[2]:
        i, j = meeting_pairs(first[:, :, begin : begin + size], second)
        check_time(len(i) // 20)
        yield i + begin, j
        begin, size = begin + size, max(1, min(8 * size, size * 300_000 // (len(i) + 1)))


@np.errstate(all="ignore")
def _surely_apart(first: Floats, second: Floats) -> Array:
    slack = first.slack + second.slack
    apart: Array = interior_bounds(first, second, slack)[0] > 0
    for shapes, others in ((first, second), (second, first)):
        for end in (others.a, others.b):
            apart &= point_bounds(end, shapes, slack)[0] > 0
    return apart
