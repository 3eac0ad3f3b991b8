"""Numbers in a table's cells. What a spreadsheet may have meant otherwise is refused."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ._places import fault, quoted
from ._table import Row

_FRACTIONAL = re.compile(r"[-+−]?[0-9]*([.,])[0-9]+([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Each of these is also an expression, with another value.
_DISGUISES = {
    re.compile(r"[0-9]{4}([-/])[0-9]{1,2}\1[0-9]{1,2}|([0-9]{1,2}[-/]){2}[0-9]{2,4}"): "a date",
    re.compile(r"\( *[0-9.,]+ *\)"): "an accountant's negative number",
    re.compile(r"[0-9.,]+-"): "a number with its sign at the end",
}
_NAMES = {".": "point", ",": "comma"}


def with_decimal_points(rows: Sequence[Row], numeric: Collection[int], delimiter: str) -> list[Row]:
    """The rows, with a point for each decimal comma in the `numeric` columns."""
    marked: dict[str, list[tuple[str, str]]] = {".": [], ",": []}
    for row in rows:
        for cell in (cell for k, cell in enumerate(row.cells) if k in numeric):
            if match := _FRACTIONAL.fullmatch(cell):
                marked[match[1]].append((row.place, cell))
            elif not cell.isdigit():
                _refuse_disguise(row.place, cell)
    if marked["."] and marked[","]:
        (place, cell), (other_place, other) = marked[","][0], marked["."][0]
        cause = f"{quoted(cell)} has a comma, but {quoted(other)} in {other_place} has a point"
        raise fault(place, f"{cause}; use one decimal mark, and no mark for thousands")
    unusual = "." if delimiter == ";" else ","
    if marked[unusual] and all(_THOUSANDS.fullmatch(cell) for _, cell in marked[unusual]):
        place, cell = marked[unusual][0]
        cause = f"the {_NAMES[unusual]} in {quoted(cell)} may mark decimals or thousands"
        raise fault(place, f"{cause}; write {cell}0 or {cell.replace(unusual, '')}")
    points = {cell: cell.replace(",", ".") for _, cell in marked[","]}
    return [Row(row.place, [points.get(cell, cell) for cell in row.cells]) for row in rows]


def _refuse_disguise(place: str, cell: str) -> None:
    for pattern, what in _DISGUISES.items():
        if pattern.fullmatch(cell):
            raise fault(place, f"{quoted(cell)} looks like {what}; write it as a plain number")
