"""Turns timed waypoints into moves. Every other planner's output is read through this."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeAlias

from unitdisk._kernel import Move, Plan, Point, Real, Scene
from unitdisk._kernel.geometry.bezier import Bezier
from unitdisk._kernel.geometry.space import Point3, comparable
from unitdisk._kernel.model.moves import MovingDisk
from unitdisk._kernel.numbers.real import located

from .long_tracks import Waypoint as Waypoint
from .long_tracks import prolonged, table_of
from .relative import ADVICE
from .text.places import fault

# How long a robot stays if its track shows it for only an instant, since a move must take time.
_INSTANT = Real("10**-9")


Track: TypeAlias = Sequence[Waypoint]
Label: TypeAlias = int | str


@dataclass(frozen=True)
class Trace:
    """Tracks by what the file calls their robots: all numbers, or all names.

    A trace that is not `timed` is one robot's points, at the times 0, 1, 2, ...
    """

    tracks: Mapping[Any, Track]
    timed: bool = True
    # Whether the file does not say whose track it holds.
    anonymous: bool = False
    # Whether the keys are the robots' indices for certain.
    indexed: bool = False
    # Whether it is made of polynomials, one track for each robot. They may begin anywhere.
    curves: bool = False
    # The height of polynomials that all stay at it. Their tracks have no z.
    level: Real | None = None
    # Whether its pieces were computed in doubles, and cannot be expected to join.
    inexact: bool = False
    # The robots' radii and names by the keys of `tracks`, where the file gives them.
    radii: Mapping[Any, Real] | None = None
    names: Mapping[Any, str] = field(default_factory=dict)
    # The order in which the columns were taken if nothing named them, and whether the user did.
    assumed: tuple[str, ...] = ()
    columns_given: bool = False
    # Whether it comes from lists or arrays.
    in_memory: bool = False
    # The units of time and of length, or "" where nothing states one.
    units: tuple[str, str] = ("", "")
    # The error to raise unless z turns out to be the same everywhere.
    unusable_z: str = ""

    def name_of(self, label: Label) -> str:
        return self.names.get(label, str(label))


def curve_track(pieces: Iterable[tuple[str, Real, Real, Bezier]]) -> Track:
    """The track of curves that follow one another, each after its place, start and end."""
    track: list[Waypoint] = []
    for place, start, end, curve in pieces:
        track = track or [Waypoint(place, start, curve.start)]
        origin = None if curve.start == track[-1].point else curve.start
        track.append(Waypoint(place, end, curve.end, curve.points[1:-1], origin))
    return track


def plan_from_tracks(
    scene: Scene, tracks: Mapping[int, Track], jumps: bool = False
) -> tuple[Plan, list[str]]:
    """The moves between waypoints, and notes. Waits are moves only if the scene is transient.

    With `jumps`, a track that does not begin at its robot's start gets a `from`.
    """
    tracks = {robot: track for robot, track in sorted(tracks.items()) if track}
    strays = {k for k, track in tracks.items() if _is_astray(k, track[0], scene, jumps)}

    def check(robot: int, step: Track) -> None:
        list(_moves(scene.name_of(robot), robot, step))

    brief = [k for k, x in tracks.items() if len(x) == 1 and (scene.transient or k in strays)]
    tracks |= {robot: prolonged(tracks[robot], _INSTANT) for robot in brief}
    table, moves = table_of(tracks, scene.transient, strays, check), list[Move]()
    for robot, track in tracks.items() if table is None else ():
        first, astray = track[0], robot in strays
        own = list(_moves(scene.name_of(robot), robot, track, scene.transient, astray))
        if not own and (scene.transient or astray):
            brief.append(robot)
            own = list(
                _moves(scene.name_of(robot), robot, prolonged([first], _INSTANT), True, astray)
            )
        moves += own
    plan = Plan(moves if table is None else table)
    if not scene.transient:
        return plan, []
    absent = [k for k in range(len(scene.starts)) if not tracks.get(k)]
    causes = {
        "an instant only is given for {}; such a robot is taken to stay for 10^-9": sorted(brief),
        "no waypoints are given for {}; such a robot is never there": absent,
    }
    return plan, [text.format(some(robots, scene)) for text, robots in causes.items() if robots]


def moving_disk(radius: Real, track: Track) -> MovingDisk:
    """An obstacle that follows a track, and rests before and after it."""
    _check_time(track[0])
    return MovingDisk(track[0].point, radius, _moves("the obstacle", 0, track))


def _check_time(first: Waypoint) -> None:
    if first.time < 0:
        raise fault(first.place, f"a negative time, {first.time.decimal()}")


def _is_astray(robot: int, first: Waypoint, scene: Scene, allowed: bool) -> bool:
    if robot >= len(starts := scene.starts):
        cause = f"there is no robot {robot}; the scene has {len(starts)}, counted from 0"
        raise fault(first.place, cause)
    _check_time(first)
    here, start = comparable(first.point, starts[robot])
    if (astray := here != start) and not allowed:
        raise fault(
            first.place,
            f"the first waypoint of {scene.name_of(robot)}, {shown(first.point)}, "
            f"is not its start, {shown(starts[robot])}; --jump-tolerance allows a small gap, "
            f"and {ADVICE}",
        )
    # A start with no z takes that of the first move's `from`.
    return astray or (isinstance(first.point, Point3) and not isinstance(start, Point3))


def _moves(
    who: str, robot: int, track: Track, waits: bool = False, astray: bool = False
) -> Iterator[Move]:
    """A track's moves. A wait is left out, unless `waits` is set or it begins with a jump."""
    for before, after in pairwise(track):
        if after.time < before.time:
            times = f"from {located(before.time, 17)} to {located(after.time, 17)}"
            raise fault(after.place, f"the time of {who} runs backwards, {times}")
        if after.time == before.time:
            if after.point == before.point:
                continue
            way = f"from {shown(before.point)} to {shown(after.point)}"
            raise fault(after.place, f"a teleport: {who} goes {way} in no time")
        origin, astray = before.point if astray else after.origin, False
        still = after.point == (origin or before.point) and all(p == after.point for p in after.via)
        if waits or origin is not None or not still:
            via = () if still else after.via
            yield Move(robot, before.time, after.time, after.point, via=via, from_=origin)


def some(robots: Sequence[int], scene: Scene | None = None) -> str:
    first = f"robot {robots[0]}" if scene is None else scene.name_of(robots[0])
    return first + (f" and {len(robots) - 1} more" if robots[1:] else "")


def shown(point: Point) -> str:
    return f"({', '.join(located(x, 17) for x in point)})"
