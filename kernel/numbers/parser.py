"""Reads exact numbers from text."""

from ._parsing import parse_terms
from .real import Real, from_terms


def parse(text: str) -> Real:
    """The number that an expression denotes.

    Expressions hold integers, decimals, `+ - * /`, brackets, `sqrt(...)` and `**` with an integer
    exponent; `^`, `√` and `−` are accepted too. Division by zero raises `ZeroDivisionError`. A
    negative root, bad syntax or a limit raises `ValueError`.

    >>> parse("sqrt(13 - 6*sqrt(3))").decimal(5)
    '1.6148'
    >>> parse("√8 − 2^1 * √2").sign()
    0
    """
    return from_terms(parse_terms(text))
