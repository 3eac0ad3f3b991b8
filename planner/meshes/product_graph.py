"""The pairs of vertices of a mesh, and the steps that one robot takes while the other stands."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from unitdisk._kernel.filters.batch import ShapeArray, compare_distances
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.graphs import sparse_graph
from unitdisk._kernel.runtime.limits import check_time

from .outline import Outline
from .triangulation import Triangles, segments

Pair = tuple[int, int]


class Steps:
    """`part[a, b]` is the same for two pairs exactly if steps lead from one to the other."""

    def __init__(self, outline: Outline, mesh: Triangles, edges: Array) -> None:
        z, count = mesh.floats, len(mesh.points)
        self._count, (a, b) = count, edges.T.astype(np.int32)
        gaps = np.empty((len(edges), count))
        for k in range(0, len(edges), 64):
            check_time()
            gaps[k : k + 64] = float_segment_distance(
                z, z[a[k : k + 64], None], z[b[k : k + 64], None]
            )
        clear = gaps > 2 * outline.radius
        # An exact vertex may be two margins from its float, so near ties are decided exactly.
        i, j = np.nonzero(abs(gaps - 2 * outline.radius) < 64)
        lines, points = (
            segments(mesh.points, edges[i], outline),
            ShapeArray(mesh.points, outline.frame),
        )
        clear[i, j] = (
            compare_distances(lines, np.arange(len(i)), points, j, 2 * outline.scene.radius) >= 0
        )
        edge, stand = (x.astype(np.int32) for x in np.nonzero(clear))
        self._steps = a[edge], b[edge], stand, abs(z[a] - z[b])[edge] + 1
        # Where one robot can get while the other stands: the same for either of them.
        alone = _parts(count * count, stand * count + a[edge], stand * count + b[edge])
        check_time()
        alone = alone.reshape(count, count)
        rooms = int(alone.max()) + 1
        self.part: Array = _parts(2 * rooms, alone.T.ravel(), alone.ravel() + rooms)[alone.T]

    def path(self, start: Pair, goal: Pair, shortest: bool) -> list[Pair]:
        """Steps between two pairs of one part: the fewest, or the shortest in all."""
        (a, b, stand, length), count = self._steps, self._count
        ends = [np.concatenate([x * count + stand, stand * count + x]) for x in (a, b)]
        kept = self.part.ravel()[ends[0]] == self.part[start]
        weights = np.tile(length, 2)[kept]
        graph = sparse_graph(weights, ends[0][kept], ends[1][kept], count**2)
        source, node = goal[0] * count + goal[1], start[0] * count + start[1]
        if shortest:
            after = dijkstra(graph, False, [source], return_predecessors=True)[1][0]
        else:
            after = breadth_first_order(graph, source, False)[1]
        found = [start]
        while node != source:
            found.append(divmod(node := int(after[node]), count))
        return found


def _parts(count: int, i: Array, j: Array) -> Array:
    graph = sparse_graph(np.ones(len(i), dtype=bool), i, j, count)
    return np.asarray(connected_components(graph, directed=False)[1])
