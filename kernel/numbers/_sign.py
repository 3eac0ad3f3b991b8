"""The exact sign, enclosures and the inverse of a sum of roots.

Enclosures are integers in fixed point, rounded outwards, so nothing here depends on a
process-wide precision.
"""

from __future__ import annotations

from math import copysign, inf, nan, nextafter, sqrt
from typing import Any

from gmpy2 import isqrt, lcm, mpq, mpz

from ..runtime.errors import InputError
from . import _terms
from ._terms import Root, Terms

_SMALL, _LARGE = 1e-100, 1e100
# The work limit for one sign or one inverse; see `_terms.work_limit`.
MAX_STEPS = 10_000_000


def approximate(terms: Terms) -> tuple[float, float]:
    """A float and a bound on its error, which is infinite or NaN where floats cannot serve.

    A term with k nested roots takes at most 2k + 4 roundings, each within 2^-52 of its result,
    and a sum of n terms takes n more, each within 2^-52 of the sum of the magnitudes. The bound
    is twice that. Monomials are kept within 10^±100, so underflow costs less than 10^-200 a term.
    """
    total = size = 0.0
    roundings = 4
    try:
        for key, c in terms.items():
            if isinstance(key, int):
                value = sqrt(key)
            else:
                value = sqrt(key[0])
                for root in key[1]:
                    value *= root.approximation or _approximate_root(root)
                    roundings += 2
                    if not _SMALL < value < _LARGE:
                        return 0.0, inf
            if value > _LARGE:
                return 0.0, inf
            value *= float(c)
            total += value
            size += abs(value)
    except OverflowError:
        return 0.0, inf
    return total, size * (roundings + len(terms)) * 2.0**-51 + 1e-190


def _approximate_root(root: Root) -> float:
    """The root as a float with a relative error of at most 2^-52, or NaN if that is costly."""
    value = nan
    for precision in (128, 1024):
        low, high = _enclose_root(root, precision)
        if (high - low) << 60 <= low:
            if low.bit_length() - precision < 300 and precision - low.bit_length() < 300:
                value = float(mpq(low, mpz(1) << precision))
            break
    root.approximation = value
    return value


def enclose(terms: Terms, precision: int) -> tuple[Any, Any]:
    """Integers with low ≤ sum·2^precision ≤ high. They close in as the precision grows."""
    if precision > 1024:
        _terms.charge(len(terms) * (precision / 1000) ** 1.25)
    total_low = total_high = mpz(0)
    for key, c in terms.items():
        n, roots = _terms.parts(key)
        low = mpz(1) << precision if n == 1 else isqrt(mpz(n) << 2 * precision)
        high = low if n == 1 else low + 1
        for root in roots:
            root_low, root_high = _enclose_root(root, precision)
            low, high = (low * root_low) >> precision, -((-high * root_high) >> precision)
        if c < 0:
            low, high = high, low
        total_low += low * c.numerator // c.denominator
        total_high -= -high * c.numerator // c.denominator
    return total_low, total_high


def _enclose_root(root: Root, precision: int) -> tuple[Any, Any]:
    cached, low, high = root.enclosure
    if cached >= precision:
        return low >> (cached - precision), -(-high >> (cached - precision))
    low, high = enclose(root.radicand, precision)
    low, high = isqrt(max(low, 0) << precision), isqrt(high << precision) + 1
    root.enclosure = (precision, low, high)
    return low, high


def bounds(terms: Terms, bits: int) -> tuple[Any, Any, int]:
    """An enclosure at most 2^-bits wide, and its precision."""
    precision = max(bits, 0) + 64
    while True:
        low, high = enclose(terms, precision)
        if (high - low).bit_length() <= precision - bits:
            return low, high, precision
        precision *= 2


def floor(terms: Terms) -> int:
    _, high, precision = bounds(terms, 2)
    guess = int(high >> precision)
    return guess - 1 if compare(terms, mpq(guess)) < 0 else guess


def nearest_float(terms: Terms) -> float:
    """The nearest double, with ties to even."""
    if (side := sign(terms)) == 0:
        return 0.0
    bits = 64
    while True:
        low, high, precision = bounds(terms, bits)
        below, above = (float(mpq(end, mpz(1) << precision)) for end in (low, high))
        if below == above:
            return copysign(below, side)
        if nextafter(below, above) == above:
            middle = (mpq(below) + mpq(above)) / 2
            return (float(middle), above, below)[compare(terms, middle)]
        bits *= 4


def as_rational(terms: Terms) -> Any:
    """The value of a sum with terms if that is rational, and otherwise None."""
    # Every monomial is an algebraic integer, so clearing the denominators leaves one, and a
    # rational algebraic integer is an integer.
    denominator = lcm(*(c.denominator for c in terms.values()))
    candidate = mpq(floor(_terms.scale(terms, denominator)), denominator)
    return candidate if compare(terms, candidate) == 0 else None


def close_rational(terms: Terms, bits: int) -> Any:
    """A rational that approximates the sum with a relative error of at most 2^-bits."""
    if terms.keys() == {1}:
        return terms[1]
    if sign(terms) == 0:
        return mpq(0)
    precision = bits + 64
    while True:
        low, high = enclose(terms, precision)
        if (high - low) << bits < min(abs(low), abs(high)):
            return mpq(low, mpz(1) << precision)
        precision *= 2


def _enclosed_sign(terms: Terms, precision: int) -> int:
    """The sign if an enclosure shows it, and otherwise 0."""
    low, high = enclose(terms, precision)
    return 1 if low > 0 else -1 if high < 0 else 0


def sign(terms: Terms) -> int:
    """-1, 0 or 1, exactly."""
    if len(terms) <= 1:
        for c in terms.values():
            return 1 if c > 0 else -1
        return 0
    value, error = approximate(terms)
    if abs(value) > error:
        return 1 if value > 0 else -1
    if result := _enclosed_sign(terms, 192):
        return result
    with _terms.work_limit(MAX_STEPS):
        return _close_sign(terms)


def compare(terms: Terms, q: Any) -> int:
    """The sign of the sum minus a rational."""
    return sign(_terms.subtract(terms, _terms.rational(q)))


def square_root(terms: Terms) -> Terms:
    if (side := sign(terms)) < 0:
        raise InputError("square root of a negative number")
    return _terms.square_root(terms) if side else {}


def _close_sign(terms: Terms) -> int:
    """The sign of a sum that is zero or has cancelled nearly to zero."""
    _terms.charge(20 + 10 * len(terms))
    if all(isinstance(key, int) for key in terms):
        terms, precision, result = _terms.merge_plain_roots(terms), 512, 0
        while terms and not (result := _enclosed_sign(terms, precision)):
            precision *= 4
        return result
    precision, limit = 192, 2 * _terms.bits(terms) + 128 * len(_terms.roots_of(terms))
    while precision < limit:
        precision *= 4
        if result := _enclosed_sign(terms, precision):
            return result
    a, b, c = _terms.split(terms)
    sign_a, sign_b = sign(a), sign(b)
    if sign_a * sign_b >= 0:
        return sign_a or sign_b
    return sign_a * sign(_terms.norm(a, b, c))


def inverse(terms: Terms) -> Terms:
    """1/x for a sum that is known not to be zero."""
    if terms.keys() == {1}:
        return {1: 1 / terms[1]}
    if len(terms) <= 4 and all(isinstance(key, int) for key in terms):
        # The usual case. The inverse has at most 8 independent terms, so no limit is needed.
        return _divide_by_norms(terms)
    with _terms.work_limit(MAX_STEPS):
        return _divide_by_norms(terms)


def _divide_by_norms(terms: Terms) -> Terms:
    """Multiplies the sum by conjugates to get a rational, then divides their product by that."""
    conjugates, divisor = [], _terms.ONE
    while True:
        if len(terms) > 2 and all(isinstance(key, int) for key in terms):
            terms = _terms.merge_plain_roots(terms)
        if terms.keys() == {1}:
            break
        if len(terms) > 4 and len(terms) * _terms.bits(terms) < 1_000_000:
            # Integer coefficients multiply without gcds. Very long ones cost too much to clear.
            content = _terms.content(terms)
            terms, divisor = _terms.scale(terms, 1 / content), divisor * content
        a, b, c = _terms.split(terms)
        norm = _terms.norm(a, b, c)
        if sign(norm) == 0:
            # The conjugate a − b√c is zero, so the sum is 2a.
            terms = _terms.scale(a, 2)
        else:
            conjugates.append(_terms.subtract(_terms.scale(a, 2), terms))
            terms = norm
    # Dividing last keeps long denominators, and their gcds, out of the products.
    product: Terms = conjugates.pop() if conjugates else {1: _terms.ONE}
    for conjugate in reversed(conjugates):
        product = _terms.charged_product(conjugate, product)
    return _terms.charged_product(product, {1: 1 / (divisor * terms[1])})
