"""Tables as people and spreadsheets save them: the one place that cuts text into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, filterfalse, islice
from typing import NamedTuple

from unitdisk._kernel import LimitError
from unitdisk._kernel.numbers._parsing import MAX_CHARACTERS

from .extras import is_idle
from .header import Layout, Row, layout_of, spelling
from .places import fault, quoted

DELIMITERS = ";\t|, "  # the earlier wins a tie
_DECLARATION = re.compile(r'\s*"?sep=([^\w\n"])"?[,;\t]*\n', re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])")
# What may stand before the names in a header that is written as a comment.
_PREAMBLE = re.compile(r"\A(#+|%+ |//+)?\s*(\w[\w ]*[:=])?\s*")
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 20_000, 50


class Sheet(NamedTuple):
    """A table cut into cells. The rows are read as they are asked for.

    With no `header`, the rows are given without their `margin` of empty cells.
    """

    header: Row | None
    rows: Iterator[Row]
    delimiter: str
    margin: int = 0


class Table(NamedTuple):
    """A sheet whose rows hold only the `columns`, which are None if there is no header."""

    columns: list[str] | None
    rows: Iterator[Row]
    delimiter: str
    header_place: str = ""
    layout: Layout = Layout({})


def looks_like_table(head: str) -> bool:
    """Whether a line has the titles x and y, or else most lines are mainly numbers."""
    lines = [line.strip().lower() for line in head.split("\n") if re.match(r"[^#]*\w", line)]
    rows = [re.split(r"[\s,;|\"]+", line.strip('"')) for line in lines]
    axes = ({re.sub(".*pos(e|ition)?", "", spelling(x)) for x in row} for row in rows)
    if any({"x", "y"} <= found for found in islice(axes, _SAMPLE_LINES)):
        return True
    plain = [
        not re.search(r"[][{}=]|->|:\s", line) and _numbers(row) >= max(2, len(row) / 2)
        for line, row in zip(lines, rows, strict=True)
    ]
    return any(plain) and 2 * sum(plain) >= len(plain) - 3


def read_table(text: str, names: Mapping[str, str], expected: str) -> Table:
    """The columns that a header names, as `layout_of` finds them; or all cells if it has none."""
    header, rows, delimiter, _ = read_sheet(text, names, expected)
    if header is None:
        return Table(None, rows, delimiter)
    layout = layout_of(header, names, expected)
    picked = (found for row in rows if (found := layout.pick(row, delimiter)).cells)
    return Table(list(layout.positions), picked, delimiter, header.place, layout)


def read_sheet(text: str, names: Mapping[str, str], expected: str | None) -> Sheet:
    """Finds the separator, the header and the first row of data.

    A header holds two of the `names` and no number. Any other row of several cells above the data
    is refused, with the `expected` columns. If those are None, the caller knows the columns, and
    such a row is taken for the header.
    """
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE_CHARACTERS])
    rows, above = _rows(text, delimiter), list[Row]()
    for row in rows:
        if _is_header(row.cells, names) and not _is_comment(row):
            titles = _split(" ".join(row.cells), " ") if _has_units(row, delimiter) else row.cells
            return Sheet(Row(row.place, titles), filterfalse(_is_comment, rows), delimiter)
        if _is_data(row) and not _is_comment(row):
            body = chain([row], filterfalse(_is_comment, rows))
            if header := _header_among(above, row, delimiter, names, expected):
                return Sheet(header, body, delimiter)
            margin = next(k for k, cell in enumerate(row.cells) if cell)
            return Sheet(None, (_without_margin(row, margin) for row in body), delimiter, margin)
        above.append(row)
    for k, row in enumerate(above):
        if _is_header(row.cells, names):
            return Sheet(
                _without_preamble(row), filterfalse(_is_comment, above[k + 1 :]), delimiter
            )
    for title in filterfalse(_is_plain_title, above):
        raise fault(title.place, f"expected a header or numbers; columns are {expected}")
    raise fault("", "there is no header and no row of numbers")


def body_row(text: str, line: int, sheet: Sheet) -> Row | None:
    """One line below a sheet's header, as its `rows` would give it; None if it is no row."""
    row = next(filterfalse(_is_comment, _rows(text + "\n", sheet.delimiter, line - 1)), None)
    return row and _without_margin(row, sheet.margin)


def _is_header(cells: Sequence[str], names: Mapping[str, str]) -> bool:
    return sum(spelling(cell) in names for cell in cells) >= 2 and not _numbers(cells)


def _has_units(header: Row, delimiter: str) -> bool:
    """Whether spaces have cut a unit from its title, as in `x [m]`."""
    return delimiter == " " and any(cell.startswith(("(", "[")) for cell in header.cells)


def _is_data(row: Row) -> bool:
    return _numbers(row.cells) >= (1 if sum(map(bool, row.cells)) > 2 else 2)


def _header_among(
    above: Sequence[Row], first: Row, delimiter: str, names: Mapping[str, str], expected: str | None
) -> Row | None:
    """A header that is written as a comment, or is not separated as the rows are."""
    titles = list(filterfalse(_is_plain_title, above))
    if expected is None and not any(_ERROR.fullmatch(x) for row in titles for x in row.cells):
        return titles[-1] if titles else None
    found = None
    for row in above:
        line = _PREAMBLE.sub("", delimiter.join(row.cells))
        ways = [_without_preamble(row).cells, *(_split(line, other) for other in DELIMITERS)]
        ways += [row.cells] * (delimiter != " ")  # the # may be the title of a column
        ways = [cells for cells in ways if _is_header(cells, names)]
        fitting = [cells for cells in ways if len(cells) == len(first.cells)]
        # A sentence may mention x and y. A list of names has hardly any other word.
        lists = [cells for cells in ways if _strangers(cells, names) <= len(cells) // 4]
        if fitting and (found is None or lists):
            found = Row(row.place, min(fitting, key=lambda cells: _strangers(cells, names)))
        elif lists and lists[0] == _without_preamble(row).cells:
            found = found or _without_preamble(row)
        elif lists and found is None and len(lists[0]) > 2:
            cause = f"this names {len(lists[0])} columns, but {first.place} has {len(first.cells)}"
            raise fault(row.place, f"{cause}; mend the header, or name them with --columns")
        elif row in titles:
            cause = f"{quoted(delimiter.join(row.cells))} is no row of data and no header"
            raise fault(row.place, f"{cause}; columns are {expected}")
    return found


def _strangers(cells: Sequence[str], names: Mapping[str, str]) -> int:
    return sum(spelling(cell) not in names and not is_idle(spelling(cell)) for cell in cells)


def _without_preamble(row: Row) -> Row:
    first, *others = row.cells
    bare = _PREAMBLE.sub("", first)
    while not bare and others and _PREAMBLE.fullmatch(others[0]) and others[0]:
        others.pop(0)
    return Row(row.place, [bare, *others] if bare else others)


def _split(line: str, delimiter: str) -> list[str]:
    """A unit in brackets stays with the word before it."""
    cells = re.split(r"\s+(?![\s(\[])", line) if delimiter == " " else line.split(delimiter)
    return [cell.strip(' \t"') for cell in cells]


def _numbers(cells: Sequence[str]) -> int:
    return sum(
        bool(_NUMBER.fullmatch(cell) or "sqrt(" in cell or _is_ratio(cell)) for cell in cells
    )


def _is_ratio(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[0-9]+/[0-9]+", cell))


def _is_plain_title(row: Row) -> bool:
    """Whether a row above a headerless table is surely a title, not a header or damaged data."""
    line = " ".join(row.cells).strip()
    words = re.split(r"[\s,;|]+", line)
    return _is_comment(row) or (
        sum(map(bool, row.cells)) == 1 and line[0].isalpha() and _numbers(words) < 2
    )


def _is_comment(row: Row) -> bool:
    """Whether a row is a comment. Spreadsheet errors such as #N/A are damaged data instead."""
    first, *others = row.cells or [""]
    if _ERROR.fullmatch(first):
        return False
    return first[:1] == "#" and _numbers(others) < 2 and all(c[:1] != "#" for c in others)


def _without_margin(row: Row, margin: int) -> Row:
    return row if any(row.cells[:margin]) else Row(row.place, row.cells[margin:])


def _delimiter(sample: str) -> str:
    """The separator that cuts most lines into two numbers, or else most into three or more cells.

    Rows of data outweigh the others, since a header may be separated in another way.
    """
    lines = list(islice(filter(str.strip, sample.split("\n")), _SAMPLE_LINES))

    @cache
    def rows(delimiter: str) -> list[list[str]]:
        cut = (line.split(None if delimiter == " " else delimiter) for line in lines)
        return [[cell.strip(' \t"') for cell in cells if cell.strip()] for cells in cut]

    def score(delimiter: str) -> int:
        return sum(
            _SAMPLE_LINES if _numbers(cells) >= 2 else 1
            for cells in rows(delimiter)
            if len(cells) >= 3
            and not any(cell.endswith((",", ";", "|")) for cell in cells)
            and (delimiter != " " or _numbers(cells) >= 2 or not set(",;|") & set("".join(cells)))
        )

    for delimiter in DELIMITERS:
        pairs = sum(len(cells) == 2 == _numbers(cells) for cells in rows(delimiter))
        if 2 * pairs >= max(len(lines) - 1, 1):
            return delimiter
    best = max(DELIMITERS[:-1], key=score)
    return " " if 2 * score(best) < score(" ") else best


def _rows(text: str, delimiter: str, above: int = 0) -> Iterator[Row]:
    """The rows that are not blank, with no empty cells at their ends."""
    lines = (
        (" ".join(line.split()) if delimiter == " " else line.rstrip(" \n")) + "\n"
        for line in (match[0] for match in re.finditer(".*\n|.+", text))
    )
    # Not strict, so that spaces may follow a closing quote; what else follows stays in the cell.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = above + 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if any("\n" in cell for cell in row):
                raise csv.Error("a quote is not closed on its line")
            if cells:
                yield Row(f"line {line}", cells)
            line = above + reader.line_num + 1
    except csv.Error as error:
        cause: str | Exception = f"not valid CSV: {error}"
        if "field limit" in str(error):
            cause = LimitError(f"a cell is past the limit of {MAX_CHARACTERS:,} characters")
        raise fault(f"line {line}", cause) from None
