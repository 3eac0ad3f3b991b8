"""Points, segments, arcs and circles with exact coordinates."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Final, Literal, TypeAlias

from ..numbers.real import Enclosure, Number, Real, sum_of_products
from ..runtime.errors import InputError

Turn: TypeAlias = Literal["ccw", "cw"]
PointLike: TypeAlias = "Point | Iterable[Any]"


class Point:
    """A point of the plane, or a vector. Coordinates are anything that `Real` takes.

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
        values = (start, end, center, turn, square, spokes)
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
        import flint

        first, last = self.spokes
        exact = (self.radius_squared, first.cross(last), first.dot(last))
        precision = max(bits, 0) + 32
        while True:
            # The precision only sets the width: the balls enclose whatever another thread sets.
            with flint.ctx.workprec(precision):
                square, sine, cosine = (ball_of(x.enclosure(precision)) for x in exact)
                ball = square.sqrt() * flint.arb.atan2(sine, cosine)
            if ball.is_finite():
                box = enclosure_of(ball)
                if box.width <= Fraction(2) ** -bits:
                    return Enclosure(max(box.low, Fraction(0)), box.high)
            precision *= 2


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


Piece: TypeAlias = Segment | Arc
Shape: TypeAlias = Point | Segment | Arc | Circle


def ball_of(box: Enclosure) -> Any:
    import flint

    low, high = (flint.arb(flint.fmpq(*q.as_integer_ratio())) for q in (box.low, box.high))
    return low.union(high)


def enclosure_of(ball: Any) -> Enclosure:
    """The lower and upper bounds of a finite FLINT ball."""
    parts = (x.man_exp() for x in (ball.mid(), ball.rad()))
    middle, radius = (int(digits) * Fraction(2) ** int(shift) for digits, shift in parts)
    return Enclosure(middle - radius, middle + radius)
