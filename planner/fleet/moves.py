"""Turns paths on a network into an exact plan."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from unitdisk._kernel import Move, Plan, Point, Real
from unitdisk._kernel.runtime.arrays import Array

from .bodies import ramp_of
from .network import Network
from .traffic import ARRIVAL, DEPARTURE, VERTEX


def plan_of(network: Network, paths: list[Array]) -> Plan:
    moves, time = list[Move](), cache(lambda ticks: network.tick_time * ticks)
    for robot, (path, body) in enumerate(zip(paths, network.bodies, strict=True)):
        legs = np.c_[path[:-1, VERTEX], path[1:, VERTEX], path[:-1, DEPARTURE], path[1:, ARRIVAL]]
        for here, there, start, end in legs.astype(int).tolist():
            length = abs(network.points[there] - network.points[here])
            if ramp := int(ramp_of(body, length, end - start)):
                ends = network.exact(here), network.exact(there)
                moves += _from_rest_to_rest(robot, *ends, start, end, ramp, time)
            else:
                moves.append(Move(robot, time(start), time(end), network.exact(there)))
    return Plan(moves)


def _from_rest_to_rest(
    robot: int,
    here: Point,
    there: Point,
    start: int,
    end: int,
    ramp: int,
    time: Callable[[int], Real],
) -> Iterator[Move]:
    """A quadratic curve whose inner control point is on one of its ends is at rest there."""
    run_up = (there - here) * ramp / (2 * (end - start - ramp))
    yield Move(robot, time(start), time(start + ramp), here + run_up, via=[here])
    if start + ramp < end - ramp:
        yield Move(robot, time(start + ramp), time(end - ramp), there - run_up)
    yield Move(robot, time(end - ramp), time(end), there, via=[there])
