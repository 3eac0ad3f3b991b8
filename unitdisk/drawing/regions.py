"""Pictures of regions: faces, edges and points, each shown as in the set or out of it."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from unitdisk._kernel import Arc, Piece, Point, Real, Region, Segment
from unitdisk._kernel.filters.batch import first_equal

from .markup import FAINT, document, tag
from .view import View

FACE, EDGE = "#d8f0e6", "#1b7f5f"
_OPACITY = 0.7
# A region's own picture is about so many of its view's units across.
_UNITS = 16


class _Edge(NamedTuple):
    """A piece of a region's boundary, with the indices of the vertices at its ends."""

    piece: Piece
    inside: bool
    start: int
    end: int

    def reversed(self) -> _Edge:
        old = self.piece
        piece: Piece = Segment(old.end, old.start)
        if isinstance(old, Arc):
            piece = Arc(old.end, old.start, old.center, "cw" if old.turn == "ccw" else "ccw")
        return _Edge(piece, self.inside, self.end, self.start)


def region_layer(region: Region, view: View, pen: float, name: str) -> str:
    """A group of the class `name`. What is not in the set is dashed, or a hollow dot."""
    vertices, pieces = region.vertices(), region.edges()
    ends = [point for piece, _ in pieces for point in (piece.start, piece.end)]
    at = first_equal([*(point for point, _ in vertices), *ends], view.frame)[len(vertices) :]
    edges = [_Edge(*piece, at[2 * k], at[2 * k + 1]) for k, piece in enumerate(pieces)]

    def path(part: str, data: str, **style: str | float) -> str:
        return tag("path", class_=part, d=data, **style) if data else ""

    def dot(point: Point, inside: bool) -> str:
        part, fill = ("point", EDGE) if inside else ("missing-point", "white")
        return view.circle(point, 2.2 * pen, class_=part, fill=fill)

    faces = ("" if region.is_bounded else view.page()) + "".join(map(view.outline, region.rings()))
    missing = _chained([edge for edge in edges if not edge.inside])
    return tag(
        "g",
        path("faces", faces, fill=FACE, fill_opacity=_OPACITY, fill_rule="evenodd", stroke="none"),
        path("edges", view.path([edge.piece for edge in edges if edge.inside])),
        path("missing-edges", view.path(missing), stroke_dasharray=3 * pen),
        *(dot(*vertex) for vertex in _marked(vertices, edges)),
        class_=name,
        fill="none",
        stroke=EDGE,
        stroke_width=pen,
        stroke_linecap="round",
        stroke_linejoin="round",
    )


def _chained(edges: list[_Edge]) -> list[Piece]:
    """The pieces, each after one that it meets, so that dashes run on across short ones."""
    meeting = defaultdict(list)
    for k, edge in enumerate(edges):
        meeting[edge.start].append(k)
        meeting[edge.end].append(k)
    chain, left = [], dict(enumerate(edges))
    while left:
        chain.append(left.popitem()[1])
        while waiting := meeting[here := chain[-1].end]:
            if (found := left.pop(waiting.pop(), None)) is not None:
                chain.append(found if found.start == here else found.reversed())
    return [edge.piece for edge in chain]


def _marked(vertices: list[tuple[Point, bool]], edges: list[_Edge]) -> list[tuple[Point, bool]]:
    """The vertices that need a dot: those with no edge, or that differ from one of their edges."""
    kinds = defaultdict(set)
    for edge in edges:
        kinds[edge.start].add(edge.inside)
        kinds[edge.end].add(edge.inside)
    return [(point, inside) for k, (point, inside) in enumerate(vertices) if kinds[k] != {inside}]


def region_svg(region: Region) -> str:
    """A region alone, at whatever scale makes it fill the picture."""
    points = [point for point, _ in region.vertices()]
    if not points:
        words = "the whole plane" if region else "the empty region"
        label = tag("text", words, x=80, y=35, fill=FAINT, font_size=14, text_anchor="middle")
        tint = tag("rect", width=160, height=60, fill=FACE, fill_opacity=_OPACITY) if region else ""
        return document(160, 60, words, tint, label)
    extent = max(abs(x) for point in points for x in point - points[0])
    unit = (extent or Real(1)) / _UNITS
    # An unbounded region needs room to show that it goes on.
    room = Real(0) if region.is_bounded else 2 * unit
    # Arcs are cut where they are level or upright, so the vertices span the whole picture.
    view = View([(point, room) for point in points], unit, size=400)
    return document(view.width, view.height, "a region", region_layer(region, view, 1.5, "region"))
