"""A large table in text, read block by block in compiled code. It means what its rows would.

The compiled code reads the numbers of usual rows, and judges nothing. These rows are read here, by
the rules of small tables: every unusual one, the first with each robot or radius, and the
first with each kind of decimal mark.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import closing
from tempfile import SpooledTemporaryFile

import numpy as np

from unitdisk._kernel import InputError, LimitError
from unitdisk._kernel.model.decimals import Decimals
from unitdisk._kernel.model.scene import MAX_ROBOTS
from unitdisk._kernel.runtime.threads import ordered_map

from ..long_tracks import Rows
from ..text import compiled_rows as cells
from ..text.blocks import blocks_of
from ..text.cells import DecimalMarks
from ..text.document import Document
from ..text.files import MAX_BYTES, TOO_LARGE
from ..text.header import Layout, Row
from ..text.places import fault, quoted
from ..text.printed import DECIMAL
from ..text.table import Sheet, body_row
from ..text.values import Numbers
from ..tracks import Label, Trace
from .clock import PLACES, Clock
from .rows import Robots, by_column, cell_of, may_tell_robots, numeric_cells, velocity_of
from .spool import Batch, Spool

_SPOOL_IN_MEMORY, _MOST_LINES = 2**25, 2**32 - 1
_LINE = re.compile(rb"[^\r\n]*")
_DATES = {"a date with a zone": cells.ZONED_DATE, "a date with no zone": cells.DATE}
_NO_ROBOT = -1


class _NotDecimalError(Exception):
    """A number is valid, but no column can hold it."""


def read_large(
    document: Document,
    sheet: Sheet,
    layout: Layout,
    suspects: Mapping[int, bool],
    first: Row,
    clock: Clock,
) -> Trace | None:
    """The trace of the rows from the `first` on; None if they have to become objects.

    `suspects` are the unused columns that might tell robots apart, each with whether it begins by
    counting the rows. It must then go on so, and otherwise stay constant.
    """
    try:
        with SpooledTemporaryFile(_SPOOL_IN_MEMORY) as file:
            reader = _Reader(sheet, layout, suspects, first, clock, Spool(file))
            reader.read(document, first)
            return reader.trace()
    except _NotDecimalError as error:
        if document.stamp is None or document.stamp.size <= MAX_BYTES:
            return None
        raise LimitError(f"{error}, and a table with such numbers is {TOO_LARGE}") from None


class _Reader:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        suspects: Mapping[int, bool],
        first: Row,
        clock: Clock,
        spool: Spool,
    ) -> None:
        self.sheet, self.layout, self.clock, self.spool = sheet, layout, clock, spool
        numbers = ("time", "x", "y", "vx", "vy", *(("z", "vz") if "z" in layout.positions else ()))
        self.names = [name for name in numbers if name in layout.positions]
        self.numeric = numeric_cells(layout, [first])
        self.constants = {k: "" for k, counts in suspects.items() if not counts}
        # The latest value of each counter, or NaN once it has failed to rise.
        self.counters = {k: -math.inf for k, counts in suspects.items() if counts}
        self.robots, self.marks = Robots(), DecimalMarks()
        self.indices: dict[Label, int] = {}
        self.by_key: dict[bytes, int] = {}
        self.marks_seen: set[int] = set()

    def read(self, document: Document, first: Row) -> None:
        self._read_row(first)
        grammar, line = self._grammar(), int(first.place.split()[-1])

        def scanned(data: bytes) -> tuple[bytes, cells.Block, list[bytes], int]:
            return data, *cells.scan(data, grammar)

        with closing(ordered_map(scanned, blocks_of(document, line))) as blocks:  # type: ignore[type-var]
            for data, block, keys, lines in blocks:
                if line + lines > _MOST_LINES:
                    raise LimitError(f"past the limit of {_MOST_LINES:,} lines")
                _require_utf8(data, line)
                self._add(data, block, keys, line)
                line += lines
        self.marks.judge(self.sheet.delimiter)
        self._check_counters()

    def _grammar(self) -> cells.Grammar:
        """The first row has shown the clock what kind the times are."""
        at, margin = self.layout.positions, self.sheet.margin
        kinds, columns, scales = np.zeros((3, len(self.layout.titles)), int)
        numbers = [*(at[name] for name in self.names), *self.counters]
        kinds[[*at.values(), *self.constants]] = cells.KEY
        kinds[numbers], columns[numbers] = cells.DECIMAL, range(len(numbers))
        kinds[list(self.counters)] = cells.COUNT
        scales[at["time"]] = -PLACES[self.clock.unit or "s"]
        kinds[at["time"]] = _DATES.get(self.clock.kind, cells.DECIMAL)
        if "nanosec" in at:
            kinds[[at["time"], at["nanosec"]]] = cells.SECONDS, cells.NANOSECONDS
        least = len(kinds) if self.sheet.delimiter == " " else int(np.flatnonzero(kinds)[-1]) + 1
        padded = (
            np.pad(x, (margin, 0), constant_values=cells.EMPTY) for x in (kinds, columns, scales)
        )
        return cells.Grammar(ord(self.sheet.delimiter), *padded, margin + least)  # type: ignore[call-arg, arg-type]

    def _add(self, data: bytes, block: cells.Block, keys: list[bytes], line: int) -> None:
        unusual = np.flatnonzero(block.keys == cells.UNUSUAL).tolist()
        known = np.array([*(self.by_key.get(key, _NO_ROBOT) for key in keys), _NO_ROBOT], np.int32)
        new_keys = np.flatnonzero(known[:-1] == _NO_ROBOT)
        marks = set(np.flatnonzero(block.mark_rows >= 0).tolist()) - self.marks_seen
        self.marks_seen |= marks
        read: dict[int, tuple[int, list[str]]] = {}
        for k in sorted({*unusual, *block.key_rows[new_keys], *block.mark_rows[list(marks)]}):
            text = _LINE.match(data, block.begins[k])[0].decode()  # type: ignore[index]
            row = body_row(text, line + int(block.lines[k]), self.sheet)
            if row is not None and (found := self._read_row(row)) is not None:
                read[k] = found
        for key in new_keys.tolist():
            self.by_key[keys[key]] = known[key] = read[block.key_rows[key]][0]
        robots, floats, tails = known[block.keys], block.floats, block.tails
        if rows := [k for k in unusual if k in read]:
            robots[rows] = [read[k][0] for k in rows]
            for n, texts in enumerate(zip(*(read[k][1] for k in rows), strict=True)):
                column = Decimals.of_texts(texts)
                floats[n, rows], tails[n, rows] = (
                    column.floats,
                    column.tails_among(self.spool.texts),
                )
        lines = block.lines.astype(np.uint32) + np.uint32(line)
        if len(rows) < len(unusual):
            kept = robots != _NO_ROBOT
            robots, lines = robots[kept], lines[kept]
            floats, tails = floats[:, kept], tails[:, kept]
        for k, values in zip(self.counters, floats[len(self.names) :], strict=True):
            values = np.append(self.counters[k], values)
            self.counters[k] = values[-1] if (values[1:] > values[:-1]).all() else math.nan
        needed = {n: column for n, column in enumerate(tails) if column.any()}
        self.spool.add(Batch(robots, lines, list(floats), needed))

    def _read_row(self, row: Row) -> tuple[int, list[str]] | None:
        """The number of a row's robot and its decimals; None for a remark."""
        place, columns, numbers = row.place, list(self.layout.positions), Numbers()
        if not (picked := self.layout.pick(row, self.sheet.delimiter)).cells:
            return None
        counts = self._suspect_cells(row)
        cell = by_column(columns, self.marks.with_points(picked, self.numeric).cells, place)
        robot = self.robots.label(cell.get("robot", "0"), place)
        cell["time"] = self.clock.seconds(cell["time"], cell.get("nanosec"), place)
        for name in self.names:
            numbers.number(cell[name], f"{place}, {name}")
            if not DECIMAL.fullmatch(cell[name]) or math.isinf(float(cell[name])):
                raise _NotDecimalError(f"{place}: {quoted(cell[name])} is no plain decimal")
        if "vx" in cell:
            velocity_of(numbers, cell, place)
        if "radius" in cell:
            self.robots.measure(robot, numbers.number(cell["radius"], f"{place}, radius"), place)
        if (index := self.indices.setdefault(robot, len(self.indices))) >= MAX_ROBOTS:
            raise fault(place, LimitError(f"past the limit of {MAX_ROBOTS:,} robots"))
        return index, [*(cell[name] for name in self.names), *counts]

    def _suspect_cells(self, row: Row) -> list[str]:
        """Checks the constants, and returns the counters."""
        for k, value in self.constants.items():
            if value and cell_of(row, k) not in ("", value):
                raise self._refusal(k)
            self.constants[k] = value or cell_of(row, k)
        for k in self.counters:
            if not DECIMAL.fullmatch(cell_of(row, k)):
                raise self._refusal(k)
        return [cell_of(row, k) for k in self.counters]

    def _check_counters(self) -> None:
        for n, (k, latest) in enumerate(self.counters.items(), len(self.names)):
            if math.isnan(latest):
                values = np.concatenate([batch.floats[n] for batch in self.spool])
                values.sort()
                if (values[1:] == values[:-1]).any():
                    raise self._refusal(k)

    def _refusal(self, k: int) -> InputError:
        return may_tell_robots(self.layout, k, self.sheet.header.place if self.sheet.header else "")

    def trace(self) -> Trace:
        """Numbered robots are stored in rising order, which a plan usually has them in too."""
        labels, counts = list(self.indices), self.spool.counts
        order = np.argsort(labels) if isinstance(labels[0], int) else np.arange(len(labels))
        firsts = np.empty(len(labels), int)
        firsts[order] = np.cumsum(counts[order]) - counts[order]
        columns, lines = self.spool.sorted(firsts, len(self.names))
        rows = Rows.of(
            dict(zip(self.names, columns, strict=True)), lambda row: f"line {lines[row]}"
        )
        tracks = (rows.track(range(a, a + n)) for a, n in zip(firsts, counts, strict=True))
        return self.robots.trace(dict(zip(labels, tracks, strict=True)), self.layout.positions)


def _require_utf8(data: bytes, line: int) -> None:
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        line += len(data[: error.start + 1].splitlines()) - 1
        cause = f"the byte 0x{data[error.start]:02x} is not UTF-8 text; save the file as UTF-8"
        raise fault(f"line {line}", cause) from None
