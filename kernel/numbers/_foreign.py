"""Conversion to and from sympy and mpmath. Neither is imported until it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any, TypeVar

from ..runtime.errors import InputError
from ._sign import close_rational
from ._terms import Terms, parts

R = TypeVar("R")


def convert(value: Any, real: Callable[[Any], R]) -> R:
    """Converts a sympy or mpmath number, calling the constructor `real` on its parts."""
    return real(_combined(value, real))


def _combined(value: Any, real: Callable[[Any], Any]) -> Any:
    if hasattr(value, "_mpf_"):
        if callable(value) and hasattr(value, "name"):
            # mpmath's `pi` and its like round themselves to the working precision.
            raise InputError(f"{value.name} is a constant of mpmath, not an exact number")
        negative, mantissa, exponent, size = value._mpf_
        if size < 0 or (not mantissa and float(value) != 0):
            raise InputError(f"{value} is not a finite number")
        return real(-int(mantissa) if negative else int(mantissa)) * real(2) ** int(exponent)
    if not hasattr(value, "is_Pow"):
        raise TypeError(f"cannot make a Real from a {type(value).__name__}")
    if value.is_Add:
        return sum(map(real, value.args), real(0))
    if value.is_Mul:
        return prod(map(real, value.args), start=real(1))
    if value.is_Pow and value.exp.is_Rational and value.exp.q.bit_count() == 1:
        base = real(value.base)
        for _ in range(value.exp.q.bit_length() - 1):
            base = base.sqrt()
        return base ** int(value.exp.p)
    raise InputError(f"{value} is not built from rationals and square roots")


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
