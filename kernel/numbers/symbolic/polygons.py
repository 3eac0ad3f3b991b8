"""The cosines of rational parts of a turn, which are the corners of regular polygons.

By the theorem of Gauss and Wantzel, the regular n-gon is constructible exactly if n is a power of
two times distinct Fermat primes.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import prod

import flint

from ...runtime.errors import LimitError
from .._parsing import MAX_LEVELS
from ..real import Real, sum_of
from . import conjugates
from .algebraic import Value, refine, root_of

_FERMAT_PRIMES = (3, 5, 17, 257, 65537)
_QUARTER, _HALF = Fraction(1, 4), Fraction(1, 2)


def cosine(turns: Fraction) -> Value:
    """cos(2π·turns)."""
    n = turns.denominator
    halvings = (n & -n).bit_length() - 1
    if prod(_FERMAT_PRIMES) % (n >> halvings):
        # The degree is φ(n)/2, which is above n/16 for every n below 10^20.
        conjugates.check_size(n // 16)
        of_double = flint.fmpq_poly(flint.fmpz_poly.cos_minpoly(n))
        half_turns = flint.fmpq(2 * turns.numerator, n)
        return root_of(of_double(2 * conjugates.X), lambda: flint.arb.cos_pi_fmpq(half_turns))
    if n % 65537 == 0:
        raise LimitError("the 65537-gon is constructible, but past the limit of the 257-gon")
    if halvings > MAX_LEVELS:
        raise LimitError(f"its roots are nested past the limit of {MAX_LEVELS} levels")
    return _cosine(turns)


def sine(turns: Fraction) -> Value:
    """sin(2π·turns)."""
    return cosine(_QUARTER - turns)


def _cosine(turns: Fraction) -> Real:
    turns = abs(turns - round(turns))
    n = turns.denominator
    if (turns > _QUARTER and n % 4 == 0) or n % 4 == 2:
        return -_cosine(_HALF - turns)
    if n == 1:
        return Real(1)
    if n % 2 == 0:
        return ((1 + _cosine(2 * turns)) / 2).sqrt()
    p = next(p for p in _FERMAT_PRIMES if n % p == 0)
    if n == p:
        return _period(p, (p - 1) // 2, _exponents(p)[turns.numerator] % (p // 2)) / 2
    # Partial fractions split the angle into a multiple of 1/p and a multiple of p/n.
    a = Fraction(turns.numerator * pow(n // p, -1, p), p)
    b = turns - a
    return _cosine(a) * _cosine(b) - _cosine(_QUARTER - a) * _cosine(_QUARTER - b)


@cache
def _exponents(p: int) -> dict[int, int]:
    """The logarithm of each nonzero residue modulo a Fermat prime, to a primitive root."""
    base = 2 if p == 3 else 3
    return {pow(base, k, p): k for k in range(p - 1)}


@cache
def _period(p: int, count: int, index: int) -> Real:
    """A Gaussian period: the sum of exp(2πi·r/p) over the r whose logarithm is `index` mod `count`.

    A period and its sibling add up to a period with half the count, and the square of their
    difference is an integer combination of such periods. That gives both by one square root.
    """
    if count == 1:
        return Real(-1)
    half, logarithm = count // 2, _exponents(p)
    # The difference is the sum of sign·exp(2πi·r/p) over these residues.
    signs = {
        r: 1 if k % count == index else -1 for r, k in logarithm.items() if k % half == index % half
    }
    square = [0] * p
    for r, one in signs.items():
        for s, other in signs.items():
            square[(r + s) % p] += one * other
    # All residues of one period have the same coefficient, so one of each stands for it.
    parts = (_period(p, half, k) * square[r] for r, k in logarithm.items() if k < half)
    gap = (square[0] + sum_of(parts)).sqrt()

    def sign() -> int | None:
        x = sum(one * flint.arb.cos_pi_fmpq(flint.fmpq(2 * r, p)) for r, one in signs.items())
        return 1 if x > 0 else -1 if x < 0 else None

    return (_period(p, half, index % half) + gap * refine(sign)) / 2
