"""The distance from each start to its own goal, by a compiled A* on the tangent graph."""

from __future__ import annotations

from heapq import heappop, heappush

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled
from unitdisk._kernel.runtime.limits import check_time
from unitdisk._kernel.runtime.threads import ordered_map

from .distances import tangent_graph
from .roadmap import Roadmap


def own_distances(roadmap: Roadmap, starts: Array, goals: Array) -> Array:
    """The diagonal of the reported `lower_bounds`."""
    result = roadmap.straight_between(starts, goals)
    if not len(hidden := np.flatnonzero(np.isinf(result))):
        return result
    graph = tangent_graph(roadmap, starts[hidden], goals[hidden])
    edges, count = graph.edges, len(hidden)
    arrays = edges.indptr.astype(int), edges.indices.astype(int), edges.data

    def search(pair: int) -> float:
        return _distance(*arrays, graph.places, graph.doubts, pair, count + pair, 2 * count)

    for pair, found in enumerate(ordered_map(search, range(count))):
        check_time(1 + edges.nnz // 5_000)
        result[hidden[pair]] = max(found - graph.excess[pair], 0)
    return result


@compiled
def _distance(
    first: Array,
    onward: Array,
    weights: Array,
    places: Array,
    doubts: Array,
    start: int,
    goal: int,
    ends: int,
) -> float:
    """The nodes below `ends` are starts and goals, through which no way leads."""
    best, heap = np.full(len(places), np.inf), [(0.0, 0.0, start)]
    while heap:
        _, length, node = heappop(heap)
        if node == goal:
            return length
        if length > best[node]:
            continue
        for edge in range(first[node], first[node + 1]):
            there, total = onward[edge], length + weights[edge]
            if (there >= ends or there == goal) and total < best[there]:
                best[there], way = total, places[goal] - places[there]
                straight = np.sqrt(way.real * way.real + way.imag * way.imag)
                left = max(straight - doubts[there] - doubts[goal], 0.0)
                heappush(heap, (total + left, total, there))
    return np.inf
