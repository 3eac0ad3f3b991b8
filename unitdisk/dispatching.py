"""Runs an order: told which legs are finished, it says how far each robot may drive."""

from __future__ import annotations

from operator import index

from unitdisk._kernel import InputError, Order, Point

__all__ = ["Dispatcher"]


class Dispatcher:
    """Keeps track of a fleet that follows an order. It does not check the order: certify it first.

    A leg that is released stays released. Call it from one thread at a time.

    >>> from kernel import Wait
    >>> order = Order([[(-9, 0), (9, 0)], [(0, -9), (0, 9)]], [Wait(1, 0, after=(0, 0))])
    >>> dispatcher = Dispatcher(order)
    >>> dispatcher.route(1), dispatcher.waits_for(1)
    ((), ((0, 0),))
    >>> dispatcher.finish(robot=0, leg=0)
    (1,)
    >>> dispatcher.route(1)
    (Point('0', '9'),)
    """

    def __init__(self, order: Order) -> None:
        if not isinstance(order, Order):
            raise TypeError(f"expected an Order, found a {type(order).__name__}; see `load_order`")
        self.order, self._legs = order, order.legs
        self._finished, self._released = [0] * len(order.paths), [0] * len(order.paths)
        self._unmet: dict[tuple[int, int], set[tuple[int, int]]] = {}
        self._followers: dict[tuple[int, int], set[tuple[int, int]]] = {}
        for wait in order.waits:
            # A robot need not stop to wait for one of its own earlier legs.
            if wait.after[0] != wait.robot or wait.after[1] >= wait.leg:
                self._unmet.setdefault((wait.robot, wait.leg), set()).add(wait.after)
                self._followers.setdefault(wait.after, set()).add((wait.robot, wait.leg))
        for robot in range(len(order.paths)):
            self._release(robot)

    @property
    def finished(self) -> tuple[int, ...]:
        """How many legs each robot has finished."""
        return tuple(self._finished)

    @property
    def done(self) -> bool:
        """Whether every robot has finished all of its legs."""
        return self.finished == self._legs

    def legs(self, robot: int) -> range:
        """The legs that a robot may drive now, one after another, with no need to stop between."""
        return range(self._finished[self._known(robot)], self._released[robot])

    def route(self, robot: int) -> tuple[Point, ...]:
        """Where each of those `legs` ends. The robot must be able to stop on the last point."""
        legs = self.legs(robot)
        return self.order.paths[robot][legs.start + 1 : legs.stop + 1]

    def waits_for(self, robot: int) -> tuple[tuple[int, int], ...]:
        """The robots and their legs that must be finished before this robot's route can grow."""
        return tuple(sorted(self._unmet.get((robot, self.legs(robot).stop), ())))

    def finish(self, robot: int, leg: int) -> tuple[int, ...]:
        """Notes that a robot has finished its next leg, and gives the robots whose routes grew.

        Any other leg, or one that was not released, raises `InputError` and changes nothing.
        """
        legs = self.legs(robot)
        if not 0 <= index(leg) < self._legs[robot]:
            raise InputError(f"robot {robot} has no leg {leg} among {self._legs[robot]}")
        if leg < legs.start:
            raise InputError(f"robot {robot} has already finished its leg {leg}")
        if leg > legs.start:
            raise InputError(f"robot {robot} must finish its leg {legs.start} before leg {leg}")
        if not legs:
            other, its_leg = self.waits_for(robot)[0]
            cause = f"it waits for leg {its_leg} of robot {other}"
            raise InputError(f"robot {robot} was not to set out on its leg {leg}: {cause}")
        self._finished[robot] += 1
        followers = self._followers.pop((robot, leg), set())
        for follower in followers:
            self._unmet[follower].remove((robot, leg))
        return tuple(k for k in sorted({k for k, _ in followers}) if self._release(k))

    def _release(self, robot: int) -> bool:
        """Releases the legs up to the next unmet wait, and says whether there were any."""
        before = leg = self._released[robot]
        while leg < self._legs[robot] and not self._unmet.get((robot, leg)):
            leg += 1
        self._released[robot] = leg
        return leg > before

    def _known(self, robot: int) -> int:
        if not 0 <= index(robot) < len(self._legs):
            raise InputError(f"no robot {robot} among {len(self._legs)}, counted from 0")
        return robot
