"""What the waits of an order force, with no geometry: deadlocks and vector clocks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from unitdisk._kernel import LimitError, Order
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

_MOST_BYTES = 2**31


class Clocks:
    """For each step, how many legs every other robot must have finished before it can begin.

    A step is a point of a path together with the leg that leads to it, so a robot's step 0 is only
    its start. The steps of all robots are numbered in one run: step s leads to point `point[s]` of
    the path of `robot[s]`.

    The clocks come from one run of the order, in which each robot goes as far as it can. Finishing
    a leg never holds another robot up, so every run ends in the same state, `finished`. If that is
    short of the end, there are `deadlocks`, and the clocks of the steps not taken mean nothing.
    """

    def __init__(self, order: Order) -> None:
        self.legs = order.legs
        sizes = np.array(self.legs, dtype=int) + 1
        self.first: list[int] = (np.cumsum(sizes) - sizes).tolist()
        self.robot = np.repeat(np.arange(len(sizes)), sizes)
        self.point = np.arange(len(self.robot)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        self.finished = [0] * len(sizes)
        self._waits: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for wait in order.waits:
            self._waits.setdefault((wait.robot, wait.leg), []).append(wait.after)
        # A clock changes only at a wait, so the steps between two waits share a row of the table.
        shape, kind = (1 + len(self._waits), len(sizes)), np.min_scalar_type(sizes.max(initial=0))
        if shape[0] * shape[1] * kind.itemsize > _MOST_BYTES:
            raise LimitError(f"its {shape[0] - 1:,} waiting legs need clocks of more than 2 GB")
        self._table = np.zeros(shape, dtype=kind)
        self._row = np.array(self._run(), dtype=int)

    def _run(self) -> list[int]:
        """Fills the table, and gives the row of each step."""
        rows, used = [0] * len(self.robot), 0
        ready, asleep = list(range(len(self.legs))), dict[tuple[int, int], list[int]]()
        while ready:
            robot = ready.pop()
            for leg in range(self.finished[robot], self.legs[robot]):
                check_time()
                if (awaited := self.awaited(robot)) is not None:
                    asleep.setdefault(awaited, []).append(robot)
                    break
                step = self.first[robot] + leg + 1
                rows[step] = rows[step - 1]
                if waits := self._waits.get((robot, leg)):
                    rows[step] = used = used + 1
                    clock = self._table[used]
                    clock[:] = self._table[rows[step - 1]]
                    for other, its_leg in waits:
                        inherited = self._table[rows[self.first[other] + its_leg + 1]]
                        np.maximum(clock, inherited, out=clock)
                        clock[other] = max(clock[other], its_leg + 1)
                self.finished[robot] += 1
                ready += asleep.pop((robot, leg), ())
        return rows

    def awaited(self, robot: int) -> tuple[int, int] | None:
        """A robot and its unfinished leg, for which this robot's next leg waits."""
        for other, leg in self._waits.get((robot, self.finished[robot]), ()):
            if self.finished[other] <= leg:
                return other, leg
        return None

    def deadlocks(self) -> Iterator[list[int]]:
        """Circles of robots, each waiting for the next. Any robot that is stuck leads to one."""
        seen: set[int] = set()
        for robot in range(len(self.legs)):
            chain = []
            while robot not in seen and (awaited := self.awaited(robot)) is not None:
                seen.add(robot)
                chain.append(robot)
                robot = awaited[0]
            if robot in chain:
                yield chain[chain.index(robot) :]

    def forced(self, steps: Array, others: Array) -> Array:
        """How many legs the robot of each of `others` has finished, at least, during each step."""
        found: Array = self._table[self._row[steps], self.robot[others]]
        return found

    def earliest(self, *steps: int) -> list[int]:
        """The legs finished in the earliest state in which all these steps have begun."""
        finished: list[int] = self._table[self._row[list(steps)]].max(axis=0).tolist()
        for step in steps:
            robot = self.robot[step]
            finished[robot] = max(finished[robot], int(self.point[step]) - 1)
        return finished
