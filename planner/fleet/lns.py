"""Large neighbourhood search: take a few robots out, and plan them again against the rest.

A robot with no path yet counts as very late, so the same steps find a first plan and improve it.
Effort is counted in steps of work, and never in seconds.
"""

from __future__ import annotations

import math
import random

import numpy as np

from unitdisk._kernel.runtime.arrays import Array

from ..setting.problem import Tick
from . import sipp as intervals
from . import traffic
from .network import Network
from .traffic import LINKS, NEVER, OWNER, ROWS, WORK

# The most robots that make way for one, the most states of a search, and its most work.
_GROUP, _STATES, _WORK_OF_A_SEARCH = 6, 60_000, 500_000
_WORK_OF_A_CALL, _WORK_OF_A_ROW = 2_000, 30
# How much a search cares for length, beside time.
_THRIFT = 0.3
# A search for a first path that runs out of work is repeated with these weights on its estimate.
_MORE_GREED = (1.3, 3.0)


class Fleet:
    """A path for each robot, whose rows are (vertex, arrival, departure).

    A path is finished if it ends with a rest for ever. `goals` are rows of the `fields`.
    """

    def __init__(self, network: Network, fields: Array, goals: Array, labeled: bool) -> None:
        self.network, self.fields, self.goals, self.labeled = network, fields, goals.copy(), labeled
        self.paths = [self._waiting(robot, 0) for robot in range(len(goals))]
        self.arrivals, self.lengths = np.full(len(goals), np.inf), np.zeros(len(goals))
        self.work, self._rng = 0, random.Random(0)
        self._room = intervals.scratch(len(network.xy), _STATES)
        self._nobody = traffic.store(1, 1, network.cell, network.reach)
        self._alone: dict[tuple[int, int], Array] = {}
        self._refile()

    @property
    def makespan(self) -> float:
        """Infinite while some path is unfinished."""
        return float(self.arrivals.max())

    @property
    def shortest(self) -> Array:
        """About each robot's distance from its goal."""
        return np.asarray(self.fields[self.goals, self.network.starts], dtype=float)

    def adopt(self, paths: list[Array]) -> None:
        target = {vertex: k for k, vertex in enumerate(self.network.targets.tolist())}
        for robot, path in enumerate(paths):
            self.goals[robot] = target[path[-1, 0]]
            self._set(robot, np.ascontiguousarray(path))

    def plan_in_turn(self, failures: float, tick: Tick) -> bool:
        """Plans the longest ways first, while the others wait a little. False if too many fail."""
        order = np.argsort(-self.shortest, kind="stable").tolist()
        for robot in order:
            self._set(robot, self._waiting(robot, round(self.network.cell)))
        for robot in order:
            tick()
            if (failures := failures - (not self._finish(robot, np.inf, 1.0))) < 0:
                return False
        return True

    def step(self) -> None:
        """Replans one group, perhaps only from some time on, and undoes that if it is worse."""
        rng, makespan, seed = self._rng, self.makespan, self._seed()
        group = [seed, *self._in_the_way(seed, rng.randint(0, _GROUP))]
        before = {robot: (self.paths[robot], self.goals[robot]) for robot in group}
        scale = 1 + (makespan if makespan < np.inf else float(self.shortest.max()))
        allowed = sum(self._cost(robot, scale) for robot in group)
        since = (
            rng.random() * self.arrivals[seed] if makespan < np.inf and rng.random() < 0.5 else 0
        )
        if not self.labeled and len(group) > 1 and rng.random() < 0.6:
            self._trade(group)
        hold = rng.choice([0, round(self.network.cell)])
        for robot in group:
            path = self.paths[robot]
            head = path[: 1 + np.searchsorted(path[:-1, 2], since)].copy()
            head[-1, 2] = min(head[-1, 2], max(head[-1, 1], math.floor(since)) + hold)
            self._set(robot, head)
        if rng.random() < 0.3:
            rng.shuffle(group)
        if not self._replan(group, allowed, makespan, scale):
            for robot, (path, goal) in before.items():
                self.goals[robot] = goal
                self._set(robot, path)

    def _replan(self, group: list[int], allowed: float, latest: float, scale: float) -> bool:
        """It stops as soon as the group is sure to cost more than is allowed."""
        least = [self._least(robot, scale) for robot in group]
        allowed -= sum(least)
        for robot, floor in zip(group, least, strict=True):
            done = self._finish(robot, latest, self._rng.choice([0.95, 1.0, 1.1]))
            allowed -= self._cost(robot, scale) - floor
            if allowed < 0 or (latest < np.inf and not done):
                return False
        return self.makespan <= latest

    def _cost(self, robot: int, scale: float) -> float:
        if self.arrivals[robot] == np.inf:
            return 1e3 * scale
        return _price(self.arrivals[robot], self.lengths[robot], scale)

    def _least(self, robot: int, scale: float) -> float:
        vertex, arrival, _ = self.paths[robot][-1]
        left = intervals.TRUE_SHARE * float(self.fields[self.goals[robot], int(vertex)])
        return _price(arrival + left, self.lengths[robot] + left, scale)

    def _seed(self) -> int:
        """A robot with no path, or one of the last to arrive, or one that is delayed."""
        rng = self._rng
        if missing := np.flatnonzero(self.arrivals == np.inf).tolist():
            return int(rng.choice(missing))
        if rng.random() < 0.5:
            order = np.argsort(-self.arrivals, kind="stable")
            return int(order[min(int(rng.expovariate(0.4)), len(order) - 1)])
        delays = np.maximum(
            self.arrivals + self.lengths - 2 * intervals.TRUE_SHARE * self.shortest, 1
        )
        return int(np.searchsorted(np.cumsum(delays), rng.random() * 0.999999 * delays.sum()))

    def _in_the_way(self, robot: int, count: int) -> list[int]:
        """Some of the robots that it would hit on its shortest way, perhaps setting out late."""
        key, met = (robot, int(self.goals[robot])), np.zeros(len(self.paths), bool)
        if key not in self._alone:
            found = self._search(self._nobody, robot, self._waiting(robot, 0), np.inf, 1.0)
            self._alone[key] = self.paths[robot] if found is None else found
        path = self._alone[key]
        spare = max(self.arrivals[robot] - path[-1, 1], 0)
        spare = spare if spare < np.inf else path[-1, 1] + 4 * self.network.cell
        delay = self._rng.choice([0.0, self._rng.random() * spare])
        traffic.meetings(self._store, self.network.xy, path, delay, met)
        others = [other for other in np.flatnonzero(met).tolist() if other != robot]
        return self._rng.sample(others, min(count, len(others)))

    def _trade(self, group: list[int]) -> None:
        """Swaps the first robot's goal with another's, preferring short ways."""
        starts, first = self.network.starts, group[0]

        def longer(other: int) -> float:
            ways = self.fields[self.goals[[first, other]], starts[[other, first]]]
            return float(ways.max() * self._rng.uniform(1, 1.3))

        way, other = min((longer(other), other) for other in group[1:])
        if way < np.inf:
            self.goals[[first, other]] = self.goals[[other, first]]

    def _waiting(self, robot: int, until: float) -> Array:
        return np.array([[self.network.starts[robot], 0, until]], dtype=float)

    def _finish(self, robot: int, latest: float, greed: float) -> bool:
        """Plans on from the last vertex of the robot's path."""
        head = self.paths[robot]
        self._store[0][self._rows[robot], OWNER] = -1
        for weight in (greed, *(_MORE_GREED if latest == np.inf else ())):
            tail = self._search(self._store, robot, head, latest, weight)
            if tail is not None or self._store[3][WORK] < _WORK_OF_A_SEARCH:
                break
        self._set(robot, head if tail is None else np.concatenate([head[:-1], tail]))
        return tail is not None

    def _search(
        self, among: traffic.Store, robot: int, head: Array, latest: float, greed: float
    ) -> Array | None:
        network, goal, (vertex, since, _) = self.network, self.goals[robot], head[-1]
        field, target, counts = self.fields[goal], int(network.targets[goal]), among[3]
        effort = _WORK_OF_A_SEARCH * (1 + float(field[int(vertex)]) / network.step / 100)
        wishes, counts[WORK] = (
            np.array([min(latest, NEVER / 2), greed, _THRIFT, effort, network.rounding]),
            0,
        )
        rows = intervals.search(
            network.arrays,
            network.walls,
            among,
            self._room,
            field,
            int(vertex),
            since,
            target,
            wishes,
        )
        self.work += 2 * _WORK_OF_A_CALL + int(counts[WORK])
        return self._room[3][rows - 1 :: -1].copy() if rows else None

    def _set(self, robot: int, path: Array) -> None:
        rows, links, _, counts, _ = self._store
        rows[self._rows[robot], OWNER], self.paths[robot], first = -1, path, int(counts[ROWS])
        self.lengths[robot] = traffic.enter(self._store, self.network.xy, path, robot)
        self._rows[robot] = slice(first, int(counts[ROWS]))
        self.arrivals[robot] = path[-1, 1] if path[-1, 2] >= NEVER else np.inf
        self.work += _WORK_OF_A_CALL + _WORK_OF_A_ROW * len(path)
        if counts[ROWS] > len(rows) or counts[LINKS] > len(links):
            self._refile()

    def _refile(self) -> None:
        """Files all paths afresh, with room for many more."""
        cell, rows = self.network.cell, 2 * sum(map(len, self.paths))
        time = sum(path[-1, 1 if path[-1, 2] >= NEVER else 2] for path in self.paths)
        links = 50 * int(rows + time / (traffic.SLAB * cell)) + 100_000
        self._store = traffic.store(4 * rows + 5_000, links, cell, self.network.reach)
        self._rows = [slice(0)] * len(self.paths)
        for robot, path in enumerate(self.paths):
            self._set(robot, path)


def _price(arrival: float, length: float, scale: float) -> float:
    """Time counts steeply more as it nears the makespan, `scale`."""
    return float(arrival * (0.3 + 3 * min(arrival / scale, 1.2) ** 8) + length)
