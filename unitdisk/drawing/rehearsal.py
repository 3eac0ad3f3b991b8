"""One way in which an order may run, as a plan that can be drawn."""

from __future__ import annotations

import math
import random
from fractions import Fraction
from heapq import heappop, heappush

from unitdisk._certify import OrderViolation
from unitdisk._kernel import Move, Order, Plan, Point, Scene
from unitdisk._kernel.runtime.limits import check_time

from ..dispatching import Dispatcher

# Times are whole ticks. At its fastest, a robot covers one radius in a unit of time.
_TICKS = 100
_PAUSE_CHANCE = 0.3


def rehearsal(scene: Scene, order: Order, fault: OrderViolation | None, seed: int) -> Plan:
    """A run that obeys the waits, with seeded speeds and pauses. It ends in the fault's state."""
    chance, dispatcher = random.Random(seed), Dispatcher(order)
    last = order.legs if fault is None else fault.finished
    moves: list[Move] = []
    driving: set[int] = set()
    arrivals: list[tuple[int, int, int]] = []

    def drive(robot: int, here: Point, there: Point, now: int) -> int:
        square = (there - here).norm_squared() * _TICKS**2 / scene.radius**2
        least = 1 + math.isqrt(int(square))
        start = now + (chance.randint(0, 2 * least) if chance.random() < _PAUSE_CHANCE else 0)
        end = start + least + chance.randint(0, least // 2)
        moves.append(Move(robot, Fraction(start, _TICKS), Fraction(end, _TICKS), there))
        return end

    def set_out(robot: int, now: int) -> None:
        legs, path = dispatcher.legs(robot), order.paths[robot]
        if robot not in driving and legs and (leg := legs.start) < last[robot]:
            driving.add(robot)
            heappush(arrivals, (drive(robot, path[leg], path[leg + 1], now), robot, leg))

    now = 0
    for robot in range(len(order.paths)):
        set_out(robot, now)
    while arrivals:
        check_time()
        now, robot, leg = heappop(arrivals)
        driving.remove(robot)
        for freed in (robot, *dispatcher.finish(robot, leg)):
            set_out(freed, now)
    if fault is not None and fault.kind != "jump":
        for robot, position in zip(fault.robots, fault.positions, strict=True):
            if (here := order.paths[robot][last[robot]]) != position:
                drive(robot, here, position, now)
    return Plan(moves)
