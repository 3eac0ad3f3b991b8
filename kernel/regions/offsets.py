"""The points that keep a given distance d from a set.

A point exactly d from the set has a nearest point on its boundary. So it lies on an edge that is
shifted by d, or on the circle of radius d about a vertex. In the arrangement of those curves, each
edge is either all at d or all nearer, and one point of it decides which.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..filters.floats import Floats, point_bounds
from ..geometry.distance import compare_point
from ..geometry.shapes import Circle, Piece, Point
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.limits import check_time
from .arrangement import arrange, pairs_in_batches
from .cells import Cells, simplified
from .curves import UPPER, Curve, Line, arc_curves, circle_curves, compare_bends, sign_of_cross
from .graph import Graph, floats_of

ABOVE, BELOW = 0, 1
_CROWDED = 12  # a curve whose box meets more boxes than this is worth halving
_HALVINGS = 5


class Shifted(NamedTuple):
    curve: Curve
    near_side: int  # ABOVE or BELOW: where the set is
    at_distance: Sequence[int]  # edges of the set that are nowhere nearer to the curve than d


def clear_of(cells: Cells, distance: Real) -> Cells:
    """The points at least a positive distance from the closure of the set."""
    boundary = _Boundary(cells.graph, distance)
    shifted, centres = _shifted_boundary(cells, distance)
    shifted = _thinned(shifted, boundary)
    graph, sources, _ = arrange([s.curve for s in shifted], centres)

    known = [[edge for i in given for edge in shifted[i].at_distance] for given in sources]
    edges = boundary.are_clear([curve.inner_point() for curve in graph.curves], known)
    sides = [
        clear and all(shifted[i].near_side != side for i in given)
        for clear, given in zip(edges, sources, strict=True)
        for side in (ABOVE, BELOW)
    ]
    vertices = [False] * len(graph.vertices)
    for h, v in enumerate(graph.tails):
        vertices[v] |= edges[h // 2]
    # A vertex on no clear edge may still be clear: a place where a disk just fits. But at a cusp,
    # a shifted edge can also end that far from the boundary on its inner side.
    rest = [v for v, clear in enumerate(vertices) if not clear]
    points = [graph.vertices[v].point for v in rest]
    for v, clear in zip(rest, boundary.are_clear(points, [()] * len(rest)), strict=True):
        vertices[v] = clear and not cells.holds(graph.vertices[v].point)
    result = Cells(graph, vertices, edges, sides, not cells.outside)
    return simplified(result, beside=[False] * len(vertices))


def _shifted_boundary(cells: Cells, distance: Real) -> tuple[list[Shifted], list[Point]]:
    """The curves at the distance from edges and corners, and the arcs that shrink to points."""
    graph = cells.graph
    found, centres = list[Shifted](), list[Point]()
    ends: dict[int, tuple[Point, Point]] = {}  # where each half-edge begins and ends when shifted
    for h in (h for h, inside in enumerate(cells.sides) if not inside):
        check_time(3)
        carrier, start, end = _shifted(graph.curves[h // 2], -distance if h % 2 else distance)
        ends[h] = (end, start) if h % 2 else (start, end)
        if carrier is not None:
            curve = graph.curves[h // 2]._replace(carrier=carrier, start=start, end=end)
            found.append(Shifted(curve, ABOVE if h % 2 else BELOW, [h // 2]))
        elif start == end:
            centres.append(start)

    for vertex, fan, inside in zip(graph.vertices, graph.fans, cells.vertices, strict=True):
        check_time(3)
        circle = Circle(vertex.point, distance)
        arcs = circle_curves(circle) if inside and not fan else []
        for g, h in zip(fan, [*fan[1:], *fan[:1]], strict=True):
            if not cells.sides[g] and _is_over_half_a_turn(graph, g, h):
                arcs = arc_curves(circle, ends[g][0], ends[h ^ 1][1])
        straight = [h // 2 for h in fan if not graph.curves[h // 2].half]
        found += [Shifted(arc, BELOW if arc.half == UPPER else ABOVE, straight) for arc in arcs]
    return found, centres


def _shifted(curve: Curve, rise: Real) -> tuple[Line | Circle | None, Point, Point]:
    """The carrier and ends of the curve when moved to its left. No carrier past an arc's centre."""
    if isinstance(line := curve.carrier, Line):
        length = line.direction.norm()
        step = line.direction.left() * (rise / length)
        return (
            Line(line.direction, line.level + rise * length),
            curve.start + step,
            curve.end + step,
        )
    center, radius = line.center, line.radius + rise * curve.half
    factor = radius / line.radius
    start, end = (center + (point - center) * factor for point in (curve.start, curve.end))
    return Circle(center, radius) if radius > 0 else None, start, end


def _is_over_half_a_turn(graph: Graph, g: int, h: int) -> bool:
    """Of the angle from one half-edge counterclockwise to the next at its vertex."""
    a, b = (graph.curves[g // 2], g % 2 == 1), (graph.curves[h // 2], h % 2 == 1)
    first, second = Curve.tangent(*a), Curve.tangent(*b)
    if turn := sign_of_cross(first, second):
        return turn < 0
    # With one tangent the angle is nothing or a whole turn, and the bends say which.
    return first.dot(second) > 0 and compare_bends(*a, *b) >= 0


def _thinned(shifted: list[Shifted], boundary: _Boundary) -> list[Shifted]:
    """Leaves out parts that are surely too near, where most crossings are if d is large."""
    for _ in range(_HALVINGS):
        floats = floats_of([s.curve for s in shifted], boundary.frame)
        kept = np.flatnonzero(~boundary.surely_covers(floats))
        boxes = floats[kept].boxes()
        meetings = np.zeros(len(kept), dtype=int)
        for i, _ in pairs_in_batches(boxes, boxes):
            meetings += np.bincount(i, minlength=len(kept))
        halved = []
        for k, crowded in zip(kept.tolist(), (meetings > _CROWDED).tolist(), strict=True):
            halved += _halves(shifted[k]) if crowded else [shifted[k]]
        shifted = halved
        if len(shifted) == len(kept):
            break
    return shifted


def _halves(whole: Shifted) -> list[Shifted]:
    check_time(5)
    curve, middle = whole.curve, whole.curve.inner_point()
    halves = curve.between(curve.start, middle), curve.between(middle, curve.end)
    return [whole._replace(curve=half) for half in halves]


class _Boundary:
    """A set's edges and then its lone points. It says what is nearer to them than a distance."""

    def __init__(self, graph: Graph, distance: Real) -> None:
        self.frame, self.square = graph.frame, distance * distance
        self.curves = graph.curves
        self.points = [
            v.point for v, fan in zip(graph.vertices, graph.fans, strict=True) if not fan
        ]
        self.floats = floats_of(self.curves, self.frame).joined(self._copies(self.points))
        self.reach = self.frame.length(distance)
        self.boxes = self.floats.boxes(self.reach)

    def _copies(self, points: Sequence[Point]) -> Floats:
        copies = self.frame.copies(points)
        return Floats.of_pieces(copies, copies, copies, np.zeros(len(points), dtype=bool))

    def _shape(self, k: int) -> Piece | Point:
        return self.curves[k].piece() if k < len(self.curves) else self.points[k - len(self.curves)]

    def _near_pairs(self, shapes: Floats) -> Iterator[tuple[Array, Array, Floats, Array]]:
        """Batches of shapes i and parts j of the boundary, with the parts' copies and the slack."""
        for i, j in pairs_in_batches(shapes.boxes(), self.boxes):
            parts = self.floats[j]
            # As `reach` is only compared with distances about as long, the slack covers its error.
            yield i, j, parts, shapes.slack[i] + parts.slack

    @np.errstate(all="ignore")
    def are_clear(self, points: Sequence[Point], known: Sequence[Sequence[int]]) -> list[bool]:
        """Whether each point is at least the distance away. It is so from its `known` edges."""
        copies, clear = self._copies(points), np.ones(len(points), dtype=bool)
        for i, j, parts, slack in self._near_pairs(copies):
            low, high = point_bounds(copies.a[i], parts, slack)
            clear[i[high < self.reach]] = False
            undecided = clear[i] & ~(low > self.reach)
            for p, k in zip(i[undecided].tolist(), j[undecided].tolist(), strict=True):
                if k not in known[p] and clear[p]:
                    check_time(10)
                    clear[p] = compare_point(points[p], self._shape(k), self.square) >= 0
        return list(clear.tolist())

    @np.errstate(all="ignore")
    def surely_covers(self, curves: Floats) -> Array:
        """Whether all of each curve is surely nearer than the distance to one straight part.

        The distance to such a part is convex. So along a chord it is greatest at an end, and on the
        curve it is at most the bulge more.
        """
        covered = np.zeros(len(curves.a), dtype=bool)
        for i, _, parts, slack in self._near_pairs(curves):
            highs = [point_bounds(end[i], parts, slack)[1] for end in (curves.a, curves.b)]
            covered[i[~parts.curved & (np.maximum(*highs) + curves.bulge[i] < self.reach)]] = True
        return covered
