"""The outlines of a set's faces: as rings, and as chords for Shapely."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from ..geometry.ring import Bend, Ring
from ..geometry.shapes import Circle, Point
from ..numbers.real import Real
from ..runtime.errors import LimitError
from ..runtime.limits import check_time
from .cells import Cells
from .graph import Graph

MAX_CHORDS = 1_000_000  # for one arc


def solid_part(cells: Cells) -> Cells:
    """The closure of the interior. Each of its edges has the set on one side only."""
    return cells.with_boundary(False).with_boundary(True)


def loops(solid: Cells) -> Iterator[list[int]]:
    """Closed chains of half-edges with the set on their left. None passes a vertex twice."""
    graph, done = solid.graph, [not inside for inside in solid.sides]
    for h in range(len(done)):
        chain, place_of = list[int](), dict[int, int]()
        while not done[h]:
            check_time()
            done[h], place_of[graph.tails[h]] = True, len(chain)
            chain.append(h)
            h = graph.following[h]
            if (begin := place_of.get(graph.tails[h])) is not None:
                yield (loop := chain[begin:])
                del chain[begin:]
                for g in loop:
                    del place_of[graph.tails[g]]


def ring_of(graph: Graph, loop: Sequence[int]) -> Ring:
    items: list[Point | Bend] = []
    for h in loop:
        items.append(graph.vertices[graph.tails[h]].point)
        if isinstance(circle := (curve := graph.curves[h // 2]).carrier, Circle):
            items.append(Bend(circle.center, "ccw" if curve.bend(h % 2 == 1) > 0 else "cw"))
    return Ring(items)


def _is_hole(graph: Graph, loop: Sequence[int]) -> bool:
    """Whether the loop runs clockwise, which shows at its first vertex from the left."""
    k = min(range(len(loop)), key=lambda k: graph.tails[loop[k]])
    return graph.compare_leaving(loop[k], loop[k - 1] ^ 1) > 0


def as_shapely(cells: Cells, deviation: Real) -> Any:
    """The closure of a bounded set: its polygons, and then its bare curves and lone points."""
    import shapely

    solid = solid_part(cells)
    shells, holes = {}, defaultdict(list)
    for loop in loops(solid):
        face = solid.graph.faces.left_of[loop[0]]
        corners = [point for h in loop for point in _chords(solid.graph, h, deviation)[:-1]]
        if _is_hole(solid.graph, loop):
            holes[face].append(corners)
        else:
            shells[face] = corners
    polygons = [shapely.Polygon(shell, holes[face]) for face, shell in shells.items()]
    area: Any = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    if not area.is_valid:
        # Chords and rounded corners can cross where the true outlines only come near.
        area = shapely.union_all([shapely.make_valid(polygon) for polygon in polygons])

    graph, sides = cells.graph, cells.sides
    bare: list[Any] = [
        shapely.LineString(_chords(graph, h, deviation))
        for h in range(0, len(sides), 2)
        if not sides[h] and not sides[h + 1]
    ]
    for vertex, fan, inside in zip(graph.vertices, graph.fans, cells.vertices, strict=True):
        if inside and not fan:
            bare.append(shapely.Point(*map(float, vertex.point)))
    if not bare:
        return area
    parts = [*shapely.get_parts(area), *bare]
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _chords(graph: Graph, h: int, deviation: Real) -> list[tuple[float, float]]:
    """Points along a half-edge, its ends included. An arc has at least two chords."""
    start, end = (graph.vertices[graph.tails[g]].point for g in (h, h ^ 1))
    points = [_complex(start), _complex(end)]
    if isinstance(circle := graph.curves[h // 2].carrier, Circle):
        first, last = (_complex((p - circle.center) / circle.radius) for p in (start, end))
        sweep = cmath.phase(last / first)
        # A chord across the angle φ is within r·φ²/8 of its arc.
        widest = math.sqrt(8 * float(min(deviation / circle.radius, Real(1))))
        if abs(sweep) > widest * MAX_CHORDS:
            raise LimitError(f"deviation: an arc would need over {MAX_CHORDS:,} chords")
        count, spoke = max(2, math.ceil(abs(sweep) / widest)), first * float(circle.radius)
        check_time(count // 10)
        turns = (cmath.rect(1, sweep * k / count) for k in range(1, count))
        points[1:1] = [points[0] + spoke * (turn - 1) for turn in turns]
    return [(z.real, z.imag) for z in points]


def _complex(point: Point) -> complex:
    return complex(float(point.x), float(point.y))
