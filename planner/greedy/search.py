"""A greedy search for an order of moves, which parks the robots that are in the way."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count

import numpy as np

from unitdisk._kernel import Real
from unitdisk._kernel.runtime.limits import check_time, steps_taken

from ..guaranteed.schedule import schedule
from ..paths.routes import Route, Router
from ..setting.problem import Round, Solution
from ..setting.separation import papers_taper
from ..task import Task
from .places import Places

_NEAR_TRIES, _FAR_TRIES = 4, 2
# The steps of a slice, after which other methods have a turn: about half a second.
_SLICE = 50_000


def greedy_plans(task: Task) -> Iterator[Solution | None]:
    """Restarts for ever, with ever more parking places and moves. None ends a slice."""
    scene, goals, rng = task.scene, task.assignment[0], random.Random(0)
    for effort in count(1):
        pause = steps_taken() + _SLICE
        for epsilon in task.epsilons(task.epsilon_for_walls, Real(0), Real(1)):
            parking = min(60 * effort, 400) + len(goals) // 4
            places = Places(scene, task.cover.positions, epsilon, parking, rng)
            search = Greedy(places, goals, scene.labeled, rng)
            for _ in range((30 + 8 * len(goals)) * effort):
                if not (pending := search.pending()):
                    taper = None if task.alpha is None else papers_taper(epsilon, Real(task.alpha))
                    rounds = [turn for turn, _ in search.history]
                    plan = schedule(scene, places.positions, rounds, epsilon, taper)
                    yield task.solution(plan, epsilon)
                    break
                if task.progress is not None:
                    task.progress(len(goals) - len(pending), len(goals))
                search.advance(pending)
                if steps_taken() > pause:
                    yield None
                    pause = steps_taken() + _SLICE
        yield None


class Greedy:
    """Robots move one at a time, each by a shortest route around all the others."""

    def __init__(
        self, places: Places, goals: Sequence[int], labeled: bool, rng: random.Random
    ) -> None:
        self.places, self.labeled, self.rng = places, labeled, rng
        self.place, self.goal = list(places.positions.starts), list(goals)
        self.occupant = {place: robot for robot, place in enumerate(self.place)}
        self.router, self.wall_router = Router(places.roadmap), Router(places.roadmap)
        self.failures = [0] * len(goals)
        # Each round so far, and the position that its robot left.
        self.history: list[tuple[Round, int]] = []
        self._ways: dict[tuple[int, int], Route | float] = {}
        self._seen = {tuple(self.place): 0}

    def advance(self, pending: list[int]) -> None:
        """Tries to take one of these robots to its target, or else to clear its way."""
        robot = self._next(pending)
        if self._hand_over(robot) or self._go(robot, self.goal[robot]):
            return
        self.failures[robot] += 1
        # The first time, it waits: whoever is in its way may leave of their own accord.
        if self.failures[robot] > 1 and not self._clear_way(robot):
            self._park(self.rng.choice([robot, *self._in_the_way(robot)]), (), anywhere=True)

    def pending(self) -> list[int]:
        return [k for k, place in enumerate(self.place) if place != self.goal[k]]

    def _next(self, pending: list[int]) -> int:
        """Prefers a robot whose target is free, and blocks the fewest routes still to be taken."""
        self._find_ways([(self.place[k], self.goal[k]) for k in pending])
        needed = Counter(position for k in pending for position in self._way(k))

        def rank(robot: int) -> tuple[int, float]:
            waits = self.failures[robot] + 2 * bool(self._standing_on(self.goal[robot], robot))
            return waits, needed[self.goal[robot]] + self.rng.random()

        return min(pending, key=rank)

    def _find_ways(self, pairs: list[tuple[int, int]]) -> None:
        new = [pair for pair in pairs if pair not in self._ways]
        self._ways.update(
            zip(new, self.wall_router.routes(new, [math.inf] * len(new)), strict=True)
        )

    def _shortest(self, start: int, goal: int) -> Route | None:
        """The shortest route if there were no other robots."""
        if (start, goal) not in self._ways:
            self._find_ways([(start, goal)])
        return way if isinstance(way := self._ways[start, goal], Route) else None

    def _way(self, robot: int) -> dict[int, int]:
        """The positions that would block the robot's shortest route, with the piece they block."""
        way = self._shortest(self.place[robot], self.goal[robot])
        return {} if way is None else way.blockers

    def _standing_on(self, position: int, mover: int) -> list[int]:
        robots = (self.occupant.get(k, mover) for k in self.places.clashes[position])
        return sorted(robot for robot in robots if robot != mover)

    def _in_the_way(self, robot: int) -> list[int]:
        """The other robots on its target, then those on its way, from the far end back."""
        way, centers = self._way(robot), self.places.centers
        taken = sorted(
            way.keys() & self.occupant.keys(),
            key=lambda k: (-way[k], abs(centers[k] - centers[self.goal[robot]])),
        )
        robots = [
            *self._standing_on(self.goal[robot], robot),
            *map(self.occupant.__getitem__, taken),
        ]
        return [other for other in dict.fromkeys(robots) if other != robot]

    def _go(self, robot: int, goal: int) -> bool:
        """Moves a robot if it has a route. Two rounds of one robot in a row become one."""
        check_time(10)
        if self._standing_on(goal, robot):
            return False
        again = bool(self.history) and self.history[-1][0].robot == robot
        origin = self.history[-1][1] if again else self.place[robot]
        self.router.closed[:] = False
        self.router.closed[[k for k, other in self.occupant.items() if other != robot]] = True
        if (route := self.router.route(origin, goal)) is None:
            return False
        del self.occupant[self.place[robot]]
        self.occupant[goal], self.place[robot] = robot, goal
        if again:
            self._forget(len(self.history) - 1)
        self.history.append((Round(robot, route.pieces, goal), origin))
        # Rounds that only lead back to an earlier arrangement are dropped.
        self._forget(self._seen.setdefault(tuple(self.place), len(self.history)))
        return True

    def _forget(self, kept: int) -> None:
        del self.history[kept:]
        while next(reversed(self._seen.values())) > kept:
            self._seen.popitem()

    def _hand_over(self, robot: int) -> bool:
        """An unlabeled robot that is in the way may swap targets with this one, and go first."""
        for other in [] if self.labeled else self._in_the_way(robot)[:3]:
            mine, theirs = (self._shortest(self.place[robot], self.goal[k]) for k in (robot, other))
            if mine is None or theirs is None:
                continue
            gains = self.place[other] != self.goal[other] or theirs.length < mine.length
            if gains and self._go(other, self.goal[robot]):
                self.goal[robot], self.goal[other] = self.goal[other], self.goal[robot]
                return True
        return False

    def _clear_way(self, robot: int) -> bool:
        avoided = self._way(robot).keys() | self.places.clashes[self.goal[robot]]
        blockers = self._in_the_way(robot)
        # One that is hemmed in may get out once the others have left.
        for other in blockers + blockers[::-1]:
            if self.place[other] in avoided and self._park(other, avoided):
                self.failures[other] = self.failures[robot] + 1
                if self._go(robot, self.goal[robot]):
                    return True
        return False

    def _park(self, robot: int, avoided: Collection[int], anywhere: bool = False) -> bool:
        """Moves a robot to a free place outside `avoided`, if possible near and on no target."""
        places, here = self.places, self.place[robot]
        cost = abs(places.centers - places.centers[here])
        cost *= [self.rng.uniform(1, 2) for _ in cost]
        for other in self.pending():
            cost[list(places.clashes[self.goal[other]])] += 10 * (other != robot)
        cost[self.goal[robot]] *= anywhere
        free = places.reachable[robot].copy()
        free[[here, *avoided]] = False
        for position in self.occupant.keys() - {here}:
            free[list(places.clashes[position])] = False
        options = [k for k in np.argsort(cost).tolist() if free[k]]
        near, far = options[:_NEAR_TRIES], options[_NEAR_TRIES:]
        far = self.rng.sample(far, min(len(far), _FAR_TRIES * (1 + anywhere)))
        return any(self._go(robot, k) for k in (far + near if anywhere else near + far))
