"""Gives each robot of a fleet its first target."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from . import matching
from .bodies import pace
from .network import Network


class Assignment(NamedTuple):
    network: Network
    fields: Array  # (targets, vertices)
    goals: Array  # each robot's target
    labeled: bool  # whether the robots must keep those


def goals_of(network: Network, labeled: bool, flow: bool = False) -> Assignment | None:
    """None if some robot cannot reach a target on this network.

    Robots that are alike may trade their targets later. Others keep them, since a target's field
    of distances holds for one radius only. With `flow` the sum of the times is least, and otherwise
    the longest.
    """
    robots, assign = np.arange(len(network.starts)), _least_sum if flow else matching.assign
    if not labeled and len(set(network.bodies)) > 1:
        if (chosen := assign(_times(network))) is None:
            return None
        network, labeled = network.between(network.starts, network.targets[chosen]), True
    fields = network.fields()
    goals = robots if labeled else assign(fields[:, network.starts].T)
    if goals is None:
        return None
    ways, still = fields[goals, network.starts], [not body.speed for body in network.bodies]
    if not np.isfinite(ways).all() or ways[still].any():
        return None
    return Assignment(network, fields, goals, labeled)


def _least_sum(times: Array) -> Array | None:
    # Of equal sums, the power prefers two short ways to a long one past a robot on its target.
    return matching.cheapest(times.astype(float) ** 1.02)


def _times(network: Network) -> Array:
    """About how long each robot takes to each target."""
    times, radius = np.empty((len(network.starts),) * 2), None
    for robot, body in sorted(enumerate(network.bodies), key=lambda item: item[1]):
        check_time(len(network.points) // 20)
        if body.radius != radius:
            graph, radius = network.graph_for(body.radius), body.radius
        ways = dijkstra(graph, indices=network.starts[robot])[network.targets]
        times[robot] = ways * pace(body) if body.speed else np.where(ways > 0, np.inf, 0)
    return times
