"""Timed waypoints to moves: the step that every other planner's output goes through."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from kernel import InputError, Move, Plan, Point, Real
from kernel.real import located

from .scene_file import SceneFile
from .text.places import fault


class Waypoint(NamedTuple):
    place: str
    time: Real
    point: Point


Track: TypeAlias = Sequence[Waypoint]


@dataclass(frozen=True)
class Trace:
    """Tracks by what the file calls their robots: all numbers, or all names.

    A trace that is not `timed` is one robot's points, at the times 0, 1, 2, ...
    """

    tracks: Mapping[int, Track] | Mapping[str, Track]
    timed: bool = True
    # Whether the file does not say whose track it holds.
    anonymous: bool = False
    # Whether the keys are the robots' indices for certain.
    indexed: bool = False


def plan_from_trace(found: SceneFile, trace: Trace) -> tuple[Plan, list[str]]:
    """The plan, and notes on how the trace's robots were matched with the scene's."""
    starts = found.scene.starts
    if trace.anonymous and len(starts) != 1:
        missing = "robot" if trace.timed else "robot and time"
        raise InputError(
            f"this is one robot's path, but the scene has {len(starts)}; add the columns {missing}"
        )
    tracks = list(trace.tracks.values())
    numberings = list(_numberings(found, list(trace.tracks), tracks))
    if trace.indexed:
        numberings = [([int(k) for k in trace.tracks], "")]
    robots, note = next(
        (
            (robots, note)
            for robots, note in numberings
            if all(
                0 <= k < len(starts) and t[0].point == starts[k]
                for k, t in zip(robots, tracks, strict=True)
            )
        ),
        numberings[0],
    )
    return plan_from_tracks(starts, dict(zip(robots, tracks, strict=True))), [note] if note else []


def _numberings(
    found: SceneFile, labels: Sequence[int | str], tracks: Sequence[Track]
) -> Iterator[tuple[list[int], str]]:
    """Ways to give each track its robot, the most literal first, each with a note if it needs one.

    A track has to begin at its robot's start, so a wrong way does not go unnoticed.
    """
    known = {name: k for k, name in enumerate(found.names)}
    named = bool(labels) and all(str(label) in known for label in labels)
    numbers, count = [k for k in labels if isinstance(k, int)], len(found.scene.starts)
    counted = "verdicts count them from 0, in the scene's order"
    if named:
        yield [known[str(label)] for label in labels], ""
    if not numbers:
        if not named:
            yield list(range(len(labels))), ""
    elif 0 in numbers:
        yield numbers, ""
        return
    else:
        from_one = [k - 1 for k in numbers], f"the robots are numbered from 1; {counted}"
        yield from [from_one] if max(numbers) == count else [(numbers, ""), from_one]
    at_start = {start.spelling(): k for k, start in enumerate(found.scene.starts)}
    robots = [at_start.get(track[0].point.spelling(), -1) for track in tracks]
    if not named and len(set(robots)) == len(robots):
        yield robots, f"the robots are told apart by where they start; {counted}"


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
            times = f"from {located(before.time, 17)} to {located(after.time, 17)}"
            raise fault(after.place, f"the time of robot {robot} runs backwards, {times}")
        if after.point == before.point:
            continue
        if after.time == before.time:
            way = f"from {shown(before.point)} to {shown(after.point)}"
            raise fault(after.place, f"a teleport: robot {robot} goes {way} in no time")
        yield Move(robot, before.time, after.time, after.point)


def shown(point: Point) -> str:
    return f"({located(point.x, 17)}, {located(point.y, 17)})"
