"""Points with a height.

A `Point3` may stand wherever a robot's position does, also in a `Segment` or a `Bezier`. Arithmetic
that mixes it with a point of the plane raises `TypeError`, so a height is never lost or made up
unnoticed. `flat` is the way from one to the other.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from typing import Any, Final, NoReturn

from ..numbers.real import Number, Real
from .shapes import Point, PointLike


class Point3(Point):
    """A point of space, or a vector. Its z points up.

    >>> (Point3(1, 2, 5) - Point3(0, 0, 3)).norm()
    Real('3')
    """

    __slots__ = ("z",)

    def __init__(self, x: Number, y: Number, z: Number) -> None:
        super().__init__(x, y)
        self.z: Final = z if type(z) is Real else Real(z)

    def __reduce__(self) -> tuple[Any, Any]:
        return Point3, (self.x, self.y, self.z)

    def __iter__(self) -> Iterator[Real]:
        return iter((self.x, self.y, self.z))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Point):
            return NotImplemented
        return isinstance(other, Point3) and super().__eq__(other) and self.z == other.z

    def _order(self, other: Point) -> int:
        height = _z(other)
        return super()._order(other) or self.z.compare(height)

    def spelling(self) -> Hashable:
        return super().spelling(), self.z.spelling()

    def __repr__(self) -> str:
        return f"Point3('{self.x}', '{self.y}', '{self.z}')"

    def __add__(self, other: Point) -> Point3:
        return Point3(self.x + other.x, self.y + other.y, self.z + _z(other))

    def __sub__(self, other: Point) -> Point3:
        return Point3(self.x - other.x, self.y - other.y, self.z - _z(other))

    def __radd__(self, other: Point) -> NoReturn:
        raise TypeError(_MIXED)

    __rsub__ = __radd__

    def __neg__(self) -> Point3:
        return Point3(-self.x, -self.y, -self.z)

    def __mul__(self, factor: Number) -> Point3:
        factor = Real(factor)
        return Point3(self.x * factor, self.y * factor, self.z * factor)

    __rmul__ = __mul__

    def dot(self, other: Point) -> Real:
        return super().dot(other) + self.z * _z(other)

    def norm_squared(self) -> Real:
        return self.dot(self)

    def cross(self, other: Point) -> NoReturn:
        raise TypeError("in space there is no left and right; use cross_squared")

    def cross_squared(self, other: Point) -> Real:
        return self.norm_squared() * other.norm_squared() - self.dot(other) ** 2

    def left(self) -> NoReturn:
        raise TypeError("in space there is no left and right")


_MIXED = "one point has a height and the other has none"


def _z(point: Point) -> Real:
    if not isinstance(point, Point3):
        raise TypeError(_MIXED)
    return point.z


def position_of(value: PointLike) -> Point:
    """Like `Point.of`, but three numbers give a `Point3`."""
    if isinstance(value, Point):
        return value
    if not isinstance(value, (tuple, list)):
        if isinstance(value, str | bytes | Set | Mapping) or not isinstance(value, Iterable):
            return Point.of(value)
        value = list(value)
    return Point3(*value) if len(value) == 3 else Point.of(value)


def flat(point: Point) -> Point:
    """The point as seen from above."""
    return Point(point.x, point.y) if isinstance(point, Point3) else point


def at_height_of(point: Point, model: Point) -> Point:
    """A point of the plane, lifted to the height of another, if that has one."""
    return Point3(point.x, point.y, model.z) if isinstance(model, Point3) else point


def comparable(a: Point, b: Point) -> tuple[Point, Point]:
    """Two points are compared in space if both have a height, and otherwise from above."""
    return (a, b) if isinstance(a, Point3) and isinstance(b, Point3) else (flat(a), flat(b))
