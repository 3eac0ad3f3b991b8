"""Distance fields: for each target, the distance to it from every vertex of a network."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled
from unitdisk._kernel.runtime.limits import check_time
from unitdisk._kernel.runtime.threads import ordered_map

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# The distances that one compiled call finds.
_BATCH = 500_000


def fill(fields: Array, rows: Array, graph: csr_array, sources: Array, far: float) -> None:
    """Sets these rows to the distances from their sources, or to `far` if those are no less."""
    edges = graph.indptr.astype(np.uint32), graph.indices.astype(np.uint32), graph.data
    width, count = float(np.median(graph.data)) if graph.nnz else 1.0, 1 + _BATCH // graph.shape[0]

    def spread(batch: Array) -> None:
        _spread(*edges, width, sources, batch, float(far), fields)

    for _ in ordered_map(spread, np.split(rows, range(count, len(rows), count))):
        check_time()


@compiled
def _spread(
    first: Array,
    onward: Array,
    weights: Array,
    width: float,
    sources: Array,
    rows: Array,
    far: float,
    fields: Array,
) -> None:
    """Dijkstra's search with no heap: each round takes all within `width` of the nearest vertex.

    A vertex whose distance falls later is taken again. The nearest never is, so the rounds end.
    """
    size = len(first) - 1
    distance, waits = np.empty(size), np.zeros(size, np.bool_)
    front, later = np.empty(size, np.uint32), np.empty(size, np.uint32)
    for row in rows:
        for vertex in range(size):
            distance[vertex] = far
        front[0], distance[sources[row]], count, nearest = sources[row], 0.0, 1, 0.0
        while count:
            limit, nearest, kept = nearest + width, far, 0
            for k in range(count):
                here = front[k]
                length = distance[here]
                if length > limit:
                    later[kept], kept, nearest = here, kept + 1, min(nearest, length)
                    continue
                waits[here] = False
                for edge in range(first[here], first[here + 1]):
                    there, total = onward[edge], length + weights[edge]
                    if total < distance[there]:
                        distance[there], nearest = total, min(nearest, total)
                        if not waits[there]:
                            later[kept], kept, waits[there] = there, kept + 1, True
            front, later, count = later, front, kept
        for vertex in range(size):
            fields[row, vertex] = distance[vertex]
