"""Checked values out of JSON data. Every function takes the place to name in its errors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from unitdisk._kernel import InputError, Point, Real, Turn, parse

from .extras import similar
from .numbers import SHORT_INTEGER, Numeral
from .places import child, fault, quoted

T = TypeVar("T")


def expected(what: str, value: object, place: str) -> InputError:
    """The error for a value of the wrong kind."""
    return fault(place, f"expected {what}, found {_describe(value)}")


def _describe(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, Numeral):
        return "the number " + quoted(value).strip("'")
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, int | float):
        return "a number"
    return "an object" if isinstance(value, dict) else f"a {type(value).__name__}"


def fields(
    value: object, place: str, required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Any]:
    """An object with all the required keys and no unknown one."""
    if not isinstance(value, dict):
        raise expected("an object", value, place)
    for key in value:
        if key not in required and key not in optional:
            raise fault(place, _unknown_key(str(key), [*required, *optional]))
    for key in required:
        if key not in value:
            raise fault(place, f"the key {key!r} is missing")
    return value


def _unknown_key(key: str, known: list[str]) -> str:
    near = similar(key, known)
    hint = f"did you mean {near!r}?" if near else f"the keys are {', '.join(known)}"
    return f"unknown key {quoted(key)}; {hint}"


def items(value: object, place: str) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise expected("a list", value, place)
    return value


def each(read: Callable[[Any, str], T], value: object, place: str) -> list[T]:
    """A list, with `read` applied to every item and its place."""
    return [read(item, f"{place}[{i}]") for i, item in enumerate(items(value, place))]


def turn(value: object, place: str) -> Turn:
    if value not in ("ccw", "cw"):
        raise expected('"ccw" or "cw"', value, child(place, "turn"))
    return "ccw" if value == "ccw" else "cw"


class Numbers:
    """Reads the numbers of one file, parsing each distinct text once."""

    def __init__(self) -> None:
        self._known: dict[str, Real] = {}

    def number(self, value: object, place: str) -> Real:
        try:
            if not isinstance(value, str):
                return Real(value)
            if (known := self._known.get(value)) is None:
                known = self._known[value] = parse(value)
            return known
        except TypeError:
            raise expected("a number", value, place) from None
        except (ValueError, ZeroDivisionError) as error:
            raise fault(place, error) from None

    def point(self, value: object, place: str) -> Point:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise expected("a point [x, y]", value, place)
        return Point(self.number(value[0], place + "[0]"), self.number(value[1], place + "[1]"))

    def robot(self, value: object, place: str) -> int:
        if isinstance(value, str) and len(value) < 10 and value.isascii() and value.isdigit():
            return int(value)
        number = self.number(value, place)
        if not 0 <= number < SHORT_INTEGER or number != int(number):
            raise fault(place, f"expected a robot's index (0, 1, 2, ...), found {number.decimal()}")
        return int(number)
