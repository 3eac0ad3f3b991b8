"""Numbers as C++ programs print them."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache

from unitdisk._kernel import Real

from .values import Numbers, expected

DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")


def whole(text: object, place: str) -> int:
    # A leading zero is refused because some YAML readers take it for octal.
    if not isinstance(text, str) or not re.fullmatch("-?(0|[1-9][0-9]{0,17})", text.strip()):
        raise expected("a whole number", text, place)
    return int(text)


def decimal(text: object, place: str) -> Real:
    """The decimal, digit for digit."""
    return Numbers().number(_checked(text, place), place)


def double(text: object, place: str) -> Real:
    """The shortest decimal of a double that was printed in full. Other text is read as it stands.

    >>> double("0.10000000000000001", ""), double("0.50000000000000001", "") > 0.5
    (Real('1/10'), True)
    """
    if isinstance(text, str) and len(text) < 16 and (short := _short(text)) is not None:
        return short
    digits = _checked(text, place)
    value = float(digits)
    return decimal(repr(value) if Decimal(f"{value:.17g}") == Decimal(digits) else digits, place)


@lru_cache(maxsize=4096)
def _short(text: str) -> Real | None:
    """Parses a number too short to need rounding. It is cached, as logs repeat coordinates."""
    return Real(text) if (match := DECIMAL.fullmatch(text)) and not match[3] else None


def single(text: object, place: str) -> Real:
    """Like `double`, but also for a 32-bit float that was printed in full.

    >>> single("0.40000001", ""), single("0.50000001", "") > 0.5
    (Real('2/5'), True)
    """
    import numpy as np

    digits = _checked(text, place)
    if abs(float(digits)) < 1e38:
        value = np.float32(digits)
        if Decimal(f"{float(value):.8g}") == Decimal(digits):
            return decimal(np.format_float_positional(value, trim="-"), place)
    return double(digits, place)


def _checked(text: object, place: str) -> str:
    if not isinstance(text, str) or not DECIMAL.fullmatch(text.strip()):
        raise expected("a decimal number", text, place)
    return text.strip()
