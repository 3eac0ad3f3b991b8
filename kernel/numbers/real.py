"""Exact real numbers: the rationals, closed under + − × ÷ and square roots."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import mpq, mpz

from ..runtime.errors import InputError
from . import _foreign, _printing, _sign, _terms
from ._parsing import parse_terms
from ._terms import Terms

Number: TypeAlias = "Real | int | Fraction | float | Decimal | str"

_ZERO = mpq(0)
_MPQ = type(_ZERO)
_HUGE = mpq(10**300)
_new = object.__new__


class Real:
    """An exact real number. Immutable; `==` is mathematical equality, and hashing is refused.

    `Real(x)` takes an int, a `Fraction`, a `Decimal`, a float (meaning its shortest decimal), an
    expression as text, an mpmath number, or a sympy number that square roots can spell.

    >>> Real(2).sqrt() + Real(3).sqrt() == Real("sqrt(5+2*sqrt(6))")
    True
    >>> Real(0.1) + Real(0.2)
    Real('3/10')
    >>> print(1 / (1 + Real(2).sqrt()))
    -1+sqrt(2)
    """

    # A number written as a rational has it in `_q`. Otherwise `_q` is None and `_sum` has a root.
    __slots__ = ("_q", "_sum")
    _q: Any
    _sum: Terms
    __array_ufunc__ = None

    def __new__(cls, value: Any = 0) -> Real:
        if type(value) is Real:
            return value
        if type(value) is int or type(value) is _MPQ:
            return _rational(mpq(value))
        if isinstance(value, str):
            return from_terms(parse_terms(value))
        if (converted := _operand(value)) is not None and not isinstance(value, bool):
            return converted
        if hasattr(value, "_mpf_"):
            return _rational(_foreign.binary_value(value))
        if hasattr(value, "is_Pow"):
            # This loads sympy and FLINT, and is built on `Real`.
            from .symbolic.expressions import to_real

            return to_real(value)
        raise TypeError(f"cannot make a Real from a {type(value).__name__}")

    def __reduce__(self) -> tuple[Any, ...]:
        if self._q is not None:
            return _rational, (self._q,)
        # With the inner roots written first, pickle need not recurse to reach them.
        return _unpickle, (_terms.all_roots(self._sum), self._sum)

    def __deepcopy__(self, memo: object) -> Real:
        return self

    # Arithmetic

    def __add__(self, other: Number) -> Real:
        b = other if type(other) is Real else _operand(other)
        if b is None:
            return NotImplemented
        if self._q is not None and b._q is not None:
            return _rational(self._q + b._q)
        return from_terms(_terms.add(terms_of(self), terms_of(b)))

    __radd__ = __add__

    def __sub__(self, other: Number) -> Real:
        b = other if type(other) is Real else _operand(other)
        if b is None:
            return NotImplemented
        if self._q is not None and b._q is not None:
            return _rational(self._q - b._q)
        return from_terms(_terms.subtract(terms_of(self), terms_of(b)))

    def __rsub__(self, other: Number) -> Real:
        a = _operand(other)
        return NotImplemented if a is None else a - self

    def __mul__(self, other: Number) -> Real:
        b = other if type(other) is Real else _operand(other)
        if b is None:
            return NotImplemented
        if self._q is not None:
            if b._q is not None:
                return _rational(self._q * b._q)
            return from_terms(_terms.scale(b._sum, self._q))
        if b._q is not None:
            return from_terms(_terms.scale(self._sum, b._q))
        return from_terms(_terms.multiply(self._sum, b._sum))

    __rmul__ = __mul__

    def __truediv__(self, other: Number) -> Real:
        b = _operand(other)
        if b is None:
            return NotImplemented
        if b.sign() == 0:
            raise ZeroDivisionError("division by a number that is exactly zero")
        return self * (_rational(1 / b._q) if b._q else from_terms(_sign.inverse(b._sum)))

    def __rtruediv__(self, other: Number) -> Real:
        a = _operand(other)
        return NotImplemented if a is None else a / self

    def __pow__(self, exponent: int) -> Real:
        if not isinstance(exponent, numbers.Integral):
            return NotImplemented
        exponent = int(exponent)
        if exponent < 0:
            return (1 / self) ** -exponent
        if self._q is not None:
            return _rational(_terms.rational_power(self._q, exponent))
        result = _rational(_terms.ONE)
        for digit in f"{exponent:b}":
            _terms.check_power(2 * _terms.bits(terms_of(result)))
            result = result * result * self if digit == "1" else result * result
        return result

    def __neg__(self) -> Real:
        if self._q is not None:
            return _rational(-self._q)
        return from_terms({key: -c for key, c in self._sum.items()})

    def __pos__(self) -> Real:
        return self

    def __abs__(self) -> Real:
        return -self if self.sign() < 0 else self

    def sqrt(self) -> Real:
        """The square root. A negative number raises `ValueError`."""
        return from_terms(_sign.square_root(terms_of(self)))

    # Order

    def sign(self) -> int:
        """-1, 0 or 1, exactly."""
        q = self._q
        if q is None:
            return _sign.sign(self._sum)
        return 1 if q > 0 else -1 if q else 0

    def compare(self, other: Number) -> int:
        """The sign of `self - other`."""
        b = other if type(other) is Real else Real(other)
        if self._q is not None and b._q is not None:
            return 1 if self._q > b._q else -1 if self._q < b._q else 0
        return _sign.sign(_terms.subtract(terms_of(self), terms_of(b)))

    def __eq__(self, other: object) -> bool:
        if type(other) is Real:
            return self is other or self.compare(other) == 0
        if _foreign.not_finite(other) is not None:
            return False
        b = _operand(other)
        return NotImplemented if b is None else self.compare(b) == 0

    def _order(self, other: Number) -> float | None:
        if type(other) is Real:
            return self.compare(other)
        if (special := _foreign.not_finite(other)) is not None:
            return -special
        return None if (b := _operand(other)) is None else self.compare(b)

    def __lt__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._order(other)) is None else sign < 0

    def __le__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._order(other)) is None else sign <= 0

    def __gt__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._order(other)) is None else sign > 0

    def __ge__(self, other: Number) -> bool:
        return NotImplemented if (sign := self._order(other)) is None else sign >= 0

    def __bool__(self) -> bool:
        return self.sign() != 0

    # `Real(0.1)` equals both 0.1 and Fraction(1, 10), whose hashes differ, so no hash can agree.
    __hash__ = None  # type: ignore[assignment]

    def spelling(self) -> Hashable:
        """A hashable key. Equal keys mean equal numbers; equal numbers may differ in key."""
        key: Hashable = self._q if self._q is not None else frozenset(self._sum.items())
        return key

    # Conversion

    def enclosure(self, bits: int = 64) -> Enclosure:
        """Rational bounds at most 2^-bits apart.

        >>> box = Real(2).sqrt().enclosure(200)
        >>> box.low**2 < 2 < box.high**2 and box.width <= Fraction(1, 2**200)
        True
        """
        if self._q is not None:
            return Enclosure(_foreign.to_fraction(self._q), _foreign.to_fraction(self._q))
        low, high, precision = _sign.bounds(self._sum, bits)
        return Enclosure(
            *(_foreign.to_fraction(mpq(end, mpz(1) << precision)) for end in (low, high))
        )

    def approximate(self) -> tuple[float, float]:
        """A quick float, and a proven bound on its error (infinite when there is none)."""
        if self._q is not None and -_HUGE < self._q < _HUGE:
            value = float(self._q)  # one rounding, or an underflow
            return value, abs(value) * 2.0**-52 + 1e-190
        value, error = _sign.approximate(terms_of(self))
        return (value, error) if error < math.inf else (0.0, math.inf)

    def __float__(self) -> float:
        """The nearest double. Too large a number raises `OverflowError`."""
        if self._q is not None:
            return float(self._q)
        return _sign.nearest_float(self._sum)

    def __floor__(self) -> int:
        if self._q is not None:
            return int(self._q.numerator // self._q.denominator)
        return _sign.floor(self._sum)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if self.sign() >= 0 else math.ceil(self)

    __int__ = __trunc__

    def _as_rational(self) -> Any:
        return self._q if self._q is not None else _sign.as_rational(self._sum)

    def is_rational(self) -> bool:
        """Whether the value is rational, however it is written."""
        return self._as_rational() is not None

    def to_fraction(self) -> Fraction:
        """The value as a `Fraction`. An irrational number raises `ValueError`."""
        if (q := self._as_rational()) is None:
            raise InputError(f"{self} is irrational")
        return _foreign.to_fraction(q)

    def to_sympy(self) -> Any:
        """The same number as a sympy expression."""
        return _foreign.to_sympy(terms_of(self))

    _sympy_ = to_sympy

    def to_mpmath(self, digits: int | None = None) -> Any:
        """An `mpf` good to `digits` significant digits (mpmath's working precision by default)."""
        return _foreign.to_mpmath(terms_of(self), digits)

    def decimal(self, digits: int = 6) -> str:
        """The value to `digits` significant digits, at any magnitude.

        >>> Real("sqrt(2)*10**-400").decimal(4)
        '1.414e-400'
        """
        return _printing.decimal(terms_of(self), digits)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else str(self)

    def __str__(self) -> str:
        """Text that `parse` reads back to the same number."""
        return _printing.expression(terms_of(self))

    def __repr__(self) -> str:
        return f"Real('{self}')"

    def _repr_latex_(self) -> str:
        return f"${_foreign.to_latex(terms_of(self))}$"


@dataclass(frozen=True, slots=True)
class Enclosure:
    """Proven rational bounds on a number that may not be a `Real`, such as the length of an arc."""

    low: Fraction
    high: Fraction

    @property
    def width(self) -> Fraction:
        return self.high - self.low

    def __float__(self) -> float:
        return float((self.low + self.high) / 2)

    def __add__(self, other: Enclosure) -> Enclosure:
        return Enclosure(self.low + other.low, self.high + other.high)

    def __contains__(self, value: Number) -> bool:
        return self.low <= Real(value) <= self.high


def sqrt(value: Number) -> Real:
    """The exact square root of anything that `Real` takes."""
    return Real(value).sqrt()


def leading_place(x: Real) -> Real:
    """The power of ten of the first digit of a positive number, once that is rounded to six digits.

    >>> leading_place(Real("0.035")), leading_place(Real(100))
    (Real('1/100'), Real('100'))
    """
    return Real(10) ** Decimal(x.decimal()).adjusted()


def located(x: Real, digits: int = 9) -> str:
    """Formats a time or coordinate, with enough digits that a large offset hides no detail.

    >>> located(Real("1700000002.8125")), located(Real("1/3"))
    ('1700000002.8125', '0.333333333')
    """
    whole = math.floor(abs(x))
    return x.decimal(max(digits, len(str(whole)) + 6) if whole < 10**30 else digits)


def sum_of(values: Iterable[Real]) -> Real:
    """The sum, in linear time. The built-in `sum` copies every root so far at each step."""
    total: Terms = {}
    for value in values:
        for key, c in terms_of(value).items():
            total[key] = total.get(key, _ZERO) + c
    return from_terms({key: c for key, c in total.items() if c})


def sum_of_products(a: Real, b: Real, c: Real, d: Real) -> Real:
    """a·b + c·d, which is most of the work in geometry."""
    if a._q is None or b._q is None or c._q is None or d._q is None:
        return from_terms(
            _terms.sum_of_products(terms_of(a), terms_of(b), terms_of(c), terms_of(d))
        )
    return _rational(a._q * b._q + c._q * d._q)


def terms_of(x: Real) -> Terms:
    q = x._q
    return x._sum if q is None else {1: q} if q else {}


def from_terms(terms: Terms) -> Real:
    x = _new(Real)
    if not terms:
        x._q = _ZERO
    elif len(terms) == 1 and 1 in terms:
        x._q = terms[1]
    else:
        x._q, x._sum = None, terms
    return x


def _rational(q: Any) -> Real:
    x = _new(Real)
    x._q = q
    return x


def _unpickle(roots: object, terms: Terms) -> Real:
    return from_terms(terms)


def _operand(value: object) -> Real | None:
    """Python's and NumPy's numbers as a `Real`; None for anything else."""
    if isinstance(value, Real):
        return value
    if isinstance(value, int):
        return _rational(mpq(value))
    q = _foreign.to_rational(value)
    return None if q is None else _rational(q)
