"""Exact distances between any two of point, segment, arc and circle.

The least distance between two curves is reached at an end of one of them, at a common point, or
along a line normal to both. `closest_points` constructs those candidates. `compare_distance`
answers the usual question without building them, and so with few roots and no division.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..numbers.real import Number, Real
from .intersect import ends, intersections
from .shapes import Arc, Circle, Point, Segment, Shape


def closest_point(shape: Shape, point: Point) -> Point:
    """A point of the shape that is nearest to `point`."""
    if isinstance(shape, Point):
        return shape
    if isinstance(shape, Segment):
        along = (point - shape.start).dot(shape.vector)
        if along.sign() <= 0:
            return shape.start
        square = shape.vector.norm_squared()
        return shape.end if along >= square else shape.at(along / square)
    offset = point - shape.center
    if point == shape.center:
        return shape.start if isinstance(shape, Arc) else point + Point(shape.radius, 0)
    if isinstance(shape, Circle) or shape.faces(offset):
        return shape.center + offset.with_norm_squared(shape.radius_squared)
    return shape.start if offset.dot(shape.start - shape.end).sign() >= 0 else shape.end


def closest_points(a: Shape, b: Shape) -> tuple[Point, Point]:
    """A point of `a` and a point of `b` that are as near as any.

    >>> closest_points(Circle((0, 0), 1), Segment((-5, 3), (5, 3)))
    (Point('0', '1'), Point('0', '3'))
    """
    if isinstance(a, Point):
        return a, closest_point(b, a)
    if isinstance(b, Point):
        return closest_point(a, b), b
    if common := intersections(a, b):
        return common[0], common[0]
    pairs = [(p, closest_point(b, p)) for p in ends(a)]
    pairs += [(closest_point(a, q), q) for q in ends(b)]
    pairs += [(p, closest_point(b, p)) for p in _normal_points(a, b)]
    return min(pairs, key=lambda pair: (pair[0] - pair[1]).norm_squared())


def _normal_points(a: Segment | Arc | Circle, b: Segment | Arc | Circle) -> Iterator[Point]:
    """Candidate points of `a`: the feet of all common normals that could be the shortest."""
    if isinstance(b, Segment):
        if not isinstance(a, Segment):
            yield closest_point(a, closest_point(b, a.center))
    else:
        yield closest_point(a, b.center)
        if not isinstance(a, Segment):
            yield closest_point(a, a.center * 2 - b.center)


def distance_squared(a: Shape, b: Shape) -> Real:
    """The square of the least distance."""
    if isinstance(a, Segment) and isinstance(b, Point):
        a, b = b, a
    if isinstance(a, Point) and isinstance(b, Segment):
        numerator, denominator = _to_segment(a, b)
        return numerator / denominator
    p, q = closest_points(a, b)
    return (p - q).norm_squared()


def distance(a: Shape, b: Shape) -> Real:
    """The least distance.

    >>> distance(Point(3, 3), Arc((1, 0), (0, 1), (0, 0), "ccw"))
    Real('-1+3*sqrt(2)')
    """
    if isinstance(b, Point):
        a, b = b, a
    if isinstance(a, Point) and isinstance(b, Arc | Circle) and b.faces(a - b.center):
        return abs((a - b.center).norm() - b.radius)
    return distance_squared(a, b).sqrt()


def compare_distance(a: Shape, b: Shape, reach: Number) -> int:
    """The sign of distance(a, b) − reach: -1 nearer, 0 exactly that far, 1 farther.

    >>> compare_distance(Segment((-6, 0), (6, 0)), Point("sqrt(2)", 2), 2)
    0
    """
    reach = Real(reach)
    if reach.sign() < 0:
        return 1
    square = reach * reach
    if isinstance(a, Point):
        return compare_point(a, b, square)
    if isinstance(b, Point):
        return compare_point(b, a, square)
    result = compare_interiors(a, b, square)
    for shape, other in ((a, b), (b, a)):
        for point in ends(shape):
            result = result if result < 0 else min(result, compare_point(point, other, square))
    return result


def compare_point(point: Point, shape: Shape, square: Real) -> int:
    """The sign of distance² − square."""
    if isinstance(shape, Point):
        return (point - shape).norm_squared().compare(square)
    if isinstance(shape, Segment):
        numerator, denominator = _to_segment(point, shape)
        return numerator.compare(square * denominator)
    offset = point - shape.center
    if isinstance(shape, Circle) or shape.faces(offset):
        return _compare_radii(offset.norm_squared(), shape.radius_squared, square)
    return min(compare_point(point, shape.start, square), compare_point(point, shape.end, square))


def compare_beside(point: Point, segment: Segment, square: Real) -> int:
    """`compare_point`, but 1 if the nearest point of the segment is one of its ends."""
    offset, vector = point - segment.start, segment.vector
    along = offset.dot(vector)
    if along.sign() <= 0 or along >= (length := vector.norm_squared()):
        return 1
    across = vector.cross(offset)
    return (across * across).compare(square * length)


def compare_interiors(a: Segment | Arc | Circle, b: Segment | Arc | Circle, square: Real) -> int:
    """The sign of d² − square, where d is the least distance if no end of a shape attains it.

    Otherwise d is some other distance between the shapes, or infinity. So the least of this and
    of `compare_point` for every end is the sign for the whole shapes.
    """
    if isinstance(b, Segment):
        a, b = b, a
    if not isinstance(a, Segment):
        assert not isinstance(b, Segment)
        offset, apart = b.center - a.center, a.radius + b.radius + square.sqrt()
        if isinstance(a, Arc) and a.center == b.center:
            return 1
        if (sign := offset.norm_squared().compare(apart * apart)) < 0:
            return distance_squared(a, b).compare(square)
        # The whole circles are that far apart, and are nearest on the line between the centres.
        return sign if a.faces(offset) and b.faces(-offset) else 1
    if not (isinstance(b, Arc) and _behind_chord(a, b)) and intersections(a, b):
        return -square.sign()
    if isinstance(b, Segment):
        return 1
    # The common normal runs through the centre. It can be shortest only if the line misses the
    # circle, and then it leaves the centre towards the line.
    offset, length = b.center - a.start, a.vector.norm_squared()
    across = a.vector.cross(offset)
    if not (across and 0 < a.vector.dot(offset) < length):
        return 1
    if not b.faces(a.vector.left() * -across.sign()):
        return 1
    return _compare_radii(across * across, b.radius_squared * length, square * length)


def _behind_chord(segment: Segment, arc: Arc) -> bool:
    """Whether the line through the arc's chord strictly separates the segment from the arc."""
    chord = arc.spokes[1] - arc.spokes[0]
    return all(chord.cross(p - arc.start).sign() > 0 for p in (segment.start, segment.end))


def _to_segment(point: Point, segment: Segment) -> tuple[Real, Real]:
    """The squared distance, as a numerator and a positive denominator."""
    offset = point - segment.start
    along = offset.dot(segment.vector)
    if along.sign() <= 0:
        return offset.norm_squared(), _ONE
    square = segment.vector.norm_squared()
    if along >= square:
        return (point - segment.end).norm_squared(), _ONE
    return segment.vector.cross_squared(offset), square


def _compare_radii(p: Real, q: Real, square: Real) -> int:
    """The sign of (√p − √q)² − square, which is that of (p + q − square) − 2√(pq)."""
    rational_part = p + q - square
    if rational_part.sign() < 0:
        return -1
    return (rational_part * rational_part).compare(p * q * 4)


_ONE = Real(1)
