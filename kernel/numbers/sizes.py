"""How large numbers are as written, which tells what exact arithmetic on them will cost."""

from __future__ import annotations

from typing import NamedTuple

from . import _terms
from .real import Real, terms_of


class Size(NamedTuple):
    """The written size of some numbers: their distinct products of roots, and longest integer."""

    roots: int
    bits: int


def size_of(*numbers: Real) -> Size:
    sums = [terms_of(x) for x in numbers]
    sums += [root.radicand for root in _terms.all_roots(*sums)]
    roots = {key for terms in sums for key in terms if key != 1}
    return Size(len(roots), max(map(_terms.bits, sums), default=0))


def count_terms(x: Real) -> int:
    """The terms of the sum as written. A rational has one."""
    return len(terms_of(x)) or 1
