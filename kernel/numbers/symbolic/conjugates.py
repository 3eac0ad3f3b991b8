"""Rational polynomials whose roots are sums, products or powers of other polynomials' roots.

They are found from the power sums of the roots, by Newton's identities. All polynomials here are
FLINT's `fmpq_poly`.
"""

from __future__ import annotations

from math import factorial
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly

from ...runtime.errors import LimitError
from ...runtime.limits import check_time
from .._terms import charge

Poly: TypeAlias = Any

MAX_DEGREE = 512
MAX_COEFFICIENT_BITS = 50_000
X = fmpq_poly([0, 1])


def check_size(degree: int, bits: int = 0) -> None:
    """Counts the work on a polynomial that is about to be made, and refuses too large a one."""
    if degree > MAX_DEGREE:
        raise LimitError(f"it needs a polynomial past the limit of degree {MAX_DEGREE}")
    if bits > MAX_COEFFICIENT_BITS:
        raise LimitError(
            f"it needs a polynomial past the limit of {MAX_COEFFICIENT_BITS:,} bits a coefficient"
        )
    charge(degree * degree * (1 + bits / 1000))
    check_time()


def bits_of(f: Poly) -> int:
    return int(f.numer().height_bits())


def sums(f: Poly, g: Poly) -> Poly:
    """Its roots are a + b, for each root a of f and b of g."""
    n = _degree_of_pairs(f, g)
    return _with_power_sums(_of_sums(_power_sums(f, n), _power_sums(g, n)))


def products(f: Poly, g: Poly) -> Poly:
    """Its roots are a·b, for each root a of f and b of g."""
    n = _degree_of_pairs(f, g)
    pairs = zip(_power_sums(f, n), _power_sums(g, n), strict=True)
    return _with_power_sums([a * b for a, b in pairs])


def powers(f: Poly, exponent: int) -> Poly:
    """Its roots are those of f, raised to a positive exponent."""
    check_size(f.degree(), bits_of(f) * exponent)
    check_size(f.degree(), f.degree() * exponent)
    return _with_power_sums(_power_sums(f, f.degree() * exponent)[::exponent])


def pair_sums(f: Poly) -> Poly:
    """Its roots are a + b, for each unordered pair of different roots of f."""
    single = _power_sums(f, _degree_of_own_pairs(f))
    ordered = _of_sums(single, single)
    return _with_power_sums([(ordered[k] - 2**k * p) / 2 for k, p in enumerate(single)])


def squared_differences(f: Poly) -> Poly:
    """Its roots are (a − b)², for each unordered pair of different roots of f."""
    single = _power_sums(f, 2 * _degree_of_own_pairs(f))
    ordered = _of_sums(single, [(-1) ** k * p for k, p in enumerate(single)])
    return _with_power_sums([p / 2 for p in ordered[::2]])


def composed(f: Poly, inner: Poly) -> Poly:
    """Its roots are the numbers that `inner` maps to a root of f."""
    check_size(f.degree() * inner.degree(), bits_of(f) + f.degree() * bits_of(inner))
    return f(inner)


def irreducible_factors(f: Poly) -> list[Poly]:
    check_size(f.degree(), bits_of(f))
    return [factor for factor, _ in f.factor()[1]]


def _degree_of_pairs(f: Poly, g: Poly) -> int:
    degree = int(f.degree() * g.degree())
    check_size(degree, f.degree() * bits_of(g) + g.degree() * bits_of(f))
    return degree


def _degree_of_own_pairs(f: Poly) -> int:
    degree = int(f.degree() * (f.degree() - 1) // 2)
    check_size(degree, 2 * f.degree() * bits_of(f))
    return degree


def _power_sums(f: Poly, last: int) -> list[Any]:
    """The sums of the roots' powers from 0 to `last`. They are the coefficients of f′/f in 1/x."""
    quotient = f.derivative().left_shift(last + 1) // f
    return [quotient[last - k] for k in range(last + 1)]


def _of_sums(first: list[Any], second: list[Any]) -> list[Any]:
    """The power sums of all a + b from those of the a and the b, by the binomial theorem."""
    a, b = (fmpq_poly([p / factorial(k) for k, p in enumerate(ps)]) for ps in (first, second))
    product = a * b
    return [product[k] * factorial(k) for k in range(len(first))]


def _with_power_sums(power_sums: list[Any]) -> Poly:
    """The monic polynomial of degree n whose roots have these sums of powers 1 to n."""
    coefficients = [fmpq(1)]
    for k in range(1, len(power_sums)):
        check_time()
        coefficients.append(-sum(c * power_sums[k - i] for i, c in enumerate(coefficients)) / k)
    return fmpq_poly(coefficients[::-1])
