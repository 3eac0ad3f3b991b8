"""Scenes and plans in plain double precision, as a program with no exact numbers sees them.

Nothing is decided here. It serves for pictures, and to show where doubles go wrong.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import Any

import numpy as np

from unitdisk._kernel import Arc, Plan, Point, Scene, Segment, parse
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array

_TEXT_KEYS = ("format", "name", "turn", "claim")


def to_complex(point: Point) -> complex:
    return complex(float(point.x), float(point.y))


def float_bezier(controls: Array, shares: Array, order: int = 0) -> Array:
    """Points of a curve, or of a derivative of it, from complex control points.

    They are one row for all the shares, or a row for each.
    """
    for _ in range(order):
        controls = (controls.shape[-1] - 1) * np.diff(controls)
    k, u = np.arange(controls.shape[-1]), shares[:, None]
    weights = np.array([comb(len(k) - 1, n) for n in range(len(k))])
    return np.asarray((u**k * (1 - u) ** k[::-1] * weights * controls).sum(axis=1))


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
        away = rests[rows] - rests[item.leader, during]
        r = abs(away)
        push = np.maximum(0, diameter - taper * r - (1 - taper) * r.min(axis=0))
        places[rows] += away * push / np.where(r > 0, r, 1)
    return places


def float_verdict(
    scene: Scene, plan: Plan, moments: Sequence[float] = (), samples: int = 1000
) -> bool:
    """A plain check with no tolerance, at evenly spaced times and at the given moments."""
    if _jumps(scene, plan):
        return False
    movers = scene.movers.values()
    ends = [float(t) for item in plan.yields for t in (item.start, item.end)]
    horizon = max([plan.makespan, *(move.end for disk in movers for move in disk.moves)])
    times = np.union1d(np.linspace(0, float(horizon), samples), [*moments, *ends])
    places, radius = float_positions(scene, plan, times), float(scene.radius)
    rests = float_positions(scene, Plan(plan.moves), times)
    for item in plan.yields:
        at = np.searchsorted(times, [float(item.start), float(item.end)])
        if (
            abs(rests[np.ix_(np.array(item.robots, dtype=int), at)] - rests[item.leader, at])
            < 2 * radius
        ).any():
            return False
    reached, targets = places[:, -1].copy(), np.array([to_complex(t) for t in scene.targets])
    if scene.transient:
        places[~_existing(plan, len(places), times)] = np.nan
    radii = np.array([float(scene.radius_of(k)) for k in range(len(places))])[:, None]
    if any((abs(places[:k] - places[k]) < radii[:k] + radii[k]).any() for k in range(len(places))):
        return False
    with np.errstate(invalid="ignore"):
        if any(
            (_distance(places, w.shape) < radii + float(w.thickness)).any() for w in scene.walls
        ):
            return False
    for disk in movers:
        track = float_positions(Scene([disk.center], [disk.center]), Plan(disk.moves), times)
        if (abs(places - track) < radii + float(disk.radius)).any():
            return False
    return np.array_equal(reached, targets) if scene.labeled else set(reached) == set(targets)


def _jumps(scene: Scene, plan: Plan) -> bool:
    here = list(scene.starts)
    for move in sorted(plan.moves, key=lambda move: move.start):
        if move.from_ is not None and to_complex(move.from_) != to_complex(here[move.robot]):
            return True
        here[move.robot] = move.to
    return False


def _existing(plan: Plan, robots: int, times: Array) -> Array:
    """For each transient robot and each time, whether it is there."""
    first, last = np.full((robots, 1), np.inf), np.full((robots, 1), -np.inf)
    for move in plan.moves:
        first[move.robot] = np.minimum(first[move.robot], float(move.start))
        last[move.robot] = np.maximum(last[move.robot], float(move.end))
    return np.asarray((first <= times) & (times <= last))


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
