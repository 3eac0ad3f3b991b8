"""Distances that steer a crowd into one-way lanes (highways: Cohen, Uras and Koenig 2015).

The lattice's rows run left and right in turn, and its columns up and down. A step against its lane
is allowed, but counts as longer. So robots that go opposite ways seldom meet head on. A step also
counts as longer where robots were held up in earlier plans, which spreads them over other ways.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array

from .fields import fill
from .network import Network

# The distance of a vertex from which the target cannot be reached, or only by a longer way.
FAR = np.iinfo(np.uint16).max
# A step that is lost counts as so many. A vertex with fewer visits than these says little.
_DREAD, _FEW_VISITS = 3, 10


class Weights(NamedTuple):
    """What a step counts as, along its lane and against it. A wait counts as a step along."""

    along: int
    against: int


NO_LANES, LANES = Weights(1, 1), Weights(4, 5)


class Guidance(NamedTuple):
    fields: Array  # (robots, vertices): the distances to each robot's target
    tolls: Array  # for each edge of `Network.neighbours`, what it costs to go against its lane


def guidance(network: Network, weights: Weights, delays: Array | None = None) -> Guidance:
    """`delays` has the steps that a robot is expected to lose on each vertex."""
    graph, cells = network.square.copy(), network.points / network.step
    column, row = np.floor([cells.real, cells.imag]).astype(int)
    tail, head = np.repeat(np.arange(len(cells)), np.diff(graph.indptr)), graph.indices
    forward = (column[head] - column[tail]) * (1 - 2 * (row[tail] % 2))
    forward += (row[head] - row[tail]) * (1 - 2 * (column[tail] % 2))
    graph.data = np.where(forward > 0, float(weights.along), float(weights.against))
    tolls = graph.data - weights.along
    if delays is not None:
        graph.data += np.round(_DREAD * weights.along * delays[head])
    fields = np.empty((len(network.targets), len(cells)), np.uint16)
    fill(fields, np.arange(len(fields)), graph.T.tocsr(), network.targets, FAR)
    return Guidance(fields, tolls)


def delays_in(plan: Array, fields: Array) -> Array:
    """For each vertex, the steps from it that bring a robot no nearer, per step that does."""
    left = fields[np.arange(len(fields)), plan]
    nearer, is_away = left[1:] < left[:-1], left[:-1] > 0
    lost, gained = (
        np.bincount(plan[:-1][kind], minlength=fields.shape[1])
        for kind in (is_away & ~nearer, nearer)
    )
    return np.asarray(lost / (gained + _FEW_VISITS))
