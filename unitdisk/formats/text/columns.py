"""The body of a plain table that is too short to repay loading compiled code, read by NumPy."""

from __future__ import annotations

import io
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unitdisk._kernel.model.decimals import SURE_DIGITS, Decimals
from unitdisk._kernel.runtime.arrays import Array

_LONGEST_CELL, _NEWLINE, _TAB = 200, 10, 9


def read_columns(
    text: str, line: int, separator: str, at: Mapping[int, str], width: int, names: Collection[str]
) -> tuple[dict[str, Any], Array] | None:
    """The columns from a line on, and the line of each row; None if any row is not plain.

    `at` gives the columns by their positions among `width` cells. A column is `Decimals`, or an
    array of bytes if it is among the `names`. A plain row has every cell, no quotes and no comment.
    `read_sheet` is the judge of all others.
    """
    body = text.split("\n", line - 1)[-1].rstrip().encode() + b"\n"
    if b'"' in body or b"#" in body or b"\0" in body or not separator.isascii():
        return None
    delimiter = None if separator == " " else separator
    count = len(body[: body.index(b"\n")].decode().split(delimiter))
    kinds = [(str(k), "S1" if at.get(k) in (None, *names) else "f8") for k in range(count)]
    try:
        rows = np.loadtxt(io.BytesIO(body), kinds, None, delimiter, ndmin=1, encoding="latin1")
    except ValueError:
        return None
    data = np.frombuffer(body + bytes(_LONGEST_CELL), dtype=np.uint8)
    ends, sizes, lines = _cells(data, separator)
    if count <= max(at) or len(ends) != count * len(rows) or len(lines) != len(rows):
        return None
    ends, sizes = ends.reshape(-1, count), sizes.reshape(-1, count)
    if sizes[:, width:].any() or (separator == " " and count < width):
        return None
    found: dict[str, Any] = {}
    for k, name in at.items():
        floats, longest = np.ascontiguousarray(rows[str(k)]), max(int(sizes[:, k].max()), 1)
        if longest > _LONGEST_CELL or not (name in names or np.isfinite(floats).all()):
            return None

        def texts(which: Any, k: int = k, longest: int = longest) -> Array:
            cells: Array = sliding_window_view(data, longest)[ends[which, k] - sizes[which, k]]
            cells *= np.arange(longest) < sizes[which, k, None]
            return cells.view(f"S{longest}").ravel()

        if name in names:
            found[name] = texts(slice(None))
            continue
        # The doubles of short cells say everything, unless a number is too small for them.
        tiny = np.flatnonzero(abs(floats) < 1e-300)
        plain = longest <= SURE_DIGITS and Decimals.of_texts(texts(tiny), floats[tiny]).is_short()
        found[name] = Decimals(floats) if plain else Decimals.of_texts(texts(slice(None)), floats)
    return found, line + lines


def _cells(data: Array, delimiter: str) -> tuple[Array, Array, Array]:
    """Where each cell ends, its size, and the numbers of the lines that are not empty."""
    marks = (data == _NEWLINE) | (data == ord(delimiter))
    ends = np.flatnonzero(marks | (data == _TAB) if delimiter == " " else marks)
    sizes, last = np.diff(ends, prepend=-1) - 1, data[ends] == _NEWLINE
    blank = last & (sizes == 0) & np.roll(last, 1)
    kept = sizes > 0 if delimiter == " " else ~blank
    return ends[kept], sizes[kept], np.flatnonzero(~blank[last])
