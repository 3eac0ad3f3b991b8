"""The parts of a timeline: what one body does for a while, and who gives way to whom."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import cast

from ..geometry.bezier import Bezier, Path
from ..geometry.distance import distance
from ..geometry.shapes import Point, Segment
from ..geometry.space import Point3, flat
from ..numbers.real import Real
from ..numbers.sizes import count_terms
from ..runtime.errors import InputError
from .plan import Yield
from .scene import Wall

_ONE = Real(1)
# Past these many terms, times are too long to divide by, or to put into a position.
_SHORT_DURATION, _SHORT_TIME = 4, 12


@dataclass(eq=False)
class Phase:
    """One body doing one thing for a stretch of time, or for an instant.

    It moves if `shape` is a path. Otherwise `shape` is its rest point, and it rests there or
    yields with `group`. A moving disk is a body that has a `wall`,
    and a number past those of the robots.
    """

    robot: int
    start: Real
    end: Real
    shape: Point | Path
    group: Group | None = None
    radius: Real = field(default_factory=Real)
    wall: Wall | None = None
    # Whether no phase goes on from where this one ends: the body jumps, or leaves.
    cut_off: bool = False
    # The scene's `downwash`, if the phase has a height.
    downwash: Real = field(default_factory=partial(Real, _ONE))
    # The phase of which this one is a view, if it is one.
    source: Phase | None = None

    @property
    def has_height(self) -> bool:
        return isinstance(self.shape if isinstance(self.shape, Point) else self.shape.end, Point3)

    @cached_property
    def from_above(self) -> Phase:
        """The view that walls and moving disks have, since they are upright and endless."""
        return self._view(flat) if self.has_height else self

    @cached_property
    def squashed(self) -> Phase:
        """The view that other robots have: with z over the downwash, so that all are spheres."""
        if not self.has_height or self.downwash == 1:
            return self
        return self._view(lambda p: Point3(p.x, p.y, cast(Point3, p).z / self.downwash))

    def _view(self, seen: Callable[[Point], Point]) -> Phase:
        return replace(self, shape=mapped(self.shape, seen), downwash=_ONE, source=self)

    @property
    def rests(self) -> bool:
        return self.group is None and isinstance(self.shape, Point)

    @cached_property
    def rate(self) -> Real:
        return 1 / (self.end - self.start)

    @cached_property
    def pace(self) -> tuple[Real, Real]:
        """(k, w) with k/w = 1/duration and w near 1.

        Dividing by a sum of many square roots is very slow, so the formulas multiply by w instead.
        """
        if count_terms(duration := self.end - self.start) <= _SHORT_DURATION:
            return self.rate, _ONE
        k = 1 / Real(duration.decimal(2))
        return k, duration * k

    def is_short_at(self, time: Real) -> bool:
        """Whether `at` is cheap."""
        if self.group is not None:
            return self.group.leg_at(time).phase.is_short_at(time)
        if isinstance(self.shape, Point) or time in (self.start, self.end):
            return True
        if count_terms(self.end - self.start) > _SHORT_DURATION:
            return False
        return count_terms(time - self.start) <= _SHORT_TIME

    def at(self, time: Real) -> Point:
        if isinstance(self.shape, Point):
            return self.shape if self.group is None else self.group.pushed(self.shape, time)
        if time == self.start:
            return self.shape.start
        return (
            self.shape.end if time == self.end else self.shape.at((time - self.start) * self.rate)
        )

    def during(self, start: Real, end: Real) -> Point | Path:
        """The path that it covers between two of its times, or its rest point."""
        if isinstance(self.shape, Point) or (start == self.start and end == self.end):
            return self.shape
        if isinstance(self.shape, Bezier):
            return self.shape.part(*((t - self.start) * self.rate for t in (start, end)))
        return self.shape.between(self.at(start), self.at(end))

    def time_at(self, point: Point) -> Real:
        """When it is at a point of its segment or arc."""
        if isinstance(self.shape, Point):
            return self.start
        assert not isinstance(self.shape, Bezier)
        return self.start + (self.end - self.start) * self.shape.parameter(point)


@dataclass(eq=False)
class Leg:
    """The part of one phase of a leader that falls within a yield."""

    phase: Phase
    start: Real
    end: Real
    shape: Point | Path
    # Every member that the leader may overlap on this leg, and perhaps others.
    near: list[int]


@dataclass(eq=False)
class Group:
    """A yield, with the rest points of its robots and the path of its leader.

    `nearest` are pairs of a member and a leg, among them the pair that overlaps most. That overlap
    is at most `depth_bound`. At first these rule nothing out, and a filter may narrow them.
    """

    spec: Yield
    diameter: Real
    depth_bound: Real
    members: dict[int, Point] = field(default_factory=dict)
    legs: list[Leg] = field(default_factory=list)
    nearest: list[tuple[int, Leg]] = field(default_factory=list)

    @cached_property
    def depth(self) -> Real:
        """D: the deepest overlap of the leader with a rest point; on a curve, an upper bound."""
        gaps = [self.diameter]
        for robot, leg in self.nearest:
            if isinstance(leg.shape, Bezier):
                return self.depth_bound
            gaps.append(distance(self.members[robot], leg.shape))
        return self.diameter - min(gaps)

    def leg_at(self, time: Real) -> Leg:
        return self.legs[max(0, bisect_right(self.legs, time, key=lambda leg: leg.start) - 1)]

    def pushed(self, rest: Point, time: Real) -> Point:
        """Where a member is at a time: the law of `Yield`."""
        leg, taper = self.leg_at(time), self.spec.taper
        leader = leg.phase.at(time)
        squares = [(self.members[robot] - leader).norm_squared() for robot in leg.near]
        if not squares or min(squares) >= self.diameter * self.diameter:
            return rest
        away = rest - leader
        square = away.norm_squared()
        if not square:
            raise InputError(f"at time {time} the leader is on a rest point: there is no push")
        r, overlap = square.sqrt(), self.diameter - min(squares).sqrt()
        push = taper * (self.diameter - r) + (1 - taper) * overlap
        return rest + away * (push * r / square) if push > 0 else rest


def mapped(shape: Point | Path, linear: Callable[[Point], Point]) -> Point | Path:
    """The image of a rest, a segment or a curve. One that goes nowhere becomes a point."""
    if isinstance(shape, Point):
        return linear(shape)
    is_curve = isinstance(shape, Bezier)
    points = [*map(linear, shape.points if isinstance(shape, Bezier) else (shape.start, shape.end))]
    if all(point == points[0] for point in points[1:]):
        return points[0]
    return Bezier(points) if is_curve else Segment(*points)


def is_straight(phase: Phase) -> bool:
    """Whether it rests, or moves on a segment."""
    return phase.group is None and isinstance(phase.shape, Point | Segment)
