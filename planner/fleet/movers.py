"""A scene's moving disks, as legs that the fleet must keep clear of."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from unitdisk._kernel import MovingDisk, Point, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import Frame
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.model.positions import FloatPaths
from unitdisk._kernel.runtime.limits import check_time

from .traffic import NEVER, Leg

# In radii: how far a chord may be from its curve, and the longest and the widest leg.
_SAG, _LONGEST, _WIDEST = 0.01, 8, 200
_MOST_LEGS, _LATEST = 200_000, 10**9


def legs_of_movers(scene: Scene, frame: Frame, tick_time: Real) -> list[Leg]:
    """Places are in the frame, which measures in radii, and times are in ticks."""
    legs: list[Leg] = []
    for number, disk in scene.movers.items():
        too_late = any(move.end > _LATEST * tick_time for move in disk.moves)
        if too_late or disk.radius > _WIDEST * scene.radius:
            problem = "moves for too long" if too_late else "is too large"
            raise UndecidedError(f"obstacle {number} {problem} for the fleet planner")
        for leg in _legs(disk, scene.radius, frame, tick_time):
            check_time()
            legs.append(leg)
            if len(legs) > _MOST_LEGS or not abs(leg.origin) < 1e12:
                raise UndecidedError(f"obstacle {number} goes too far for the fleet planner")
    return legs


def _legs(disk: MovingDisk, unit: Real, frame: Frame, tick_time: Real) -> Iterator[Leg]:
    radius, place, since = frame.length(disk.radius), disk.center, 0.0

    def rest(point: Point, begin: float, end: float) -> Leg:
        return Leg(frame.point(point), 0j, begin, end, radius, 0.0)

    for move in sorted(disk.moves, key=lambda move: move.start):
        begin, end = float(move.start / tick_time), float(move.end / tick_time)
        if since < begin:
            yield rest(place, since, begin)
        path = move.path(place)
        yield from _chords(path, frame.point(path.start), unit, radius, begin, end)
        place, since = path.end, end
    yield rest(place, since, NEVER)


def _chords(
    path: Path, origin: complex, unit: Real, radius: float, begin: float, end: float
) -> Iterator[Leg]:
    """A chord over the share h of the time is within h²/8 times the acceleration of its curve."""
    curve = FloatPaths([path], unit)
    speed, bend = (float(x[0]) for x in curve.rates(np.zeros(1, int), np.zeros(1), 1.0))
    count = math.ceil(min(max(1, speed / _LONGEST, math.sqrt(bend / (8 * _SAG))), _MOST_LEGS + 1))
    shares = np.linspace(0, 1, count + 1)
    points, times = (
        origin + curve.at(np.zeros(count + 1, int), shares),
        begin + shares * (end - begin),
    )
    for k in np.flatnonzero(np.diff(times) > 0):
        velocity = (points[k + 1] - points[k]) / (times[k + 1] - times[k])
        yield Leg(points[k], velocity, times[k], times[k + 1], radius + bend / (8 * count**2), 0.0)
