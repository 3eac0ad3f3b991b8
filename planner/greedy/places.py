"""Where robots may stand: starts, targets and parking places, each with its local ε."""

from __future__ import annotations

import random
from dataclasses import replace
from functools import cached_property

import numpy as np

from unitdisk._kernel import Point, Real, Scene
from unitdisk._kernel.filters.batch import (
    ShapeArray,
    enclosing_obstacles,
    first_equal,
    frame_of,
    near_pairs,
    walls_of,
)
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from ..paths.distances import lower_bounds
from ..paths.roadmap import Roadmap
from ..setting.problem import Positions

# Parking places lie on a grid with this many steps to a radius.
_STEPS = 16


class Places:
    """A path may overlap a robot by `level` where it has room to give way, and elsewhere by 0.

    A push spreads through robots that are nearer than 2 + `level` to each other. So a position has
    room if all that such a chain reaches are 1 + `level` from the walls.
    """

    def __init__(
        self,
        scene: Scene,
        given: Positions,
        level: Real,
        parking: int,
        rng: random.Random,
    ) -> None:
        self._scene, self._level, self._frame = scene, level, frame_of(scene)
        self._walls = walls_of(scene, self._frame)
        own = ShapeArray(given.points, self._frame)
        rigid = self._without_room(own)
        check_time(20 * parking)
        extra = self._parking(given.points, [given.points[k] for k in sorted(rigid)], parking, rng)
        self.positions = replace(given, points=given.points + extra)
        check_time()
        every = range(len(self.positions.points))
        disks = [scene.radius * (2 if k in rigid else 2 - level) for k in every]
        self.roadmap = Roadmap(scene, self.positions.points, disks)
        self.centers = self.roadmap.positions.floats.a
        # For each position, those on which no other robot can stand at the same time.
        self.clashes = [{k} for k in every]
        for p, q in self._nearer(self.roadmap.positions, self.roadmap.positions, Real(2)):
            self.clashes[p].add(q)
            self.clashes[q].add(p)

    @cached_property
    def reachable(self) -> Array:
        """Whether walls may let each robot reach each position."""
        starts, every = np.array(self.positions.starts), np.arange(len(self.centers))
        return np.isfinite(lower_bounds(self.roadmap, starts, every))

    def _nearer(self, first: ShapeArray, second: ShapeArray, radii: Real) -> list[tuple[int, int]]:
        i, j, sign = near_pairs(first, second, self._scene.radius * radii)
        return list(zip(i[sign < 0].tolist(), j[sign < 0].tolist(), strict=True))

    def _without_room(self, points: ShapeArray) -> set[int]:
        import networkx as nx

        cramped = {k for k, _ in self._nearer(points, self._walls, 1 + self._level)}
        chains = nx.connected_components(nx.Graph(self._nearer(points, points, 2 + self._level)))
        return cramped.union(*(chain for chain in chains if chain & cramped))

    def _parking(
        self, own: list[Point], rigid: list[Point], count: int, rng: random.Random
    ) -> list[Point]:
        """Random places where a robot can give way. Up to half are by a wall, out of the way."""
        points = self._scattered(own, 6 * count, rng)
        tried = ShapeArray(points, self._frame)
        labels = first_equal(own + points, self._frame)[len(own) :]
        unfit = {k for k, label in enumerate(labels) if label != k + len(own)}
        unfit |= enclosing_obstacles(self._scene, self._walls, tried).keys()
        unfit |= {k for k, _ in self._nearer(tried, self._walls, 1 + self._level)}
        unfit |= {
            k for k, _ in self._nearer(tried, ShapeArray(rigid, self._frame), 2 + self._level)
        }
        snug = {k for k, _ in self._nearer(tried, self._walls, Real("5/4") + self._level)}
        fit = [k for k in range(len(points)) if k not in unfit]
        kept = dict.fromkeys([k for k in fit if k in snug][: count // 2] + fit)
        return [points[k] for k in list(kept)[:count]]

    def _scattered(self, own: list[Point], count: int, rng: random.Random) -> list[Point]:
        """Points about starts and targets, at distances from 2 radii to the size of the scene."""
        boxes = np.concatenate([ShapeArray(own, self._frame).boxes(4), self._walls.boxes()], axis=2)
        size = float((boxes[1].max(axis=1) - boxes[0].min(axis=1)).max())
        step, points = self._scene.radius / _STEPS, []
        for _ in range(count):
            anchor, reach = rng.choice(own), int(2 * _STEPS * (size / 2) ** rng.random())
            points.append(anchor + Point(*(rng.randint(-reach, reach) for _ in "xy")) * step)
        return points
