"""What a table's header says: which cell of a row holds which column, and in what unit."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .extras import is_idle, may_matter
from .places import fault, quoted

_TIME_UNITS = {
    spelling: unit
    for unit, spellings in {
        "s": "s sec secs second seconds",
        "ms": "ms msec msecs millis millisec millisecond milliseconds",
        "us": "us µs μs usec usecs micros microsec microsecond microseconds",
        "ns": "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds",
    }.items()
    for spelling in spellings.split()
}
_SUFFIXES = "|".join([*_TIME_UNITS, "m|cm|mm|km|ft|rad|deg|px"])
_UNIT = re.compile(rf"[(\[]([a-zµμ°/]{{1,12}})[)\]]$|(?<=[a-z])[_ ]({_SUFFIXES})$")
# Where several columns could be one of these, the name that comes first in `names` wins.
_RANKED = ("robot", "time")


class Row(NamedTuple):
    place: str
    cells: list[str]


class Layout(NamedTuple):
    """`positions` gives the cell of each column that is read, in rising order.

    `titles` are the header's cells, if they are known. `unknown` are the positions of the titles
    that mean nothing to us, and `outranked` those of a second clock or a second kind of id.
    """

    positions: dict[str, int]
    titles: Sequence[str] = ()
    unknown: Sequence[int] = ()
    outranked: Sequence[int] = ()

    @staticmethod
    def in_order(columns: Sequence[str]) -> Layout:
        return Layout({column: k for k, column in enumerate(columns)}, columns)

    def title(self, column: str) -> str:
        return self.titles[self.positions[column]] if column in self.positions else ""

    def pick(self, row: Row, delimiter: str) -> Row:
        """The cells to read. Cells beyond the header are kept, for the caller to refuse."""
        kept, width = self.positions.values(), len(self.titles)
        # Between spaces an empty cell cannot be seen, so the cells after it would shift.
        if delimiter == " " and len(row.cells) < width and max(kept) >= len(kept):
            cause = f"{len(row.cells)} values under a header of {width} words"
            raise fault(
                row.place, f"{cause}; give each column one word, or name them with --columns"
            )
        cells = [cell for k, cell in enumerate(row.cells) if k >= width or k in kept]
        while cells and not cells[-1]:
            cells.pop()
        return Row(row.place, cells)

    def notes(self) -> list[str]:
        unused = sorted([*self.unknown, *self.outranked])
        return [f"the column {quoted(self.titles[k])} is not used" for k in unused]

    def length_unit(self, columns: Sequence[str], place: str) -> str:
        """The one unit that the titles of these columns state, or "". Nothing is converted."""
        units = {unit: title for c in columns if (unit := unit_of(title := self.title(c)))}
        if len(units) > 1:
            titles = " and ".join(map(quoted, units.values()))
            raise fault(place, f"{titles} are in different units; convert them to one")
        return next(iter(units), "")


def unit_note(unit: str) -> list[str]:
    """A note for lengths in a unit that the radius is unlikely to be given in."""
    if unit in ("", "m", "meter", "meters", "metre", "metres"):
        return []
    return [f"lengths are in {unit} and are not converted, so the radius and any map must be too"]


def layout_of(header: Row, names: Mapping[str, str], expected: str) -> Layout:
    """Finds the columns in a header. `names` maps each `spelling` of a title to its column.

    An unknown column is ignored. If it may hold a size or a coordinate, it is refused with an error
    that lists the `expected` columns.
    """
    cells, rank = header.cells, list(names).index
    # A column with no name at the left is a margin, or the row numbers of pandas and R.
    margin = next((k for k, cell in enumerate(cells) if not is_unnamed(cell)), len(cells))
    chosen: dict[str, int] = {}
    unknown, outranked = [], []
    for k, cell in list(enumerate(cells))[margin:]:
        if (column := names.get(spelling(cell))) is None:
            idle = is_idle(_UNIT.sub("", cell))
            if not idle and (may_matter(cell) or not cell):
                cause = f"expected the columns {expected}; {quoted(cell)} is none of them"
                cause += " (delete it, or call it 'notes' to have it passed over)"
                raise fault(header.place, cause)
            unknown += [] if idle else [k]
        elif column not in chosen:
            chosen[column] = k
        elif column in _RANKED and spelling(cell) != spelling(cells[chosen[column]]):
            rivals = sorted((k, chosen[column]), key=lambda n: rank(spelling(cells[n])))
            chosen[column] = rivals[0]
            outranked.append(rivals[1])
        else:
            raise fault(header.place, f"{quoted(cell)} is a second column for {column}")
    return Layout(dict(sorted(chosen.items(), key=lambda x: x[1])), cells, unknown, outranked)


def spelling(title: str) -> str:
    """A title in lower case, with only its letters and digits, and without its unit.

    >>> spelling("Pos_X [mm]"), unit_of("Pos_X [mm]"), unit_of("timeMillis")
    ('posx', 'mm', 'ms')
    """
    return re.sub(r"[\W_]", "", _UNIT.sub("", _lowered(title)))


def unit_of(title: str) -> str:
    found = _UNIT.search(_lowered(title))
    unit = found[1] or found[2] if found else ""
    return _TIME_UNITS.get(unit, unit)


def is_unnamed(title: str) -> bool:
    return re.fullmatch("|unnamed0|indexlevel[0-9]", spelling(title)) is not None


def _lowered(title: str) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z])", "_", title)
    return spaced.lower().replace("(x)", "x").replace("(y)", "y")
