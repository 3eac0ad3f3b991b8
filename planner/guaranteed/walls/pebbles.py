"""Unlabeled robots in a simple polygon, as pebbles (Adler, de Berg, Halperin and Solovey).

In radii, the disks of radius 2 about positions that are 4 apart are disjoint, and each meets its
own part of the free space in a connected set. So a path joins the positions whose disks it enters,
one to the next. If robots stand on some, the last goes on to the path's end, the one before takes
its place, and so on back to the start. In all, that empties the start and fills the end.

A robot may also reach through a narrow gap into another part. Its part must go first if it stands
on a start, and last if on a target. With no holes, these demands have no cycle.

Where starts are nearer than 4 to targets, a hop can be blocked. Other pairs then go first, and
robots that are in the way step to an empty position. That is a search, and may fail.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Real, Scene, UndecidedError, closest_point
from unitdisk._kernel.filters.batch import ShapeArray, near_pairs
from unitdisk._kernel.regions.free_space import free_space
from unitdisk._kernel.runtime.limits import check_time

from ...paths.roadmap import Roadmap
from ...paths.routes import Route, Router
from ...setting.problem import Positions, Progress, Round, Solution, scaled
from ..assignment import Assignment
from ..schedule import schedule

Pair = tuple[int, int]
Hop = tuple[int, int, Route]

# When every pair is blocked, so many robots may step aside for each pair of a part.
_ASIDES = 4


def by_pebbles(scene: Scene, progress: Progress | None) -> Solution:
    """Raises `UnsolvableError` if the parts are unbalanced, and `UndecidedError` if it is stuck."""
    positions = Positions.of(scene)
    roadmap = Roadmap(scene, positions.points, [2 * scene.radius] * len(positions.points))
    best = Assignment(Router(roadmap), positions.starts, positions.targets)
    pairs = [(start, best.target_of(k)) for k, start in enumerate(positions.starts)]
    ways = {pair: best.paths[k] for k, pair in enumerate(pairs)}
    parts, hops, done = _parts(scene, pairs), list[list[Hop]](), 0
    for part in parts:
        hops.append([])
        for found in _Part(roadmap, part, ways).hops():
            hops[-1] += found
            if progress is not None:
                progress(done := min(done + 1, len(pairs)), len(pairs))
    occupant, rounds = {start: k for k, start in enumerate(positions.starts)}, []
    for k in _order(parts, hops):
        for start, goal, route in hops[k]:
            occupant[goal] = occupant.pop(start)
            rounds.append(Round(occupant[goal], route.pieces, goal))
    bound = scaled(scene, sum(way.length for way in best.paths.values()))
    plan = schedule(scene, positions, rounds, Real(0), None)
    return Solution(plan, Real(0), Real(1), bound, guaranteed=False)


def _parts(scene: Scene, pairs: list[Pair]) -> list[list[Pair]]:
    """The robots' pairs, by the part of the free space that they lie in."""
    parts: dict[int | None, list[Pair]] = {}
    for part, pair in zip(free_space(scene).component_of(scene.starts), pairs, strict=True):
        parts.setdefault(part, []).append(pair)
    return list(parts.values())


def _order(parts: list[list[Pair]], hops: list[list[Hop]]) -> list[int]:
    starts, targets = (
        {pair[e]: k for k, part in enumerate(parts) for pair in part} for e in (0, 1)
    )
    order = TopologicalSorter[int](dict.fromkeys(range(len(parts)), ()))
    for k, own in enumerate(hops):
        for position in {position for *_, route in own for position in route.blockers}:
            if starts.get(position, k) != k:
                order.add(k, starts[position])
            if targets.get(position, k) != k:
                order.add(targets[position], k)
    try:
        return list(order.static_order())
    except CycleError:
        raise UndecidedError("parts of the free space block each other in a cycle") from None


class _Part:
    """The robots of one part of the free space, with all others left out."""

    def __init__(self, roadmap: Roadmap, pairs: list[Pair], ways: dict[Pair, Route]) -> None:
        self.roadmap, self.router, self.ways = roadmap, Router(roadmap), ways
        self.occupied = {start for start, _ in pairs}
        self.targets, self.pending = {goal for _, goal in pairs}, list(pairs)
        self.places = sorted(self.occupied | self.targets)
        if self.occupied & self.targets:
            self._assign(self.occupied)

    def hops(self) -> Iterator[list[Hop]]:
        """The hops that settle each pair, those with the fewest robots in their way first."""
        rng, asides = random.Random(0), _ASIDES * len(self.pending)
        while self.pending:
            check_time()
            needed = [k for pair in self.pending for k in self._way(pair).blockers]
            crossed = np.bincount(needed, minlength=len(self.router.closed))
            self.pending.sort(key=lambda x: (len(self._in_the_way(x)), crossed[x[1]]))
            for pair in self.pending:
                if found := self._settle(pair):
                    self.pending.remove(pair)
                    break
            else:
                if (asides := asides - 1) < 0:
                    raise UndecidedError("the robots block each other's ways")
                found = self._step_aside(rng)
            for start, goal, _ in found:
                self.occupied ^= {start, goal}
            yield found

    def _way(self, pair: Pair) -> Route:
        if pair not in self.ways:
            way = Router(self.roadmap).route(*pair)
            assert way is not None
            self.ways[pair] = way
        return self.ways[pair]

    def _in_the_way(self, pair: Pair) -> set[int]:
        return (self._way(pair).blockers.keys() & self.occupied) - {pair[0]}

    def _hop(
        self, start: int, goal: int, occupied: set[int], limit: float = math.inf
    ) -> Route | None:
        self.router.closed[:] = False
        self.router.closed[list(occupied - {start})] = True
        (found,) = self.router.routes([(start, goal)], [limit])
        return found if isinstance(found, Route) else None

    def _settle(self, pair: Pair) -> list[Hop]:
        """A chain of hops along the pair's way, or one hop round the robots if that is shorter."""
        if not self._in_the_way(pair):
            return [(*pair, self._way(pair))]
        chain, occupied = list[Hop](), set(self.occupied)
        for goal, start in pairwise(self._stations(pair)):
            if (route := self._hop(start, goal, occupied)) is None:
                chain = []
                break
            chain.append((start, goal, route))
            occupied ^= {start, goal}
        limit = sum(route.length for *_, route in chain) or math.inf
        direct = self._hop(*pair, self.occupied, limit)
        return chain if direct is None else [(*pair, direct)]

    def _stations(self, pair: Pair) -> list[int]:
        """From the way's end back: the last occupied disk before it first enters the one after."""
        pieces, points = self._way(pair).pieces, self.roadmap.positions.shapes
        i, j, sign = near_pairs(ShapeArray(pieces, self.roadmap.frame), self.roadmap.disks, 0)
        visits = []
        for k, position in zip(i[sign < 0].tolist(), j[sign < 0].tolist(), strict=True):
            if position in self.occupied:
                foot = closest_point(pieces[k], points[position])
                visits.append((k, (foot - pieces[k].start).norm_squared(), position))
        order, stations = [pair[0], *(position for *_, position in sorted(visits))], [pair[1]]
        while order:
            stations.append(order[-1])
            del order[order.index(order[-1]) :]
        return stations

    def _step_aside(self, rng: random.Random) -> list[Hop]:
        """A robot in some pair's way hops to an empty position nearby."""
        pair, centers = rng.choice(self.pending), self.roadmap.positions.floats.a
        start = rng.choice([pair[0], *sorted(self._in_the_way(pair))])
        empty = [k for k in self.places if k not in self.occupied]
        empty.sort(key=lambda k: abs(centers[k] - centers[start]) * rng.uniform(1, 3))
        for goal in empty[:4]:
            if (route := self._hop(start, goal, self.occupied)) is not None:
                self._assign(self.occupied ^ {start, goal})
                return [(start, goal, route)]
        return []

    def _assign(self, occupied: set[int]) -> None:
        starts, goals = sorted(occupied - self.targets), sorted(self.targets - occupied)
        best = Assignment(Router(self.roadmap), starts, goals)
        self.pending = [(start, best.target_of(k)) for k, start in enumerate(starts)]
