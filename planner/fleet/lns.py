"""Large neighbourhood search: take a few robots out, and plan them again against the rest.

A robot with no path yet counts as very late, so the same steps find a first plan and improve it.
Effort is counted in steps of work, and never in seconds.
"""

from __future__ import annotations

import math
import random
from typing import NamedTuple

import numpy as np

from unitdisk._kernel import UndecidedError
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from . import sipp, traffic
from .bodies import most_slack, pace
from .network import Network
from .traffic import ARRIVAL, DEPARTURE, LEG, NEVER, NONE, VERTEX
from .turns import soonest_first

# The most robots that make way for one, and the most states of a search.
_GROUP, _STATES = 6, 60_000
_WORK_OF_A_CALL, _WORK_OF_A_ROW = 2_000, 30
_MOST_LINKS = 400_000_000


class Try(NamedTuple):
    """A search's weight on its estimate, and its most work on a short way."""

    greed: float
    work: int


class Fleet:
    """A path for each robot. `fields` is (targets, vertices); `goals` has each robot's target.

    With `flow`, the steps lower the sum of the arrivals. Otherwise they lower the last arrival and
    the lengths, and never raise the last arrival.
    """

    first = Try(1.0, 500_000)  # the search for a robot's first path
    # One of these is drawn for each later path.
    better: tuple[Try, ...] = Try(0.95, 500_000), Try(1.0, 500_000), Try(1.1, 500_000)
    # These follow in turn, while a search for a missing path runs out of work.
    again: tuple[Try, ...] = Try(1.3, 500_000), Try(3.0, 500_000)
    heat = 0.0  # in cells' times: how much worse a step may make its group, on average
    patience = 1  # in cells' times: how long a robot that awaits its turn holds its start

    def __init__(
        self, network: Network, fields: Array, goals: Array, labeled: bool, flow: bool = False
    ) -> None:
        self.network, self.fields, self.goals, self.labeled = network, fields, goals.copy(), labeled
        self.paths = [self._waiting(robot, 0) for robot in range(len(goals))]
        self.arrivals, self.lengths = np.full(len(goals), np.inf), np.zeros(len(goals))
        self.flow, self.work, self._rng = flow, 0, random.Random(0)
        self._room = np.empty(_STATES, sipp.STATE), np.full(len(network.points), NONE)
        self._nobody = traffic.store(np.zeros(1, LEG), 1, network.cell, network.reach / 2)
        self._paces = np.array([pace(body) for body in network.bodies])
        self._alone: dict[tuple[int, int], Array] = {}
        self._refile()

    @property
    def makespan(self) -> float:
        """Infinite while some path is unfinished."""
        return float(self.arrivals.max())

    @property
    def is_finished(self) -> bool:
        return self.makespan < np.inf

    @property
    def flowtime(self) -> float:
        return float(self.arrivals.sum())

    @property
    def shortest(self) -> Array:
        """About each robot's time to its goal, alone and at its top speed."""
        return np.asarray(self.fields[self.goals, self.network.starts] * self._paces)

    def adopt(self, paths: list[Array]) -> None:
        target = {vertex: k for k, vertex in enumerate(self.network.targets.tolist())}
        for robot, path in enumerate(paths):
            self.goals[robot] = target[path[-1, VERTEX]]
            self._set(robot, np.ascontiguousarray(path))

    def plan_in_turn(self, failures: float, order: list[int] | None = None) -> bool:
        """Plans one robot after another, while the rest wait a little. False if too many fail.

        By default, the longest ways go first for the makespan, and the shortest for the flowtime.
        """
        order = order or self._order()
        for robot in order:
            self._set(robot, self._waiting(robot, round(self.network.cell) * self.patience))
        for robot in order:
            failures -= self._insert(robot)
            if failures < 0:
                return False
        return True

    def send(self, robot: int, goal: int) -> Array | None:
        """Extends a robot's path to a goal. If that fails, it returns how far the search got."""
        self.goals[robot] = goal
        return self._finish(robot, np.inf, (self.first, *self.again))

    def _insert(self, robot: int) -> int:
        """Gives a robot its first path, and returns how many robots that leaves with none."""
        check_time()
        return self._finish(robot, np.inf, (self.first, *self.again)) is not None

    def _order(self) -> list[int]:
        if self.flow:
            targets = self.network.targets[self.goals]
            return soonest_first(self.network.edges, targets, self.shortest)
        return list(np.argsort(-self.shortest, kind="stable").tolist())

    def step(self) -> None:
        """Replans one group, perhaps only from some time on, and undoes that if it is worse."""
        rng, makespan, seed = self._rng, self.makespan, self._seed()
        group = [seed, *self._in_the_way(seed, rng.randint(0, _GROUP))]
        before = {robot: (self.paths[robot], self.goals[robot]) for robot in group}
        scale = 1 + (makespan if makespan < np.inf else float(self.shortest.max()))
        allowed = sum(self._cost(robot, scale) for robot in group)
        if self.heat:
            allowed += self.heat * self.network.cell * rng.expovariate(1)
        partly = makespan < np.inf and rng.random() < 0.5
        since = rng.random() * self.arrivals[seed] if partly else 0
        if not self.labeled and len(group) > 1 and rng.random() < 0.6:
            self._trade(group)
        hold = rng.choice([0, round(self.network.cell)])
        for robot in group:
            self._set(robot, head_of(self.paths[robot], since, hold))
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
            if self.flow and latest < np.inf:
                latest = floor + allowed
            tries = self._rng.choice(self.better), *(self.again if latest == np.inf else ())
            done = self._finish(robot, latest, tries) is None
            allowed -= self._cost(robot, scale) - floor
            if allowed < 0 or (latest < np.inf and not done):
                return False
        return self.flow or self.makespan <= latest

    def _cost(self, robot: int, scale: float) -> float:
        if self.arrivals[robot] == np.inf:
            return 1e3 * scale
        return self._price(self.arrivals[robot], self.lengths[robot], scale)

    def _least(self, robot: int, scale: float) -> float:
        vertex, arrival, _ = self.paths[robot][-1].tolist()
        left = sipp.TRUE_SHARE * float(
            self.fields[self.goals[robot], int(vertex)] * self._paces[robot]
        )
        return self._price(arrival + left, self.lengths[robot] + left, scale)

    def _price(self, arrival: float, length: float, scale: float) -> float:
        """For the makespan, time counts steeply more as it nears the present one, `scale`."""
        if self.flow:
            return float(arrival)
        return float(arrival * (0.3 + 3 * min(arrival / scale, 1.2) ** 8) + length)

    def _seed(self) -> int:
        """A robot with no path, or one of the last to arrive, or one that is delayed."""
        rng = self._rng
        if missing := np.isinf(self.arrivals).nonzero()[0].tolist():
            return int(rng.choice(missing))
        if not self.flow and rng.random() < 0.5:
            return self._among_the_last()
        delays = np.maximum(self.arrivals + self.lengths - 2 * sipp.TRUE_SHARE * self.shortest, 1)
        return int(delays.cumsum().searchsorted(rng.random() * 0.999999 * delays.sum()))

    def _among_the_last(self) -> int:
        order = (-self.arrivals).argsort(kind="stable")
        return int(order[min(int(self._rng.expovariate(0.4)), len(order) - 1)])

    def _in_the_way(self, robot: int, count: int) -> list[int]:
        """Some of the robots that it would hit on its shortest way, perhaps setting out late."""
        key = robot, int(self.goals[robot])
        if key not in self._alone:
            start = self._waiting(robot, 0)
            found = self._search(self._nobody, robot, start, np.inf, self.first)
            self._alone[key] = found if _is_finished(found) else self.paths[robot]
        path = self._alone[key]
        spare = max(self.arrivals[robot] - path[-1, ARRIVAL], 0)
        spare = spare if spare < np.inf else path[-1, ARRIVAL] + 4 * self.network.cell
        later = self._rng.choice([0.0, self._rng.random() * spare])
        others = self._met(robot, path, later)
        return self._rng.sample(others, min(count, len(others)))

    def _met(self, robot: int, path: Array, later: float) -> list[int]:
        """The robots that this one would hit on a path, if it set out so much later."""
        met, body = np.zeros(len(self.paths) + 1, bool), self.network.bodies[robot]
        traffic.meetings(self._store, self.network.points, path, body, later, met)
        return [other for other in met[:-1].nonzero()[0].tolist() if other != robot]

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

    def _finish(self, robot: int, latest: float, tries: tuple[Try, ...]) -> Array | None:
        """Plans on from the robot's last stop. If that fails, it returns how far the search got."""
        head = self.paths[robot]
        self._owners[self._legs[robot]] = NONE
        for attempt in tries:
            tail = self._search(self._store, robot, head, latest, attempt)
            if _is_finished(tail) or self._store.tally["work"] < attempt.work:
                break
        self._set(robot, np.concatenate([head[:-1], tail]) if _is_finished(tail) else head)
        return None if _is_finished(tail) else tail

    def _search(
        self, among: traffic.Store, robot: int, head: Array, latest: float, attempt: Try
    ) -> Array:
        network, goal, (vertex, since, _) = self.network, self.goals[robot], head[-1].tolist()
        field, start, target = self.fields[goal], int(vertex), int(network.targets[goal])
        greed, effort = attempt.greed, attempt.work * (1 + float(field[start]) / network.step / 100)
        latest, among.tally["work"] = min(latest, NEVER / 2), 0
        body = network.bodies[robot]
        query = sipp.Query(body, start, since, target, latest, greed, effort, network.rounding)
        search = sipp.Search(network.edges, network.walls, among, field, *self._room, query)
        path = sipp.find_path(search)
        self.work += 2 * _WORK_OF_A_CALL + int(among.tally["work"])
        return path

    def _set(self, robot: int, path: Array) -> None:
        """Withdraws the robot's legs from the traffic, and reserves those of a new path."""
        store, first = self._store, int(self._store.tally["items"])
        self._owners[self._legs[robot]], self.paths[robot] = NONE, path
        body = self.network.bodies[robot]
        self.lengths[robot] = traffic.reserve(store, self.network.points, path, body, robot)
        self._legs[robot] = slice(first, last := int(store.tally["items"]))
        self.arrivals[robot] = path[-1, ARRIVAL] if _is_finished(path) else np.inf
        self.work += _WORK_OF_A_CALL + _WORK_OF_A_ROW * len(path)
        if last > len(store.items) or store.tally["links"] > len(store.links):
            self._refile()

    def _refile(self) -> None:
        """Files all paths afresh, with room for many more."""
        network, legs = self.network, 2 * sum(map(len, self.paths))
        time = sum(path[-1, ARRIVAL if _is_finished(path) else DEPARTURE] for path in self.paths)
        span, slack = traffic.SLAB * network.cell, max(map(most_slack, network.bodies))
        lag = network.delay + 2 * slack
        pieces = legs + time / span
        if lag:  # Each piece is in three slabs, and a slab lasts at least the lag.
            pieces = 3 * (legs + self.lengths.sum() / span + time / max(span, lag))
        items, links = np.zeros(4 * legs + len(network.movers) + 5_000, LEG), 1
        # The first pass only counts the links of the moving disks. Their owner is no robot.
        for _ in range(2):
            store = traffic.store(
                items, links, network.cell, network.reach / 2, network.delay, slack
            )
            for leg in network.movers:
                traffic.reserve_leg(store, leg, len(self.paths))
            if (links := int(store.tally["links"]) + 50 * int(pieces) + 100_000) > _MOST_LINKS:
                raise UndecidedError("the fleet's paths are too long for the planner's memory")
        self._store = store
        self._owners, self._legs = items["owner"], [slice(0)] * len(self.paths)
        for robot, path in enumerate(self.paths):
            self._set(robot, path)


def _is_finished(path: Array) -> bool:
    return bool(len(path) and path[-1, DEPARTURE] >= NEVER)


def head_of(path: Array, since: float, hold: float) -> Array:
    """A path up to the stop that it next leaves after a time, where it rests for at most `hold`."""
    head = path[: 1 + path[:-1, DEPARTURE].searchsorted(since)].copy()
    head[-1, DEPARTURE] = min(head[-1, DEPARTURE], max(head[-1, ARRIVAL], math.floor(since)) + hold)
    return head
