"""Scenes and plans in plain double precision, as a program with no exact numbers sees them.

Nothing is decided here. It serves for pictures, and to show where doubles go wrong.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from kernel import Arc, Plan, Point, Scene, Segment, parse
from kernel.boxes import Array
from kernel.floats import float_segment_distance

_TEXT_KEYS = ("format", "name", "turn", "claim")


def to_complex(point: Point) -> complex:
    return complex(float(point.x), float(point.y))


def decimal_json(data: Any) -> Any:
    """The JSON data of a scene or a plan, with the nearest double for each expression."""
    if isinstance(data, dict):
        return {key: x if key in _TEXT_KEYS else decimal_json(x) for key, x in data.items()}
    if isinstance(data, list):
        return [decimal_json(x) for x in data]
    return float(parse(data)) if isinstance(data, str) else data


def float_positions(scene: Scene, plan: Plan, times: Array) -> Array:
    """Complex positions, a row for each robot and a column for each time, in increasing order."""
    here = [to_complex(start) for start in scene.starts]
    places = np.repeat(np.array(here, dtype=complex)[:, None], len(times), axis=1)
    for move in sorted(plan.moves, key=lambda move: move.start):
        start, end, a, b = float(move.start), float(move.end), here[move.robot], to_complex(move.to)
        first, last = np.searchsorted(times, [start, end])
        u = (times[first:last] - start) / (end - start or 1)
        if move.center is None or a == b:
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
        away = rests[rows] - rests[item.leader, during]
        r = abs(away)
        push = np.maximum(0, diameter - taper * r - (1 - taper) * r.min(axis=0))
        places[rows] += away * push / np.where(r > 0, r, 1)
    return places


def float_verdict(
    scene: Scene, plan: Plan, moments: Sequence[float] = (), samples: int = 1000
) -> bool:
    """A plain check with no tolerance, at evenly spaced times and at the given moments."""
    ends = [float(t) for item in plan.yields for t in (item.start, item.end)]
    times = np.union1d(np.linspace(0, float(plan.makespan), samples), [*moments, *ends])
    places, radius = float_positions(scene, plan, times), float(scene.radius)
    rests = float_positions(scene, Plan(plan.moves), times)
    for item in plan.yields:
        at = np.searchsorted(times, [float(item.start), float(item.end)])
        if (
            abs(rests[np.ix_(np.array(item.robots, dtype=int), at)] - rests[item.leader, at])
            < 2 * radius
        ).any():
            return False
    if any((abs(places[:k] - places[k]) < 2 * radius).any() for k in range(len(places))):
        return False
    if any((_distance(places, w.shape) < radius + float(w.thickness)).any() for w in scene.walls):
        return False
    reached, targets = places[:, -1], np.array([to_complex(t) for t in scene.targets])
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
