"""Arithmetic on polynomials with `Real` coefficients. Root finding is in `polynomial`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, Self

from gmpy2 import mpq

from . import _terms
from ._terms import Terms
from .real import Number, Real, from_terms, terms_of


class Algebra:
    """A polynomial, stored like a `Real`: one FLINT polynomial for each product of roots."""

    __slots__ = ("_coefficients", "parts")

    def __init__(self, coefficients: Iterable[Number] = ()) -> None:
        from flint import fmpq_poly

        sums = [terms_of(Real(c)) for c in coefficients]
        keys = {key: None for terms in sums for key in terms}
        self.parts: Terms = {
            key: fmpq_poly([to_flint(terms.get(key, 0)) for terms in sums]) for key in keys
        }
        self._coefficients: tuple[Real, ...] | None = None

    @classmethod
    def from_parts(cls, parts: Terms) -> Self:
        result = object.__new__(cls)
        result.parts, result._coefficients = {k: p for k, p in parts.items() if p}, None
        return result

    def map_parts(self, linear: Callable[[Any], Any]) -> Self:
        """Applies a linear map, given on rational polynomials, to each stored part."""
        return self.from_parts({key: linear(p) for key, p in self.parts.items()})

    def __reduce__(self) -> tuple[type[Self], tuple[tuple[Real, ...]]]:
        return type(self), (self.coefficients,)

    def _coefficient(self, power: int) -> Real:
        return _real({key: p[power] for key, p in self.parts.items()})

    @property
    def degree(self) -> int:
        """The degree, ignoring leading coefficients that equal zero; -1 for the zero polynomial."""
        power = max((int(p.degree()) for p in self.parts.values()), default=-1)
        while power >= 0 and not self._coefficient(power):
            power -= 1
        return power

    @property
    def coefficients(self) -> tuple[Real, ...]:
        if self._coefficients is None:
            self._coefficients = tuple(map(self._coefficient, range(self.degree + 1)))
        return self._coefficients

    def is_written_rational(self) -> bool:
        return self.parts.keys() <= {1}

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __eq__(self, other: object) -> bool:
        return not self - other if isinstance(other, Algebra) else NotImplemented

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"Polynomial({[str(c) for c in self.coefficients]})"

    def _lift(self, x: Algebra | Number) -> Algebra:
        return x if isinstance(x, Algebra) else type(self)([x])

    def __add__(self, other: Algebra | Number) -> Self:
        return self.from_parts(_terms.add(self.parts, self._lift(other).parts))

    def __sub__(self, other: Algebra | Number) -> Self:
        return self.from_parts(_terms.subtract(self.parts, self._lift(other).parts))

    def __rsub__(self, other: Number) -> Self:
        return -self + other

    def __mul__(self, other: Algebra | Number) -> Self:
        return self.from_parts(_terms.multiply(self.parts, self._lift(other).parts))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Self:
        return self.map_parts(lambda p: -p)

    def __call__(self, x: Number) -> Real:
        x = Real(x)
        if (terms := terms_of(x)).keys() <= {1}:
            point = to_flint(terms.get(1, 0))
            return _real({key: p(point) for key, p in self.parts.items()})
        value = Real(0)
        for c in reversed(self.coefficients):
            value = value * x + c
        return value

    def derivative(self) -> Self:
        return self.map_parts(lambda p: p.derivative())

    def compose(self, inner: Self) -> Self:
        """The polynomial x ↦ self(inner(x))."""
        result = type(self)()
        for c in reversed(self.coefficients):
            result = result * inner + c
        return result

    def pseudo_divide(self, divisor: Self) -> tuple[Self, Self]:
        """(q, r) with k·self = q·divisor + r for some k ≠ 0, and r of lower degree than divisor."""
        if not divisor:
            raise ZeroDivisionError("division by the zero polynomial")
        quotient, rest, lead = type(self)(), self, divisor.coefficients[-1]
        while (shift := rest.degree - divisor.degree) >= 0:
            step = type(self)([*[0] * shift, rest.coefficients[-1]])
            quotient, rest = quotient * lead + step, rest * lead - step * divisor
        return quotient, type(self)(rest.coefficients)

    def gcd(self, other: Self) -> Self:
        """A greatest common divisor, up to a constant factor."""
        a, b = self, other
        if a.parts.keys() == b.parts.keys() == {1}:
            return self.from_parts({1: a.parts[1].gcd(b.parts[1])})
        while b.degree > 0:
            a, b = b, a.pseudo_divide(b)[1]
        return type(self)([1]) if b else a

    def split(self) -> tuple[Self, Self, Real]:
        """(a, b, c) with self = a + b√c, for the outermost root among the coefficients."""
        a, b, c = _terms.split(self.parts)
        return self.from_parts(a), self.from_parts(b), from_terms(c)

    def rational_multiple(self, check_degree: Callable[[int], None] | None = None) -> Self:
        """A multiple of this polynomial with rational coefficients; zero only if this one is.

        Each step can double the degree. `check_degree` is told of that first, and may raise.
        """
        p = self
        while not p.is_written_rational():
            if check_degree is not None:
                check_degree(2 * p.degree)
            a, b, c = p.split()
            # If the norm is zero then so is the conjugate a − b√c, and p is 2a.
            p = ((a * a - b * b * c) or a) if a and b else (a or b)
        return p

    def sign_changes(self, low: Any, high: Any) -> int:
        """Descartes' bound on the roots strictly between two rationals, exact when it is 0 or 1."""
        from flint import fmpq_poly

        size = max((p.length() for p in self.parts.values()), default=0)
        onto, shift = fmpq_poly([to_flint(low), to_flint(high - low)]), fmpq_poly([1, 1])

        def moebius(p: Any) -> Any:
            p = p(onto)
            backwards = [0] * (size - p.length()) + p.numer().coeffs()[::-1]
            return fmpq_poly(backwards, p.denom())(shift)

        image = self.map_parts(moebius)
        if image.parts.keys() == {1}:
            signs = [c > 0 for c in image.parts[1].numer().coeffs() if c]
        else:
            signs = [sign > 0 for c in image.coefficients if (sign := c.sign())]
        return sum(a != b for a, b in pairwise(signs))


def to_flint(q: Any) -> Any:
    from flint import fmpq

    return fmpq(int(q.numerator), int(q.denominator))


def _real(values: Terms) -> Real:
    return from_terms({key: mpq(int(c.p), int(c.q)) for key, c in values.items() if c})
