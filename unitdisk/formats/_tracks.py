"""Timed waypoints to moves: the step that every other planner's output goes through."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from kernel import Move, Plan, Point, Real

from ._places import fault


class Waypoint(NamedTuple):
    place: str
    time: Real
    point: Point


Track: TypeAlias = Sequence[Waypoint]


def plan_from_tracks(starts: Sequence[Point], tracks: Mapping[int, Track]) -> Plan:
    """Straight moves between waypoints. A robot rests before its first and after its last."""
    moves: list[Move] = []
    for robot, track in sorted(tracks.items()):
        if track:
            _check_first(robot, track[0], starts)
            moves += _moves(robot, track)
    return Plan(moves)


def _check_first(robot: int, first: Waypoint, starts: Sequence[Point]) -> None:
    if robot >= len(starts):
        cause = f"there is no robot {robot}; the scene has {len(starts)}, counted from 0"
        raise fault(first.place, cause)
    if first.time < 0:
        raise fault(first.place, f"a negative time, {first.time.decimal()}")
    if first.point != starts[robot]:
        raise fault(
            first.place,
            f"the first waypoint of robot {robot}, {shown(first.point)}, "
            f"is not its start, {shown(starts[robot])}",
        )


def _moves(robot: int, track: Iterable[Waypoint]) -> Iterator[Move]:
    for before, after in pairwise(track):
        if after.time < before.time:
            times = f"from {before.time.decimal(17)} to {after.time.decimal(17)}"
            raise fault(after.place, f"the time of robot {robot} runs backwards, {times}")
        if after.point == before.point:
            continue
        if after.time == before.time:
            way = f"from {shown(before.point)} to {shown(after.point)}"
            raise fault(after.place, f"a teleport: robot {robot} goes {way} in no time")
        yield Move(robot, before.time, after.time, after.point)


def shown(point: Point) -> str:
    return f"({point.x.decimal(17)}, {point.y.decimal(17)})"
