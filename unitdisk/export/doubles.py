"""Scenes and plans in plain double precision, as a program with no exact numbers sees them.

Nothing is decided here: the fixtures use it to show where doubles go wrong. So coordinates are
rounded as they stand, and segments and arcs follow the textbook formulas, with all their rounding.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from unitdisk._kernel import Arc, InputError, Plan, Point, Scene, Segment, parse
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.model.positions import float_bezier, float_push, to_complex
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

_TEXT_KEYS = ("format", "name", "turn", "claim")


def decimal_json(data: Any) -> Any:
    """The JSON data of a scene or a plan, with the nearest double for each expression."""
    if isinstance(data, dict):
        return {key: x if key in _TEXT_KEYS else decimal_json(x) for key, x in data.items()}
    if isinstance(data, list):
        return [decimal_json(x) for x in data]
    return float(parse(data)) if isinstance(data, str) else data


def float_positions(scene: Scene, plan: Plan, times: Array) -> Array:
    """Complex positions, a row for each robot and a column for each time, in increasing order."""
    if scene.has_height or plan.has_height:
        raise InputError("a check in doubles is for robots with no z; --from-above drops it")
    here = [to_complex(start) for start in scene.starts]
    places = np.repeat(np.array(here, dtype=complex)[:, None], len(times), axis=1)
    for move in sorted(plan.moves, key=lambda move: move.start):
        start, end, b = float(move.start), float(move.end), to_complex(move.to)
        a = here[move.robot] if move.from_ is None else to_complex(move.from_)
        first, last = np.searchsorted(times, [start, end])
        u = (times[first:last] - start) / (end - start or 1)
        if move.via:
            controls = np.array([a, *map(to_complex, move.via), b])
            places[move.robot, first:last] = float_bezier(controls, u)
        elif move.center is None or a == b:
            places[move.robot, first:last] = a + u * (b - a)
        else:
            center = to_complex(move.center)
            turn = (b - center) / (a - center)
            k = 1j * u * turn.imag / (1 + turn.real)
            places[move.robot, first:last] = center + (a - center) * (1 + k) / (1 - k)
        places[move.robot, last:] = here[move.robot] = b
    rests, diameter = places.copy(), 2 * float(scene.radius)
    for item in (y for y in plan.yields if y.robots):
        during, taper = (float(item.start) <= times) & (times < float(item.end)), float(item.taper)
        rows = np.ix_(np.array(item.robots, dtype=int), during)
        places[rows] += float_push(rests[rows] - rests[item.leader, during], taper, diameter)
    return places


def float_verdict(
    scene: Scene, plan: Plan, moments: Sequence[float] = (), samples: int = 1000
) -> bool:
    """A plain check with no tolerance, at evenly spaced times and at the given moments."""
    motion, movers = Timeline(scene, plan), scene.movers.values()
    if any(to_complex(leap.before) != to_complex(leap.after) for leap in motion.leaps):
        return False
    ends = [float(t) for item in plan.yields for t in (item.start, item.end)]
    times = np.union1d(np.linspace(0, float(motion.horizon), samples), [*moments, *ends])
    places, radius = float_positions(scene, plan, times), float(scene.radius)
    rests = float_positions(scene, Plan(plan.moves), times)
    for item in plan.yields:
        at = np.searchsorted(times, [float(item.start), float(item.end)])
        away = rests[np.ix_(np.array(item.robots, dtype=int), at)] - rests[item.leader, at]
        if (abs(away) < 2 * radius).any():
            return False
    reached, targets = places[:, -1].copy(), np.array([to_complex(t) for t in scene.targets])
    for row, track in zip(places, motion.tracks if scene.transient else (), strict=False):
        first, last = (float(track[0].start), float(track[-1].end)) if track else (np.inf, 0)
        row[(times < first) | (last < times)] = np.nan
    radii = np.array([float(scene.radius_of(k)) for k in range(len(places))])[:, None]
    if any((abs(places[:k] - places[k]) < radii[:k] + radii[k]).any() for k in range(len(places))):
        return False
    with np.errstate(invalid="ignore"):
        if any(
            (_distance(places, w.shape) < radii + float(w.thickness)).any() for w in scene.walls
        ):
            return False
    for disk in movers:
        center = float_positions(Scene([disk.center], [disk.center]), Plan(disk.moves), times)
        if (abs(places - center) < radii + float(disk.radius)).any():
            return False
    return np.array_equal(reached, targets) if scene.labeled else set(reached) == set(targets)


def _distance(points: Array, shape: Point | Segment | Arc) -> Array:
    if isinstance(shape, Point):
        return np.asarray(abs(points - to_complex(shape)))
    a, b = np.array([to_complex(shape.start), to_complex(shape.end)])
    if isinstance(shape, Segment):
        return float_segment_distance(points, a, b)
    offset, (first, last) = points - to_complex(shape.center), map(to_complex, shape.spokes)
    facing = ((offset / first).imag >= 0) & ((offset / last).imag <= 0)
    return np.where(
        facing, abs(abs(offset) - abs(first)), np.minimum(abs(points - a), abs(points - b))
    )
