"""Common points and common tangents."""

from __future__ import annotations

from ..numbers.real import Real
from .shapes import Arc, Circle, Point, Segment, Shape


def contains(shape: Shape, point: Point) -> bool:
    """Whether the point lies on the shape."""
    if isinstance(shape, Point):
        return shape == point
    if isinstance(shape, Segment):
        first, second = shape.start - point, shape.end - point
        return not first.cross(second) and first.dot(second).sign() <= 0
    offset = point - shape.center
    return offset.norm_squared() == shape.radius_squared and shape.faces(offset)


def intersections(a: Shape, b: Shape) -> list[Point]:
    """The common points of two shapes, each once.

    Where the shapes share a whole piece, its ends are listed; two equal circles give one point.
    So the list is empty exactly when the shapes are disjoint.

    >>> intersections(Segment((0, 0), (3, 3)), Circle((0, 0), 2))
    [Point('sqrt(2)', 'sqrt(2)')]
    """
    found = [p for p in ends(a) if contains(b, p)] + [p for p in ends(b) if contains(a, p)]
    if isinstance(a, Segment) and isinstance(b, Segment):
        found += _cross_segments(a, b)
    elif isinstance(a, Segment) and isinstance(b, Arc | Circle):
        found += _cut_segment(a, b)
    elif isinstance(a, Arc | Circle) and isinstance(b, Segment):
        found += _cut_segment(b, a)
    elif isinstance(a, Arc | Circle) and isinstance(b, Arc | Circle):
        found += _cross_circles(a, b)
    return [p for i, p in enumerate(found) if p not in found[:i]]


def ends(shape: Shape) -> tuple[Point, ...]:
    """The endpoints of a shape."""
    if isinstance(shape, Point):
        return (shape,)
    return () if isinstance(shape, Circle) else (shape.start, shape.end)


def _cross_segments(a: Segment, b: Segment) -> list[Point]:
    before, after = b.vector.cross(a.start - b.start), b.vector.cross(a.end - b.start)
    if before.sign() * after.sign() >= 0:
        return []
    if a.vector.cross(b.start - a.start).sign() * a.vector.cross(b.end - a.start).sign() >= 0:
        return []
    return [a.at(before / (before - after))]


def _cut_segment(segment: Segment, curve: Arc | Circle) -> list[Point]:
    offset, square = curve.center - segment.start, segment.vector.norm_squared()
    across, along = segment.vector.cross(offset), segment.vector.dot(offset)
    discriminant = square * curve.radius_squared - across * across
    if discriminant.sign() < 0 or not square:
        return []
    half = discriminant.sqrt()
    points = [segment.at(s / square) for s in (along - half, along + half) if 0 <= s <= square]
    return [p for p in points if curve.faces(p - curve.center)]


def _cross_circles(a: Arc | Circle, b: Arc | Circle) -> list[Point]:
    offset = b.center - a.center
    square = offset.norm_squared()
    if not square:
        same = isinstance(a, Circle) and a == b
        return [a.center + Point(a.radius, 0)] if same else []
    along = (square + a.radius_squared - b.radius_squared) / 2
    discriminant = square * a.radius_squared - along * along
    if discriminant.sign() < 0:
        return []
    across = discriminant.sqrt()
    spokes = [offset.rotated(along, side) / square for side in (across, -across)]
    return [a.center + s for s in spokes if a.faces(s) and b.faces(s - offset)]


def tangent(start: Point, start_radius: Real, end: Point, end_radius: Real) -> Segment | None:
    """The segment that leaves one circle and joins another without a kink, if there is one.

    The circles are about `start` and `end`. A positive radius is travelled counterclockwise, a
    negative one clockwise, and radius zero is a point.

    >>> tangent(Point(0, 0), Real(1), Point(5, 0), Real(1))
    Segment(start=Point('0', '-1'), end=Point('5', '-1'))
    """
    offset = end - start
    square = offset.norm_squared()
    if not start_radius and not end_radius:
        return Segment(start, end)
    rise = end_radius - start_radius
    run_squared = square - rise * rise
    if not square or run_squared.sign() < 0:
        return None
    # With t the unit direction and n its left normal, offset = run·t + rise·n.
    normal = (offset / square).rotated(rise, run_squared.sqrt())
    return Segment(start - normal * start_radius, end - normal * end_radius)


def common_tangents(a: Circle | Point, b: Circle | Point) -> list[Segment]:
    """Every common tangent, from its point on `a` to its point on `b`, outer ones first.

    Where the circles touch, the tangent there has length zero. Concentric circles have none.

    >>> len(common_tangents(Circle((0, 0), 1), Circle((2, 0), 1)))
    3
    """
    first, second = (s if isinstance(s, Circle) else Circle(s, 0) for s in (a, b))
    found: list[Segment] = []
    if first.center != second.center:
        for one, other in ((1, 1), (-1, -1), (1, -1), (-1, 1)):
            line = tangent(first.center, first.radius * one, second.center, second.radius * other)
            if line is not None and line not in found:
                found.append(line)
    return found
