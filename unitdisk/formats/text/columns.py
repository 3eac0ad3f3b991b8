"""The body of a long, plain table, from text to arrays with no Python object for each row."""

from __future__ import annotations

import io
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from .table import Table

if TYPE_CHECKING:
    from kernel.boxes import Array
    from kernel.waypoints import Decimals

_LONGEST_CELL = 80


def read_columns(
    text: str, line: int, table: Table, columns: list[str], names: Collection[str] = ()
) -> tuple[dict[str, Any], Array] | None:
    """The columns from a line on, and the line of each row; None if any row is not plain.

    A column is `Decimals`, or an array of bytes if it is among the `names`. A plain row has every
    cell, no quotes and no comment. `read_table` is the judge of all others.
    """
    import numpy as np

    body = text.split("\n", line - 1)[-1].rstrip().encode() + b"\n"
    if b'"' in body or b"#" in body or b"\0" in body:
        return None
    delimiter = None if table.delimiter == " " else table.delimiter
    first = body[: body.index(b"\n")].decode().split(delimiter)
    at = dict(zip(table.positions or range(len(columns)), columns, strict=True))
    if len(first) <= max(at) or (len(first) > max(table.width, len(at)) and first[-1].strip()):
        return None
    data = np.frombuffer(body, dtype=np.uint8)
    ends = np.flatnonzero(data == 10)
    lines = line + np.flatnonzero(np.diff(ends, prepend=-1) > 1)
    marks = (data == 10) | (data == ord(table.delimiter)) | ((data == 9) & (delimiter is None))
    width = int(np.diff(np.flatnonzero(marks), prepend=-1).max()) - 1
    if width > _LONGEST_CELL:
        return None

    def load(number: str) -> Array:
        kinds = (
            (f"S{width}" if at[k] in names else number) if k in at else "S1"
            for k in range(len(first))
        )
        kind = np.dtype([(f"f{k}", x) for k, x in enumerate(kinds)])
        return np.loadtxt(
            io.BytesIO(body), kind, comments=None, delimiter=delimiter, ndmin=1, encoding="latin1"
        )

    try:
        rows = load("f8")
    except ValueError:
        return None
    extra = range(max(table.width, len(at)), len(first))
    if len(rows) != len(lines) or any(rows[f"f{k}"].any() for k in extra):
        return None
    # Where cells are short, and none can be too small for a double, the doubles say everything.
    tame = width <= 15 and not _has_long_exponent(data)
    texts = None if tame else load(f"S{width}")
    found = {
        name: rows[f"f{k}"] if name in names else _decimals(rows, texts, f"f{k}")
        for k, name in at.items()
    }
    return None if any(x is None for x in found.values()) else (found, lines)


def _has_long_exponent(data: Array) -> bool:
    import numpy as np

    after = np.flatnonzero((data[:-4] | 32 == ord("e")) & (data[1:-3] == ord("-")))
    return bool(np.logical_and.reduce([data[after + k] - ord("0") < 10 for k in (2, 3, 4)]).any())


def _decimals(rows: Array, texts: Array | None, key: str) -> Decimals | None:
    import numpy as np

    from kernel.waypoints import Decimals

    floats = np.ascontiguousarray(rows[key])
    return (
        Decimals(floats, None if texts is None else texts[key])
        if np.isfinite(floats).all()
        else None
    )
