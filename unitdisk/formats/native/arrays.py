"""Waypoints in lists, arrays and data frames."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from kernel import Plan, Scene

from ..scene_file import Options, SceneFile, tell
from ..text.document import Document
from ..text.places import at, fault
from ..text.values import expected
from ..tracks import Trace, plan_from_trace
from .waypoints import read_waypoints, trace_from_rows

Row: TypeAlias = tuple[str, Sequence[Any]]  # a place, and the values there


def plan_from_waypoints(scene: Scene, waypoints: object) -> Plan:
    """The plan of (time, x, y) rows for each robot, or of one table of (robot, time, x, y) rows.

    A lone robot's path may be (x, y) rows, and a data frame is read as its CSV would be.

    >>> scene = Scene(starts=[(0, 0)], targets=[(4, 0)])
    >>> by_robot = plan_from_waypoints(scene, [[(0, 0, 0), (1.5, 4, 0)]])
    >>> by_robot == plan_from_waypoints(scene, [(0, 0, 0, 0), (0, "3/2", 4, 0)])
    True
    """
    plan, notes = plan_from_trace(SceneFile(scene), trace_of(waypoints, scene))
    tell(notes)
    return plan


def trace_of(waypoints: Any, scene: Scene) -> Trace:
    """A 32-bit float means its own shortest decimal, unless the scene holds it as a double."""
    if hasattr(waypoints, "to_csv"):
        document = Document("waypoints", waypoints.to_csv(index=False))
        with at(document.name):
            trace = read_waypoints(document, Options())
        tell(document.notes)
        return trace
    reader = _Reader(widen=False)
    traces = [reader.trace(waypoints, len(scene.starts))]
    if reader.met_short_floats:
        traces.append(_Reader(widen=True).trace(waypoints, len(scene.starts)))
    places = {point.spelling() for point in (*scene.starts, *scene.targets)}
    return max(
        traces,
        key=lambda x: sum(
            t[k].point.spelling() in places for t in x.tracks.values() for k in (0, -1)
        ),
    )


class _Reader:
    def __init__(self, widen: bool) -> None:
        self.widen, self.met_short_floats = widen, False

    def trace(self, waypoints: object, count: int) -> Trace:
        rows = self._rows(waypoints, "waypoints")
        if rows and rows[0][1] and not isinstance(self._plain(rows[0][1][0]), list | tuple):
            untimed = len(rows[0][1]) == 2
            return trace_from_rows(("x", "y") if untimed else ("robot", "time", "x", "y"), rows)
        if len(rows) != count:
            raise fault("waypoints", f"{len(rows)} paths for {count} robots")
        tracks, timed = {}, True
        for robot, (place, path) in enumerate(rows):
            if track := self._rows(path, place):
                timed = count > 1 or len(track[0][1]) != 2
                columns = ("time", "x", "y") if timed else ("x", "y")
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
