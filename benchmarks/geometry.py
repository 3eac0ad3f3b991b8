"""Exact constructions on rational input, one at a time, beside sympy.geometry."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

import kernel

from .harness import Data, Rows, duration, measure, ratio

_CASES = 40


def rows(_: Data) -> Rows:
    for name, ours, theirs in (
        ("tangents from a point to a circle", _tangents, _sympy_tangents),
        ("distance from a point to a segment", _to_segment, _sympy_to_segment),
        ("distance from a segment to a circle", _to_circle, _sympy_to_circle),
        ("distance from a segment to an arc", _to_arc, None),
        ("common tangents of two circles", _common_tangents, None),
    ):
        mine = measure(partial(_each, ours), partial(_cases, kernel.Real))
        row = {"work": name, "unitdisk": duration(mine.seconds / _CASES)}
        if theirs is None:
            yield row | {"sympy": "has none", "sympy / ours": ""}
            continue
        peer = measure(partial(_each, theirs), partial(_cases, sympy.Rational))
        for a, b in zip(mine.value, peer.value, strict=True):
            assert math.isclose(float(a), float(b), abs_tol=1e-9), name
        yield row | {
            "sympy": duration(peer.seconds / _CASES),
            "sympy / ours": ratio(peer.seconds, mine.seconds),
        }


def _cases(number: Callable[[Fraction], Any]) -> list[tuple[Any, ...]]:
    """A centre near the origin, a radius, and two points outside that circle."""
    rng = random.Random(0)

    def some(low: int, high: int) -> Any:
        return number(Fraction(rng.randint(97 * low, 97 * high), 97))

    return [
        ((some(-2, 2), some(-2, 2)), some(1, 3), *((some(-9, 9), some(6, 20)) for _ in "pq"))
        for _ in range(_CASES)
    ]


def _each(work: Callable[..., Any], cases: list[tuple[Any, ...]]) -> list[Any]:
    return [work(*case) for case in cases]


def _tangents(center: Any, radius: Any, p: Any, _: Any) -> Any:
    first, second = kernel.common_tangents(kernel.Point(*p), kernel.Circle(center, radius))
    return first.end.x + second.end.x


def _sympy_tangents(center: Any, radius: Any, p: Any, _: Any) -> Any:
    first, second = sympy.Circle(sympy.Point(*center), radius).tangent_lines(sympy.Point(*p))
    return first.p2.x + second.p2.x


def _to_segment(center: Any, _: Any, p: Any, q: Any) -> Any:
    return kernel.distance(kernel.Point(*center), kernel.Segment(p, q))


def _sympy_to_segment(center: Any, _: Any, p: Any, q: Any) -> Any:
    return sympy.Segment(p, q).distance(sympy.Point(*center))


def _to_circle(center: Any, radius: Any, p: Any, q: Any) -> Any:
    return kernel.distance(kernel.Segment(p, q), kernel.Circle(center, radius))


def _sympy_to_circle(center: Any, radius: Any, p: Any, q: Any) -> Any:
    """sympy has no such distance, but it follows from an intersection and a distance."""
    segment, circle = sympy.Segment(p, q), sympy.Circle(sympy.Point(*center), radius)
    return 0 if circle.intersection(segment) else segment.distance(circle.center) - radius


def _to_arc(center: Any, radius: Any, p: Any, q: Any) -> Any:
    x, y = center
    arc = kernel.Arc((x + radius, y), (x, y + radius), center, "ccw")
    return kernel.distance(kernel.Segment(p, q), arc)


def _common_tangents(center: Any, radius: Any, p: Any, _: Any) -> Any:
    return len(kernel.common_tangents(kernel.Circle(center, radius), kernel.Circle(p, 1)))
