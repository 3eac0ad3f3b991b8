"""Real algebraic numbers, written with square roots whenever that is possible.

A number is *constructible* if rationals, + − × ÷ and square roots can spell it. Every result here
is a `Real` if it is constructible, and otherwise an `Unconstructible`. Those have arithmetic too,
because a sum such as cos(2π/7) + cos(4π/7) + cos(6π/7) is constructible though its terms are not.

Balls only ever rule candidates out, until one is left, so no rounding can change a result.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias, TypeVar

import flint

from ...runtime.limits import check_time
from .._algebra import Algebra
from .._terms import charge
from ..balls import Ball, ball_of
from ..real import Real
from . import conjugates
from .conjugates import Poly, X

Value: TypeAlias = "Real | Unconstructible"
# Gives a ball round one number. The balls shrink to that number as FLINT's precision grows.
Locator: TypeAlias = Callable[[], Ball]
T = TypeVar("T")


class Unconstructible:
    """A real algebraic number that is proved not to be constructible. So it is irrational."""

    def __init__(self, minimal: Poly, locate: Locator) -> None:
        self.minimal, self._locate = minimal, locate
        self._balls: dict[int, Ball] = {}

    def ball(self) -> Ball:
        if (precision := flint.ctx.prec) not in self._balls:
            self._balls[precision] = self._locate()
        return self._balls[precision]

    def __add__(self, other: Value) -> Value:
        f = conjugates.sums(self.minimal, minimal_polynomial(other))
        return root_of(f, lambda: self.ball() + ball(other))

    def __mul__(self, other: Value) -> Value:
        f = conjugates.products(self.minimal, minimal_polynomial(other))
        return root_of(f, lambda: self.ball() * ball(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Unconstructible:
        return Unconstructible(self.minimal(-X), lambda: -self.ball())

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __pow__(self, exponent: int) -> Value:
        if exponent < 0:
            backwards = flint.fmpq_poly(self.minimal.coeffs()[::-1])
            return Unconstructible(backwards, lambda: 1 / self.ball()) ** -exponent
        if exponent <= 1:
            return self if exponent else Real(1)
        return root_of(conjugates.powers(self.minimal, exponent), lambda: self.ball() ** exponent)

    def sqrt(self) -> Value:
        return nth_root(self, 2)

    def sign(self) -> int:
        return _sign(self.ball)

    def __floor__(self) -> int:
        return int(refine(lambda: self.ball().floor().unique_fmpz()))


def ball(x: Value) -> Ball:
    """A ball round the number, at FLINT's current precision."""
    return ball_of(x.enclosure(flint.ctx.prec)) if isinstance(x, Real) else x.ball()


def refine(attempt: Callable[[], T | None]) -> T:
    """The first answer other than None, as the precision grows."""
    precision = 128
    while True:
        check_time()
        charge((precision / 100) ** 1.5)
        with flint.ctx.workprec(precision):
            if (answer := attempt()) is not None:
                return answer
        precision *= 2


def minimal_polynomial(x: Value) -> Poly:
    if isinstance(x, Unconstructible):
        return x.minimal
    multiple = Algebra([-x, 1]).rational_multiple(conjugates.check_size).parts[1]
    return _vanishing(conjugates.irreducible_factors(multiple), lambda: ball(x))


def nth_root(x: Value, n: int) -> Value:
    """The positive root of a positive number."""
    conjugates.check_size(n)
    return root_of(conjugates.composed(minimal_polynomial(x), X**n), lambda: ball(x).root(n))


def real_roots(f: Poly) -> list[Locator]:
    """The distinct real roots, in increasing order."""
    found: dict[int, list[Ball]] = {}

    def balls() -> list[Ball]:
        if (precision := flint.ctx.prec) not in found:
            conjugates.check_size(f.degree(), conjugates.bits_of(f) + precision)
            # The balls are disjoint, and FLINT gives real roots an imaginary part of exactly zero.
            reals = [z.real for z, _ in f.complex_roots() if z.imag.is_zero()]
            found[precision] = sorted(reals, key=lambda x: x.mid())
        return found[precision]

    def locator(index: int) -> Locator:
        return lambda: balls()[index]

    return [locator(index) for index in range(len(refine(balls)))]


def root_of(f: Poly, locate: Locator) -> Value:
    """The real number that `locate` closes in on, which must be a root of f."""
    minimal = _vanishing(conjugates.irreducible_factors(f), locate)
    written = _with_square_roots(minimal, locate)
    return Unconstructible(minimal, locate) if written is None else written


def _with_square_roots(f: Poly, locate: Locator) -> Real | None:
    """A real root a of an irreducible polynomial, or None if it is not constructible.

    If a is constructible and irrational, the field Q(a) is quadratic over a subfield. Then a has a
    real conjugate b over that subfield, and both a + b and (a − b)² are of lower degree than a.
    Conversely, take any conjugate b with that property. Conjugates of constructible numbers are
    constructible, so a = (a + b ± √(a − b)²)/2 is constructible exactly if those two are.
    """
    degree = f.degree()
    if degree == 1:
        value = -f[0] / f[1]
        return Real(int(value.p)) / int(value.q)
    if not _may_be_constructible(f):
        return None
    sums = conjugates.irreducible_factors(conjugates.pair_sums(f))
    squares = conjugates.irreducible_factors(conjugates.squared_differences(f))
    pairs = [_Pair(locate, other, sums, squares) for other in _other_real_roots(f, locate)]
    simpler = [pair for pair in pairs if pair.degrees()[0] < degree]
    return min(simpler, key=_Pair.degrees).first() if simpler else None


class _Pair:
    """Two conjugates a and b, with the minimal polynomials of a + b and (a − b)²."""

    def __init__(self, a: Locator, b: Locator, sums: list[Poly], squares: list[Poly]) -> None:
        self.total: Locator = lambda: a() + b()
        self.gap: Locator = lambda: a() - b()
        self.square: Locator = lambda: self.gap() * self.gap()
        self.of_total = _vanishing(sums, self.total)
        self.of_square = _vanishing(squares, self.square)

    def degrees(self) -> list[int]:
        """The degrees of the two, the higher first."""
        return sorted((self.of_total.degree(), self.of_square.degree()), reverse=True)

    def first(self) -> Real | None:
        """The number a, or None if it is not constructible."""
        total = _with_square_roots(self.of_total, self.total)
        square = _with_square_roots(self.of_square, self.square)
        if total is None or square is None:
            return None
        return (total + square.sqrt() * _sign(self.gap)) / 2


def _may_be_constructible(f: Poly) -> bool:
    """A quick test that the minimal polynomial of every constructible number passes.

    The order of its Galois group is a power of two. So is its degree, and by Dedekind's theorem so
    is the degree of each of its factors modulo a prime, provided that no factor is repeated.
    """
    if f.degree().bit_count() != 1:
        return False
    for prime in (101, 103, 107, 109, 113, 127, 131, 137):
        image = flint.nmod_poly(f.numer(), prime)
        usable = image.degree() == f.degree() and image.gcd(image.derivative()).degree() == 0
        if usable and any(factor.degree().bit_count() != 1 for factor, _ in image.factor()[1]):
            return False
    return True


def _other_real_roots(f: Poly, locate: Locator) -> list[Locator]:
    roots = real_roots(f)
    same = only(roots, lambda root: root().overlaps(locate()))
    return [root for root in roots if root is not same]


def _vanishing(factors: list[Poly], locate: Locator) -> Poly:
    """The one among some distinct irreducible polynomials that has the number as a root."""
    return only(factors, lambda f: flint.arb_poly(f.numer())(locate()).contains(0))


def only(candidates: list[T], possible: Callable[[T], bool]) -> T:
    """The one candidate that stays possible at every precision."""

    def attempt() -> T | None:
        nonlocal candidates
        first, *others = candidates = [c for c in candidates if possible(c)]
        return None if others else first

    return refine(attempt)


def _sign(locate: Locator) -> int:
    """The sign of a number that is not zero."""
    return refine(lambda: 1 if (x := locate()) > 0 else -1 if x < 0 else None)
