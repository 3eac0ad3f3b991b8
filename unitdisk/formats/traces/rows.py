"""From the rows or the columns of a table to each robot's track. Both ways mean the same."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from unitdisk._kernel import InputError, Point, Real
from unitdisk._kernel.geometry.space import position_of
from unitdisk._kernel.model.moves import hermite_via

from ..long_tracks import Rows, is_level
from ..text.cells import SUMMARY
from ..text.header import Layout, Row, is_unnamed
from ..text.places import fault, quoted
from ..text.printed import DECIMAL
from ..text.values import Numbers, expected
from ..tracks import Label, Trace, Waypoint
from .clock import Clock, is_date
from .columns import lacking

if TYPE_CHECKING:
    from unitdisk._kernel.model.waypoints import Decimals
    from unitdisk._kernel.runtime.arrays import Array


class Robots:
    """The robots that a table's cells name: all numbers, or all names."""

    def __init__(self) -> None:
        self._known: dict[str, Label] = {}
        self.names: dict[Label, str] = {}
        self.radii: dict[Label, Real] = {}

    def label(self, cell: object, place: str) -> Label:
        if isinstance(cell, str) and cell in self._known:
            return self._known[cell]
        robot = _label(cell, place)
        first = next(iter(self.names), robot)
        if type(robot) is not type(first):
            raise fault(place, "robots must be all numbers or all names")
        if str(robot).startswith("#") != str(first).startswith("#") and str(cell)[0] != "'":
            raise fault(place, "only some rows begin with '#'; delete those that are not robots")
        name = cell if isinstance(cell, str) and re.fullmatch("0[0-9]+", cell) else str(robot)
        if (other := self.names.setdefault(robot, name)) != name:
            raise fault(place, f"are {name} and {other} one robot? Spell each in one way")
        if isinstance(cell, str):
            self._known[cell] = robot
        return robot

    def measure(self, robot: Label, radius: Real, place: str) -> None:
        if radius <= 0:
            raise fault(place, f"the radius must be positive, not {radius.decimal()}")
        if (first := self.radii.setdefault(robot, radius)) != radius:
            sizes = f"from {first.decimal(17)} to {radius.decimal(17)}"
            raise fault(place, f"the robot's radius changes {sizes}; each must keep one size")

    def trace(self, tracks: dict[Any, Any], columns: Iterable[str]) -> Trace:
        columns = set(columns)
        if "time" not in columns and len(tracks) > 1:
            cause = "whether several robots meet depends on their timing"
            raise InputError(f"{cause}; add the column time")
        lacks_vz = {"z", "vx"} <= columns and "vz" not in columns
        if lacks_vz and not all(is_level([track]) for track in tracks.values()):
            cause = "z varies, so cubic curves need the column vz too"
            raise InputError(f"{cause}; add it, or drop z with --from-above")
        timed, anonymous = "time" in columns, "robot" not in columns
        return Trace(tracks, timed, anonymous, radii=self.radii or None, names=self.names)


def _label(cell: object, place: str) -> Label:
    if cell == "":
        raise fault(place, "the robot is missing")
    if not isinstance(cell, str) or DECIMAL.fullmatch(cell):
        return Numbers().robot(cell, f"{place}, robot")
    if SUMMARY.fullmatch(cell):
        raise fault(place, f"{quoted(cell)} looks like a row of totals; delete it")
    return cell[1:] if re.match("'+[-=+@#]", cell) else cell


def trace_from_rows(
    columns: Sequence[str], rows: Iterable[tuple[str, Sequence[Any]]], clock: Clock
) -> Trace:
    """The trace of rows, each after its place. Only the columns x and y are needed.

    With vx and vy, waypoints are joined by cubic Hermite curves.
    """
    numbers, robots, axes = Numbers(), Robots(), "xyz" if "z" in columns else "xy"
    velocities: dict[Label, Point] = {}
    tracks: dict[Label, list[Waypoint]] = {}
    for place, values in rows:
        row = by_column(columns, values, place)
        robot = robots.label(row.get("robot", "0"), place)
        track = tracks.setdefault(robot, [])
        time = _time(row, clock, numbers, place) if "time" in row else Real(len(track))
        point = position_of([numbers.number(row[key], f"{place}, {key}") for key in axes])
        via: tuple[Point, ...] = ()
        if "vx" in row:
            velocity = velocity_of(numbers, row, place)
            if track:
                last = track[-1]
                via = hermite_via(last.point, velocities[robot], point, velocity, time - last.time)
            velocities[robot] = velocity
        if "radius" in row:
            robots.measure(robot, numbers.number(row["radius"], f"{place}, radius"), place)
        track.append(Waypoint(place, time, point, via))
    return robots.trace(tracks, columns)


def by_column(columns: Sequence[str], values: Sequence[Any], place: str) -> dict[str, Any]:
    if len(values) != len(columns):
        raise expected(f"{len(columns)} values ({', '.join(columns)})", values, place)
    return dict(zip(columns, values, strict=True))


def cell_of(row: Row, k: int | None) -> str:
    return row.cells[k] if k is not None and k < len(row.cells) else ""


def has_dates(layout: Layout, rows: Sequence[Row]) -> bool:
    return bool(rows) and is_date(cell_of(rows[0], layout.positions.get("time")))


def numeric_cells(layout: Layout, rows: Sequence[Row]) -> list[int]:
    """Which of the cells that the layout picks hold numbers."""
    texts = ("robot", "time") if has_dates(layout, rows) else ("robot",)
    return [k for k, column in enumerate(layout.positions) if column not in texts]


def may_tell_robots(layout: Layout, k: int, place: str) -> InputError:
    title = "the first column" if is_unnamed(layout.titles[k]) else repr(layout.titles[k][:60])
    return fault(place, f"{title} may tell robots apart: {lacking('robot', layout, '')}")


def _time(row: dict[str, Any], clock: Clock, numbers: Numbers, place: str) -> Real:
    cell = row["time"]
    if hasattr(cell, "isoformat"):
        cell = cell.isoformat()
    if not isinstance(cell, str):
        cell = numbers.number(cell, f"{place}, time")
        if clock.unit is None and "nanosec" not in row and clock.kind in ("", "a number"):
            return Real(cell)
    nanosec = str(row["nanosec"]) if "nanosec" in row else None
    return numbers.number(clock.seconds(str(cell), nanosec, place), f"{place}, time")


def velocity_of(numbers: Numbers, row: dict[str, Any], place: str) -> Point:
    """It has a z if the row has. A missing vz is 0."""
    vx, vy, vz = (numbers.number(row.get(key, 0), f"{place}, {key}") for key in ("vx", "vy", "vz"))
    if "z" not in row and vz != 0:
        raise fault(place, "vz is not 0, but there is no z; add it, or drop vz with --from-above")
    return position_of((vx, vy, vz) if "z" in row else (vx, vy))


def trace_from_columns(
    columns: dict[str, Any], place: Callable[[int], str], clock: Clock
) -> Trace | None:
    """The trace of columns of `Decimals`; None if it has to be read row by row.

    The robots may also be an array of bytes, and so are times that the clock has to convert.
    """
    import numpy as np

    time = columns["time"]
    if isinstance(time, np.ndarray):
        time = _converted(time, columns.get("nanosec"), place, clock)
    if time is None:
        return None
    robots, cells = Robots(), columns.get("robot")
    if cells is None:
        which, labels = np.zeros(len(time), dtype=int), [robots.label("0", "")]
    else:
        rows, which = distinct(cells)
        labels = [robots.label(cell_at(cells, row), place(row)) for row in rows]
    if len(set(labels)) < len(labels):
        return None
    if "radius" in columns:
        sizes, size = columns["radius"].distinct()
        for row in np.sort(np.unique(which * len(sizes) + size, return_index=True)[1]):
            robots.measure(labels[which[row]], columns["radius"][row], place(row))
    if "z" not in columns and "vz" in columns and not columns["vz"].is_zero(slice(None)).all():
        return None
    tracks = Rows.of(columns | {"time": time}, place).tracks(which)
    return robots.trace({labels[k]: track for k, track in tracks.items()}, columns)


def distinct(cells: Array | Decimals) -> tuple[Array, Array]:
    """A row for each value, and for each row, which of those it equals."""
    import numpy as np

    if not isinstance(cells, np.ndarray):
        return cells.distinct()
    _, rows, which = np.unique(np.strings.strip(cells), return_index=True, return_inverse=True)
    return rows, which


def cell_at(cells: Any, row: int) -> object:
    cell = cells[row]
    return cell.decode().strip() if isinstance(cell, bytes) else cell


def _converted(
    cells: Array, nanosec: Array | None, place: Callable[[int], str], clock: Clock
) -> Decimals | None:
    """Each distinct time is converted once."""
    import numpy as np

    from unitdisk._kernel.model.waypoints import Decimals

    rows, which = distinct(cells if nanosec is None else cells + b" " + nanosec)
    texts = [
        clock.seconds(
            str(cell_at(cells, k)), None if nanosec is None else str(cell_at(nanosec, k)), place(k)
        )
        for k in rows.tolist()
    ]
    if not all(map(DECIMAL.fullmatch, texts)):
        return None
    found = Decimals.of_texts(texts).take(which)
    return found if np.isfinite(found.floats).all() else None
