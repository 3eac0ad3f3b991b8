"""Distances and common points as the public functions give them, for rings and regions too.

A `Ring` is its curve, as a `Circle` is; `Region(ring)` is the ring with its inside. The distance to
a region is that to its closure, so it is zero inside. Each question is passed on to `distance` or
`intersect`, with the pieces that decide it.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import groupby
from typing import Protocol, TypeAlias, runtime_checkable

from ..numbers.real import Number, Real
from ..runtime.errors import InputError
from . import distance as simple_distance
from . import intersect
from .nearby import nearest_pair, pairs_that_may_meet
from .ring import Ring
from .shapes import Arc, Circle, Piece, Point, Segment, Shape
from .space import Point3


@runtime_checkable
class RegionLike(Protocol):
    """What is asked of a `Region` here. That class is built on this package, and loads later."""

    def edges(self) -> list[tuple[Piece, bool]]: ...
    def vertices(self) -> list[tuple[Point, bool]]: ...
    def __contains__(self, point: Point) -> bool: ...
    def __bool__(self) -> bool: ...


Figure: TypeAlias = Shape | Ring | RegionLike

_SIMPLE = (Point, Segment, Arc, Circle)


def distance(a: Figure, b: Figure) -> Real:
    """The least distance. A ring or a circle is a curve, and a region counts with its boundary.

    >>> from kernel import Region
    >>> square = Ring([(0, 0), (4, 0), (4, 4), (0, 4)])
    >>> distance(square, Point(1, 2)), distance(Region(square), Point(1, 2))
    (Real('1'), Real('0'))
    """
    return simple_distance.distance(*_nearest_pieces(a, b))


def distance_squared(a: Figure, b: Figure) -> Real:
    """The square of the least distance."""
    return simple_distance.distance_squared(*_nearest_pieces(a, b))


def compare_distance(a: Figure, b: Figure, reach: Number) -> int:
    """The sign of distance(a, b) − reach: -1 nearer, 0 exactly that far, 1 farther."""
    return simple_distance.compare_distance(*_nearest_pieces(a, b), reach)


def closest_points(a: Figure, b: Figure) -> tuple[Point, Point]:
    """A point of `a` and a point of `b` that are as near as any. For a region, of its closure."""
    return simple_distance.closest_points(*_nearest_pieces(a, b))


def closest_point(shape: Figure, point: Point) -> Point:
    """A point of the shape that is nearest to `point`. For a region, of its closure."""
    piece, _ = _nearest_pieces(shape, _point(point))
    return simple_distance.closest_point(piece, point)


def contains(shape: Figure, point: Point) -> bool:
    """Whether the point lies on the curve, or in the region. See also `Ring.locate`."""
    point = _point(point)
    if isinstance(shape, _SIMPLE):
        return intersect.contains(shape, point)
    _require_flat([point])
    if isinstance(shape, RegionLike):
        return point in shape
    return any(intersect.contains(piece, point) for piece in _outline(shape))


def intersections(a: Shape | Ring, b: Shape | Ring) -> list[Point]:
    """The common points of two shapes or rings, each once.

    Where they share a whole piece, its ends are listed; two equal circles give one point. So the
    list is empty exactly when they are disjoint. With a ring, it is sorted.

    >>> intersections(Ring([(0, 0), (4, 0), (0, 4)]), Segment((-1, 1), (9, 1)))
    [Point('0', '1'), Point('3', '1')]
    """
    if isinstance(a, _SIMPLE) and isinstance(b, _SIMPLE):
        return intersect.intersections(a, b)
    if isinstance(a, RegionLike) or isinstance(b, RegionLike):
        raise TypeError("intersections takes no Region; use Region(a) & Region(b)")
    pairs = pairs_that_may_meet(_outline(a), _outline(b))
    found = sorted(point for pair in pairs for point in intersect.intersections(*pair))
    return [point for point, _ in groupby(found)]


def _nearest_pieces(a: Figure, b: Figure) -> tuple[Shape, Shape]:
    """A simple shape within each figure's closure, as near to each other as the figures are."""
    if isinstance(a, _SIMPLE) and isinstance(b, _SIMPLE):
        return a, b
    first, second = _outline(a), _outline(b)
    if any(isinstance(x, RegionLike) and not x for x in (a, b)):
        raise InputError("an empty region has no distance to anything")
    if (point := _shared_point(a, first, b, second)) is not None:
        return point, point
    return nearest_pair(first, second)


def _shared_point(a: Figure, first: list[Shape], b: Figure, second: list[Shape]) -> Point | None:
    """A common point of two figures, if they have one and their outlines do not meet.

    Each connected part of an outline is then wholly inside the other figure or wholly outside.
    """
    if not first and not second:
        return Point(0, 0)  # Both are the whole plane.
    for figure, outline in ((a, second), (b, first)):
        if isinstance(figure, RegionLike):
            for point in _point_of_each_part(outline):
                if point in figure:
                    return point
    return None


def _point_of_each_part(outline: list[Shape]) -> list[Point]:
    """At least one point on each connected part of an outline."""
    points = []
    seen: set[Hashable] = set()
    for shape in outline:
        if isinstance(shape, Circle):
            points.append(shape.center + Point(shape.radius, 0))
            continue
        ends = intersect.ends(shape)
        keys = {end.spelling() for end in ends}
        if keys.isdisjoint(seen):
            points.append(ends[0])
        seen |= keys
    return points


def _outline(figure: Figure) -> list[Shape]:
    """The simple shapes that make up a curve, or the boundary of a region."""
    shapes: list[Shape]
    if isinstance(figure, RegionLike):
        shapes = [piece for piece, _ in figure.edges()]
        joined = {end.spelling() for piece in shapes for end in intersect.ends(piece)}
        return shapes + [point for point, _ in figure.vertices() if point.spelling() not in joined]
    if isinstance(figure, Ring):
        shapes = list(figure.edges or figure.vertices[:1])
    elif isinstance(figure, _SIMPLE):
        shapes = [figure]
    else:
        raise TypeError(
            f"expected a Point, Segment, Arc, Circle, Ring or Region, not {type(figure).__name__}"
        )
    _require_flat(shapes)
    return shapes


def _point(value: Point) -> Point:
    if not isinstance(value, Point):
        raise TypeError(f"expected a Point, not {type(value).__name__}")
    return value


def _require_flat(shapes: list[Shape]) -> None:
    for shape in shapes:
        points = [shape.center] if isinstance(shape, Circle) else intersect.ends(shape)
        if any(isinstance(point, Point3) for point in points):
            raise TypeError("rings and regions lie in the plane, and this point has a height")
