"""Tables whose columns are typed arrays: data frames, Arrow tables and NumPy's records."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

from unitdisk._kernel import InputError

from ..long_tracks import FEW_ROWS
from ..options import Options
from ..text.header import Row, is_unnamed, spelling
from ..text.table import Sheet
from ..tracks import Trace
from .columns import names_for
from .table import Columns, Wanted, trace_of_sheet

if TYPE_CHECKING:
    from unitdisk._kernel.runtime.arrays import Array

# Each column after its title.
Frame: TypeAlias = "list[tuple[str, Array]]"


def frame_of(value: Any) -> Frame | None:
    """The columns of a data frame, with those of its index first; None for anything else."""
    if hasattr(value, "to_csv") and hasattr(value, "index"):
        table = value if hasattr(value, "columns") else value.to_frame()
        levels = map(table.index.get_level_values, range(table.index.nlevels))
        index = [x for x in levels if x.name is not None or type(x).__name__ != "RangeIndex"]
        # `set_index(..., drop=False)` leaves the same column in both places.
        index = [x for x in index if x.name is None or not _repeats(x, table)]
        columns = (table.iloc[:, k] for k in range(table.shape[1]))
        return [(_title(x.name), _of_pandas(x)) for x in (*index, *columns)]
    if hasattr(value, "__arrow_c_stream__"):
        return frame_of_arrow(import_arrow("this table").table(value))
    if names := getattr(getattr(value, "dtype", None), "names", None):
        return [(name, value[name]) for name in names]
    return None


def import_arrow(what: str) -> Any:
    try:
        import pyarrow
    except ImportError:
        cause = f"{what} needs the extra `parquet`"
        raise InputError(f"{cause}: in a clone of unitdisk, run pip install '.[parquet]'") from None
    return pyarrow


def frame_of_arrow(table: Any) -> Frame:
    """Nested records are opened, and an index that pandas stored comes first."""
    import numpy as np

    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    frame = [
        (x["name"], np.arange(x["start"], x["stop"], x["step"]))
        for x in stored
        if isinstance(x, dict) and x["name"] is not None
    ]
    while (flat := table.flatten()).column_names != table.column_names:
        table = flat
    for title, column in zip(table.column_names, table.columns, strict=True):
        values = np.array(column.to_pylist(), object) if column.null_count else column.to_numpy()
        frame.append((title, values))
    return sorted(frame, key=lambda column: not is_unnamed(column[0]))


def _repeats(level: Any, table: Any) -> bool:
    return list(table.columns).count(level.name) == 1 and list(table[level.name]) == list(level)


def _title(name: object) -> str:
    parts = name if isinstance(name, tuple) else [name]
    return " ".join(str(part) for part in parts if part is not None)


def _of_pandas(column: Any) -> Array:
    if getattr(column.dtype, "tz", None) is not None:
        column = getattr(column, "dt", column).tz_convert(None)
    found: Array = column.to_numpy()
    return found


def trace_of_frame(frame: Frame, options: Options, note: Callable[[str], None]) -> Trace:
    """The trace of a frame, which is read as the same table in text would be."""
    for title, values in frame:
        if values.ndim != 1 or len(values) != len(frame[0][1]):
            cause = f"its shape is {values.shape}, but each column must have one value a row"
            raise InputError(f"{title[:60]!r}: {cause}")
    if not options.columns:
        named = zip(_with_named_index(frame, options, note), frame, strict=True)
        frame = sorted(
            ((x, values) for x, (_, values) in named), key=lambda x: not is_unnamed(x[0])
        )
    elif len(options.columns) < len(frame):
        frame = [column for column in frame if not is_unnamed(column[0])]
    titles, arrays = [title for title, _ in frame], [values for _, values in frame]
    counted = titles == [str(k) for k in range(len(titles))]
    sheet = Sheet(None if counted else Row("the columns", titles), _rows(arrays), ",")

    def whole_columns(wanted: Wanted) -> Columns | None:
        columns = {
            name: _bytes(arrays[k]) if name in wanted.as_text else _decimals(arrays[k])
            for k, name in wanted.at.items()
            if k < len(arrays)
        }
        whole = wanted.width == len(arrays) and all(x is not None for x in columns.values())
        return (columns, "row {}".format) if whole else None

    return trace_of_sheet(sheet, whole_columns, options, note)


def _with_named_index(frame: Frame, options: Options, note: Callable[[str], None]) -> list[str]:
    """The titles. An index with no name stands in for a missing time, or its text for robots."""
    titles, names = [title for title, _ in frame], names_for(options)
    for k, (title, values) in enumerate(frame):
        if not is_unnamed(title) or not len(values):
            continue
        is_text = isinstance(values[0], str)
        role = "robot" if is_text else "time"
        counts = not is_text and _cells(values) == list(map(str, range(len(values))))
        if not counts and role not in (names.get(spelling(other)) for other in titles):
            titles[k] = role
            note(f"an index with no name is taken as the column {role}")
    return titles


def _rows(arrays: Sequence[Array]) -> Iterator[Row]:
    for begin in range(0, len(arrays[0]) if arrays else 0, FEW_ROWS):
        block = [_cells(values[begin : begin + FEW_ROWS]) for values in arrays]
        for k, cells in enumerate(zip(*block, strict=True), begin):
            yield Row(f"row {k}", list(cells))


def _cells(values: Array) -> list[str]:
    """Values as a table in text would spell them. A float is its own shortest decimal."""
    import numpy as np

    if values.dtype.kind == "M":
        return list(np.datetime_as_string(values.astype(np.promote_types(values.dtype, "M8[s]"))))
    if values.dtype.kind == "m":
        counts = values.astype("m8[ns]")
        return ["NaT" if np.isnat(x) else f"{x.astype(int)}e-9" for x in counts]
    return list(map(_cell, values.tolist() if values.dtype == float else values))


def _cell(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if value is None or str(value) in ("nan", "<NA>"):
        return ""
    if hasattr(value, "total_seconds"):
        return f"{value // type(value)(microseconds=1)}e-6"  # type: ignore[operator, call-arg]
    return f"{value:f}" if isinstance(value, Decimal) else str(value).strip()


def _bytes(values: Array) -> Array:
    import numpy as np

    return np.array([cell.encode() for cell in _cells(values)])


def _decimals(values: Array) -> Any:
    """None if the values are not all finite numbers."""
    import numpy as np

    from unitdisk._kernel.model.waypoints import Decimals

    if values.dtype.kind not in "iufm":
        return None
    if values.dtype == float or (values.dtype.kind in "iu" and abs(values / 2**53).max() < 1):
        found = Decimals(values.astype(float))
    else:
        text = _bytes(values)
        if np.isin(text, [b"", b"NaT"]).any():
            return None
        found = Decimals.of_texts(text)
    return found if np.isfinite(found.floats).all() else None
