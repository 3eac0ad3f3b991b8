"""The lower bound from a plain tangent graph in NumPy, Shapely and SciPy, with a tolerance."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from kernel import Scene
from unitdisk._kernel.runtime.arrays import Array

from .regions import coordinates, outlines, workspace

_TOLERANCE = 1e-7


def lower_bound(scene: Scene) -> float:
    radius, count = float(scene.radius), len(scene.starts)
    rings = [ring @ [1, 1j] for ring in outlines(workspace(scene))]
    at, before, after = (np.concatenate([np.roll(r, k) for r in rings]) for k in (0, 1, -1))
    walls = shapely.STRtree(_lines(at, after))
    convex = ((at - before).conj() * (after - at)).imag < 0
    places = coordinates([*scene.starts, *scene.targets]) @ [1, 1j]
    # Sites: the positions, then each corner once for each way round it.
    center = np.concatenate([places, at[convex], at[convex]])
    signed = np.repeat([0, radius, -radius], [2 * count, convex.sum(), convex.sum()])
    inward = [np.concatenate([0 * places, *[(x - at)[convex]] * 2]) for x in (before, after)]

    # A path leaves a start or a corner, and arrives at a target or a corner.
    sites = np.arange(len(center))
    i, j = (
        x.ravel() for x in np.meshgrid(np.delete(sites, np.s_[count : 2 * count]), sites[count:])
    )
    offset, rise = center[j] - center[i], signed[j] - signed[i]
    run = abs(offset) ** 2 - rise**2
    kept = (run > -_TOLERANCE) & ((offset != 0) | (signed[j] == 0))
    i, j, offset, rise, length = i[kept], j[kept], offset[kept], rise[kept], abs(run[kept]) ** 0.5
    right = -1j * offset * (length - 1j * rise) / np.maximum(abs(offset) ** 2, 1e-30)
    spokes = signed[i] * right, signed[j] * right
    kept = np.ones(len(i), dtype=bool)
    for site, spoke in zip((i, j), spokes, strict=True):
        for wall in inward:
            kept &= (spoke.conj() * wall[site]).real < _TOLERANCE
    kept = np.flatnonzero(kept)
    lines = _lines(center[i[kept]] + spokes[0][kept], center[j[kept]] + spokes[1][kept])
    kept = np.delete(kept, walls.query(lines, "dwithin", radius - _TOLERANCE)[0])

    # Nodes: the positions, then each end of a tangent, joined in turn along its corner's arc.
    site, spoke = np.concatenate([i[kept], j[kept]]), np.concatenate([x[kept] for x in spokes])
    node = np.where(site < 2 * count, site, 2 * count + np.arange(len(site)))
    angle = np.angle(-spoke * sum(w / np.maximum(abs(w), 1e-30) for w in inward)[site].conj())
    key = angle * np.sign(signed[site]) - _TOLERANCE * (np.arange(len(site)) >= len(kept))
    order = np.lexsort((key, site))
    p, q = order[:-1], order[1:]
    p, q = (x[(site[p] == site[q]) & (site[p] >= 2 * count)] for x in (p, q))
    tails, heads = (
        np.concatenate(x) for x in zip(np.split(node, 2), (node[p], node[q]), strict=True)
    )
    weights = np.concatenate([length[kept], radius * abs(angle[q] - angle[p])]) + 1e-30
    size = 2 * count + len(site)
    graph = coo_array((weights, (tails, heads)), shape=(size, size)).tocsr()
    costs = np.array([dijkstra(graph, indices=k)[count : 2 * count] for k in range(count)])
    return float(costs[linear_sum_assignment(costs)].sum())


def _lines(a: Array, b: Array) -> Array:
    return shapely.linestrings(np.array([[a.real, a.imag], [b.real, b.imag]]).transpose(2, 0, 1))
