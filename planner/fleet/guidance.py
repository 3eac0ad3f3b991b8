"""Distances that steer a crowd into one-way lanes (highways: Cohen, Uras and Koenig 2015).

The lattice's rows run left and right in turn, and its columns up and down. A step against its lane
is allowed, but counts as longer. So robots that go opposite ways seldom meet head on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array

from .fields import fill
from .network import Network

# The distance of a vertex from which the target cannot be reached, or only by a longer way.
FAR = np.iinfo(np.uint16).max


class Weights(NamedTuple):
    """What a step counts as, along its lane and against it. A wait counts as a step along."""

    along: int
    against: int


NO_LANES, LANES = Weights(1, 1), Weights(4, 5)


class Guidance(NamedTuple):
    fields: Array  # (robots, vertices): the distances to each robot's target
    tolls: Array  # for each edge of `Network.neighbours`, how much more it counts than a wait


def guidance(network: Network, weights: Weights) -> Guidance:
    graph, cells = network.square.copy(), network.points / network.step
    column, row = np.floor([cells.real, cells.imag]).astype(int)
    tail, head = np.repeat(np.arange(len(cells)), np.diff(graph.indptr)), graph.indices
    forward = (column[head] - column[tail]) * (1 - 2 * (row[tail] % 2))
    forward += (row[head] - row[tail]) * (1 - 2 * (column[tail] % 2))
    graph.data = np.where(forward > 0, float(weights.along), float(weights.against))
    fields = np.empty((len(network.targets), len(cells)), np.uint16)
    fill(fields, np.arange(len(fields)), graph.T.tocsr(), network.targets, FAR)
    return Guidance(fields, graph.data - weights.along)
