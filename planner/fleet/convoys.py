"""First plans for robots that stand in each other's only lane."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np
from scipy.sparse.csgraph import dijkstra

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .assignment import Assignment
from .lns import Fleet, Try
from .shunting import shunts
from .traffic import NEVER

# These methods are for fleets of up to so many robots.
_MOST_ROBOTS = 64


class _PatientFleet(Fleet):
    """Its searches have the work to wait for a whole convoy, which splits many safe intervals."""

    again = Try(3.0, 500_000), Try(3.0, 20_000_000)


def lane_paths(assigned: Assignment) -> Iterator[list[Array]]:
    """Plans for a small fleet among walls: in convoys, or else by shunting."""
    if len(assigned.goals) <= _MOST_ROBOTS and len(assigned.network.walls.items):
        if found := list(_in_convoys(assigned)):
            yield from found
        elif paths := _by_shunting(assigned):
            yield paths


def must_pass_in_single_file(assigned: Assignment) -> bool:
    """Whether the network is one path, on which labeled robots would have to trade places."""
    network, degrees = assigned.network, np.diff(assigned.network.graph.indptr)
    if not assigned.labeled or degrees.max() > 2 or degrees.min() == 2:
        return False
    along = dijkstra(network.graph, indices=[int(degrees.argmin())])[0]
    before, after = (
        along[ends].argsort(kind="stable") for ends in (network.starts, network.targets)
    )
    return bool((before != after).any())


def _in_convoys(assigned: Assignment) -> Iterator[list[Array]]:
    """Paths by which all the robots that go one way pass before those that go the other."""
    for order in _orders(assigned):
        fleet = _PatientFleet(*assigned)
        if fleet.plan_in_turn(0, order):
            yield fleet.paths


def _orders(assigned: Assignment) -> list[list[int]]:
    """A convoy is the robot with the longest way, and all that get nearer to its target.

    Its robots are planned from the front, or else from the one that goes farthest.
    """
    network, fields, goals, _ = assigned
    starts, homes = network.starts, network.targets[goals]
    left, convoys = np.argsort(-fields[goals, starts], kind="stable"), []
    while len(left):
        field = fields[goals[left[0]]]
        along = field[homes[left]] < field[starts[left]]
        along[0] = True
        convoys.append((left[along].tolist(), field))
        left = left[~along]
    orders = (
        tuple(k for some, field in convoys[::way] for k in sorted(some, key=field[ends].item))
        for way, ends in product((1, -1), (starts, homes))
    )
    return list(map(list, dict.fromkeys(orders)))


def _by_shunting(assigned: Assignment) -> list[Array] | None:
    """Paths that make the moves of `shunts` in their order, each as early as it safely can."""
    if (moves := shunts(assigned)) is None:
        return None
    network = assigned.network
    # Each robot's first goal is its start. Its last is repeated, in case a moving disk comes by.
    ends = dict(enumerate(network.starts.tolist())) | dict(moves)
    stops = [*enumerate(network.starts.tolist()), *moves, *ends.items()]
    goals = {stop: k for k, stop in enumerate(dict.fromkeys(stops))}
    fields = np.empty((len(goals), len(network.points)), np.float32)
    graph_for = cache(network.graph_for)
    for (robot, vertex), k in goals.items():
        check_time(len(network.points) // 20)
        fields[k] = dijkstra(graph_for(network.bodies[robot].radius), indices=[vertex])[0]
    inner = network.between(network.starts, np.array([vertex for _, vertex in goals]))
    fleet = _PatientFleet(inner, fields, np.arange(len(ends)), labeled=True)
    fleet.adopt([np.array([[start, 0, NEVER]]) for start in network.starts])
    done = all(fleet.send(stop[0], goals[stop]) is None for stop in stops[len(ends) :])
    return fleet.paths if done else None
