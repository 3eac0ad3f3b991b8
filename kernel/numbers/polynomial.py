"""Polynomials over `Real`, and their real roots, which can be compared exactly."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import total_ordering

from ..runtime.errors import InputError
from ._algebra import Algebra
from ._isolation import isolate_any, nearest_integer
from .real import Enclosure, Number, Real


class Polynomial(Algebra):
    """An immutable polynomial, from its coefficients, the constant first.

    It is stored as a `Real` is, with a FLINT polynomial over the rationals for each product of
    roots, so long polynomials multiply at FLINT's speed.

    >>> double = Polynomial(["-sqrt(2)", 1]) * Polynomial(["-sqrt(2)", 1])
    >>> [str(root) for root in (double * Polynomial(["sqrt(3)", 1])).roots()]
    ['-sqrt(3)', 'sqrt(2)']
    """

    __slots__ = ()

    def roots(self, low: Number | None = None, high: Number | None = None) -> list[RealRoot]:
        """The distinct real roots from `low` to `high`, both included, in increasing order."""
        return real_roots(self, low, high)


@total_ordering
class RealRoot:
    """The one root of `polynomial` in an interval. Made by `Polynomial.roots`.

    It compares exactly with numbers and with other roots. `exact` is the root as a `Real` where
    one is known, and None otherwise.

    >>> (root,) = Polynomial([-2, 0, 0, 1]).roots()
    >>> 1.25 < root < 1.26, root.sign_of(Polynomial([-4, 0, 0, 0, 0, 0, 1]))
    (True, 0)
    """

    def __init__(self, polynomial: Polynomial, where: Enclosure | Real) -> None:
        self.polynomial = polynomial
        self.exact = where if isinstance(where, Real) else None
        # Unless exact, the polynomial is nonzero at both ends and has one simple root between.
        self._box = where.enclosure(0) if isinstance(where, Real) else where

    @staticmethod
    def of(x: Number) -> RealRoot:
        return RealRoot(Polynomial([-Real(x), 1]), Real(x))

    def enclosure(self, bits: int = 64) -> Enclosure:
        """Rational bounds at most 2^-bits apart."""
        p, box, zoom = self.polynomial, self._box, 4
        while self.exact is None and box.width > Fraction(2) ** -bits:
            # Cut into `zoom` cells and try the one that the secant points at (Abbott, 2006).
            before, cell = p(box.low), box.width / zoom
            k = nearest_integer(before * zoom, before - p(box.high))
            x = box.low + cell * min(max(k, 1), zoom - 1)
            low, high = box.low, box.high
            for _ in range(2):
                if not low < x < high:
                    break
                if (sign := p(x).sign()) == 0:
                    self.exact = Real(x)
                    break
                low, high, x = (x, high, x + cell) if sign == before.sign() else (low, x, x - cell)
            self._box = box = Enclosure(low, high)
            zoom = zoom * zoom if box.width == cell else max(2, math.isqrt(zoom))
            zoom = min(zoom, 2 << math.ceil(box.width * Fraction(2) ** bits).bit_length())
        return box if self.exact is None else self.exact.enclosure(bits)

    def sign_of(self, other: Polynomial) -> int:
        """The sign of another polynomial at this root."""
        bits = 32
        while True:
            box = self.enclosure(bits)
            if self.exact is not None:
                return other(self.exact).sign()
            if other.sign_changes(box.low, box.high) == 0:
                return other((box.low + box.high) / 2).sign()
            if bits == 32 and self._is_root_of(other):
                return 0
            bits *= 2

    def _is_root_of(self, other: Polynomial) -> bool:
        if self.polynomial.is_written_rational() and not other.is_written_rational():
            other = other.map_parts(lambda p: p % self.polynomial.parts[1])
            if other.is_written_rational():
                return self._is_root_of(other)
            a, b, c = other.split()
            signs = self.sign_of(a), self.sign_of(b)
            if signs[0] * signs[1] >= 0:
                return signs == (0, 0)
            return self.sign_of(a * a - b * b * c) == 0
        common, box = self.polynomial.gcd(other), self._box
        return common(box.low).sign() != common(box.high).sign()

    def compare(self, other: RealRoot | Number) -> int:
        """The sign of `self - other`."""
        that = other if isinstance(other, RealRoot) else RealRoot.of(other)
        bits = 8
        while True:
            mine, theirs = self.enclosure(bits), that.enclosure(bits)
            if mine.high < theirs.low or theirs.high < mine.low:
                return 1 if theirs.high < mine.low else -1
            if self.exact is not None and that.exact is not None:
                return self.exact.compare(that.exact)
            if bits == 64:
                a, b = (that, self) if self.exact is None else (self, that)
                box = b._box
                if a.sign_of(b.polynomial) == 0 and box.low < a < box.high:
                    return 0
            bits *= 2

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RealRoot | Real | int | Fraction | float):
            return NotImplemented
        return self.compare(other) == 0

    def __lt__(self, other: RealRoot | Number) -> bool:
        return self.compare(other) < 0

    __hash__ = None  # type: ignore[assignment]

    def __float__(self) -> float:
        bits = 64
        while self.exact is None and (box := self.enclosure(bits)).width * 2**60 > abs(box.low):
            bits *= 2
        return float(self.enclosure(bits) if self.exact is None else self.exact)

    def mapped(self, shift: Real, factor: Real) -> RealRoot:
        """shift + factor·self, for a positive factor."""
        if self.exact is not None:
            return RealRoot.of(shift + factor * self.exact)
        image = self.polynomial.compose(Polynomial([-shift / factor, 1 / factor]))
        return image.roots(shift + factor * self._box.low, shift + factor * self._box.high)[0]

    def __str__(self) -> str:
        if self.exact is not None:
            return str(self.exact)
        return f"the root of {self.polynomial} between {self._box.low} and {self._box.high}"

    def __repr__(self) -> str:
        return f"<RealRoot {self}>"


def real_roots(p: Polynomial, low: Number | None, high: Number | None) -> list[RealRoot]:
    """See `Polynomial.roots`."""
    if not p:
        raise InputError("every number is a root of the zero polynomial")
    bound = Real(0)
    if low is None or high is None:
        # Cauchy's bound, rounded up to a power of two.
        *rest, lead = map(abs, p.coefficients)
        bound = Real(2)
        while any(c > (bound - 1) * lead for c in rest):
            bound *= bound
    first, last = -bound if low is None else Real(low), bound if high is None else Real(high)
    found = covering_roots(p, first.enclosure(8).low, last.enclosure(8).high)
    return distinct([x for x in found if first <= x <= last and x.sign_of(p) == 0])


def covering_roots(p: Polynomial, low: Fraction, high: Fraction) -> list[RealRoot]:
    """Numbers in [low, high], in no order, that include every root there of a nonzero polynomial.

    Others may be among them. This is cheaper than `real_roots`, and enough to cut an interval
    into stretches of one sign.
    """
    ends = [RealRoot.of(x) for x in (low, high) if not p(x)]
    if low >= high or p.sign_changes(low, high) == 0:
        return ends
    return ends + [RealRoot(*x) for x in isolate_any(p, low, high)]


def distinct(roots: list[RealRoot]) -> list[RealRoot]:
    """The distinct values in increasing order. Among equal ones, an exact form is preferred."""
    result: list[RealRoot] = []
    for x in sorted(roots):
        if not result or result[-1] < x:
            result.append(x)
        elif result[-1].exact is None:
            result[-1] = x
    return result
