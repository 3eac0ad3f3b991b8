"""A set of points as a plane graph, with a bit on each of its vertices, edges and faces."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..geometry.shapes import Point
from ..runtime.limits import check_time
from .curves import same_carrier
from .graph import Graph
from .vertices import Vertex


@dataclass(frozen=True, eq=False)
class Cells:
    """Which cells of a graph are in the set. `simplified` makes these, and drops needless cells.

    So every edge and vertex is on the set's boundary.
    """

    graph: Graph
    vertices: Sequence[bool]
    edges: Sequence[bool]
    sides: Sequence[bool]  # for each half-edge, the face on its left
    outside: bool  # the unbounded face

    def beside(self, vertex: int) -> bool:
        """The bit of a face that the vertex touches."""
        fan = self.graph.fans[vertex]
        return self.sides[fan[0]] if fan else not self.vertices[vertex]

    def complement(self) -> Cells:
        vertices, edges, sides = (
            [not bit for bit in bits] for bits in (self.vertices, self.edges, self.sides)
        )
        return Cells(self.graph, vertices, edges, sides, not self.outside)

    def with_boundary(self, inside: bool) -> Cells:
        """The closure if the boundary is to be inside, and otherwise the interior."""
        vertices, edges = [inside] * len(self.vertices), [inside] * len(self.edges)
        beside = [self.beside(v) for v in range(len(vertices))]
        return simplified(Cells(self.graph, vertices, edges, self.sides, self.outside), beside)

    def boundary(self) -> Cells:
        vertices, edges = [True] * len(self.vertices), [True] * len(self.edges)
        outline = Cells(self.graph, vertices, edges, [False] * len(self.sides), False)
        return simplified(outline, [False] * len(vertices))

    def locate(self, point: Point) -> tuple[str, int]:
        """Where a point is: on a "vertex", on an "edge", in the face on a "side", or "outside"."""
        graph = self.graph
        vertex = Vertex(point, graph.frame)
        v = bisect_left(graph.vertices, vertex)
        if v < len(graph.vertices) and not vertex < graph.vertices[v]:
            return "vertex", v
        if (edge := graph.edge_through(vertex)) is not None:
            return "edge", edge
        below = graph.edge_below(vertex)
        return ("outside", 0) if below is None else ("side", 2 * below)

    def holds(self, point: Point) -> bool:
        kind, number = self.locate(point)
        bits = {"vertex": self.vertices, "edge": self.edges, "side": self.sides}
        return self.outside if kind == "outside" else bits[kind][number]


def simplified(cells: Cells, beside: Sequence[bool]) -> Cells:
    """The same set with the fewest cells. `beside` has the bit of a face at each vertex."""
    graph, sides = cells.graph, cells.sides
    fans: list[list[int]] = [[] for _ in graph.vertices]
    for edge, inside in enumerate(cells.edges):
        if not inside == sides[2 * edge] == sides[2 * edge + 1]:
            for h in (2 * edge, 2 * edge + 1):
                fans[graph.tails[h]].append(h)
    kept = [
        v
        for v, fan in enumerate(fans)
        if (not _is_joint(cells, v, fan) if fan else cells.vertices[v] != beside[v])
    ]
    number = {v: k for k, v in enumerate(kept)}
    result = Graph(graph.frame, [graph.vertices[v] for v in kept], [], [])
    firsts = [h for v in kept for h in fans[v] if h % 2 == 0]
    for first in firsts:
        check_time()
        last = first
        while (head := graph.tails[last ^ 1]) not in number:
            last = _forwards(fans[head])
        curve = graph.curves[first // 2]
        result.curves.append(curve.between(curve.start, graph.vertices[head].point))
        result.tails.extend((number[graph.tails[first]], number[head]))
    return Cells(
        result,
        [cells.vertices[v] for v in kept],
        [cells.edges[h // 2] for h in firsts],
        [sides[side] for h in firsts for side in (h, h ^ 1)],
        cells.outside,
    )


def _forwards(fan: Iterable[int]) -> int:
    return next(h for h in fan if h % 2 == 0)


def _is_joint(cells: Cells, vertex: int, fan: Sequence[int]) -> bool:
    """Whether the vertex only cuts one monotone curve in two, with the same bit on all three."""
    if len(fan) != 2 or fan[0] % 2 == fan[1] % 2:
        return False
    first, second = fan[0] // 2, fan[1] // 2
    a, b = cells.graph.curves[first], cells.graph.curves[second]
    return (
        cells.edges[first] == cells.vertices[vertex] == cells.edges[second]
        and a.heading == b.heading
        and same_carrier(a.carrier, b.carrier)
    )
