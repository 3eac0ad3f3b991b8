"""Waypoints in lists, arrays and data frames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from kernel import Plan, Scene

from ..long_tracks import FEW_ROWS
from ..options import Options
from ..scene_file import NOT_INTERPOLATED, SceneFile, tell
from ..text.document import Document
from ..text.places import at, fault
from ..text.values import expected
from ..tracks import Trace, Track, plan_from_trace
from .splines import spline_trace
from .waypoints import VELOCITIES, read_waypoints, trace_from_columns, trace_from_rows

Row: TypeAlias = tuple[str, Sequence[Any]]  # a place, and the values there


def plan_from_waypoints(scene: Scene, waypoints: object) -> Plan:
    """The plan of (time, x, y) rows for each robot, or of one table of (robot, time, x, y) rows.

    A lone robot's path may be (x, y) rows, and a data frame is read as its CSV would be.

    >>> scene = Scene(starts=[(0, 0)], targets=[(4, 0)])
    >>> by_robot = plan_from_waypoints(scene, [[(0, 0, 0), (1.5, 4, 0)]])
    >>> by_robot == plan_from_waypoints(scene, [(0, 0, 0, 0), (0, "3/2", 4, 0)])
    True
    """
    plan, notes = plan_from_trace(SceneFile(scene), trace_of(waypoints, scene, Options()))
    tell(notes)
    return plan


def trace_of(waypoints: Any, scene: Scene, options: Options) -> Trace:
    """A 32-bit float means its own shortest decimal, unless the scene holds it as a double."""
    cubic = options.interpolate == "cubic"
    if (splines := spline_trace(waypoints)) is not None:
        if cubic:
            raise fault("splines", NOT_INTERPOLATED)
        return splines
    if hasattr(waypoints, "to_csv"):
        document = Document("waypoints", waypoints.to_csv(index=False))
        with at(document.name):
            trace = read_waypoints(document, options)
        tell(document.notes)
        return trace
    if not cubic and (long := _long_trace(waypoints, len(scene.starts))) is not None:
        return long
    reader = _Reader(widen=False, cubic=cubic)
    traces = [reader.trace(waypoints, len(scene.starts))]
    if reader.met_short_floats:
        traces.append(_Reader(widen=True, cubic=cubic).trace(waypoints, len(scene.starts)))
    places = {point.spelling() for point in (*scene.starts, *scene.targets)}
    return max(
        traces,
        key=lambda x: sum(
            t[k].point.spelling() in places for t in x.tracks.values() if t for k in (0, -1)
        ),
    )


def _long_trace(waypoints: Any, count: int) -> Trace | None:
    """What `_Reader` gives for long arrays of doubles or small integers; None for anything else."""
    table = getattr(waypoints, "ndim", 0) == 2
    listed = isinstance(waypoints, list | tuple) or getattr(waypoints, "ndim", 0) == 3
    parts = [waypoints] if table else list(waypoints) if listed else []
    if not all(type(part).__name__ == "ndarray" and part.ndim == 2 and len(part) for part in parts):
        return None
    if sum(map(len, parts)) <= FEW_ROWS or (not table and count not in (0, len(parts))):
        return None
    import numpy as np

    from kernel.waypoints import Decimals

    if any(
        x.shape[1] != 3 + table or not (x.dtype == float or x.dtype.kind in "iu") for x in parts
    ):
        return None
    rows, sizes = np.concatenate(parts, dtype=float), [len(part) for part in parts]
    if not (abs(rows) < 2.0**53).all():
        return None
    owner, begins = np.repeat(np.arange(len(parts)), sizes), np.cumsum([0, *sizes])

    def place(row: int) -> str:
        return (
            f"waypoints[{row}]" if table else f"waypoints[{owner[row]}][{row - begins[owner[row]]}]"
        )

    values = list(rows.T) if table else [owner.astype(float), *rows.T]
    columns = dict(zip(("robot", "time", "x", "y"), map(Decimals, values), strict=True))
    trace = trace_from_columns(columns, place)
    return trace and replace(trace, indexed=not table)


class _Reader:
    def __init__(self, widen: bool, cubic: bool) -> None:
        self.widen, self.met_short_floats = widen, False
        self.columns = ("time", "x", "y", *(VELOCITIES if cubic else ()))

    def trace(self, waypoints: object, count: int) -> Trace:
        """`count` is the number of robots, or 0 if the waypoints are to say."""
        rows, may_be_untimed = self._rows(waypoints, "waypoints"), "vx" not in self.columns
        if rows and rows[0][1] and not isinstance(self._plain(rows[0][1][0]), list | tuple):
            untimed = may_be_untimed and len(rows[0][1]) == 2
            return trace_from_rows(("x", "y") if untimed else ("robot", *self.columns), rows)
        if count and len(rows) != count:
            raise fault("waypoints", f"{len(rows)} paths for {count} robots")
        tracks: dict[int, Track] = dict.fromkeys(range(len(rows)), ())
        timed = True
        for robot, (place, path) in enumerate(rows):
            if track := self._rows(path, place):
                timed = not may_be_untimed or len(rows) > 1 or len(track[0][1]) != 2
                columns = self.columns if timed else ("x", "y")
                (tracks[robot],) = trace_from_rows(columns, track).tracks.values()
        return Trace(tracks, timed, indexed=True)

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
