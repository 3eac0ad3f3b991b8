"""How numbers are spelled in JSON."""

from __future__ import annotations

from collections.abc import Hashable

from unitdisk._kernel import LimitError, Point, Real, parse

# Integers below this survive any JSON reader that uses doubles.
SHORT_INTEGER = 10**15
# Printed text has no powers, so text this short is within every limit of the parser.
_SAFE_LENGTH = 1000


class Numeral(str):
    """The text of a JSON number."""

    __slots__ = ()


class Printer:
    """Spells the numbers of one file, and refuses any that could not be read back."""

    def __init__(self) -> None:
        self._known: dict[Hashable, int | str] = {}

    def number(self, value: Real) -> int | str:
        key = value.spelling()
        if key not in self._known:
            self._known[key] = _spell(value)
        return self._known[key]

    def point(self, point: Point) -> list[int | str]:
        return [self.number(x) for x in point]


def _spell(value: Real) -> int | str:
    text = str(value)
    if len(text) > _SAFE_LENGTH:
        try:
            parse(text)
        except LimitError as error:
            raise LimitError(f"a number could not be read back once written: {error}") from None
    elif text.removeprefix("-").isdigit() and abs(value) < SHORT_INTEGER:
        return int(text)
    return text
