"""A table of waypoints, from its header and its cells to a trace. Every source shares this."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

from unitdisk._kernel import InputError

from ..kinds import PlanFormat
from ..long_tracks import FEW_ROWS
from ..options import Options
from ..text.cells import settles_points, with_decimal_points
from ..text.document import Document
from ..text.files import LARGE_BYTES
from ..text.header import Layout, Row, unit_note, unit_of
from ..text.printed import DECIMAL
from ..text.table import DELIMITERS, Sheet, looks_like_table, read_sheet
from ..tracks import Trace
from .clock import Clock
from .columns import EXPECTED, find_columns, names_for, possible_robots
from .rows import (
    cell_at,
    cell_of,
    distinct,
    has_dates,
    may_tell_robots,
    numeric_cells,
    trace_from_columns,
    trace_from_rows,
)

TABLE_OPTIONS = ("interpolate", "columns", "time_unit")
# Past this size, loading compiled code takes less time than reading row by row.
_COMPILED_BYTES = 2**20
# A shorter table that is read as columns has only this many rows looked at one by one.
_SAMPLE_ROWS = 50

# Whole columns by name, and the place of each row.
Columns: TypeAlias = tuple[dict[str, Any], Callable[[int], str]]


class Wanted(NamedTuple):
    """The columns `at` some positions among `width`. Those in `as_text` are bytes, not numbers."""

    at: Mapping[int, str]
    width: int
    as_text: Collection[str]
    first_rows: list[Row]


def read_waypoints(document: Document, options: Options, few: int = FEW_ROWS) -> Trace:
    """The trace of a table in text. With less than a `few` rows, they all become objects."""
    expected = None if options.columns else f"{EXPECTED}, unless --columns names others"
    sheet = read_sheet(document.opening, names_for(options), expected)
    size = len(document.text) if document.stamp is None else document.stamp.size

    def all_rows() -> Iterator[Row]:
        yield from read_sheet(document.text, names_for(options), expected).rows

    if document.stamp is not None:
        opening = list(islice(sheet.rows, FEW_ROWS))
        sheet = sheet._replace(rows=chain(opening, islice(all_rows(), len(opening), None)))

    def whole_columns(wanted: Wanted) -> Columns | None:
        from ..text.columns import read_columns

        if size > LARGE_BYTES and sheet.delimiter in DELIMITERS:
            return None
        # Between semicolons, 1.200 on any later line might mean 1200.
        numeric = [k for k, name in wanted.at.items() if name not in wanted.as_text]
        unsure = sheet.delimiter == ";" and not settles_points(wanted.first_rows, numeric)
        if unsure and re.search(r"\.[0-9]{3}\b", document.text):
            return None
        at = {k + sheet.margin: name for k, name in wanted.at.items()}
        line, width = int(wanted.first_rows[0].place.split()[-1]), wanted.width + sheet.margin
        found = read_columns(document.text, line, sheet.delimiter, at, width, wanted.as_text)
        return found and (found[0], lambda row: f"line {found[1][row]}")

    def in_blocks(
        layout: Layout, suspects: Mapping[int, bool], first: Row, clock: Clock
    ) -> Trace | None:
        from .large import read_large

        return read_large(document, sheet, layout, suspects, first, clock)

    compiled = size > _COMPILED_BYTES and sheet.delimiter in DELIMITERS
    if size <= _COMPILED_BYTES and document.opening.count("\n") > FEW_ROWS + _SAMPLE_ROWS:
        few = min(few, _SAMPLE_ROWS)
    return trace_of_sheet(
        sheet, whole_columns, options, document.note, in_blocks if compiled else None, few
    )


def trace_of_sheet(
    sheet: Sheet,
    whole_columns: Callable[[Wanted], Columns | None],
    options: Options,
    note: Callable[[str], None],
    in_blocks: Callable[[Layout, Mapping[int, bool], Row, Clock], Trace | None] | None = None,
    few: int = FEW_ROWS,
) -> Trace:
    """A long table is read as `whole_columns`, or else `in_blocks`, or else row by row."""
    first_rows = list(islice(sheet.rows, few))
    layout, assumed = find_columns(sheet.header, next(iter(first_rows), None), options)
    place = sheet.header.place if sheet.header else ""
    # A header's units still count when the user names the columns.
    fits = sheet.header is not None and len(sheet.header.cells) == len(layout.titles)
    titled = layout._replace(titles=sheet.header.cells) if sheet.header and fits else layout
    length_unit, unusable_z = titled.length_unit(("x", "y", "radius"), place), ""
    try:
        length_unit = titled.length_unit(("x", "y", "z", "radius"), place)
    except InputError as error:
        unusable_z = f"{error}, or drop z with --from-above"
    if possible_robots(layout):
        first_rows += islice(sheet.rows, FEW_ROWS - len(first_rows))
    suspects = [k for k in possible_robots(layout) if _may_be_ids(first_rows, k)]
    clock, trace = Clock(options.time_unit), None
    if len(first_rows) >= few and "time" in layout.positions:
        # Any fault is left for the rows to name.
        with suppress(InputError):
            trace = _by_columns(whole_columns, layout, suspects, first_rows, sheet, clock)
        if trace is None and in_blocks is not None:
            counts = {k: len({cell_of(row, k) for row in first_rows} - {""}) > 1 for k in suspects}
            trace = in_blocks(layout, counts, first_rows[0], clock := Clock(options.time_unit))
    if trace is None:
        rows, clock = [*first_rows, *sheet.rows], Clock(options.time_unit)
        for k in suspects:
            cells = [cell_of(row, k) for row in rows]
            _refuse_if_robots(layout, k, set(cells), len(cells), place)
        trace = trace_from_rows(list(layout.positions), _picked(rows, layout, sheet), clock)
    for text in (*layout.notes(), *unit_note(length_unit), *_unit_conflict(titled, options)):
        note(text)
    return replace(
        trace,
        assumed=tuple(layout.titles) if assumed else (),
        columns_given=bool(options.columns),
        units=(clock.unit_in(titled.title("time")), length_unit),
        unusable_z=unusable_z,
    )


def _picked(rows: list[Row], layout: Layout, sheet: Sheet) -> list[Row]:
    """The cells that are read, with decimal points. A row with none of them is a remark."""
    picked = [found for row in rows if (found := layout.pick(row, sheet.delimiter)).cells]
    return with_decimal_points(picked, numeric_cells(layout, rows), sheet.delimiter)


def _by_columns(
    whole_columns: Callable[[Wanted], Columns | None],
    layout: Layout,
    suspects: list[int],
    first_rows: list[Row],
    sheet: Sheet,
    clock: Clock,
) -> Trace | None:
    _picked(first_rows, layout, sheet)
    at = {k: column for column, k in layout.positions.items()} | {k: str(k) for k in suspects}
    as_text = {"nanosec", *map(str, suspects)}
    robots = {cell_of(row, layout.positions.get("robot")) for row in first_rows}
    numbered = all(DECIMAL.fullmatch(cell) and not re.match("0[0-9]", cell) for cell in robots)
    if not numbered or len(first_rows) < FEW_ROWS:
        as_text.add("robot")
    if clock.unit not in (None, "s") or "nanosec" in layout.positions:
        as_text.add("time")
    if has_dates(layout, first_rows):
        as_text.add("time")
    if (found := whole_columns(Wanted(at, len(layout.titles), as_text, first_rows))) is None:
        return None
    columns, place = found
    for k in suspects:
        cells = columns.pop(str(k))
        values = {str(cell_at(cells, row)) for row in distinct(cells)[0]}
        _refuse_if_robots(layout, k, values, len(cells), "")
    return trace_from_columns(columns, place, clock)


def _may_be_ids(rows: Iterable[Row], k: int) -> bool:
    """Ids are names or whole numbers."""
    return not any(re.fullmatch(r"[-+]?\d*[.,]\d*[1-9]\d*(e.*)?", cell_of(row, k)) for row in rows)


def _refuse_if_robots(layout: Layout, k: int, values: set[str], rows: int, place: str) -> None:
    """An unused column may tell robots apart, unless it is constant or just counts the rows."""
    counts = len(values) == rows and all(map(DECIMAL.fullmatch, values))
    if len(values - {""}) > 1 and not counts:
        raise may_tell_robots(layout, k, place)


def _unit_conflict(layout: Layout, options: Options) -> Iterator[str]:
    stated = unit_of(layout.title("time"))
    if options.time_unit and stated and stated != options.time_unit:
        yield f"the header gives the times in {stated}, but they are read in {options.time_unit}"


def _is_table(document: Document) -> bool:
    return document.xml is None and document.data is None and looks_like_table(document.head)


FORMAT = PlanFormat(
    "a CSV table",
    "logs.md#waypoints",
    _is_table,
    read_waypoints,
    takes=TABLE_OPTIONS,
    title="CSV waypoints or TUM poses",
)
