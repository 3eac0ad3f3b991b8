"""The order in which robots are planned for the least flowtime."""

from __future__ import annotations

from collections import deque

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .network import Graph, around

# A way round a target is sought among so many vertices.
_NEARBY = 60


def soonest_first(graph: Graph, targets: Array, times: Array) -> list[int]:
    """Short ways go first, except that robots come last if they would block a passage at rest."""
    taken, early, late = set[int](), list[int](), list[int]()
    for robot in np.argsort(times, kind="stable").tolist():
        check_time()
        taken.add(target := int(targets[robot]))
        if _has_way_round(graph, target, taken):
            early.append(robot)
        else:
            late.append(robot)
            taken.remove(target)
    return early + late


def _has_way_round(graph: Graph, vertex: int, taken: set[int]) -> bool:
    """Whether the free neighbours of a taken vertex are still joined nearby."""
    sides = [other for other in around(graph, vertex).tolist() if other not in taken]
    queue, seen, apart = deque(sides[:1]), set(sides[:1]), set(sides[1:])
    while queue and apart and len(seen) < _NEARBY:
        for other in around(graph, queue.popleft()).tolist():
            if other not in seen and other not in taken:
                queue.append(other)
                seen.add(other)
                apart.discard(other)
    return not apart
