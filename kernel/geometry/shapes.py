"""Points, segments, arcs and circles with exact coordinates."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Final, Literal, TypeAlias

from ..numbers.balls import Ball, ToBall, angle, enclose
from ..numbers.real import Enclosure, Number, Real, sum_of_products
from ..runtime.errors import InputError

Turn: TypeAlias = Literal["ccw", "cw"]
PointLike: TypeAlias = "Point | Iterable[Any]"


class Point:
    """A point of the plane, or a vector. Coordinates are anything that `Real` takes.

    Points sort by x, and then by y.

    >>> (Point(3, "sqrt(2)") - Point(1, 0)).norm_squared()
    Real('6')
    """

    __slots__ = ("x", "y")

    def __init__(self, x: Number, y: Number) -> None:
        self.x: Final = x if type(x) is Real else Real(x)
        self.y: Final = y if type(y) is Real else Real(y)

    @staticmethod
    def of(value: PointLike) -> Point:
        """A point from a point or from any pair of numbers."""
        if isinstance(value, Point):
            return value
        ordered = type(value) in (tuple, list) or (
            isinstance(value, Iterable) and not isinstance(value, str | bytes | Set | Mapping)
        )
        pair = list(value) if ordered else []
        if len(pair) != 2:
            raise InputError(f"a point is a pair of numbers, not {value!r:.60}")
        return Point(*pair)

    def __reduce__(self) -> tuple[type[Point], tuple[Real, Real]]:
        return Point, (self.x, self.y)

    def __iter__(self) -> Iterator[Real]:
        return iter((self.x, self.y))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Point):
            return NotImplemented
        return self is other or (self.x == other.x and self.y == other.y)

    __hash__ = None  # type: ignore[assignment]

    def _order(self, other: Point) -> int:
        """The sign of the first coordinate in which `self - other` is not zero."""
        return self.x.compare(other.x) or self.y.compare(other.y)

    def __lt__(self, other: Point) -> bool:
        return self._order(other) < 0 if isinstance(other, Point) else NotImplemented

    def __le__(self, other: Point) -> bool:
        return self._order(other) <= 0 if isinstance(other, Point) else NotImplemented

    def __gt__(self, other: Point) -> bool:
        return self._order(other) > 0 if isinstance(other, Point) else NotImplemented

    def __ge__(self, other: Point) -> bool:
        return self._order(other) >= 0 if isinstance(other, Point) else NotImplemented

    def spelling(self) -> Hashable:
        """A hashable key; see `Real.spelling`."""
        return self.x.spelling(), self.y.spelling()

    def __repr__(self) -> str:
        return f"Point('{self.x}', '{self.y}')"

    def __add__(self, other: Point) -> Point:
        return Point(self.x + other.x, self.y + other.y)

    def __sub__(self, other: Point) -> Point:
        return Point(self.x - other.x, self.y - other.y)

    def __neg__(self) -> Point:
        return Point(-self.x, -self.y)

    def __mul__(self, factor: Number) -> Point:
        factor = Real(factor)
        return Point(self.x * factor, self.y * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> Point:
        return self * (1 / Real(divisor))

    def dot(self, other: Point) -> Real:
        return sum_of_products(self.x, other.x, self.y, other.y)

    def cross(self, other: Point) -> Real:
        """Positive when `other` points to the left of this vector."""
        return sum_of_products(self.x, other.y, self.y, -other.x)

    def cross_squared(self, other: Point) -> Real:
        """The squared area of the two vectors' parallelogram."""
        return (across := self.cross(other)) * across

    def norm_squared(self) -> Real:
        return sum_of_products(self.x, self.x, self.y, self.y)

    def norm(self) -> Real:
        return self.norm_squared().sqrt()

    def left(self) -> Point:
        """This vector after a quarter turn counterclockwise."""
        return Point(-self.y, self.x)

    def rotated(self, cos: Number, sin: Number) -> Point:
        """This vector turned about the origin by the angle with that cosine and sine."""
        return self * cos + self.left() * sin

    def with_norm_squared(self, square: Real) -> Point:
        """The vector in this direction whose length is √square."""
        return self * (square / self.norm_squared()).sqrt()


def orientation(a: Point, b: Point, c: Point) -> int:
    """1 if a, b, c turn left, -1 if they turn right, 0 if they are collinear."""
    return (b - a).cross(c - a).sign()


@dataclass(frozen=True, slots=True, init=False)
class Segment:
    """A closed straight segment. Its ends may coincide."""

    start: Point
    end: Point
    _vector: Point | None = field(repr=False, compare=False)

    def __init__(self, start: PointLike, end: PointLike) -> None:
        object.__setattr__(self, "start", Point.of(start))
        object.__setattr__(self, "end", Point.of(end))
        object.__setattr__(self, "_vector", None)

    @property
    def vector(self) -> Point:
        """The vector from start to end, computed on first use, as float filters never need it."""
        if (vector := self._vector) is None:
            object.__setattr__(self, "_vector", vector := self.end - self.start)
        return vector

    def at(self, u: Number) -> Point:
        """The point at the fraction u of the way from the start to the end."""
        return self.start + self.vector * u

    def parameter(self, point: Point) -> Real:
        """The u with `at(u) == point`, for a point of the segment."""
        square = self.vector.norm_squared()
        return (point - self.start).dot(self.vector) / square if square else Real(0)

    def between(self, start: Point, end: Point) -> Segment:
        """The part between two of its points."""
        return Segment(start, end)

    def length(self, bits: int = 64) -> Enclosure:
        """Bounds on the length, at most 2^-bits apart. `vector.norm()` is the exact length."""
        return self.vector.norm().enclosure(bits)


@dataclass(frozen=True, slots=True, init=False)
class Arc:
    """A circular arc, ends included, whose sweep is strictly between zero and half a turn.

    >>> quarter = Arc((1, 0), (0, 1), center=(0, 0), turn="ccw")
    >>> quarter.at("1/2")
    Point('3/5', '4/5')
    """

    start: Point
    end: Point
    center: Point
    turn: Turn
    radius_squared: Real = field(repr=False, compare=False)
    # From the centre to the ends, in counterclockwise order.
    spokes: tuple[Point, Point] = field(repr=False, compare=False)

    def __init__(self, start: PointLike, end: PointLike, center: PointLike, turn: Turn) -> None:
        start, end, center = Point.of(start), Point.of(end), Point.of(center)
        if turn not in ("ccw", "cw"):
            raise InputError(f'an arc\'s turn is "ccw" or "cw", not {turn!r:.40}')
        first, last = start - center, end - center
        square = first.norm_squared()
        if square != last.norm_squared():
            raise InputError("the arc's ends are not equally far from its centre")
        spokes = (first, last) if turn == "ccw" else (last, first)
        if spokes[0].cross(spokes[1]).sign() <= 0:
            problem = "has no length" if start == end else "sweeps half a turn or more"
            raise InputError(f"the arc {problem}")
        self._fill(start, end, center, turn, square, spokes)

    def _fill(self, *values: object) -> None:
        for name, value in zip(self.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, name, value)

    @property
    def radius(self) -> Real:
        return self.radius_squared.sqrt()

    def faces(self, direction: Point) -> bool:
        """Whether the ray from the centre in this direction meets the arc. True for zero."""
        first, last = self.spokes
        return first.cross(direction).sign() >= 0 and direction.cross(last).sign() >= 0

    def half_tangent(self, point: Point | None = None) -> Real:
        """tan(φ/2) for the signed angle φ from the start to a point (by default the end)."""
        first, other = (
            self.start - self.center,
            (self.end if point is None else point) - self.center,
        )
        return first.cross(other) / (self.radius_squared + first.dot(other))

    def at(self, u: Number) -> Point:
        """The point at the angle φ with tan(φ/2) = u·tan(σ/2), where σ is the sweep."""
        k = self.half_tangent() * Real(u)
        return self.center + (self.start - self.center).rotated(1 - k * k, 2 * k) / (1 + k * k)

    def parameter(self, point: Point) -> Real:
        """The u with `at(u) == point`, for a point of the arc."""
        return self.half_tangent(point) / self.half_tangent()

    def between(self, start: Point, end: Point) -> Piece:
        """The part between two of its points, in order; a `Segment` if they coincide."""
        return Segment(start, end) if start == end else Arc(start, end, self.center, self.turn)

    def length(self, bits: int = 64) -> Enclosure:
        """Bounds on the length, at most 2^-bits apart."""
        box = enclose(lambda ball: ball(self.radius_squared).sqrt() * sweep(self, ball), bits)
        return Enclosure(max(box.low, Fraction(0)), box.high)


@dataclass(frozen=True, slots=True, init=False)
class Circle:
    """A circle, as a curve. Radius zero is allowed. As an obstacle it stands for the full disk."""

    center: Point
    radius: Real

    def __init__(self, center: PointLike, radius: Number) -> None:
        object.__setattr__(self, "center", Point.of(center))
        object.__setattr__(self, "radius", Real(radius))
        if self.radius < 0:
            raise InputError(f"a radius cannot be negative, as {self.radius.decimal()} is")

    @property
    def radius_squared(self) -> Real:
        return self.radius * self.radius

    def faces(self, direction: Point) -> bool:
        """Always true: a circle has a point in every direction."""
        return True


def arc_on(circle: Circle, start: Point, end: Point, turn: Turn) -> Arc:
    """An arc whose ends are known to be on the circle, and under half a turn apart.

    `Arc` checks that, which is slow if the ends have deeply nested roots.
    """
    arc, spokes = object.__new__(Arc), (start - circle.center, end - circle.center)
    ordered = spokes if turn == "ccw" else spokes[::-1]
    arc._fill(start, end, circle.center, turn, circle.radius_squared, ordered)
    return arc


Piece: TypeAlias = Segment | Arc
Shape: TypeAlias = Point | Segment | Arc | Circle


def sweep(arc: Arc, ball: ToBall) -> Ball:
    """The angle between an arc's spokes, for use in a formula of `enclose`."""
    first, last = arc.spokes
    return angle(ball(first.dot(last)), ball(first.cross(last)))
