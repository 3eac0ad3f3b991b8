"""A first plan for a crowd, in whole steps of a lattice that is at least a robot wide.

Robots that are off the lattice first dock on it. The way from the lattice to the targets is such a
docking, played backwards.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse.csgraph import connected_components

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from . import tswap as steps
from .lacam import lacam
from .lns import Fleet
from .matching import cheapest
from .network import Network
from .traffic import NEVER

# LaCAM runs with so many seeds, and with more while none has succeeded.
_SEEDS, _MOST_SEEDS = 8, 24
_WORK_TO_DOCK_A_ROBOT = 200_000


def crowd_paths(network: Network, labeled: bool) -> list[Array] | None:
    if network.step < network.reach:
        return None
    if network.lattice.shared:
        return _in_steps(network, labeled)
    if not (first := _docked(network, network.starts)):
        return None
    if not (last := _docked(network, network.targets)):
        return None
    docks = (np.array([path[-1, 0] for path in paths], dtype=int) for paths in (first, last))
    if not (middle := _in_steps(network.between(*docks), labeled)):
        return None
    begin, span, end = (max(path[-1, 1] for path in paths) for paths in (first, middle, last))
    begin, span = begin + network.delay, span + network.delay  # a pause after each stage
    away = {
        path[-1, 0]: np.c_[path[::-1, 0], end - path[::-1, 2], end - path[::-1, 1]] for path in last
    }
    return [
        _joined(_joined(a, b, begin), away[b[-1, 0]], begin + span)
        for a, b in zip(first, middle, strict=True)
    ]


def _joined(first: Array, second: Array, begin: float) -> Array:
    path = np.concatenate([first[:-1], second + np.array([0, begin, begin])])
    path[len(first) - 1, 1], path[-1, 2] = first[-1, 1], NEVER
    return path


def _docked(network: Network, vertices: Array) -> list[Array] | None:
    """Paths from these vertices to near ones on the lattice, in its largest piece within reach."""
    distances = network.between(vertices, vertices).fields()
    piece = connected_components(network.square, directed=False)[1]
    sizes = np.bincount(piece)[piece]
    for row in distances:
        row[sizes < max(2, sizes[np.isfinite(row)].max())] = np.inf
    near = np.unique(np.argsort(distances, axis=1, kind="stable")[:, : len(vertices)])
    if (chosen := cheapest(distances[:, near] ** 2)) is None:  # too few docks
        return None
    docks = near[chosen]
    inner = network.between(vertices, docks)
    fleet = Fleet(inner, inner.fields(), np.arange(len(docks)), labeled=False)
    fleet.plan_in_turn(math.inf)
    while fleet.makespan == math.inf and fleet.work < _WORK_TO_DOCK_A_ROBOT * len(docks):
        check_time()
        fleet.step()
    return fleet.paths if fleet.makespan < math.inf else None


def _in_steps(network: Network, labeled: bool) -> list[Array] | None:
    fields, table, starts = (
        network.fields(square=True),
        network.neighbours,
        network.starts,
    )
    best = None if labeled else steps.tswap(table, fields, starts)
    longest = fields[np.arange(len(starts)), starts].max()
    for seed in range(_MOST_SEEDS if labeled and longest < math.inf else 0):
        if best is not None and seed >= _SEEDS:
            break
        most = (20 * int(longest) + 500) * (1 + seed // 4) if best is None else 2 * len(best)
        found = lacam(table, fields, starts, steps.may_ring(network), seed, most)
        if found is not None and (best is None or len(found) < len(best)):
            best = found
    return None if best is None else steps.timed(network, best)
