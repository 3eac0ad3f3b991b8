"""Numbers as text: exact expressions, and rounded decimals for people."""

from __future__ import annotations

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import TYPE_CHECKING

from gmpy2 import mpq, mpz

from ._terms import Root, Terms, parts
from .errors import LimitError

if TYPE_CHECKING:
    from .real import Real

_MAX_RADICAND_LENGTH = 10_000_000


def expression(terms: Terms, printed: dict[Root, str] | None = None) -> str:
    """The sum in the plain grammar. The order of terms depends on the sum alone."""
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


def decimal(x: Real, digits: int) -> str:
    if x.sign() == 0:
        return "0"
    bits = 4 * digits + 16
    while (box := x.enclosure(bits)).width * 10 ** (digits + 4) > min(abs(box.low), abs(box.high)):
        bits *= 2
    q = mpq(box.low.numerator, box.low.denominator)
    shift = digits + 6 - (q.numerator.num_digits() - q.denominator.num_digits())
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    value = context.normalize(Decimal(f"{mpz(q * mpq(10) ** shift)}e{-shift}"))
    return format(value, "f" if -5 <= value.adjusted() < max(digits, 15) else "e")
