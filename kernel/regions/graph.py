"""A plane graph of curves that meet only at their ends, and its faces.

Edge e has two half-edges: 2e runs along its curve, and 2e + 1 runs back. So `h // 2` is the edge,
`h % 2` says whether it runs backwards, and `h ^ 1` is its twin. A half-edge also stands for the
side on its left: 2e for the side above, and 2e + 1 for the side below.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from typing import NamedTuple

import numpy as np

from ..filters.floats import Floats, Frame
from ..geometry.shapes import Circle
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.limits import check_time
from .curves import BACKWARDS, UPPER, UPRIGHT, Curve, compare_leaving
from .vertices import Vertex

UNBOUNDED = 0


class Faces(NamedTuple):
    """The faces of a graph, by number."""

    left_of: list[int]  # for each half-edge
    at_vertex: list[int]  # for each vertex, one of the faces that it touches
    # For each face after the unbounded one, a half-edge with an earlier face on its other side.
    entries: list[int]


@dataclass(frozen=True, eq=False)
class Graph:
    frame: Frame
    vertices: list[Vertex]  # sorted
    curves: list[Curve]
    tails: list[int]  # for each half-edge, the vertex that it leaves

    @cached_property
    def fans(self) -> list[list[int]]:
        """The half-edges that leave each vertex, counterclockwise from straight down."""
        fans: list[list[int]] = [[] for _ in self.vertices]
        headings = [curve.heading + back for curve in self.curves for back in (0, BACKWARDS)]
        for h in sorted(range(len(headings)), key=headings.__getitem__):
            fans[self.tails[h]].append(h)
        for fan in fans:
            if len(fan) > 1 and len({headings[h] for h in fan}) < len(fan):
                check_time(len(fan))
                fan.sort(key=cmp_to_key(self.compare_leaving))
        return fans

    def compare_leaving(self, g: int, h: int) -> int:
        return compare_leaving(self.curves[g // 2], g % 2 == 1, self.curves[h // 2], h % 2 == 1)

    @cached_property
    def following(self) -> list[int]:
        """For each half-edge, the next one round the face on its left."""
        following = [0] * len(self.tails)
        for fan in self.fans:
            for k, h in enumerate(fan):
                following[h ^ 1] = fan[k - 1]
        return following

    @cached_property
    def faces(self) -> Faces:
        """Sweeps the vertices from left to right, and traces each outline from its first vertex."""
        left_of, at_vertex, entries = [-1] * len(self.tails), list[int](), list[int]()

        def trace(h: int, face: int) -> None:
            while left_of[h] < 0:
                left_of[h], h = face, self.following[h]

        for vertex, fan in zip(self.vertices, self.fans, strict=True):
            if fan and left_of[fan[-1]] >= 0:
                face = left_of[fan[-1]]
            else:
                # A connected part of the graph begins here, within a face that is known already.
                below = self.edge_below(vertex)
                face = UNBOUNDED if below is None else left_of[2 * below]
                if fan:
                    trace(fan[-1], face)
            at_vertex.append(face)
            for h in fan:
                if left_of[h] < 0:
                    entries.append(h)
                    trace(h, len(entries))
        return Faces(left_of, at_vertex, entries)

    def ends(self, edge: int) -> tuple[Vertex, Vertex]:
        return self.vertices[self.tails[2 * edge]], self.vertices[self.tails[2 * edge + 1]]

    @cached_property
    def boxes(self) -> Array:
        return boxes_of([self.ends(edge) for edge in range(len(self.curves))])

    def edge_through(self, vertex: Vertex) -> int | None:
        """An edge on which the point lies, if there is one."""
        (left, bottom), (right, top) = self.boxes
        near = (left <= vertex.x) & (vertex.x <= right) & (bottom <= vertex.y) & (vertex.y <= top)
        edges: list[int] = np.flatnonzero(near).tolist()
        return next((e for e in edges if lies_on(vertex, self.curves[e], *self.ends(e))), None)

    def edge_below(self, vertex: Vertex) -> int | None:
        """The first edge on the way down from just left of a point, which must not be on it."""
        (left, bottom), (right, top) = self.boxes
        edges = np.flatnonzero((left <= vertex.x) & (vertex.x <= right) & (bottom <= vertex.y))
        check_time(1 + len(left) // 3000)
        best: tuple[int, Real] | None = None
        for edge in edges[np.argsort(-top[edges])].tolist():
            if best is not None and top[edge] < bottom[best[0]]:
                break
            start, end = self.ends(edge)
            if not vertex.compare_x(start) > 0 >= vertex.compare_x(end):
                continue
            check_time()
            y = self.curves[edge].y_at(vertex.point.x)
            # Two edges at one height both end there, and the upper one comes first in the fan.
            if y < vertex.point.y and (
                best is None
                or (y.compare(best[1]) or self.compare_leaving(2 * best[0] + 1, 2 * edge + 1)) > 0
            ):
                best = edge, y
        return None if best is None else best[0]


def lies_on(vertex: Vertex, curve: Curve, start: Vertex, end: Vertex) -> bool:
    if not vertex.is_within(start, end):
        return False
    if isinstance(carrier := curve.carrier, Circle):
        return (vertex.point - carrier.center).norm_squared() == carrier.radius_squared
    return curve.heading == UPRIGHT or carrier.direction.cross(vertex.point) == carrier.level


def boxes_of(ends: Sequence[tuple[Vertex, Vertex]]) -> Array:
    """The rounded boxes of monotone curves, as `meeting_pairs` takes them."""
    corners = np.array([(a.x, a.y, b.x, b.y) for a, b in ends], dtype=float).T.reshape(2, 2, -1)
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def floats_of(curves: Sequence[Curve], frame: Frame) -> Floats:
    """Float copies, for the proven bounds of `filters.floats`."""
    # An arc's copy runs counterclockwise, which on the upper half is from right to left.
    a = frame.copies([c.end if c.half == UPPER else c.start for c in curves])
    b = frame.copies([c.start if c.half == UPPER else c.end for c in curves])
    curved, center = np.array([bool(c.half) for c in curves], dtype=bool), a.copy()
    center[curved] = frame.copies(
        [c.carrier.center for c in curves if isinstance(c.carrier, Circle)]
    )
    return Floats.of_pieces(a, b, center, curved)
