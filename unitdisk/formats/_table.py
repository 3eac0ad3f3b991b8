"""Tables as people and spreadsheets save them: the one place that cuts text into cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, filterfalse, islice
from typing import NamedTuple

from kernel import LimitError
from kernel.parser import MAX_CHARACTERS

from ._places import fault, quoted

_DELIMITERS = ";\t|, "  # the earlier wins a tie
_DECLARATION = re.compile(r'\s*"?sep=([^\w\n"])"?[,;\t]*\n', re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_UNIT = re.compile(r"[(\[][a-zµ]{1,7}[)\]]$")
# Any other unknown column is refused: a radius or a height must not be dropped unseen.
_REMARKS = re.compile(r"(remark|comment|note|description|info|colou?r)s?")
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 20_000, 50


class Row(NamedTuple):
    place: str
    cells: list[str]


class Table(NamedTuple):
    """`columns` is None if there is no header. The rows are read as they are asked for."""

    columns: list[str] | None
    rows: Iterator[Row]
    delimiter: str
    header_place: str = ""


def looks_like_table(head: str) -> bool:
    lines = [re.split(r"[\s,;|\"]+", line.strip().lower()) for line in head.split("\n")]
    return head.partition("\n")[0].count(",") >= 2 or any(
        len(words) >= 3 and (_numbers(words) >= 2 or {"x", "y"} <= set(words)) for words in lines
    )


def read_table(text: str, names: Mapping[str, str], expected: str) -> Table:
    """The rows under the header. `names` gives the column that each spelling stands for.

    Spellings are in lower case, of letters and digits only. An unknown column is an error,
    whose message lists the `expected` columns.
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
    columns: list[str] = []
    skipped = {
        k for k, cell in enumerate(cells) if k < margin or _REMARKS.fullmatch(_spelling(cell))
    }

    def kept(cells: list[str]) -> list[str]:
        found = [cell for k, cell in enumerate(cells) if k not in skipped]
        while found and not found[-1]:
            found.pop()
        return found

    for cell in kept(cells):
        if (column := names.get(_spelling(cell))) is None:
            cause = f"expected the columns {expected}; {quoted(cell)} is none of them"
            cause += " (delete it, or call it 'notes' to have it passed over)"
            raise fault(header.place, cause)
        if column in columns:
            raise fault(header.place, f"{quoted(cell)} is a second column for {column}")
        columns.append(column)
    body = (Row(row.place, kept(row.cells)) for row in rows if not _is_comment(row))
    return Table(columns, (row for row in body if row.cells), delimiter, header.place)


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
    return first[:1] == "#" and _numbers(others) < 2 and all(c[:1] != "#" for c in others)


def _without_margin(row: Row, margin: int) -> Row:
    return row if any(row.cells[:margin]) else Row(row.place, row.cells[margin:])


def _delimiter(sample: str) -> str:
    """The one that cuts the most lines into three values or more."""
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

    best = max(_DELIMITERS[:-1], key=score)
    return " " if 2 * score(best) < score(" ") else best


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not blank, with no empty cells at their ends."""
    lines = (
        " ".join(line.split()) if delimiter == " " else line.rstrip(" \n") + "\n"
        for line in io.StringIO(text)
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
