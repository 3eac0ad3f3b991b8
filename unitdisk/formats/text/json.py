"""JSON text to plain data and back, with no number ever rounded."""

from __future__ import annotations

import json
import sys
from collections import Counter
from fractions import Fraction
from typing import Any

from unitdisk._kernel import LimitError, Point, Real

from .numbers import SHORT_INTEGER, Numeral, Printer
from .places import child, fault, quoted

_MAX_LEVELS = 1000
_TOO_DEEP = "the JSON is past the limit of nesting"


def load_json(text: str) -> Any:
    """Parses JSON. Numbers stay as text, so that a later error about one can name its place."""
    repeated: list[tuple[dict[str, Any], str]] = []

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            repeated.append((result, Counter(key for key, _ in pairs).most_common(1)[0][0]))
        return result

    try:
        data = json.loads(text, parse_int=Numeral, parse_float=Numeral, object_pairs_hook=members)
    except json.JSONDecodeError as error:
        if error.msg.startswith("Illegal trailing comma"):
            # From 3.13, Python points at the comma, and before that at the bracket after it.
            error = json.JSONDecodeError("", text, len(text) - len(text[error.pos + 1 :].lstrip()))
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        before, found = text[: error.pos].rstrip()[-1:], text[error.pos : error.pos + 1]
        if before == "," and found in ("]", "}"):
            cause = f"a comma before {found!r}"
        place = f"line {error.lineno}, column {error.colno}"
        raise fault(place, f"not valid JSON: {cause[:1].lower()}{cause[1:]}") from None
    except RecursionError:
        raise LimitError(_TOO_DEEP) from None
    # Python 3.11 stops at its recursion limit. Later versions parse as deep as their stack allows.
    if sys.version_info >= (3, 12) and _too_deep(data):
        raise LimitError(_TOO_DEEP)
    if repeated:
        # Report the last such object: an earlier one may have been dropped as a duplicate.
        owner, key = repeated[-1]
        raise fault(_place_of(owner, data)[:200], f"the key {quoted(key)} is given twice")
    return data


def _too_deep(data: Any) -> bool:
    level = [[data]]
    for _ in range(_MAX_LEVELS):
        contents = (x.values() if isinstance(x, dict) else x for x in level)
        if not (level := [x for items in contents for x in items if type(x) in (list, dict)]):
            return False
    return True


def _place_of(wanted: object, data: Any) -> str:
    waiting = [("", data)]
    while True:
        place, value = waiting.pop()
        if value is wanted:
            return place
        if isinstance(value, dict):
            waiting += [(child(place, key), item) for key, item in value.items()]
        elif isinstance(value, list):
            waiting += [(f"{place}[{i}]", item) for i, item in enumerate(value)]


def dump_json(data: Any) -> str:
    """Deterministic JSON text, with one key, move, point or obstacle a line.

    Points and exact numbers may stand in the data. Short integers become JSON numbers and other
    exact numbers become strings. Floats stay JSON numbers.

    >>> print(dump_json({"radius": Real("1/3"), "starts": [[0, 0], [4, "sqrt(2)"]]}), end="")
    {
      "radius": "1/3",
      "starts": [
        [0, 0],
        [4, "sqrt(2)"]
      ]
    }
    """
    return _lay_out(_plain(data, Printer()), "") + "\n"


def _plain(value: Any, printer: Printer) -> Any:
    if isinstance(value, str) or (isinstance(value, int) and abs(value) < SHORT_INTEGER):
        return value
    if isinstance(value, dict):
        return {str(key): _plain(item, printer) for key, item in value.items()}
    if isinstance(value, list | tuple | Point):
        return [_plain(item, printer) for item in value]
    return printer.number(Real(value)) if isinstance(value, int | Real | Fraction) else value


def _lay_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(k)}: {_lay_out(item, inner)}" for k, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, list | dict) for item in value):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)
