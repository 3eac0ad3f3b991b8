"""Tables as people and spreadsheets save them: the one place that cuts text into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, filterfalse, islice
from typing import NamedTuple

from kernel import LimitError
from kernel._parsing import MAX_CHARACTERS

from .extras import is_idle, may_matter
from .places import fault, quoted

_DELIMITERS = ";\t|, "  # the earlier wins a tie
_DECLARATION = re.compile(r'\s*"?sep=([^\w\n"])"?[,;\t]*\n', re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_UNIT = re.compile(r"([(\[][a-zµ°/]{1,7}[)\]]|(?<=[a-z])[_ ]([cm]?m|[mun]?s|sec|rad|deg|px))$")
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
# Where several columns could be one of these, the name that comes first in `names` wins.
_RANKED = ("robot", "time")
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 20_000, 50


class Row(NamedTuple):
    place: str
    cells: list[str]


class Table(NamedTuple):
    """`columns` is None if there is no header. The rows are read as they are asked for.

    `unused` are the columns that were passed over, though their names are not known to be idle.
    `positions` are those of the `columns` among the header's `width` cells.
    """

    columns: list[str] | None
    rows: Iterator[Row]
    delimiter: str
    header_place: str = ""
    unused: tuple[str, ...] = ()
    positions: tuple[int, ...] = ()
    width: int = 0


def looks_like_table(head: str) -> bool:
    """Whether a line names x and y, or else most lines are little but numbers."""
    lines = [line.strip().lower() for line in head.split("\n") if re.match(r"[^#]*\w", line)]
    rows = [re.split(r"[\s,;|\"]+", line.strip('"')) for line in lines]
    plain = [
        not re.search(r"[][{}=]|->|:\s", line) and _numbers(row) >= max(2, len(row) / 2)
        for line, row in zip(lines, rows, strict=True)
    ]
    named = any({"x", "y"} <= set(map(_spelling, row)) for row in rows[:_SAMPLE_LINES])
    return named or (any(plain) and 2 * sum(plain) >= len(plain) - 3)


def read_table(text: str, names: Mapping[str, str], expected: str) -> Table:
    """The rows under the header. `names` gives the column that each spelling stands for.

    Spellings are in lower case, of letters and digits only. An unknown column is passed over,
    unless it may hold a size or a place: that error lists the `expected` columns.
    """
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE_CHARACTERS])
    rows, title = _rows(text, delimiter), None
    for row in rows:
        if sum(_spelling(cell) in names for cell in row.cells) >= 2 and not _numbers(row.cells):
            return _under(row, names, expected, rows, delimiter)
        if _numbers(row.cells) >= 2 or (sum(map(bool, row.cells)) > 2 and _numbers(row.cells)):
            if title is not None:
                cause = f"{quoted(delimiter.join(title.cells))} is no row of data and no header"
                raise fault(title.place, f"{cause}; columns are {expected}")
            margin = next(k for k, cell in enumerate(row.cells) if cell)
            body = chain([row], filterfalse(_is_comment, rows))
            return Table(None, (_without_margin(row, margin) for row in body), delimiter)
        if not _is_plain_title(row):
            title = title or row
    if title is not None:
        raise fault(title.place, f"expected a header or numbers; columns are {expected}")
    raise fault("", "there is no header and no row of numbers")


def _under(
    header: Row, names: Mapping[str, str], expected: str, rows: Iterator[Row], delimiter: str
) -> Table:
    cells = header.cells[1:] if delimiter == " " and header.cells[0] == "#" else header.cells
    # A column with no name at the left is a margin, or the row numbers of pandas and R.
    margin = next(k for k, cell in enumerate(cells) if _spelling(cell) not in ("", "unnamed0"))
    chosen: dict[str, int] = {}
    unused, rank = [], list(names).index
    for k, cell in list(enumerate(cells))[margin:]:
        if (column := names.get(_spelling(cell))) is None:
            idle = is_idle(_UNIT.sub("", cell))
            if not idle and (may_matter(cell) or not cell):
                cause = f"expected the columns {expected}; {quoted(cell)} is none of them"
                cause += " (delete it, or call it 'notes' to have it passed over)"
                raise fault(header.place, cause)
            unused += [] if idle else [cell]
        elif column not in chosen:
            chosen[column] = k
        elif column in _RANKED and _spelling(cell) != _spelling(cells[chosen[column]]):
            chosen[column], other = sorted(
                (k, chosen[column]), key=lambda n: rank(_spelling(cells[n]))
            )
            unused.append(cells[other])
        else:
            raise fault(header.place, f"{quoted(cell)} is a second column for {column}")
    skipped = set(range(len(cells))) - set(chosen.values())

    def kept(cells: list[str]) -> list[str]:
        found = [cell for k, cell in enumerate(cells) if k not in skipped]
        while found and not found[-1]:
            found.pop()
        return found

    body = (Row(row.place, kept(row.cells)) for row in rows if not _is_comment(row))
    columns = sorted(chosen, key=chosen.__getitem__)
    rows, positions = (row for row in body if row.cells), tuple(sorted(chosen.values()))
    return Table(columns, rows, delimiter, header.place, tuple(unused), positions, len(cells))


def _spelling(cell: str) -> str:
    return re.sub(r"[\W_]", "", _UNIT.sub("", cell.lower().replace("(x)", "x").replace("(y)", "y")))


def _numbers(cells: Sequence[str]) -> int:
    return sum(
        bool(_NUMBER.fullmatch(cell) or "sqrt(" in cell or _is_ratio(cell)) for cell in cells
    )


def _is_ratio(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[0-9]+/[0-9]+", cell))


def _is_plain_title(row: Row) -> bool:
    """Whether a row above a table with no header is surely neither a header nor damaged data."""
    line = " ".join(row.cells).strip()
    words = re.split(r"[\s,;|]+", line)
    return _is_comment(row) or (
        sum(map(bool, row.cells)) == 1 and line[0].isalpha() and _numbers(words) < 2
    )


def _is_comment(row: Row) -> bool:
    """A row of a spreadsheet's errors, such as #N/A, is damaged data and no comment."""
    first, *others = row.cells or [""]
    if _ERROR.fullmatch(first):
        return False
    return first[:1] == "#" and _numbers(others) < 2 and all(c[:1] != "#" for c in others)


def _without_margin(row: Row, margin: int) -> Row:
    return row if any(row.cells[:margin]) else Row(row.place, row.cells[margin:])


def _delimiter(sample: str) -> str:
    """The one that cuts most lines into two numbers, or else the most into three values or more."""
    lines = list(islice(filter(str.strip, sample.split("\n")), _SAMPLE_LINES))

    def score(delimiter: str) -> int:
        cut = (line.split(None if delimiter == " " else delimiter) for line in lines)
        rows = ([cell.strip(' \t"') for cell in cells if cell.strip()] for cells in cut)
        return sum(
            len(cells) >= 3
            and not any(cell.endswith((",", ";", "|")) for cell in cells)
            and (delimiter != " " or _numbers(cells) >= 2 or not set(",;|") & set("".join(cells)))
            for cells in rows
        )

    for delimiter in _DELIMITERS:
        cut = (line.split(None if delimiter == " " else delimiter) for line in lines)
        rows = [[cell.strip(' \t"') for cell in cells if cell.strip()] for cells in cut]
        if 2 * sum(len(cells) == 2 == _numbers(cells) for cells in rows) >= max(len(rows) - 1, 1):
            return delimiter
    best = max(_DELIMITERS[:-1], key=score)
    return " " if 2 * score(best) < score(" ") else best


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not blank, with no empty cells at their ends."""
    lines = (
        " ".join(line.split()) if delimiter == " " else line.rstrip(" \n") + "\n"
        for line in (match[0] for match in re.finditer(".*\n|.+", text))
    )
    # Not strict, so that spaces may follow a closing quote; what else follows stays in the cell.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if any("\n" in cell for cell in row):
                raise csv.Error("a quote is not closed on its line")
            if cells:
                yield Row(f"line {reader.line_num}", cells)
    except csv.Error as error:
        cause: str | Exception = f"not valid CSV: {error}"
        if "field limit" in str(error):
            cause = LimitError(f"a cell is past the limit of {MAX_CHARACTERS:,} characters")
        raise fault(f"line {reader.line_num}", cause) from None
