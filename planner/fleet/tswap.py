"""Plans in whole steps of a lattice: unlabeled ones by TSWAP, and the times for either kind."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled
from unitdisk._kernel.runtime.limits import check_time

from .bodies import Body, duration
from .matching import assign
from .network import Graph, Network, around
from .traffic import ARRIVAL, DEPARTURE, NEVER, NONE

# The last robot on a vertex and its last step there; when that robot left, and for which vertex.
_VISIT = np.dtype([(name, "i8") for name in ("robot", "step", "departure", "onward")])


def tswap(graph: Graph, fields: Array, starts: Array) -> Array | None:
    """Each step's vertices (Okumura and Défago 2022). `fields` has each target's distances.

    A robot goes on when the next vertex is empty. If another rests on its target there, the two
    trade targets. Robots that wait for each other in a cycle pass their targets on.
    """
    if (matching := assign(fields[:, starts].T)) is None:
        return None
    goals, places, steps = matching.tolist(), starts.tolist(), [starts]
    occupant = {place: robot for robot, place in enumerate(places)}

    def wanted(robot: int) -> int:
        here, field = places[robot], fields[goals[robot]]
        ways = [k for k in around(graph, here).tolist() if field[k] < field[here]]
        return int(min(ways, key=occupant.__contains__, default=here))

    while (left := fields[goals, places]).any():
        waiting, moved = np.argsort(-left, kind="stable").tolist(), True
        while moved:
            check_time()
            moved, stuck = False, []
            for robot in waiting:
                if (other := occupant.get(there := wanted(robot))) is None:
                    del occupant[places[robot]]
                    occupant[there], places[robot], moved = robot, there, True
                    continue
                stuck.append(robot)
                if other != robot and wanted(other) == there:
                    goals[robot], goals[other], moved = goals[other], goals[robot], True
            waiting = stuck
        for cycle in _cycles(waiting, lambda robot: occupant.get(wanted(robot))):
            for k, goal in zip(cycle[1:] + cycle[:1], [goals[k] for k in cycle], strict=True):
                goals[k] = goal
        steps.append(np.array(places))
    return np.array(steps)


def _cycles(robots: list[int], awaited: Callable[[int], int | None]) -> Iterator[list[int]]:
    """The cycles of robots in which each waits for the next."""
    for first in robots:
        check_time()
        chain, last = {first: None}, first
        while (other := awaited(last)) is not None and other not in chain:
            chain[other], last = None, other
        if other == first:
            yield list(chain)


def may_ring(network: Network) -> bool:
    """Whether a robot may enter a vertex while another leaves it at a right angle."""
    return bool(_lags(network).max() <= 0)


def _durations(network: Network) -> Array:
    """How long each robot takes for a step."""
    return np.array(
        [duration(body, network.step, network.rounding) for body in network.bodies], int
    )


def _lags(network: Network) -> Array:
    """For each robot that leaves a vertex, when the next may set out for it: in line, and across.

    Unless all go at one constant speed, the next waits until this one has ended its step.
    """
    lasts, delay = _durations(network), int(network.delay)
    if any(body.speed != 1 or body.acceleration < math.inf for body in network.bodies):
        return np.asarray(np.c_[lasts, lasts] + 1 + delay)
    clear = np.outer(lasts, [1, math.sqrt(2)]) * 2 * network.radius / network.step
    return np.asarray(np.floor(clear).astype(int) + 1 - lasts[:, None] + delay)


def timed(network: Network, steps: Array) -> list[Array]:
    """Each robot's path. Robots pass each vertex in the same order, but as early as they can."""
    steps, lasts = steps.copy(), _durations(network)
    starts, lags = np.zeros(steps.shape), _lags(network)
    for _ in range(4):  # one detour may hide another
        visits = np.full(len(network.points), NONE, _VISIT)
        for step in range(len(steps)):
            check_time()
            _drop_detours(steps, step, visits)
    for step in range(1, len(steps)):
        check_time()
        starts[step] = starts[step - 1] + lasts * (steps[step - 1] != steps[max(step - 2, 0)])
        _hold_back(network.points, steps[step - 1], steps[step], starts[step], visits, lags)
    robots = zip(steps.T, starts.T, lasts, network.bodies, strict=True)
    return [_path(network.points, *robot) for robot in robots]


def _path(points: Array, places: Array, starts: Array, lasts: int, body: Body) -> Array:
    """One robot's path, without the vertices that it passes straight through."""
    moves = 1 + np.flatnonzero(np.diff(places))
    vertices = np.r_[places[0], places[moves]]
    path = np.c_[vertices, np.r_[0, starts[moves] + lasts], np.r_[starts[moves], NEVER]]
    if body.acceleration < math.inf:  # It stops at every vertex.
        return np.asarray(path)
    straight = abs(np.diff(points[vertices], 2)) < 1
    through = straight & (path[1:-1, ARRIVAL] == path[1:-1, DEPARTURE])
    return np.asarray(np.delete(path, 1 + np.flatnonzero(through), axis=0))


@compiled
def _drop_detours(steps: Array, step: int, visits: Array) -> None:
    """A robot that comes back to a vertex which nobody used meanwhile may as well have stayed."""
    for robot, here in enumerate(steps[step]):
        last = visits[here]
        if last.robot == robot and steps[last.step, robot] == here:
            for between in range(last.step, step):
                steps[between, robot] = here
        last.robot, last.step = robot, step


@compiled
def _hold_back(
    points: Array, now: Array, then: Array, starts: Array, visits: Array, lags: Array
) -> None:
    """Delays each robot's start in one step until the last visitor has cleared its next vertex."""
    for robot, here in enumerate(now):
        if here != then[robot]:
            visit = visits[here]
            visit.robot, visit.departure, visit.onward = robot, starts[robot], then[robot]
    # Each pass settles at least one more robot of each queue.
    for _ in range(len(now)):
        settled = True
        for robot, here in enumerate(now):
            last = visits[then[robot]]
            if here != then[robot] and last.onward != NONE:
                way = points[last.onward] - points[here]
                across = min(abs(way.real), abs(way.imag)) >= 1
                start = last.departure + lags[last.robot, int(across)]
                if start > starts[robot]:
                    starts[robot], visits[here].departure, settled = start, start, False
        if settled:
            break
