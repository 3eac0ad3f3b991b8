"""Curves that are monotone in x and in y, each on a line or a circle that carries it.

A curve keeps its carrier however often it is cut. Crossings are computed from the carriers alone,
so roots do not nest deeper from one operation to the next.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np

from ..filters.intervals import Intervals
from ..geometry.intersect import intersections
from ..geometry.shapes import Arc, Circle, Piece, Point, Segment, arc_on
from ..numbers.real import Real
from ..numbers.sizes import count_terms

# The headings of a curve, counterclockwise. Adding `BACKWARDS` gives those of the way back.
FALLING, LEVEL, RISING, UPRIGHT, BACKWARDS = range(5)
UPPER, STRAIGHT, LOWER = 1, 0, -1
_SHORT = 16  # terms in all of two vectors' coordinates


class Line(NamedTuple):
    """The points p with `direction.cross(p) == level`. It points right, or else straight up."""

    direction: Point
    level: Real


Carrier: TypeAlias = Line | Circle


class Curve(NamedTuple):
    """A segment, or an arc within one quadrant. It runs to the right, or else straight up."""

    carrier: Carrier
    start: Point
    end: Point
    heading: int
    half: int  # of its circle, or STRAIGHT

    def between(self, start: Point, end: Point) -> Curve:
        return Curve(self.carrier, start, end, self.heading, self.half)

    def piece(self, backwards: bool = False) -> Piece:
        start, end = (self.end, self.start) if backwards else (self.start, self.end)
        if isinstance(self.carrier, Line):
            return Segment(start, end)
        return arc_on(self.carrier, start, end, "ccw" if self.bend(backwards) > 0 else "cw")

    def bend(self, backwards: bool) -> int:
        """1 if the curve turns left, -1 if it turns right, and 0 if it is straight."""
        return self.half if backwards else -self.half

    def tangent(self, backwards: bool) -> Point:
        """The direction in which the curve leaves its start or, backwards, its end."""
        if isinstance(self.carrier, Line):
            return -self.carrier.direction if backwards else self.carrier.direction
        along = ((self.end if backwards else self.start) - self.carrier.center).left()
        return along if self.bend(backwards) > 0 else -along

    def y_at(self, x: Real) -> Real:
        """The height of a curve that is not upright, at an x within its span."""
        if isinstance(self.carrier, Line):
            direction, level = self.carrier
            return (level + direction.y * x) / direction.x
        run = x - self.carrier.center.x
        return self.carrier.center.y + (self.carrier.radius_squared - run * run).sqrt() * self.half

    def inner_point(self) -> Point:
        """A point of the curve near its middle, and not one of its ends."""
        if isinstance(self.carrier, Line):
            return (self.start + self.end) * _HALF
        middle, bits = (self.start.x + self.end.x) * _HALF, 8
        while not self.start.x < (x := Real(middle.enclosure(bits).low)) < self.end.x:
            bits *= 4
        return Point(x, self.y_at(x))


_HALF = Real(1) / 2


def curves_of(piece: Piece) -> list[Curve]:
    """The curves that make up a piece whose ends differ."""
    start, end = piece.start, piece.end
    if isinstance(piece, Arc):
        ends = (start, end) if piece.turn == "ccw" else (end, start)
        return arc_curves(Circle(piece.center, piece.radius), *ends)
    run, rise = end.x.compare(start.x), end.y.compare(start.y)
    if (run or rise) < 0:
        start, end, rise = end, start, -rise
    direction = end - start
    heading = LEVEL + rise if run else UPRIGHT
    return [Curve(Line(direction, direction.cross(start)), start, end, heading, STRAIGHT)]


def circle_curves(circle: Circle) -> list[Curve]:
    east = _on_axis(circle, 0)
    return arc_curves(circle, east, east)


def arc_curves(circle: Circle, start: Point, end: Point) -> list[Curve]:
    """The curves from start to end counterclockwise, which is at most half a turn."""
    first, last = _quadrant(circle, start, leaving=True), _quadrant(circle, end, leaving=False)
    quadrants = [(first + k) % 4 for k in range((last - first) % 4 + 1)]
    stops = [start, *(_on_axis(circle, quadrant) for quadrant in quadrants[1:]), end]
    curves = []
    for quadrant, a, b in zip(quadrants, stops, stops[1:], strict=False):
        heading = RISING if quadrant % 2 else FALLING
        upper = quadrant < 2
        curves.append(
            Curve(circle, b, a, heading, UPPER) if upper else Curve(circle, a, b, heading, LOWER)
        )
    return curves


def _quadrant(circle: Circle, point: Point, leaving: bool) -> int:
    """The quadrant, 0 to 3, of a counterclockwise arc as it leaves or reaches a point."""
    x, y = point.x.compare(circle.center.x), point.y.compare(circle.center.y)
    step = 1 if leaving else -1
    x, y = x or -y * step, y or x * step
    return (0 if x > 0 else 1) if y > 0 else (3 if x > 0 else 2)


def _on_axis(circle: Circle, quadrant: int) -> Point:
    """The point at which a quadrant of the circle begins."""
    (x, y), reach = circle.center, circle.radius if quadrant < 2 else -circle.radius
    return Point(x, y + reach) if quadrant % 2 else Point(x + reach, y)


def same_carrier(a: Carrier, b: Carrier) -> bool:
    if a is b:
        return True
    if isinstance(a, Line) and isinstance(b, Line):
        return not a.direction.cross(b.direction) and a.direction * b.level == b.direction * a.level
    return isinstance(a, Circle) and isinstance(b, Circle) and a == b


def common_points(a: Carrier, b: Carrier) -> list[Point]:
    """The points where two different carriers cross or touch."""
    if isinstance(a, Circle):
        return intersections(a, b) if isinstance(b, Circle) else common_points(b, a)
    if isinstance(b, Line):
        turn = a.direction.cross(b.direction)
        return [(b.direction * a.level - a.direction * b.level) / turn] if turn else []
    square, across = a.direction.norm_squared(), a.level - a.direction.cross(b.center)
    discriminant = square * b.radius_squared - across * across
    if (sign := discriminant.sign()) < 0:
        return []
    step = a.direction / square
    foot = b.center + step.left() * across
    if sign == 0:
        return [foot]
    along = step * discriminant.sqrt()
    return [foot - along, foot + along]


def compare_leaving(a: Curve, a_backwards: bool, b: Curve, b_backwards: bool) -> int:
    """The counterclockwise order of two curves that leave one point, from straight down."""
    ahead = a.heading - b.heading + BACKWARDS * (a_backwards - b_backwards)
    if ahead:
        return ahead
    turn = sign_of_cross(b.tangent(b_backwards), a.tangent(a_backwards))
    return turn or compare_bends(a, a_backwards, b, b_backwards)


def sign_of_cross(a: Point, b: Point) -> int:
    """Long sums of roots are slow to multiply, so their intervals are tried first."""
    if sum(map(count_terms, (*a, *b))) > _SHORT:
        ax, ay, bx, by = map(Intervals.of, (*a, *b))
        with np.errstate(all="ignore"):
            cross = ax * by - ay * bx
        if cross.low > 0 or cross.high < 0:
            return 1 if cross.low > 0 else -1
    return a.cross(b).sign()


def compare_bends(a: Curve, a_backwards: bool, b: Curve, b_backwards: bool) -> int:
    """Positive if a turns more to the left than b does."""
    left, other = a.bend(a_backwards), b.bend(b_backwards)
    if left == other and isinstance(a.carrier, Circle) and isinstance(b.carrier, Circle):
        return left * b.carrier.radius.compare(a.carrier.radius)
    return left - other
