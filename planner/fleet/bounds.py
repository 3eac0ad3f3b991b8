"""Lower bounds on the cost of any plan, from each robot's shortest way if it were alone."""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

import numpy as np

from unitdisk._kernel import Plan, Real, Scene, UndecidedError
from unitdisk._kernel.filters.batch import ShapeArray, frame_of
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import TimeUpError

from ..paths.distances import lower_bounds
from ..paths.pairs import own_distances
from ..paths.roadmap import Roadmap
from ..setting.problem import Positions, Solution, scaled
from . import matching

# The most radii that get a tangent graph. Any other robot counts as the next smaller of them.
_MOST_RADII = 4
# The most pairs of a labeled robot and a wall for which the ways round the walls are found.
_MOST_PAIRS = 6_000_000
# Past so many walls, a tangent graph takes over a second.
_MANY_WALLS = 5_000


class Bounds(NamedTuple):
    """No plan has a smaller total length, makespan or sum of arrival times."""

    length: float
    makespan: float
    flowtime: float

    def beside(self, plan: Plan) -> Solution:
        """A fleet's plan, which no theorem backs, with these bounds."""
        return Solution(
            plan,
            Real(0),
            Real(1),
            self.length,
            guaranteed=False,
            makespan_lower_bound=self.makespan,
            flowtime_lower_bound=self.flowtime,
        )


def least_costs(scene: Scene, arrivals: Array | None = None) -> Bounds:
    """The bounds for the scene's radii, speeds (by default 1) and accelerations.

    Moving disks are ignored. Straight lines stand in for the shortest ways if the tangent graph is
    too large, or the time is up. `arrivals` are the robots' times in some plan. Among many walls,
    robots that all arrive by the bound on the makespan cannot raise it, so they get straight lines.
    """
    if not scene.starts:
        return Bounds(0.0, 0.0, 0.0)
    lengths = _lengths(scene, arrivals)
    times = _times(scene, lengths)
    # These hold for unlabeled robots too, and stay if the time is up.
    soonest = times.min(axis=1)
    length, makespan, flowtime = lengths.min(axis=1).sum(), soonest.max(), soonest.sum()
    if not scene.labeled and makespan < math.inf:
        with suppress(TimeUpError):
            length, makespan = matching.least_sum(lengths), matching.bottleneck(times)
            flowtime = length if np.array_equal(times, lengths) else matching.least_sum(times)
    # The distances are true only up to rounding.
    costs = length, makespan, flowtime
    return Bounds(*(scaled(scene, x * (1 - 1e-12)) if x < math.inf else math.inf for x in costs))


def _lengths(scene: Scene, arrivals: Array | None) -> Array:
    """In the largest radii: a row for each robot, and a column for each target that it may take."""
    count, frame = len(scene.starts), frame_of(scene)
    starts, targets = (ShapeArray(p, frame).floats.a for p in (scene.starts, scene.targets))
    lengths: Array = abs((targets[:, None] if scene.labeled else targets) - starts[:, None])
    if not scene.walls:
        return lengths
    # The slowest robots come first, since they decide the makespan.
    robots, soonest = np.arange(count), _times(scene, lengths).min(axis=1)
    if scene.labeled:
        robots = np.argsort(-soonest, kind="stable")[: 1 + _MOST_PAIRS // len(scene.walls)]
    with suppress(TimeUpError, UndecidedError):
        for radius, group in sorted(_by_radius(scene, robots), key=lambda x: -soonest[x[1]].max()):
            if arrivals is not None and scene.labeled and len(scene.walls) > _MANY_WALLS:
                makespan = scaled(scene, _times(scene, lengths).max())
                if arrivals[group].max() <= makespan:
                    continue
            lengths[group] = _round_walls(scene, radius, group) * float(radius / scene.radius)
    return lengths


def _by_radius(scene: Scene, robots: Array) -> list[tuple[Real, Array]]:
    """Groups of these robots, each with the least radius in it."""
    if scene.radii is None:
        return [(scene.radius, robots)]
    by_size = groupby(sorted(robots.tolist(), key=scene.radius_of), scene.radius_of)
    alike = [(radius, list(group)) for radius, group in by_size]
    step = math.ceil(len(alike) / _MOST_RADII)
    return [
        (alike[k][0], np.concatenate([group for _, group in alike[k : k + step]]))
        for k in range(0, len(alike), step)
    ]


def _round_walls(scene: Scene, radius: Real, robots: Array) -> Array:
    """These robots' rows of `_lengths`, if they had this radius, and in units of it."""
    alike = scene if scene.radii is None else scene.replace(radius=radius)
    positions = Positions.of(alike)
    starts, targets = np.array(positions.starts)[robots], np.array(positions.targets)
    used, index = np.unique(
        np.r_[starts, targets[robots] if scene.labeled else targets], return_inverse=True
    )
    roadmap = Roadmap(alike, [positions.points[k] for k in used], [radius] * len(used))
    starts, targets = index[: len(robots)], index[len(robots) :]
    if scene.labeled:
        return own_distances(roadmap, starts, targets)[:, None]
    return lower_bounds(roadmap, starts, targets, reported=True)


def _times(scene: Scene, lengths: Array) -> Array:
    """The least times from rest to rest. In their unit, a speed of 1 covers the largest radius."""
    speed = _column(scene.speeds or [Real(1)])
    if scene.accelerations is None:
        return np.asarray(lengths / speed)
    acceleration = _column([limit * scene.radius for limit in scene.accelerations])
    with np.errstate(over="ignore", invalid="ignore"):
        cruising = lengths / speed + speed / acceleration
        # On a short way the robot speeds up for one half and slows down for the other.
        short = lengths * acceleration <= speed * speed
        times = np.where(short, 2 * np.sqrt(lengths / acceleration), cruising)
    return np.where(np.isnan(times), 0.0, times)


def _column(limits: tuple[Real, ...] | list[Real]) -> Array:
    """Limits as floats. One that is too large or too small for them is raised."""
    floats = [math.inf if limit > 1e100 else max(float(limit), 1e-100) for limit in limits]
    return np.array(floats)[:, None]
