"""A first plan for a crowd, in whole steps of a lattice that is at least a robot wide.

Robots that are off the lattice first dock on it. The way from the lattice to the targets is such a
docking, played backwards.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from . import tswap as steps
from .guidance import FAR, LANES, NO_LANES, Guidance, Weights, delays_in, guidance
from .lacam import lacam
from .lns import Fleet
from .matching import cheapest
from .network import Network
from .traffic import NEVER

# LaCAM runs with so many seeds, and with more while none has succeeded.
_SEEDS, _MOST_SEEDS = 8, 24
# No more seeds are tried once their plans have so many steps of a robot in all. So many
# distances of the guidance take as long as one such step.
_ENOUGH_STEPS, _DISTANCES_A_STEP = 1_000_000, 100
_WORK_TO_DOCK_A_ROBOT = 200_000


def crowd_paths(network: Network, labeled: bool, minimize: str = "makespan") -> list[Array] | None:
    """None if no plan is found. A mixed fleet goes only where its largest robot fits."""
    if network.step < network.reach or network.movers or not all(b.speed for b in network.bodies):
        return None
    if network.lattice.shared:
        return _in_steps(network, labeled, minimize)
    if not network.is_uniform or not (first := _docked(network, network.starts)):
        return None
    if not (last := _docked(network, network.targets)):
        return None
    docks = (np.array([path[-1, 0] for path in paths], dtype=int) for paths in (first, last))
    if not (middle := _in_steps(network.between(*docks), labeled, minimize)):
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


def _in_steps(network: Network, labeled: bool, minimize: str) -> list[Array] | None:
    if labeled:
        best = min(_by_lacam(network), key=lambda plan: _costs(plan, minimize), default=None)
    else:
        best = steps.tswap(network.neighbours, network.fields(square=True), network.starts)
    return None if best is None else steps.timed(network, best)


def _by_lacam(network: Network) -> Iterator[Array]:
    """Plans from several seeds, with lanes and then without. The larger the crowd, the fewer."""
    fewest, spent = math.inf, 0.0
    for weights, seeds in ((LANES, _SEEDS), (NO_LANES, _MOST_SEEDS)):
        guide, delays = guidance(network, weights), list[Array]()
        for seed in range(seeds):
            if seed >= _SEEDS and fewest < math.inf:
                return
            if (found := _try_seed(network, guide, weights, seed, 2 * fewest)) is not None:
                fewest = min(fewest, len(found))
                yield found
            if fewest < math.inf:
                spent += len(network.starts) * (fewest + len(network.points) / _DISTANCES_A_STEP)
            if spent > _ENOUGH_STEPS:
                return
            if found is not None and weights == LANES:
                delays.append(delays_in(found, guide.fields))
                guide = guidance(network, weights, np.mean(delays, axis=0))
        del guide  # Two of them may not fit in memory.


def _try_seed(
    network: Network, guide: Guidance, weights: Weights, seed: int, most: float
) -> Array | None:
    starts = network.starts
    if (longest := int(guide.fields[np.arange(len(starts)), starts].max())) == FAR:
        return None
    most = min(most, (20 * longest // weights.along + 500) * (1 + seed // 4))
    return lacam(network.neighbours, guide, starts, steps.may_ring(network), seed, int(most))


def _costs(plan: Array, minimize: str) -> tuple[int, int]:
    """What is minimized, and what breaks a tie. The plan has the vertices after each step."""
    moves = plan[1:] != plan[:-1]
    flowtime = int(np.logical_or.accumulate(moves[::-1]).sum())
    costs = {"length": int(moves.sum()), "makespan": len(moves), "flowtime": flowtime}
    return costs[minimize], flowtime
