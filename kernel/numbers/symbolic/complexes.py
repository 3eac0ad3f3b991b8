"""Complex algebraic numbers. Real results may pass through them, as in Cardano's formula."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

import flint

from ...runtime.errors import LimitError
from .._parsing import MAX_LEVELS
from .._terms import charge
from ..balls import Ball, angle
from ..real import Real
from ..sizes import size_of
from . import conjugates
from .algebraic import Value, ball, minimal_polynomial, nth_root, root_of
from .polygons import cosine, sine


@dataclass(frozen=True, eq=False)
class Complex:
    re: Value
    im: Value = field(default_factory=Real)

    @staticmethod
    def turned(turns: Fraction) -> Complex:
        """exp(2πi·turns)."""
        return Complex(cosine(turns), sine(turns))

    def is_real(self) -> bool:
        return self.im.sign() == 0

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Complex) -> Complex:
        return Complex(self.re - other.re, self.im - other.im)

    def __mul__(self, other: Complex) -> Complex:
        a, b, c, d = self.re, self.im, other.re, other.im
        return Complex(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: Complex) -> Complex:
        return self * other**-1

    def conjugate(self) -> Complex:
        return Complex(self.re, -self.im)

    def modulus(self) -> Value:
        if self.is_real():
            return -self.re if self.re.sign() < 0 else self.re
        return (self.re**2 + self.im**2).sqrt()

    def direction(self) -> Complex:
        """The number divided by its modulus; zero for zero."""
        return Complex(Real(self.re.sign())) if self.is_real() else self / Complex(self.modulus())

    def __pow__(self, exponent: int | Fraction) -> Complex:
        """The principal value of the power, as sympy means it."""
        exponent = Fraction(exponent)
        if not self.is_real():
            return self._root(exponent.denominator)._whole_power(exponent.numerator)
        size = Complex(_real_root(self.modulus(), exponent.denominator) ** exponent.numerator)
        return size * Complex.turned(exponent / 2) if self.re.sign() < 0 else size

    def _whole_power(self, exponent: int) -> Complex:
        if exponent < 0:
            inverse = self.conjugate() / Complex(self.re**2 + self.im**2)
            return inverse._whole_power(-exponent)
        result = ONE
        for digit in f"{exponent:b}":
            bits = size_of(*(x for x in (result.re, result.im) if isinstance(x, Real))).bits
            charge((bits / 10) ** 1.25)
            result = result * result * self if digit == "1" else result * result
        return result

    def _root(self, n: int) -> Complex:
        """The principal root of a number that is not real."""
        if n == 1:
            return self
        halvings, odd = _split(n)
        z, size = self, self.modulus()
        if odd > 1:
            unit, size = z / Complex(size), _real_root(size, odd)
            z = unit._part_of_angle(odd) * Complex(size)
        for _ in range(halvings):
            re, im = (((size + x) * Real(0.5)).sqrt() for x in (z.re, -z.re))
            z, size = Complex(re, im if z.im.sign() > 0 else -im), size.sqrt()
        return z

    def _part_of_angle(self, n: int) -> Complex:
        """The principal root of an odd order n, for a number of modulus one that is not real.

        With the Chebyshev polynomial T of degree n, cos nφ = T(cos φ) and sin nφ = ±T(sin φ).
        """
        conjugates.check_size(n)
        chebyshev = flint.fmpq_poly(flint.fmpz_poly.chebyshev_t(n))
        of_cos = conjugates.composed(minimal_polynomial(self.re), chebyshev)
        of_sin = conjugates.composed(minimal_polynomial(self.im), chebyshev * (-1) ** (n // 2))

        def part() -> Ball:
            return angle(ball(self.re), ball(self.im)) / n

        return Complex(root_of(of_cos, lambda: part().cos()), root_of(of_sin, lambda: part().sin()))


ZERO, ONE, IMAGINARY_UNIT = Complex(Real(0)), Complex(Real(1)), Complex(Real(0), Real(1))


def _real_root(x: Value, n: int) -> Value:
    """The root of a number that is not negative."""
    halvings, odd = _split(n)
    if odd > 1 and x.sign() and x != 1:
        x = nth_root(x, odd)
    for _ in range(halvings):
        x = x.sqrt()
    return x


def _split(n: int) -> tuple[int, int]:
    """(k, m) with n = 2^k·m and m odd."""
    halvings = (n & -n).bit_length() - 1
    if halvings > MAX_LEVELS:
        raise LimitError(f"its roots are nested past the limit of {MAX_LEVELS} levels")
    return halvings, n >> halvings
