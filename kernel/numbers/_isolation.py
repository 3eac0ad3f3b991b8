"""Isolates the real roots of a polynomial, each in an interval of its own."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from . import _sign
from ._algebra import Algebra, to_flint
from .real import Enclosure, Real, terms_of

P = TypeVar("P", bound=Algebra)

# Euclid's algorithm over `Real` is cheap up to this degree. Above it, a rational multiple is used.
_LOW_DEGREE = 4
# Factoring is cheap up to this product of degree and bits. It finds roots that a `Real` can hold.
_FACTOR_SIZE = 50_000
_FEW_PARTS, _STEPS_TRIED, _NARROWEST_TRIED = 8, 200, Fraction(1, 2**400)


def square_free(p: P) -> list[P]:
    """Polynomials with no repeated roots, whose roots include those of p."""
    if not p.is_written_rational() and p.degree <= _LOW_DEGREE:
        return [p.pseudo_divide(p.gcd(p.derivative()))[0]]
    factors = [f for f, _ in p.rational_multiple().parts[1].factor_squarefree()[1]]
    parts = []
    for f in factors:
        cheap = f.degree() * f.numer().height_bits() <= _FACTOR_SIZE or f.degree() <= 8
        parts += [g for g, _ in f.factor()[1]] if cheap else [f]
    return [p.from_parts({1: f}) for f in parts]


def isolate_any(p: P, low: Fraction, high: Fraction) -> list[tuple[P, Enclosure | Real]]:
    """Like `isolate`, for any nonzero polynomial. Other numbers may be among the results.

    Removing repeated roots doubles the degree for each square root in the coefficients. So with
    many of those, bisection is tried first. It ends unless it meets a repeated root.
    """
    if len(p.parts) > _FEW_PARTS and p.degree > 2:
        with suppress(_UnfinishedError):
            return list(isolate(p, low, high, _STEPS_TRIED + p.degree))
    return [root for factor in square_free(p) for root in isolate(factor, low, high)]


class _UnfinishedError(Exception):
    pass


def isolate(
    p: P, low: Fraction, high: Fraction, steps: float = math.inf
) -> Iterator[tuple[P, Enclosure | Real]]:
    """The roots strictly between the bounds of a polynomial with no repeated root.

    Bisection by Descartes' rule. Sign changes never add up to more over the parts of an interval
    than over the whole, so a part that keeps them all holds all the roots; trying Newton's guess
    at such a part reaches roots 10^-200 apart in a few steps (Sagraloff and Mehlhorn, 2016).
    """
    if p.degree <= 2:
        yield from ((p, x) for x in _solve(p) if low < x < high)
        return
    stack = [(_without_root(_without_root(p, low), high), low, high, 4)]
    while stack:
        p, low, high, zoom = stack.pop()
        if (steps := steps - 1) < 0 or (steps < math.inf and high - low < _NARROWEST_TRIED):
            raise _UnfinishedError
        count, middle = p.sign_changes(low, high), (low + high) / 2
        if count == 1:
            yield p, Enclosure(low, high)
        elif count and (part := _newton_part(p, low, high, count, zoom)):
            stack.append((p, *part, zoom * zoom))
        elif count:
            if not p(middle):
                yield type(p)([-middle, 1]), Real(middle)
            p, zoom = _without_root(p, middle), max(4, math.isqrt(zoom))
            stack += [(p, low, middle, zoom), (p, middle, high, zoom)]


def _solve(p: P) -> list[Real]:
    if p.degree < 2:
        return [-p.coefficients[0] / p.coefficients[1]] if p.degree == 1 else []
    c, b, a = p.coefficients
    if (discriminant := b * b - 4 * a * c) < 0:
        return []
    root, half = discriminant.sqrt(), 1 / (2 * a)
    return [(-b - root) * half, (root - b) * half]


def _without_root(p: P, x: Fraction) -> P:
    from flint import fmpq_poly

    return p if p(x) else p.map_parts(lambda part: part // fmpq_poly([-to_flint(x), 1]))


def _newton_part(
    p: P, low: Fraction, high: Fraction, count: int, zoom: int
) -> tuple[Fraction, Fraction] | None:
    """The two of `zoom` equal cells around Newton's guess, if they hold all the sign changes."""
    cell = (high - low) / zoom
    if not (slope := p.derivative()(low)):
        return None
    k = min(max(nearest_integer(-count * p(low), slope * cell), 1), zoom - 1)
    part = low + (k - 1) * cell, low + (k + 1) * cell
    return part if p.sign_changes(*part) == count else None


def nearest_integer(above: Real, below: Real) -> int:
    """Roughly above/below, without a costly exact division. It only guides a search."""
    bits = 64
    while True:
        (a, a_high), (b, b_high) = (_sign.enclose(terms_of(x), bits) for x in (above, below))
        if abs(b) > 16 * max(a_high - a, (b_high - b) * (1 + abs(a) // (abs(b) or 1))):
            return int((2 * a + b) // (2 * b))
        bits *= 4
