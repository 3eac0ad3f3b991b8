"""Waypoints in Python values: lists, arrays, dicts, data frames and splines."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from unitdisk._kernel import InputError, Real, Scene

from ..long_tracks import FEW_ROWS, placed_in
from ..native.splines import spline_trace
from ..options import Options, flag
from ..text.header import Layout, spelling
from ..text.places import at, fault
from ..text.values import expected
from ..tracks import Trace, Track
from .clock import Clock
from .columns import DEFAULT, VELOCITIES, find_columns, names_for, without_unused
from .frames import frame_of, trace_of_frame
from .joining import joined
from .rows import trace_from_columns, trace_from_rows

Row: TypeAlias = tuple[str, Sequence[Any]]  # a place, and the values there
Note: TypeAlias = Callable[[str], None]


def trace_of(waypoints: Any, scene: Scene | None, options: Options, note: Note) -> Trace:
    """A 32-bit float means its own shortest decimal, unless the scene holds it as a double."""
    scene = scene or Scene((), ())
    if (splines := spline_trace(waypoints, from_above=options.from_above)) is not None:
        for option in options.trace_options():
            value = " cubic" * (option == "interpolate")
            raise fault("splines", f"{flag(option)}{value} is for waypoints; leave it out")
        return splines
    if isinstance(waypoints, Mapping):
        return _of_mapping(waypoints, scene, options, note)
    if (frame := frame_of(waypoints)) is not None:
        with at("waypoints"):
            return trace_of_frame(frame, options, note)
    if isinstance(waypoints, list | tuple) and any(frame_of(x) for x in waypoints[:1]):
        return _of_mapping(dict(enumerate(waypoints)), scene, options, note)
    if (long := _long_trace(waypoints, len(scene.starts), options)) is not None:
        return long
    reader = _Reader(options, widen=False)
    traces = [reader.trace(waypoints, len(scene.starts))]
    if reader.met_short_floats:
        traces.append(_Reader(options, widen=True).trace(waypoints, len(scene.starts)))
    places = {point.spelling() for point in (*scene.starts, *scene.targets)}
    return max(
        traces,
        key=lambda x: sum(
            t[k].point.spelling() in places for t in x.tracks.values() if t for k in (0, -1)
        ),
    )


def _of_mapping(given: Mapping[Any, Any], scene: Scene, options: Options, note: Note) -> Trace:
    """A table by its columns, if two of them are x and y; or else each robot's path by its name."""
    if not given:
        return Trace({})
    columns = {names_for(options).get(spelling(str(key))) for key in given}
    if {"x", "y"} <= columns or "time" in columns:
        import numpy as np

        frame = [(str(key), np.asarray(values)) for key, values in given.items()]
        return trace_of_frame(frame, options, note)
    if (splines := spline_trace(list(given.values()), from_above=options.from_above)) is not None:
        splines = trace_of(list(given.values()), scene, options, note)
        return replace(splines, names=dict(enumerate(map(str, given))))
    parts = []
    for key, path in given.items():
        with at(place := f"waypoints[{key!r}]"):
            is_table = isinstance(path, Mapping) or frame_of(path) is not None
            part = trace_of(path if is_table else [path], None, options, note)
        tracks: Any = {k: placed_in(place, track) for k, track in part.tracks.items() if track}
        anonymous = part.anonymous or not is_table
        parts.append((place, str(key), replace(part, tracks=tracks, anonymous=anonymous)))
    return joined(parts)


def _layout(width: int, is_table: bool, options: Options) -> Layout:
    """The columns of one table of all robots, or of one robot's path."""
    if options.columns:
        return find_columns(None, None, options).layout
    cubic = options.interpolate == "cubic"
    in_space = ("time", "x", "y", "z", *((*VELOCITIES, "vz") if cubic else ()))
    if not is_table and width == len(in_space):
        return without_unused(Layout.in_order(in_space), options)
    if cubic:
        return Layout.in_order((*DEFAULT[not is_table :], *VELOCITIES))
    return Layout.in_order(("x", "y") if width == 2 else DEFAULT[not is_table :])


def _read_as(trace: Trace, layout: Layout, options: Options) -> Trace:
    assumed = () if options.columns else tuple(layout.titles)
    units = "s" if options.time_unit else "", ""
    return replace(trace, assumed=assumed, columns_given=not assumed, units=units, in_memory=True)


def _long_trace(waypoints: Any, count: int, options: Options) -> Trace | None:
    """What `_Reader` gives for long arrays of doubles or small integers; None for anything else."""
    table = getattr(waypoints, "ndim", 0) == 2
    listed = isinstance(waypoints, list | tuple) or getattr(waypoints, "ndim", 0) == 3
    parts = [waypoints] if table else list(waypoints) if listed else []
    if not all(type(part).__name__ == "ndarray" and part.ndim == 2 and len(part) for part in parts):
        return None
    if sum(map(len, parts)) <= FEW_ROWS or (not table and count not in (0, len(parts))):
        return None
    import numpy as np

    from unitdisk._kernel.model.waypoints import Decimals

    layout = _layout(parts[0].shape[1], table, options)
    found, width = layout.positions, len(layout.titles)
    if "time" not in found or {"nanosec", *["robot"] * (not table)} & set(found):
        return None
    if any(x.shape[1] != width or not (x.dtype == float or x.dtype.kind in "iu") for x in parts):
        return None
    rows, sizes = np.concatenate(parts, dtype=float), [len(part) for part in parts]
    if not (abs(rows) < 2.0**53).all():
        return None
    owner, begins = np.repeat(np.arange(len(parts)), sizes), np.cumsum([0, *sizes])

    def place(row: int) -> str:
        return (
            f"waypoints[{row}]" if table else f"waypoints[{owner[row]}][{row - begins[owner[row]]}]"
        )

    columns: dict[str, Any] = {column: Decimals(rows[:, k]) for column, k in found.items()}
    if not table:
        columns["robot"] = Decimals(owner.astype(float))
    if options.time_unit not in (None, "s"):
        columns["time"] = columns["time"].floats.astype(bytes)
    trace = trace_from_columns(columns, place, Clock(options.time_unit))
    return trace and _read_as(replace(trace, indexed=not table), layout, options)


class _Reader:
    def __init__(self, options: Options, widen: bool) -> None:
        self.options, self.widen, self.met_short_floats = options, widen, False
        self.clock = Clock(options.time_unit)

    def trace(self, waypoints: object, count: int) -> Trace:
        """`count` is the number of robots, or 0 if the waypoints are to say."""
        rows = self._rows(waypoints, "waypoints")
        if rows and rows[0][1] and not isinstance(self._plain(rows[0][1][0]), list | tuple):
            layout = _layout(len(rows[0][1]), True, self.options)
            return _read_as(self._table(layout, rows), layout, self.options)
        if count and len(rows) != count:
            raise fault("waypoints", f"{len(rows)} paths for {count} robots")
        tracks: dict[int, Track] = dict.fromkeys(range(len(rows)), ())
        layout, radii = _layout(3, False, self.options), dict[int, Real]()
        if "robot" in layout.positions or (len(rows) > 1 and "time" not in layout.positions):
            raise InputError("columns: the rows of each robot's path need a time, and no robot")
        for robot, (place, path) in enumerate(rows):
            if track := self._rows(path, place):
                # The first row of all sets the columns. Only a lone robot may go without times.
                if not any(tracks.values()) and ((width := len(track[0][1])) > 2 or not rows[1:]):
                    layout = _layout(width, False, self.options)
                own = self._table(layout, track)
                (tracks[robot],) = own.tracks.values()
                if own.radii:
                    (radii[robot],) = own.radii.values()
        trace = Trace(tracks, "time" in layout.positions, indexed=True, radii=radii or None)
        return _read_as(trace, layout, self.options)

    def _table(self, layout: Layout, rows: Sequence[Row]) -> Trace:
        for place, values in rows:
            if len(values) != len(layout.titles):
                wanted = f"{len(layout.titles)} values ({', '.join(layout.titles)})"
                raise expected(wanted, values, place)
        picked = ((place, [row[k] for k in layout.positions.values()]) for place, row in rows)
        return trace_from_rows(list(layout.positions), picked, self.clock)

    def _rows(self, value: object, place: str) -> list[Row]:
        places = ((f"{place}[{k}]", row) for k, row in enumerate(self._listed(value, place)))
        return [(here, self._listed(row, here)) for here, row in places]

    def _listed(self, value: object, place: str) -> Sequence[Any]:
        if not isinstance(plain := self._plain(value), list | tuple):
            raise expected("a list or an array", plain, place)
        return plain

    def _plain(self, value: Any) -> object:
        if str(getattr(value, "dtype", "")).endswith(("float32", "float16")) and not self.widen:
            import numpy as np

            self.met_short_floats = True
            value = np.asarray(value).astype(str).astype(float)
        return value.tolist() if hasattr(value, "tolist") else value
