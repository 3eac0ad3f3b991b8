"""Timed waypoints in lists, arrays and tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from kernel import Plan, Point, Scene

from ._places import fault
from ._printed import DECIMAL
from ._tracks import Waypoint, plan_from_tracks
from ._values import Numbers, expected

Row: TypeAlias = tuple[str, Sequence[Any]]  # a place, and the values there


def plan_from_waypoints(scene: Scene, waypoints: object) -> Plan:
    """The plan of (time, x, y) rows for each robot, or of one table of (robot, time, x, y) rows.

    >>> scene = Scene(starts=[(0, 0)], targets=[(4, 0)])
    >>> by_robot = plan_from_waypoints(scene, [[(0, 0, 0), (1.5, 4, 0)]])
    >>> by_robot == plan_from_waypoints(scene, [(0, 0, 0, 0), (0, "3/2", 4, 0)])
    True
    """
    rows = _rows(waypoints, "waypoints")
    if rows and rows[0][1] and not isinstance(_plain(rows[0][1][0]), list | tuple):
        return plan_from_table(scene, rows)
    if len(rows) != len(scene.starts):
        raise fault("waypoints", f"{len(rows)} paths for {len(scene.starts)} robots")
    numbers = Numbers()
    tracks = {
        robot: [_waypoint(numbers, row, here) for here, row in _rows(path, place)]
        for robot, (place, path) in enumerate(rows)
    }
    return plan_from_tracks(scene.starts, tracks)


def plan_from_table(scene: Scene, rows: Sequence[Row]) -> Plan:
    """Robots are indices if they are numbers, and else are counted as their names first appear."""
    numbers, names = Numbers(), dict[str, int]()
    tracks: dict[int, list[Waypoint]] = {}
    for place, row in rows:
        if len(row) != 4:
            raise expected("4 values (robot, time, x, y)", row, place)
        if _is_name(row[0]) != _is_name(rows[0][1][0]):
            raise fault(place, "robots must be all numbers or all names")
        if row[0] == "":
            raise fault(place, "the robot is missing")
        if _is_name(row[0]):
            robot = names.setdefault(row[0], len(names))
        else:
            robot = numbers.robot(row[0], f"{place}, robot")
        tracks.setdefault(robot, []).append(_waypoint(numbers, row[1:], place))
    return plan_from_tracks(scene.starts, tracks)


def _is_name(robot: object) -> bool:
    return isinstance(robot, str) and not DECIMAL.fullmatch(robot)


def _waypoint(numbers: Numbers, row: Sequence[Any], place: str) -> Waypoint:
    if len(row) != 3:
        raise expected("3 values (time, x, y)", row, place)
    named = zip(row, ("time", "x", "y"), strict=True)
    time, x, y = (numbers.number(value, f"{place}, {name}") for value, name in named)
    return Waypoint(place, time, Point(x, y))


def _rows(value: object, place: str) -> list[Row]:
    places = ((f"{place}[{k}]", row) for k, row in enumerate(_listed(value, place)))
    return [(here, _listed(row, here)) for here, row in places]


def _listed(value: object, place: str) -> Sequence[Any]:
    if not isinstance(plain := _plain(value), list | tuple):
        raise expected("a list or an array", plain, place)
    return plain


def _plain(value: Any) -> object:
    return value.tolist() if hasattr(value, "tolist") else value
