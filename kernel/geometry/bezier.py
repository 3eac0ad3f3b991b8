"""Bézier curves with exact control points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import comb
from typing import Any, TypeAlias

from ..numbers.real import Number, Real
from ..runtime.errors import InputError, LimitError
from .shapes import Arc, Point, PointLike, Segment
from .space import position_of

MAX_DEGREE = 15


@dataclass(frozen=True, slots=True, init=False)
class Bezier:
    """A polynomial curve for u from 0 to 1, by its control points, both ends included.

    >>> Bezier([(0, 0), (1, 2), (2, 0)]).at("1/2")
    Point('1', '1')
    """

    points: tuple[Point, ...]

    def __init__(self, points: Iterable[PointLike]) -> None:
        object.__setattr__(self, "points", tuple(map(position_of, points)))
        if not self.points:
            raise InputError("a curve needs a control point")
        check_degree(self.degree)

    @staticmethod
    def of_powers(coefficients: Sequence[PointLike], duration: Number = 1) -> Bezier:
        """The curve c₀ + c₁t + c₂t² + … for t from 0 to `duration`.

        >>> Bezier.of_powers([(0, 0), (1, 0), (0, 1)], duration=2).points
        (Point('0', '0'), Point('1', '0'), Point('2', '4'))
        """
        terms = [position_of(c) for c in coefficients]
        while len(terms) > 1 and not any(terms[-1]):
            terms.pop()
        return Bezier(controls_of_powers(terms, Real(duration)))

    @property
    def degree(self) -> int:
        return len(self.points) - 1

    @property
    def start(self) -> Point:
        return self.points[0]

    @property
    def end(self) -> Point:
        return self.points[-1]

    def powers(self) -> list[Point]:
        """The coefficients of 1, u, u², …"""
        row, found = list(self.points), list[Point]()
        while row:
            found.append(row[0] * comb(self.degree, len(found)))
            row = [b - a for a, b in pairwise(row)]
        return found

    def at(self, u: Number) -> Point:
        u, (*lower, value) = Real(u), self.powers()
        for coefficient in reversed(lower):
            value = value * u + coefficient
        return value

    def velocity(self) -> Bezier:
        """The derivative with respect to u."""
        steps = [(b - a) * self.degree for a, b in pairwise(self.points)]
        return Bezier(steps or [self.start * 0])

    def part(self, first: Number, last: Number) -> Bezier:
        """The curve between two values of u, with the same degree."""
        first, last, points = Real(first), Real(last), []
        row = list(self.points)
        # Control point k is the blossom at `last` k times, and at `first` for the rest.
        while row:
            inner = row
            while len(inner) > 1:
                inner = [a + (b - a) * first for a, b in pairwise(inner)]
            points.append(inner[0])
            row = [a + (b - a) * last for a, b in pairwise(row)]
        return Bezier(points)


Path: TypeAlias = Segment | Arc | Bezier


def controls_of_powers(terms: Sequence[Any], duration: Any) -> list[Any]:
    """The control points for `Bezier.of_powers`, in any exact kind of vector and number."""
    check_degree(degree := len(terms) - 1)
    row, points = [c * (duration**k / comb(degree, k)) for k, c in enumerate(terms)], []
    while row:
        points.append(row[0])
        row = [a + b for a, b in pairwise(row)]
    return points


def check_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(
            f"a curve of degree {degree} is past the limit of {MAX_DEGREE}; "
            "fit it with several pieces of lower degree"
        )
