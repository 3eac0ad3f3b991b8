"""Turns paths on a network into an exact plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from unitdisk._kernel import Move, Plan, Point, Real
from unitdisk._kernel.model.decimals import SURE_DIGITS, Decimals
from unitdisk._kernel.model.waypoints import Waypoints
from unitdisk._kernel.runtime.arrays import Array

from .bodies import ramp_of
from .network import Network
from .traffic import ARRIVAL, DEPARTURE, NEVER, VERTEX

# A plan of more stops than these is a table, if it can be.
_MANY_STOPS = 5_000


def plan_of(network: Network, paths: list[Array]) -> Plan:
    if sum(map(len, paths)) > _MANY_STOPS and (table := _table(network, paths)) is not None:
        return Plan(table)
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


def _table(network: Network, paths: list[Array]) -> Waypoints | None:
    """The same moves as columns, if all are at a constant velocity and in short decimals."""
    if any(body.acceleration < math.inf for body in network.bodies):
        return None
    stops = np.concatenate(paths)
    robots = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    ticks = stops[:, [ARRIVAL, DEPARTURE]]
    waits = (ticks[:, 0] < ticks[:, 1]) & (ticks[:, 1] < NEVER)
    rows, column = np.nonzero(np.c_[np.ones(len(stops), bool), waits])
    vertices, index = np.unique(stops[rows, VERTEX].astype(int), return_inverse=True)
    points = [network.exact(vertex) for vertex in vertices.tolist()]
    times = _multiples(network.tick_time, ticks[rows, column])
    x, y = _doubles([p.x for p in points]), _doubles([p.y for p in points])
    if times is None or x is None or y is None:
        return None
    return Waypoints(robots[rows], Decimals(times), Decimals(x[index]), Decimals(y[index]))


def _multiples(unit: Real, counts: Array) -> Array | None:
    """The doubles nearest to whole multiples of a unit, if those are short decimals."""
    for places in range(SURE_DIGITS):
        if (whole := math.floor(shifted := unit * 10**places)) == shifted:
            is_short = whole * max(1, int(counts.max())) < 10**SURE_DIGITS
            return counts * whole / 10**places if is_short else None
    return None


def _doubles(numbers: list[Real]) -> Array | None:
    """The numbers as doubles, if each is the shortest decimal of its double."""
    doubles = [float(number) if abs(number) < 1e300 else 0.0 for number in numbers]
    is_short = all(Real(a) == b for a, b in zip(doubles, numbers, strict=True))
    return np.array(doubles) if is_short else None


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
