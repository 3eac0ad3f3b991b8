"""Numbers as text: exact expressions, and rounded decimals for people."""

from __future__ import annotations

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal

from gmpy2 import mpq, mpz

from ..runtime.errors import InputError, LimitError
from ._sign import close_rational, compare
from ._terms import Root, Terms, parts

_MAX_RADICAND_LENGTH = 10_000_000


def expression(terms: Terms, printed: dict[Root, str] | None = None) -> str:
    """The sum as text that `parse` reads. The order of its terms is deterministic."""
    printed = {} if printed is None else printed
    rows = []
    for key, c in terms.items():
        n, roots = parts(key)
        for root in roots - printed.keys():
            printed[root] = f"sqrt({expression(root.radicand, printed)})"
            if len(printed[root]) > _MAX_RADICAND_LENGTH:
                raise LimitError("a number is past the limit of 10^7 characters for printing")
        rows.append((sorted(printed[root] for root in roots), n, c))
    text = ""
    for nested, n, c in sorted(rows):
        factors = [f"sqrt({mpz(n)})"] * (n != 1) + nested
        if abs(c.numerator) != 1 or not factors:
            factors.insert(0, str(abs(c.numerator)))
        text += ("-" if c < 0 else "+") + "*".join(factors)
        if c.denominator != 1:
            text += f"/{c.denominator}"
    return text.removeprefix("+") or "0"


def decimal(terms: Terms, digits: int) -> str:
    if digits < 1:
        raise InputError(f"digits must be at least 1, not {digits}")
    q = close_rational(terms, 4 * digits + 32)
    if not q:
        return "0"
    shift = digits + 4 - (q.numerator.num_digits() - q.denominator.num_digits())
    # Every rounding boundary is a whole number of these units. The last digit tells on which
    # side of the nearest whole number the value lies, so that it is rounded only once.
    unit = mpq(10) ** -shift
    nearest = mpz(round(q / unit))
    scaled = 10 * nearest + compare(terms, nearest * unit)
    context = Context(prec=digits, rounding=ROUND_HALF_EVEN, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    value = context.normalize(Decimal(f"{scaled}e{-shift - 1}"))
    return format(value, "f" if -5 <= value.adjusted() < max(digits, 15) else "e")
