"""Timed waypoints to moves: the step that every other planner's output goes through."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import Any, TypeAlias

from kernel import InputError, Move, Plan, Point, Real, Scene
from kernel.bezier import Bezier
from kernel.moves import MovingDisk
from kernel.real import located

from .long_tracks import Waypoint as Waypoint
from .long_tracks import table_of
from .options import Options
from .scene_file import SceneFile, first_robots
from .text.places import fault

# A move takes time, so this is how long a robot waits where a track shows it for an instant only.
_INSTANT = Real("10**-9")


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
    # Whether it is made of polynomials, one track for each robot. They may begin anywhere.
    curves: bool = False
    # That of `SceneFile`.
    inexact: bool = False
    # The robots' radii, by the keys of `tracks`, if the file gives them.
    radii: Mapping[Any, Real] | None = None


def curve_track(pieces: Iterable[tuple[str, Real, Real, Bezier]]) -> Track:
    """The track of curves that follow one another, each after its place, start and end."""
    track: list[Waypoint] = []
    for place, start, end, curve in pieces:
        track = track or [Waypoint(place, start, curve.start)]
        origin = None if curve.start == track[-1].point else curve.start
        track.append(Waypoint(place, end, curve.end, curve.points[1:-1], origin))
    return track


def with_ends(found: SceneFile, trace: Trace, options: Options) -> tuple[SceneFile, Trace, str]:
    """A scene with the trace's robots in place of none, the trace for that scene, and a note."""
    labeled: list[tuple[int | str, Track]] = [(k, t) for k, t in trace.tracks.items()]
    if all(isinstance(label, int) for label, _ in labeled):
        labeled.sort(key=lambda item: int(item[0]))
    labeled = list(first_robots(labeled, options.robots))
    if not labeled:
        raise InputError("there are no waypoints, and nothing else gives the robots")
    for label, track in labeled:
        if not track:
            raise InputError(
                f"robot {label} has no waypoints, so give a scene that holds its start"
            )
    tracks, labels = [track for _, track in labeled], [label for label, _ in labeled]
    scene = found.scene.replace(
        starts=[track[0].point for track in tracks],
        targets=[track[-1].point for track in tracks],
        labeled=options.labeled is not False,
    )
    note = "the starts and targets are the ends of the paths, since nothing else gives them"
    if labels != list(range(len(labels))):
        names = ", ".join(str(label)[:30] for label in labels[:5]) + (", ..." if labels[5:] else "")
        note += f"; verdicts count the robots from 0, in the order {names}"
    trace = replace(trace, tracks=dict(enumerate(tracks)), indexed=True)
    return replace(found, scene=scene), trace, note


def plan_from_trace(
    found: SceneFile, trace: Trace, jump_tolerance: Real | None = None
) -> tuple[Plan, list[str]]:
    """The plan, and notes on how the trace's robots were matched with the scene's."""
    starts, reach = found.scene.starts, jump_tolerance or Real(0)
    if trace.anonymous and len(starts) != 1:
        missing = "robot" if trace.timed else "robot and time"
        raise InputError(
            f"this is one robot's path, but the scene has {len(starts)}; add the columns {missing}"
        )
    tracks = list(trace.tracks.values())
    if trace.curves and len(tracks) != len(starts):
        cause = f"the number of trajectories is {len(tracks)}, but that of robots is {len(starts)}"
        raise InputError(f"{cause}; give one for each: files in a folder, or splines in a list")
    if trace.indexed:
        robots, note = [int(k) for k in trace.tracks], ""
    else:
        numberings = _numberings(found, list(trace.tracks), tracks, reach)
        literal = next(numberings)
        robots, note = next(
            (
                (robots, note)
                for robots, note in chain([literal], numberings)
                if all(
                    0 <= k < len(starts) and _near(t[0].point, starts[k], reach)
                    for k, t in zip(robots, tracks, strict=True)
                )
            ),
            literal,
        )
    jumps = trace.curves or jump_tolerance is not None
    plan, notes = plan_from_tracks(found.scene, dict(zip(robots, tracks, strict=True)), jumps)
    return plan, [note, *notes] if note else notes


def _near(point: Point, start: Point, reach: Real) -> bool:
    return point == start or (reach > 0 and (point - start).norm_squared() <= reach * reach)


def _numberings(
    found: SceneFile, labels: Sequence[int | str], tracks: Sequence[Track], reach: Real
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
    for n, track in enumerate(tracks if reach > 0 else ()):
        if robots[n] < 0:
            starts = enumerate(found.scene.starts)
            robots[n] = next((k for k, p in starts if _near(track[0].point, p, reach)), -1)
    if not named and len(set(robots)) == len(robots):
        yield robots, f"the robots are told apart by where they start; {counted}"


def plan_from_tracks(
    scene: Scene, tracks: Mapping[int, Track], jumps: bool = False
) -> tuple[Plan, list[str]]:
    """The moves between waypoints, and notes. Waits are moves only if the scene is transient.

    With `jumps`, a track that does not begin at its robot's start gets a `from`.
    """
    tracks = {robot: track for robot, track in sorted(tracks.items()) if track}
    strays = {k for k, track in tracks.items() if _is_astray(k, track[0], scene.starts, jumps)}
    table, moves, brief = table_of(tracks, scene.transient, strays), list[Move](), []
    for robot, track in tracks.items() if table is None else ():
        first, astray = track[0], robot in strays
        own = list(_moves(f"robot {robot}", robot, track, scene.transient, astray))
        if not own and (scene.transient or astray):
            brief.append(robot)
            stay = [first, first._replace(time=first.time + _INSTANT)]
            own = list(_moves(f"robot {robot}", robot, stay, True, astray))
        moves += own
    plan = Plan(moves if table is None else table)
    if not scene.transient:
        return plan, []
    absent = [k for k in range(len(scene.starts)) if not tracks.get(k)]
    causes = {
        "an instant only is given for {}; such a robot is taken to stay for 10^-9": brief,
        "no waypoints are given for {}; such a robot is never there": absent,
    }
    return plan, [text.format(some(robots)) for text, robots in causes.items() if robots]


def moving_disk(radius: Real, track: Track) -> MovingDisk:
    """An obstacle that follows a track, and rests before and after it."""
    _check_time(track[0])
    return MovingDisk(track[0].point, radius, _moves("the obstacle", 0, track))


def _check_time(first: Waypoint) -> None:
    if first.time < 0:
        raise fault(first.place, f"a negative time, {first.time.decimal()}")


def _is_astray(robot: int, first: Waypoint, starts: Sequence[Point], allowed: bool) -> bool:
    if robot >= len(starts):
        cause = f"there is no robot {robot}; the scene has {len(starts)}, counted from 0"
        raise fault(first.place, cause)
    _check_time(first)
    if (astray := first.point != starts[robot]) and not allowed:
        raise fault(
            first.place,
            f"the first waypoint of robot {robot}, {shown(first.point)}, "
            f"is not its start, {shown(starts[robot])}; --jump-tolerance allows a small gap",
        )
    return astray


def _moves(
    who: str, robot: int, track: Track, waits: bool = False, astray: bool = False
) -> Iterator[Move]:
    """A wait is left out unless `waits` are asked for, or it begins with a jump."""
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


def some(robots: Sequence[int]) -> str:
    return f"robot {robots[0]}" + (f" and {len(robots) - 1} more" if robots[1:] else "")


def shown(point: Point) -> str:
    return f"({located(point.x, 17)}, {located(point.y, 17)})"
