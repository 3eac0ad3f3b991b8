"""Set operations: lays any number of sets over each other, and combines their bits by a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from typing import NamedTuple

from ..geometry.shapes import Circle, Piece, Point
from ..runtime.limits import check_time
from .arrangement import arrange
from .cells import Cells, simplified
from .curves import Curve, circle_curves, curves_of


class Stroke(NamedTuple):
    curve: Curve
    inside: bool  # whether the curve's own points are in the set
    parts: bool  # whether crossing it leads into or out of the set


class Layer(NamedTuple):
    """A set whose curves may still cross and overlap each other."""

    strokes: Sequence[Stroke] = ()
    points: Sequence[tuple[Point, bool]] = ()  # each with its bit, which overrules the strokes'
    outside: bool = False


def layer_of_cells(cells: Cells) -> Layer:
    graph, sides = cells.graph, cells.sides
    strokes = [
        Stroke(curve, cells.edges[edge], sides[2 * edge] != sides[2 * edge + 1])
        for edge, curve in enumerate(graph.curves)
    ]
    points = [(v.point, bit) for v, bit in zip(graph.vertices, cells.vertices, strict=True)]
    return Layer(strokes, points, cells.outside)


def layer_of_pieces(pieces: Iterable[Piece], filled: bool) -> Layer:
    """The pieces and, if they are closed chains to be filled, their inside by the even-odd rule."""
    strokes, points = list[Stroke](), list[tuple[Point, bool]]()
    for piece in pieces:
        check_time()
        if piece.start == piece.end:
            points.append((piece.start, True))
        else:
            strokes += [Stroke(curve, True, filled) for curve in curves_of(piece)]
    return Layer(strokes, points)


def layer_of_disk(disk: Circle) -> Layer:
    if not disk.radius:
        return Layer(points=[(disk.center, True)])
    return Layer([Stroke(curve, True, True) for curve in circle_curves(disk)])


def overlay(layers: Sequence[Layer], rule: Callable[[Set[int]], bool]) -> Cells:
    """The points that pass the rule, which is given the numbers of the layers that hold a point."""
    strokes = [(k, stroke) for k, layer in enumerate(layers) for stroke in layer.strokes]
    points = [(k, point, bit) for k, layer in enumerate(layers) for point, bit in layer.points]
    graph, sources, vertex_of = arrange([s.curve for _, s in strokes], [p for _, p, _ in points])
    faces = graph.faces

    in_face = [{k for k, layer in enumerate(layers) if layer.outside}]
    for h in faces.entries:
        check_time()
        holders = set(in_face[faces.left_of[h ^ 1]])
        for k, stroke in map(strokes.__getitem__, sources[h // 2]):
            if stroke.parts:
                holders ^= {k}
        in_face.append(holders)

    def passes(face: int, own_bits: dict[int, bool]) -> bool:
        """The rule for a cell beside a face. A layer that has no bit on it has the face's."""
        holders = in_face[face].difference(own_bits)
        return rule(holders.union([k for k, bit in own_bits.items() if bit]))

    on_edge = [{strokes[i][0]: strokes[i][1].inside for i in given} for given in sources]
    on_vertex: list[dict[int, bool]] = [{} for _ in graph.vertices]
    for h, v in enumerate(graph.tails):
        on_vertex[v].update(on_edge[h // 2])
    for v, (k, _, bit) in zip(vertex_of, points, strict=True):
        on_vertex[v][k] = bit

    face_bits = [rule(holders) for holders in in_face]
    cells = Cells(
        graph,
        vertices=list(map(passes, faces.at_vertex, on_vertex)),
        edges=list(map(passes, faces.left_of[::2], on_edge)),
        sides=[face_bits[face] for face in faces.left_of],
        outside=face_bits[0],
    )
    return simplified(cells, [face_bits[face] for face in faces.at_vertex])
