"""Plans in whole steps of a lattice: unlabeled ones by TSWAP, and the times for either kind."""

from __future__ import annotations

import math

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled

from ..setting.problem import Tick
from .matching import assign
from .network import Network
from .traffic import NEVER


def tswap(table: Array, fields: Array, starts: Array, tick: Tick) -> Array | None:
    """Each step's vertices (Okumura and Défago 2022). `fields` has each target's distances.

    A robot goes on when the next vertex is empty. It trades targets with one that is home there,
    and robots that wait for each other in a cycle pass their targets on.
    """
    if (matching := assign(fields[:, starts].T)) is None:
        return None
    goals, places, steps = matching.tolist(), starts.tolist(), [starts]
    occupant = {place: robot for robot, place in enumerate(places)}

    def wanted(robot: int) -> int:
        here, field = places[robot], fields[goals[robot]]
        ways = [k for k in table[here, 1 : 1 + table[here, 0]].tolist() if field[k] < field[here]]
        return int(min(ways, key=occupant.__contains__, default=here))

    while (left := fields[goals, places]).any():
        tick()
        waiting, moved = np.argsort(-left, kind="stable").tolist(), True
        while moved:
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
        for robot in waiting:
            chain = [robot]
            while (other := occupant.get(wanted(chain[-1]))) is not None and other not in chain:
                chain.append(other)
            if other == robot:
                for k, goal in zip(chain[1:] + chain[:1], [goals[k] for k in chain], strict=True):
                    goals[k] = goal
        steps.append(np.array(places))
    return np.array(steps)


def may_ring(network: Network) -> bool:
    """Whether a robot may enter a vertex while another leaves it at a right angle."""
    return _lags(network)[1] <= 0


def _lags(network: Network) -> tuple[int, int]:
    """How long after a robot leaves a vertex the next may set out for it: in line, and across."""
    lasts = math.ceil(network.step + network.rounding)
    line, across = (2 * network.radius * k * lasts / network.step for k in (1, math.sqrt(2)))
    return math.floor(line) + 1 - lasts, math.floor(across) + 1 - lasts


def timed(network: Network, steps: Array) -> list[Array]:
    """Each robot's path. Robots pass each vertex in the same order, but as early as they can."""
    steps, lasts = steps.copy(), math.ceil(network.step + network.rounding)
    starts = np.zeros(steps.shape)
    _schedule(
        steps, network.xy, lasts, *_lags(network), np.empty((4, len(network.xy)), int), starts
    )
    paths = []
    for places, times in zip(steps.T, starts.T, strict=True):
        moves = 1 + np.flatnonzero(np.diff(places))
        path = np.c_[
            np.r_[places[0], places[moves]],
            np.r_[0, times[moves] + lasts],
            np.r_[times[moves], NEVER],
        ]
        ways = np.diff(network.xy[path[:, 0].astype(int)], axis=0)
        through = (abs(np.diff(ways, axis=0)).sum(axis=1) < 1) & (path[1:-1, 1] == path[1:-1, 2])
        paths.append(np.delete(path, 1 + np.flatnonzero(through), axis=0))
    return paths


@compiled
def _schedule(
    steps: Array, xy: Array, lasts: int, line: int, across: int, last: Array, starts: Array
) -> None:
    """`last` has for each vertex its last visitor, that step, when it left, and for where."""
    count, robots = steps.shape
    # A robot that comes back to a vertex which nobody used meanwhile may as well have stayed.
    for _ in range(4):
        last[0, :] = -1
        for step in range(count):
            for robot in range(robots):
                here = steps[step, robot]
                if last[0, here] == robot and steps[min(last[1, here], step), robot] == here:
                    for k in range(last[1, here], step):
                        steps[k, robot] = here
                last[0, here], last[1, here] = robot, step
    last[3, :] = -1
    for step in range(1, count):
        for robot in range(robots):
            # A row holds the start of each robot's move, or else when it is next free to move.
            moved = step > 1 and steps[step - 1, robot] != steps[step - 2, robot]
            starts[step, robot] = starts[step - 1, robot] + lasts * moved
            here = steps[step - 1, robot]
            if here != steps[step, robot]:
                last[2, here], last[3, here] = starts[step, robot], steps[step, robot]
        changed = True
        while changed:
            changed = False
            for robot in range(robots):
                here, there = steps[step - 1, robot], steps[step, robot]
                beyond = last[3, there]
                if here != there and beyond >= 0:
                    ahead = (
                        abs(xy[beyond, 0] - xy[here, 0]) < 1 or abs(xy[beyond, 1] - xy[here, 1]) < 1
                    )
                    start = last[2, there] + (line if ahead else across)
                    if start > starts[step, robot]:
                        starts[step, robot], last[2, here], changed = start, start, True
