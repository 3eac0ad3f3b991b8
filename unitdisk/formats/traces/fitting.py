"""Fits a trace to a scene: whose track is whose, and what the trace adds to the scene."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from unitdisk._kernel import InputError, Plan, Point, Real, Scene
from unitdisk._kernel.geometry.space import comparable, flat
from unitdisk._kernel.model.scene import called

from ..options import Options
from ..scene_file import SceneFile, Source, first_robots, names_of
from ..tracks import Label, Trace, Track, plan_from_tracks
from .clock import doubt_about
from .level import with_settled_z
from .plausible import check_reading


def fitted(
    found: SceneFile, trace: Trace, options: Options, adopts: bool = False
) -> tuple[SceneFile, Plan, list[str]]:
    """The scene, the plan and notes. A scene that `adopts` takes its robots from the trace."""
    notes, adopts = [], adopts and bool(trace.tracks or found.bare)
    trace = with_settled_z(trace, found.scene)
    # A scene's starts confirm the order of the columns, and in Python that order is documented.
    # But a start need not have a z, and a heading could stand in its place.
    if trace.assumed and (adopts or not trace.in_memory or "z" in trace.assumed):
        notes.append(f"nothing names the columns, so they are taken as {','.join(trace.assumed)}")
        notes[-1] += "; --columns gives another order"
    try:
        if adopts:
            notes += check_reading(trace)
            found, trace, note = _with_ends(found, trace, options)
            notes.append(note)
            if options.relative:
                notes.append("--relative shifts nothing; give the starts with --positions")
        robots, note = _robots_of(found, trace, options)
        tracks = dict(zip(robots, trace.tracks.values(), strict=True))
        found = _with_names(found, trace, robots)
        jumps = trace.curves or options.relative or options.jump_tolerance is not None
        plan, more = plan_from_tracks(found.scene, tracks, jumps)
    except InputError as error:
        if not trace.assumed or trace.in_memory or "--columns" in str(error):
            raise
        order = ",".join(trace.assumed)
        raise type(error)(f"{error} (read as {order}; --columns gives another order)") from None
    found, sizes = _with_radii(found, trace, robots, options)
    found = replace(found, radius_by_guarantee=False, inexact=trace.inexact)
    source = _source(trace, tracks)
    return replace(found, source=source), plan, [*notes, *filter(None, [note, *more, sizes])]


def _source(trace: Trace, tracks: dict[int, Track]) -> Source:
    spans = {robot: (track[0].time, track[-1].time) for robot, track in tracks.items() if track}
    rows = sum(len(track) - trace.curves for track in tracks.values() if track)
    if not trace.timed:
        return Source(rows, spans, "there are no times, so each step is taken to last 1")
    latest = max((end for _, end in spans.values()), default=Real(0))
    return Source(rows, spans, doubt_about(trace.units[0], latest))


def _with_ends(found: SceneFile, trace: Trace, options: Options) -> tuple[SceneFile, Trace, str]:
    """A scene with the trace's robots in place of none, the trace for that scene, and a note."""
    labels: list[Label] = list(trace.tracks)
    labels = sorted(labels) if all(isinstance(label, int) for label in labels) else labels
    labels = list(first_robots(labels, options.robots))
    if not labels:
        raise InputError("there are no waypoints, and nothing else gives the robots")
    tracks, names = [trace.tracks[k] for k in labels], [trace.name_of(k) for k in labels]
    for name in (name for name, track in zip(names, tracks, strict=True) if not track):
        raise InputError(f"{called(name)} has no waypoints, so give a scene that holds its start")
    scene = found.scene.replace(
        starts=[track[0].point for track in tracks],
        targets=[track[-1].point for track in tracks],
        labeled=options.labeled is not False,
        names=names_of(names),
    )
    note = "the starts and targets are the ends of the paths, since nothing else gives them"
    if scene.names is not None:
        shown = ", ".join(name[:30] for name in names[:5]) + (", ..." if names[5:] else "")
        note += f"; indices count the robots from 0, in the order {shown}"
    radii = trace.radii and {k: trace.radii[label] for k, label in enumerate(labels)}
    trace = replace(trace, tracks=dict(enumerate(tracks)), indexed=True, radii=radii, names={})
    return replace(found, scene=scene), trace, note


def _with_names(found: SceneFile, trace: Trace, robots: Sequence[int]) -> SceneFile:
    """The scene's own names win. A robot with no track keeps its index."""
    if found.scene.names is not None or trace.anonymous:
        return found
    own = dict(zip(robots, map(trace.name_of, trace.tracks), strict=True))
    names = names_of([own.get(k, k) for k in range(len(found.scene.starts))])
    return found if names is None else replace(found, scene=found.scene.replace(names=names))


def _with_radii(
    found: SceneFile, trace: Trace, robots: Sequence[int], options: Options
) -> tuple[SceneFile, str]:
    """A radius column replaces the scene's radii, and `--radius` replaces both."""
    if not trace.radii:
        return found, ""
    scene, labels = found.scene, zip(robots, trace.tracks, strict=True)
    own = {robot: trace.radii[label] for robot, label in labels if label in trace.radii}
    differs = any(radius != scene.radius_of(robot) for robot, radius in own.items())
    if options.radius is not None:
        return found, f"--radius {options.radius.decimal()} replaces the radius column" * differs
    for robot in range(len(scene.starts)):
        if robot not in own and not found.radius_known:
            raise InputError(f"nothing gives the radius of {scene.name_of(robot)}; add --radius")
    sized = scene.replace(radii=[own.get(k, scene.radius_of(k)) for k in range(len(scene.starts))])
    note = "the radius column replaces the scene's radius" * (differs and found.radius_known)
    return replace(found, scene=sized, radius_known=True), note


def _robots_of(found: SceneFile, trace: Trace, options: Options) -> tuple[list[int], str]:
    """The robot of each track, and a note if it took more than the labels to find them."""
    starts, tracks = found.scene.starts, list(trace.tracks.values())
    if trace.anonymous and len(starts) != 1:
        missing = "robot" if trace.timed else "robot and time"
        raise InputError(
            f"this is one robot's path, but the scene has {len(starts)}; add the columns {missing}"
        )
    if trace.curves and len(tracks) != len(starts):
        cause = f"the number of trajectories is {len(tracks)}, but that of robots is {len(starts)}"
        raise InputError(f"{cause}; give one for each: files in a folder, or splines in a list")
    known = {name: k for k, name in enumerate(found.names or found.scene.names or ())}
    names = [trace.name_of(label) for label in trace.tracks]
    named = [known[name] for name in names] if names and known.keys() >= set(names) else None
    if trace.indexed:
        return named if named and trace.names and trace.curves else list(map(int, trace.tracks)), ""
    reach = options.jump_tolerance or Real(0)
    numberings = _numberings(found.scene, named, list(trace.tracks), tracks, reach)
    literal = next(numberings)
    if options.relative:
        # Where a track begins says nothing about whose it is.
        return literal
    for robots, note in chain([literal], numberings):
        pairs = zip(robots, tracks, strict=True)
        if all(0 <= k < len(starts) and _near(t[0].point, starts[k], reach) for k, t in pairs):
            return robots, note
    return literal


def _near(point: Point, start: Point, reach: Real) -> bool:
    point, start = comparable(point, start)
    return point == start or (reach > 0 and (point - start).norm_squared() <= reach * reach)


def _numberings(
    scene: Scene,
    named: list[int] | None,
    labels: Sequence[Label],
    tracks: Sequence[Track],
    reach: Real,
) -> Iterator[tuple[list[int], str]]:
    """Ways to give each track its robot, the most literal first, each with a note if it needs one.

    `named` is the way of the scene's names, if it has them all. A track has to begin at its
    robot's start, so a wrong way does not go unnoticed.
    """
    numbers, count = [k for k in labels if isinstance(k, int)], len(scene.starts)
    counted = "indices count them from 0, in the scene's order"
    if named:
        yield named, ""
    if not numbers:
        if not named:
            yield list(range(len(labels))), ""
    elif 0 in numbers:
        yield numbers, ""
        return
    else:
        from_one = [k - 1 for k in numbers], f"the robots are numbered from 1; {counted}"
        yield from [from_one] if max(numbers) == count else [(numbers, ""), from_one]
    at_start = {start.spelling(): k for k, start in enumerate(scene.starts)}
    firsts = (track[0].point for track in tracks)
    robots = [at_start.get(p.spelling(), at_start.get(flat(p).spelling(), -1)) for p in firsts]
    for n, track in enumerate(tracks if reach > 0 else ()):
        if robots[n] < 0:
            starts = enumerate(scene.starts)
            robots[n] = next((k for k, p in starts if _near(track[0].point, p, reach)), -1)
    if not named and len(set(robots)) == len(robots):
        yield robots, f"the robots are told apart by where they start; {counted}"
