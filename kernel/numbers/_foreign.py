"""Conversion to and from other types of number. sympy's expressions are read in `symbolic`.

No library is imported until a number is asked for in its type.
"""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..runtime.errors import InputError
from ._parsing import parse_terms
from ._sign import close_rational
from ._terms import Terms, parts, rational_power

_NUMPY_FLOATS = ("float16", "float32", "longdouble")


def to_rational(value: object) -> Any:
    """Python's and NumPy's numbers as an `mpq`; None for anything else."""
    if isinstance(value, numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, float) and math.isfinite(value):
        short = value.is_integer() and abs(value) < 2.0**53
        return mpq(int(value)) if short else mpq(repr(float(value)))
    if isinstance(value, float | Decimal) or type(value).__name__ in _NUMPY_FLOATS:
        if not_finite(value) is not None:
            raise InputError(f"{value} is not a finite number")
        return parse_terms(str(value)).get(1, mpq(0))
    return None


def binary_value(value: Any) -> Any:
    """The exact value of a float of mpmath, sympy or gmpy2, as an `mpq`."""
    if callable(value) and hasattr(value, "name"):
        # mpmath's `pi` and its like round themselves to the working precision.
        raise InputError(f"{value.name} is a constant of mpmath, not an exact number")
    negative, mantissa, exponent, size = value._mpf_
    if size < 0 or (not mantissa and float(value) != 0):
        raise InputError(f"{value} is not a finite number")
    unit = rational_power(mpq(1, 2) if exponent < 0 else mpq(2), abs(int(exponent)))
    return unit * (-int(mantissa) if negative else int(mantissa))


class _LowestTerms(NamedTuple):
    """Passes a reduced fraction to `Fraction`, which then skips its quadratic-time gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def to_fraction(q: Any) -> Fraction:
    reduced: Any = _LowestTerms(int(q.numerator), int(q.denominator))
    return Fraction(reduced)


def not_finite(value: Any) -> float | None:
    """An infinity or NaN of any floating type as a float; None for anything else."""
    if type(value) is int:
        return None
    if isinstance(value, Decimal):
        return math.nan if value.is_nan() else float(value) if value.is_infinite() else None
    if isinstance(value, float) or type(value).__name__ in _NUMPY_FLOATS:
        return None if abs(value) < math.inf else float(value)
    return None


def to_sympy(terms: Terms) -> Any:
    import sympy

    total = []
    for key, c in terms.items():
        n, roots = parts(key)
        factors = [sympy.sqrt(to_sympy(root.radicand)) for root in roots]
        coefficient = sympy.Rational(int(c.numerator), int(c.denominator))
        total.append(sympy.Mul(coefficient, sympy.sqrt(n), *factors))
    return sympy.Add(*total)


def to_latex(terms: Terms) -> str:
    import sympy

    return str(sympy.latex(to_sympy(terms)))


def to_mpmath(terms: Terms, digits: int | None) -> Any:
    import mpmath

    wanted = mpmath.mp.prec if digits is None else mpmath.libmp.dps_to_prec(digits)
    value = close_rational(terms, wanted + 8)
    rounded = mpmath.libmp.from_rational(value.numerator, value.denominator, wanted, "n")
    return mpmath.mp.make_mpf(rounded)
