"""What a table's columns are called, and the numbers in them.

A cell is refused if a spreadsheet may have meant another value by it.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from .header import Row
from .places import fault, quoted

_BODIES = ("robot", "agent", "vehicle", "drone", "uav", "agv", "bot", "track", "object")
ROBOT_NAMES = (
    *(body + suffix for body in _BODIES for suffix in ("", "id", "name", "index", "idx", "no")),
    *("id", "name", "label"),
)
AXIS_NAMES = {
    spelling: axis
    for axis in "xyz"
    for word in ("", "p", "pos", "position", "coord", "coordinate", "center", "centre", "pose")
    for spelling in (word + axis, axis + word)
} | {
    f"{prefix}position{axis}": axis
    for axis in "xyz"
    for prefix in ("pose", "posepose", "fieldpose", "fieldposepose")
}

SUMMARY = re.compile(r"((grand |sub)?totals?|sum|summe|average|mean):?", re.IGNORECASE)

_FRACTIONAL = re.compile(r"[-+−]?[0-9]*([.,])[0-9]+([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# These would parse as expressions, but with a value that their author did not mean.
_DISGUISES = {
    re.compile(r"[0-9]{4}([-/])[0-9]{1,2}\1[0-9]{1,2}|([0-9]{1,2}[-/]){2}[0-9]{2,4}"): "a date",
    re.compile(r"\( *[0-9.,]+ *\)"): "an accountant's negative number",
    re.compile(r"[0-9.,]+-"): "a number with its sign at the end",
}
_NAMES = {".": "point", ",": "comma"}


class DecimalMarks:
    """The decimal marks of one table, which are judged together once all its rows are seen."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, str]] = {}
        self._never_thousands: set[str] = set()

    def with_points(self, row: Row, numeric: Collection[int]) -> Row:
        """The row, with a point for each decimal comma in the `numeric` columns."""
        cells = list(row.cells)
        for k, cell in enumerate(cells):
            if k not in numeric or cell.isdigit():
                continue
            if match := _FRACTIONAL.fullmatch(cell):
                self._first.setdefault(match[1], (row.place, cell))
                if match[1] not in self._never_thousands and not _THOUSANDS.fullmatch(cell):
                    self._never_thousands.add(match[1])
                cells[k] = cell.replace(",", ".")
            else:
                _refuse_disguise(row.place, cell)
        return Row(row.place, cells)

    def judge(self, delimiter: str) -> None:
        if len(self._first) > 1:
            (place, cell), (other_place, other) = self._first[","], self._first["."]
            cause = f"{quoted(cell)} has a comma, but {quoted(other)} in {other_place} has a point"
            raise fault(place, f"{cause}; use one decimal mark, and no mark for thousands")
        unusual = "." if delimiter == ";" else ","
        if unusual in self._first and unusual not in self._never_thousands:
            place, cell = self._first[unusual]
            cause = f"the {_NAMES[unusual]} in {quoted(cell)} may mark decimals or thousands"
            raise fault(place, f"{cause}; write {cell}0 or {cell.replace(unusual, '')}")


def with_decimal_points(rows: Sequence[Row], numeric: Collection[int], delimiter: str) -> list[Row]:
    """The rows of a whole table, with a point for each decimal comma in the `numeric` columns."""
    marks = DecimalMarks()
    found = [marks.with_points(row, numeric) for row in rows]
    marks.judge(delimiter)
    return found


def settles_points(rows: Sequence[Row], numeric: Collection[int]) -> bool:
    """Whether some cell, such as 2.5, shows that a point marks decimals and not thousands."""
    cells = (cell for row in rows for k, cell in enumerate(row.cells) if k in numeric)
    return any("." in cell and not _THOUSANDS.fullmatch(cell) for cell in cells)


def _refuse_disguise(place: str, cell: str) -> None:
    for pattern, what in _DISGUISES.items():
        if pattern.fullmatch(cell):
            raise fault(place, f"{quoted(cell)} looks like {what}; write it as a plain number")
