"""`Region`: an exact set of points of the plane."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from functools import cached_property
from itertools import pairwise
from typing import Any

from ..geometry.area import area_within
from ..geometry.geo import is_geometry, parts_of
from ..geometry.ring import Ring
from ..geometry.shapes import Arc, Circle, Piece, Point, PointLike, Segment
from ..geometry.space import Point3
from ..model.display import Displayed
from ..numbers.real import Enclosure, Number, Real
from ..runtime.errors import InputError
from . import outlines
from .cells import Cells
from .components import Components
from .offsets import clear_of
from .overlay import Layer, layer_of_cells, layer_of_disk, layer_of_pieces, overlay


class Region(Displayed):
    """Any set that union, intersection and difference can make from shapes with segments and arcs.

    It may be open, closed or neither, and may hold bare curves and single points. The operators
    `|`, `&`, `-`, `^`, `~`, `==`, `<=` and `in` mean what they do for sets.

    `Region(shape)` is the closed set of a ring or a list of its vertices (filled by the even-odd
    rule), a `Circle` (the disk), a segment, an arc, a point or a Shapely geometry.

    >>> left, right = Region(Circle((0, 0), 1)), Region(Circle((2, 0), 1))
    >>> left & right == Region(Point(1, 0))
    True
    >>> len((left | right).components()), len((left | right).interior().components())
    (1, 2)
    """

    def __init__(self, shape: Any = None) -> None:
        self._cells = overlay([] if shape is None else list(layers_of(shape)), bool)

    @staticmethod
    def union(shapes: Iterable[Any]) -> Region:
        """The union of many regions or shapes, which is much quicker than one `|` at a time."""
        return region_of(overlay([layer for x in shapes for layer in layers_of(x)], bool))

    def _combined(self, other: Region, rule: Callable[[Set[int]], bool]) -> Region:
        if not isinstance(other, Region):
            return NotImplemented
        return region_of(overlay([layer_of_cells(x._cells) for x in (self, other)], rule))

    def __or__(self, other: Region) -> Region:
        return self._combined(other, bool)

    def __and__(self, other: Region) -> Region:
        return self._combined(other, lambda holders: len(holders) == 2)

    def __sub__(self, other: Region) -> Region:
        return self._combined(other, lambda holders: holders == {0})

    def __xor__(self, other: Region) -> Region:
        return self._combined(other, lambda holders: len(holders) == 1)

    def __invert__(self) -> Region:
        return region_of(self._cells.complement())

    def __bool__(self) -> bool:
        return self._cells.outside or bool(self._cells.vertices)

    def __eq__(self, other: object) -> bool:
        return not self ^ other if isinstance(other, Region) else NotImplemented

    __hash__ = None  # type: ignore[assignment]

    def __le__(self, other: Region) -> bool:
        return not self - other if isinstance(other, Region) else NotImplemented

    def __lt__(self, other: Region) -> bool:
        return self <= other and self != other if isinstance(other, Region) else NotImplemented

    def __contains__(self, point: PointLike) -> bool:
        return self._cells.holds(_point(point))

    def __repr__(self) -> str:
        if not self._cells.vertices:
            return "Region()" if self.is_bounded else "~Region()"
        kind = "Region" if self.is_bounded else "unbounded Region"
        return f"<{kind}: vertices {len(self._cells.vertices)}, edges {len(self._cells.edges)}>"

    @property
    def is_bounded(self) -> bool:
        """If it is not, then its complement is."""
        return not self._cells.outside

    def closure(self) -> Region:
        return region_of(self._cells.with_boundary(True))

    def interior(self) -> Region:
        return region_of(self._cells.with_boundary(False))

    def boundary(self) -> Region:
        return region_of(self._cells.boundary())

    def offset(self, distance: Number) -> Region:
        """The points at most d from the closure; for d < 0, those at least −d from that of `~self`.

        >>> corridor = Region([(0, 0), (9, 0), (9, 2), (0, 2)])
        >>> corridor.offset(-1) == Region(Segment((1, 1), (8, 1)))
        True
        """
        distance = Real(distance)
        if distance < 0:
            return region_of(clear_of(self._cells.complement(), -distance))
        grown = clear_of(self._cells, distance).complement() if distance else self._cells
        return region_of(grown.with_boundary(True))

    @cached_property
    def _components(self) -> Components:
        return Components(self._cells)

    def components(self) -> list[Region]:
        """The connected parts, from left to right."""
        return [region_of(cells) for cells in self._components.separated()]

    def component_of(self, points: Iterable[PointLike]) -> list[int | None]:
        """For each point, the index of its part in `components()`, or None if it is outside."""
        return [self._components.of_point(_point(point)) for point in points]

    def vertices(self) -> list[tuple[Point, bool]]:
        """The ends of the `edges()` and the lone points, each with whether it is in the set."""
        return list(layer_of_cells(self._cells).points)

    def edges(self) -> list[tuple[Piece, bool]]:
        """The pieces of the boundary, each with whether it is in the set, its ends aside."""
        return [(s.curve.piece(), s.inside) for s in layer_of_cells(self._cells).strokes]

    def rings(self) -> list[Ring]:
        """The outlines of the faces, with the region on their left. So holes run clockwise.

        Bare curves, slits and lone points are left out. Each arc is within one quadrant.
        """
        solid = outlines.solid_part(self._cells)
        return [outlines.ring_of(solid.graph, loop) for loop in outlines.loops(solid)]

    def area(self, bits: int = 64) -> Enclosure:
        """Bounds on the area, at most 2^-bits apart."""
        self._require_bounded("has no finite area")
        curves, sides = self._cells.graph.curves, self._cells.sides
        outline = (h for h, inside in enumerate(sides) if inside and not sides[h ^ 1])
        return area_within([curves[h // 2].piece(h % 2 == 1) for h in outline], bits)

    def to_shapely(self, deviation: Number) -> Any:
        """The closure in floats, with chords for arcs, each within the deviation of its arc."""
        self._require_bounded("is no Shapely geometry")
        if (deviation := Real(deviation)) <= 0:
            raise InputError(f"deviation: must be positive, not {deviation.decimal()}")
        try:
            return outlines.as_shapely(self._cells, deviation)
        except OverflowError:
            raise InputError("the region's coordinates are too large for floats") from None

    def _require_bounded(self, problem: str) -> None:
        if not self.is_bounded:
            raise InputError(f"an unbounded region {problem}; intersect it with a box first")


def region_of(cells: Cells) -> Region:
    region = object.__new__(Region)
    region._cells = cells
    return region


def layers_of(shape: Any) -> Iterator[Layer]:
    """Layers whose union is the closed set of a shape."""
    if isinstance(shape, Region):
        yield layer_of_cells(shape._cells)
    elif isinstance(shape, Point):
        yield layer_of_disk(Circle(_flat(shape), 0))
    elif isinstance(shape, Circle):
        yield layer_of_disk(Circle(_flat(shape.center), shape.radius))
    elif isinstance(shape, Segment | Arc):
        _flat(shape.start)
        yield layer_of_pieces([shape], filled=False)
    elif isinstance(shape, Ring):
        first, *_ = map(_flat, shape.vertices)
        yield layer_of_pieces(shape.edges or [Segment(first, first)], filled=True)
    elif is_geometry(shape):
        for part in parts_of(shape, "shape"):
            filled = part.kind == "Polygon"
            chains = [[*chain, chain[0 if filled else -1]] for chain in part.chains]
            yield layer_of_pieces((Segment(*e) for c in chains for e in pairwise(c)), filled)
    elif isinstance(shape, Iterable) and not isinstance(shape, str | bytes):
        items = list(shape)
        if items:
            is_pair = all(isinstance(x, str) or not isinstance(x, Iterable) for x in items)
            yield from layers_of(Point.of(items) if is_pair else Ring(items))
    else:
        raise TypeError(f"cannot make a Region from a {type(shape).__name__}")


def _point(value: Any) -> Point:
    """A point, a pair of numbers or a Shapely point."""
    if not is_geometry(value):
        return _flat(Point.of(value))
    parts = list(parts_of(value, "point"))
    if [part.kind for part in parts] != ["Point"]:
        raise InputError("expected one point; for other shapes, use Region(shape) <= region")
    return parts[0].chains[0][0]


def _flat(point: Point) -> Point:
    if isinstance(point, Point3):
        raise InputError("a region lies in the plane, so its points have no z")
    return point
