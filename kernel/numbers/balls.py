"""Proven bounds on numbers that are no `Real`, such as angles, by FLINT's ball arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from .real import Enclosure, Real

Ball: TypeAlias = Any  # A `flint.arb`. FLINT is imported on first use.
ToBall: TypeAlias = Callable[[Real], Ball]


def enclose(formula: Callable[[ToBall], Ball], bits: int) -> Enclosure:
    """Bounds on the value of a formula, at most 2^-bits apart.

    The formula is given a function that turns a `Real` into a ball. It is evaluated at ever higher
    precision, so it must be continuous at its arguments.
    """
    import flint

    precision = max(bits, 0) + 32
    while True:
        # The precision only sets the width: the balls enclose whatever another thread sets.
        with flint.ctx.workprec(precision):
            ball = formula(partial(_to_ball, bits=precision))
        if ball.is_finite():
            box = enclosure_of(ball)
            if box.width <= Fraction(2) ** -bits:
                return box
        precision *= 2


def angle(x: Ball, y: Ball) -> Ball:
    """The angle from the x axis to the vector (x, y), between -π and π."""
    import flint

    return flint.arb.atan2(y, x)


def _to_ball(x: Real, bits: int) -> Ball:
    return ball_of(x.enclosure(bits))


def ball_of(box: Enclosure) -> Ball:
    import flint

    low, high = (flint.arb(flint.fmpq(*q.as_integer_ratio())) for q in (box.low, box.high))
    return low.union(high)


def enclosure_of(ball: Ball) -> Enclosure:
    """The lower and upper bounds of a finite FLINT ball."""
    parts = (x.man_exp() for x in (ball.mid(), ball.rad()))
    middle, radius = (int(digits) * Fraction(2) ** int(shift) for digits, shift in parts)
    return Enclosure(middle - radius, middle + radius)
