"""The connected parts of a set."""

from __future__ import annotations

from collections import defaultdict

from ..geometry.shapes import Point
from ..runtime.limits import check_time
from .cells import Cells, simplified
from .graph import UNBOUNDED, Graph


class Components:
    """Numbers the parts from left to right by their first vertices, an unbounded part first.

    Two cells of the set are joined if one is on the boundary of the other.
    """

    def __init__(self, cells: Cells) -> None:
        self.cells, graph = cells, cells.graph
        faces = graph.faces
        # All cells in one list: the unbounded face, the vertices, the edges, and the other faces.
        self._first_edge = 1 + len(graph.vertices)
        self._face_offset = self._first_edge + len(graph.curves) - 1
        inside = [cells.outside, *cells.vertices, *cells.edges]
        inside += [cells.sides[h] for h in faces.entries]
        touching = [(1 + v, self._face(face)) for v, face in enumerate(faces.at_vertex)]
        for h, v in enumerate(graph.tails):
            edge, face = self._first_edge + h // 2, self._face(faces.left_of[h])
            touching += [(1 + v, edge), (1 + v, face), (edge, face)]
        neighbours = defaultdict(list)
        for a, b in touching:
            if inside[a] and inside[b]:
                neighbours[a].append(b)
                neighbours[b].append(a)

        self.count = 0
        self._part: list[int | None] = [None] * len(inside)
        for seed in [0, *(cell for pair in sorted(touching) for cell in pair)]:
            if inside[seed] and self._part[seed] is None:
                self._part[seed], waiting = self.count, [seed]
                while waiting:
                    check_time()
                    fresh = {c for c in neighbours[waiting.pop()] if self._part[c] is None}
                    for cell in fresh:
                        self._part[cell] = self.count
                    waiting += fresh
                self.count += 1

    def _face(self, face: int) -> int:
        return 0 if face == UNBOUNDED else self._face_offset + face

    def _of_side(self, h: int) -> int | None:
        return self._part[self._face(self.cells.graph.faces.left_of[h])]

    def of_point(self, point: Point) -> int | None:
        kind, number = self.cells.locate(point)
        if kind == "side":
            return self._of_side(number)
        return self._part[number + {"outside": 0, "vertex": 1, "edge": self._first_edge}[kind]]

    def separated(self) -> list[Cells]:
        """Each part as a set of its own."""
        graph = self.cells.graph
        edges, vertices = defaultdict(list), defaultdict(list)
        for e in range(len(graph.curves)):
            parts = self._part[self._first_edge + e], self._of_side(2 * e), self._of_side(2 * e + 1)
            for part in set(parts):
                edges[part].append(e)
        for v, face in enumerate(graph.faces.at_vertex):
            for part in {self._part[1 + v], self._part[self._face(face)]}:
                vertices[part].append(v)
        return [self._cells(part, edges[part], vertices[part]) for part in range(self.count)]

    def _cells(self, part: int, edges: list[int], vertices: list[int]) -> Cells:
        graph = self.cells.graph
        halves = [h for e in edges for h in (2 * e, 2 * e + 1)]
        vertices = sorted({*vertices, *(graph.tails[h] for h in halves)})
        number = {v: k for k, v in enumerate(vertices)}
        own = Graph(
            graph.frame,
            [graph.vertices[v] for v in vertices],
            [graph.curves[e] for e in edges],
            [number[graph.tails[h]] for h in halves],
        )
        cells = Cells(
            own,
            [self._part[1 + v] == part for v in vertices],
            [self._part[self._first_edge + e] == part for e in edges],
            [self._of_side(h) == part for h in halves],
            self._part[0] == part,
        )
        beside = [self._part[self._face(graph.faces.at_vertex[v])] == part for v in vertices]
        return simplified(cells, beside)
