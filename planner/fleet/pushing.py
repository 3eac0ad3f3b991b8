"""Fleets in which a robot that is stuck pushes others out, which are then planned again.

A search that fails shows who is in the way. That matters for the flowtime, where early robots rest
in the way of later ones, and in a large fleet, where a random group seldom holds the right robots.
"""

from __future__ import annotations

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .lns import Fleet, Try, head_of
from .network import around
from .traffic import ARRIVAL, VERTEX

# How often robots may be pushed out for the sake of one, and the share of robots for which that
# may fail.
_PUSHES, _MOST_FAILURES = 15, 0.01
# The first deadline, as a multiple of the longest way, and its growth each time that it is missed.
_DEADLINE, _GROWTH = 1.5, 1.02


class PushingFleet(Fleet):
    """Its first paths are found with pushes."""

    patience, _deadline, _failures = 2, 0.0, 0

    def _insert(self, robot: int) -> int:
        """For the makespan, it first tries to keep a deadline. It gives up pushes if they fail."""
        if self._failures > _MOST_FAILURES * len(self.goals):
            return super()._insert(robot)
        queue = [robot]
        if not self.flow:
            self._deadline = self._deadline or _DEADLINE * float(self.shortest.max())
            if queue := self._push(queue, self._deadline, {}):
                self._deadline *= _GROWTH
        left = self._push(queue, np.inf, {})
        self._failures += bool(left)
        return len(left)

    def _push(self, queue: list[int], latest: float, before: dict[int, Array]) -> list[int]:
        """Plans the robots of a queue from its end, and returns those that are left over.

        One that is stuck pushes out the robots in its way, which join the queue and come after it.
        `before` collects their former paths.
        """
        pushes = _PUSHES
        while queue:
            check_time()
            robot = queue[-1]
            if (stuck := self._finish(robot, latest, (self.first, *self.again))) is None:
                queue.pop()
                continue
            if not (pushes and len(stuck)):
                break
            pushes -= 1
            for other in self._met(robot, self._onward(robot, stuck[-1]), 0.0):
                if self.arrivals[other] < np.inf:
                    self._withdraw(other, before)
                    queue.insert(-1, other)
        return queue

    def _withdraw(self, robot: int, before: dict[int, Array]) -> None:
        before.setdefault(robot, self.paths[robot])
        self._set(robot, head_of(self.paths[robot], 0, round(self.network.cell)))

    def _onward(self, robot: int, stop: Array) -> Array:
        """A step from a stop towards the robot's goal, and a short rest there."""
        network, here, field = self.network, int(stop[VERTEX]), self.fields[self.goals[robot]]
        there = min([here, *around(network.edges, here).tolist()], key=field.item)
        leave, step = stop[ARRIVAL], round(network.cell * self._paces[robot])
        until = leave + step * self._rng.uniform(1.1, 3)
        return np.array([[here, leave, leave], [there, leave + step, until]])


class LargeFleet(PushingFleet):
    """Its searches are greedy, which saves most of the work and costs a few percent in time."""

    first = Try(1.5, 40_000)
    better = Try(1.15, 200_000), Try(1.3, 100_000), Try(2.0, 60_000)
    again = Try(4.0, 80_000), Try(12.0, 200_000)

    def step(self) -> None:
        """A makespan that is far from the longest way is lowered by hurrying the last robots."""
        if self.flow or not 1.1 * self.shortest.max() < self.makespan < np.inf:
            super().step()
            return
        robot = self._among_the_last()
        before, latest = dict[int, Array](), self.arrivals[robot] * self._rng.uniform(0.9, 1)
        self._withdraw(robot, before)
        if self._push([robot], latest, before):
            for other, path in before.items():
                self._set(other, path)
            super().step()
