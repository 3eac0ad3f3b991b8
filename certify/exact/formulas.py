"""The distance in an encounter as a function of time, case by case.

Time is s in [0, 1] across a stretch on which no leader changes its move. The formulas are written
once, with no division, and run on intervals, on balls, and on surds, which are exact.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import pairwise, product
from math import comb
from typing import Generic, NamedTuple, Protocol, Self, TypeAlias, TypeVar

from unitdisk._kernel import Arc, Bezier, Circle, Enclosure, Piece, Point, Real, Segment, Wall
from unitdisk._kernel.geometry.space import Point3, flat
from unitdisk._kernel.model.phases import Group, Phase
from unitdisk._kernel.numbers.sizes import Size, size_of

from .encounter import Encounter


class Arithmetic(Protocol):
    """What the formulas ask of a number type: `Intervals`, `Model` and `Surd` have it."""

    def __add__(self, other: Self) -> Self: ...
    def __sub__(self, other: Self) -> Self: ...
    def __mul__(self, other: Self) -> Self: ...
    def __neg__(self) -> Self: ...
    def sqrt(self) -> Self: ...


N = TypeVar("N", bound=Arithmetic)


@dataclass(frozen=True)
class Stretch:
    """Part of an encounter. A `Circle` as the other stands for a wall that is seen from inside.

    If the phase has a height, the other is a phase that has one too, or else a point or a ball
    about a point at height 0.
    """

    phase: Phase
    other: Phase | Point | Piece | Circle
    start: Real
    end: Real
    reach: Real

    def time(self, s: Real) -> Real:
        return self.start + (self.end - self.start) * s

    @cached_property
    def is_instant(self) -> bool:
        return self.start == self.end

    @property
    def bodies(self) -> list[Phase]:
        return [x for x in (self.phase, self.other) if isinstance(x, Phase)]

    @cached_property
    def drivers(self) -> dict[Phase, tuple[Real, Real, Real]]:
        """The phases that move here, leaders too, each with (a, b, w): its share is (a + b·s)/w."""
        found = {}
        for phase in self.bodies:
            phase = phase if phase.group is None else phase.group.leg_at(self.start).phase
            if isinstance(phase.shape, Point):
                continue
            if self.start == phase.start and self.end == phase.end:
                found[phase] = Real(0), Real(1), Real(1)
            else:
                k, w = phase.pace
                found[phase] = (self.start - phase.start) * k, (self.end - self.start) * k, w
        return found

    def size(self) -> Size:
        """How the numbers in the formulas are written."""
        shapes = [self.other, *(x.shape for x in (*self.bodies, *self.drivers))]
        numbers = [self.reach, *(x for share in self.drivers.values() for x in share)]
        numbers += [self.other.radius] if isinstance(self.other, Circle) else []
        points = [p for shape in shapes for p in _defining_points(shape)]
        return size_of(*numbers, *(x for point in points for x in point))

    def cases(self) -> list[Case]:
        other = self.other
        if not isinstance(other, Phase):
            count = {Point: 1, Circle: 1, Segment: 3, Arc: 4}[type(other)]
            return [Case(a, None, k) for a in self.branches(self.phase) for k in range(count)]
        group = self.phase.group
        together = group is not None and group is other.group and group.spec.taper < 1
        return [
            Case(a, b, 0)
            for a, b in product(self.branches(self.phase), self.branches(other))
            if not together or a is None or b is None or a == b
        ]

    def branches(self, phase: Phase) -> list[int | None]:
        """None for no push, or the nearest member, which sets the push; at taper 1, itself."""
        if phase.group is None:
            return [None]
        near = phase.group.leg_at(self.start).near
        return [None, *(k for k in near if k == phase.robot or phase.group.spec.taper < 1)]


def _defining_points(shape: object) -> tuple[Point, ...]:
    if isinstance(shape, Point | Bezier):
        return (shape,) if isinstance(shape, Point) else shape.points
    return tuple(
        p for key in ("start", "end", "center") if isinstance(p := getattr(shape, key, 0), Point)
    )


def stretches(encounter: Encounter) -> Iterator[Stretch]:
    e, cuts = encounter, [encounter.start, encounter.end]
    for party in (e.phase, e.other):
        if isinstance(party, Phase) and party.group is not None:
            cuts += [leg.start for leg in party.group.legs if e.start < leg.start < e.end]
    other = e.other.shape if isinstance(e.other, Wall) else e.other
    for start, end in pairwise(sorted(cuts)):
        if start < end or len(cuts) == 2:
            yield Stretch(e.phase, other, start, end, e.reach)


class Case(NamedTuple):
    """A branch of the law for each robot, and which part of a wall is measured to."""

    first: int | None
    second: int | None
    feature: int


# The cases that may reach contact, each with the values of s outside which it does not.
Live: TypeAlias = dict[Case, Enclosure]


@dataclass(frozen=True)
class Measure(Generic[N]):
    """While no condition is negative, side·(√(above/below) − base) is a distance to the other.

    At every time, the true distance is the least of these over the cases that hold.
    """

    above: N
    below: N
    conditions: list[N]
    base: Real
    side: int


def curve(shape: Point | Piece) -> tuple[Point, Point, Point, Real]:
    """(a, p, q, k) such that the position at the share u is a + (u·p + u²·q)/(1 + k·u²)."""
    zero = Point(0, 0)
    if isinstance(shape, Point):
        return shape, zero, zero, Real(0)
    if isinstance(shape, Segment):
        return shape.start, shape.vector, zero, Real(0)
    half, spoke = shape.half_tangent(), shape.start - shape.center
    return shape.start, spoke.left() * (2 * half), spoke * (-2 * half * half), half * half


class Formulas(Generic[N]):
    """The formulas of one stretch in one number type, where `s` is the time.

    A position is (x, y, w) with w > 0, standing for (x/w, y/w) measured from `origin`.
    """

    def __init__(self, stretch: Stretch, s: N, lift: Callable[[Real], N]) -> None:
        self.stretch = stretch
        self.s: N = s
        self.lift: Callable[[Real], N] = lift
        shape = stretch.phase.shape
        self.origin = flat(shape if isinstance(shape, Point) else shape.start)
        # The cases of a stretch share most of their parts.
        self.place = cache(self._find_place)
        self._push = cache(self._find_push)
        self._spoke = cache(self._find_spoke)
        self._moving = cache(self._find_moving)
        self.height = cache(self._find_height)

    def gap(self, measure: Measure[N]) -> N:
        """A function with the sign of the measured distance less the reach."""
        radius = max(measure.base + measure.side * self.stretch.reach, Real(0))
        outside = measure.above - self.lift(radius * radius) * measure.below
        return outside if measure.side > 0 else -outside

    def measure(self, case: Case) -> Measure[N]:
        phase, other, lift = self.stretch.phase, self.stretch.other, self.lift
        (x, y, w), conditions = self.place(phase, case.first)
        if isinstance(other, Phase):
            (x2, y2, w2), more = self.place(other, case.second)
            dx, dy, both = x * w2 - x2 * w, y * w2 - y2 * w, w * w2
            square = dx * dx + dy * dy
            if phase.has_height:
                dz = self.height(phase) * w2 - self.height(other) * w
                square = square + dz * dz
            return Measure(square, both * both, conditions + more, Real(0), 1)

        def offset(point: Point) -> tuple[N, N]:
            point = point - self.origin
            return x - lift(point.x) * w, y - lift(point.y) * w

        def dot(vector: Point, point: Point) -> N:
            dx, dy = offset(point)
            return lift(vector.x) * dx + lift(vector.y) * dy

        def around(point: Point, base: Real, side: int, *more: N) -> Measure[N]:
            dx, dy = offset(point)
            square = dx * dx + dy * dy
            if phase.has_height:
                square = square + (z := self.height(phase)) * z
            return Measure(square, w * w, [*conditions, *more], base, side)

        if isinstance(other, Point):
            return around(other, Real(0), 1)
        if isinstance(other, Circle):
            return around(other.center, other.radius, -1)
        if case.feature < 2:
            return around(other.end if case.feature else other.start, Real(0), 1)
        if isinstance(other, Segment):
            v = other.vector
            across, between = dot(v.left(), other.start), [dot(v, other.start), dot(-v, other.end)]
            below = lift(v.norm_squared()) * (w * w)
            return Measure(across * across, below, conditions + between, Real(0), 1)
        center, (first, last) = other.center, other.spokes
        dx, dy = offset(center)
        outside = dx * dx + dy * dy - lift(other.radius_squared) * (w * w)
        side, where = (1, outside) if case.feature == 2 else (-1, -outside)
        facing = dot(first.left(), center), dot(-last.left(), center)
        return around(center, other.radius, side, where, *facing)

    def _find_place(self, phase: Phase, branch: int | None) -> tuple[tuple[N, N, N], list[N]]:
        """The position on one branch, and the conditions for that branch to hold."""
        rest = self._moving(phase)
        if phase.group is None:
            return rest, []
        rivals = [k for k in self.stretch.branches(phase) if k is not None]
        if branch is None:
            return rest, [-self._push(phase, k) for k in rivals]
        group = phase.group
        size, least = self._push(phase, branch), self._spoke(group, branch).square
        nearest = [self._spoke(group, k).square - least for k in rivals if k != branch]
        own = self._spoke(group, phase.robot)
        w = own.w * own.length
        return (rest[0] * w + size * own.x, rest[1] * w + size * own.y, w), [size, *nearest]

    def _find_push(self, phase: Phase, nearest: int) -> N:
        """2R − c·r − (1 − c)·r′ times the leader's w, where r′ is the r of `nearest`.

        The push is this for the least r′, or zero if it is negative: that is the law when r′ < 2R,
        and otherwise both are zero.
        """
        assert phase.group is not None
        own, taper = self._spoke(phase.group, phase.robot), phase.group.spec.taper
        reach = self.lift(phase.group.diameter) * own.w
        if nearest == phase.robot:
            return reach - own.length
        least = self._spoke(phase.group, nearest).length
        return reach - self.lift(taper) * own.length - self.lift(1 - taper) * least

    def _find_spoke(self, group: Group, member: int) -> _Spoke[N]:
        x, y, w = self._moving(group.leg_at(self.stretch.start).phase)
        rest = group.members[member] - self.origin
        x, y = self.lift(rest.x) * w - x, self.lift(rest.y) * w - y
        square = x * x + y * y
        return _Spoke(x, y, w, square, square.sqrt())

    def _find_moving(self, phase: Phase) -> tuple[N, N, N]:
        lift, shape, origin = self.lift, phase.shape, self.origin
        if isinstance(shape, Point):
            return lift(shape.x - origin.x), lift(shape.y - origin.y), lift(Real(1))
        first, span, whole = self.stretch.drivers[phase]
        u, w = lift(first) + lift(span) * self.s, lift(whole)
        if isinstance(shape, Bezier):
            (x, y), w = self._on_curve([flat(point) - origin for point in shape.points], u, w)
            return x, y, w
        a, p, q, k = _curve_of(phase)
        x, y = lift(a.x - origin.x), lift(a.y - origin.y)
        if not k:
            return x * w + lift(p.x) * u, y * w + lift(p.y) * u, w
        square = u * u
        u, w = u * w, w * w + lift(k) * square
        x, y = x * w + lift(q.x) * square, y * w + lift(q.y) * square
        return x + lift(p.x) * u, y + lift(p.y) * u, w

    def _find_height(self, phase: Phase) -> N:
        """The z that goes with the position's w."""
        points = _defining_points(phase.shape)
        heights = [[point.z] for point in points if isinstance(point, Point3)]
        if isinstance(phase.shape, Point):
            return self.lift(heights[0][0])
        first, span, whole = map(self.lift, self.stretch.drivers[phase])
        return self._on_curve(heights, first + span * self.s, whole)[0][0]

    def _on_curve(self, controls: Sequence[Iterable[Real]], u: N, w: N) -> tuple[list[N], N]:
        """The coordinates at the share u/w, each times the last result, which is a power of w.

        This is Horner's rule in Bernstein's basis, where nothing cancels.
        """
        degree, rest, power, scale = len(controls) - 1, w - u, u, w
        found = [self.lift(x) for x in controls[0]]
        for n, control in enumerate(controls[1:], 1):
            pairs = zip(found, control, strict=True)
            found = [x * rest + self.lift(c * comb(degree, n)) * power for x, c in pairs]
            if n < degree:
                power, w = power * u, w * scale
        return found, w


@lru_cache(maxsize=8)
def _curve_of(phase: Phase) -> tuple[Point, Point, Point, Real]:
    assert not isinstance(phase.shape, Bezier)
    return curve(phase.shape)


@dataclass(frozen=True)
class _Spoke(Generic[N]):
    """The vector from a leader to a rest point, times the leader's w."""

    x: N
    y: N
    w: N
    square: N
    length: N
