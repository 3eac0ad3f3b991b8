"""Distances from starts to targets by visibility graphs on Shapely-buffered obstacles."""

from __future__ import annotations

import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pyvisgraph
from extremitypathfinder import PolygonEnvironment
from pyvisgraph.visible_vertices import visible_vertices

from kernel import Scene
from unitdisk._kernel.runtime.arrays import Array

from .regions import coordinates, largest_part, outlines, workspace

# Chords to a quarter turn: the default of `shapely.buffer`.
_CHORDS = 8


def _free_outlines(scene: Scene) -> list[Array]:
    return outlines(largest_part(workspace(scene).buffer(-float(scene.radius), _CHORDS)))


def _ends(scene: Scene) -> list[list[tuple[float, float]]]:
    return [list(map(tuple, coordinates(x).tolist())) for x in (scene.starts, scene.targets)]


def extremitypathfinder_pairs(scene: Scene) -> Array:
    room, (outer, *holes) = PolygonEnvironment(), _free_outlines(scene)
    room.store(outer, holes)
    starts, targets = _ends(scene)
    return np.array(
        [[room.find_shortest_path(s, t, verify=False)[1] for t in targets] for s in starts]
    )


def pyvisgraph_pairs(scene: Scene) -> Array:
    graph, (starts, targets) = _graph(scene), _ends(scene)

    def length(start: tuple[float, float], target: tuple[float, float]) -> float:
        path = graph.shortest_path(pyvisgraph.Point(*start), pyvisgraph.Point(*target))
        return sum(math.dist((p.x, p.y), (q.x, q.y)) for p, q in pairwise(path))

    return np.array([[length(s, t) for t in targets] for s in starts])


def pyvisgraph_sweeps(scene: Scene) -> Array:
    """The quickest use that we found: a sweep for each position, and a search for each start."""
    graph, network = _graph(scene), nx.Graph()
    starts, targets = ([pyvisgraph.Point(*p) for p in points] for points in _ends(scene))
    # The positions become obstacles of one point, so that each sweep sees the others.
    for point in (*starts, *targets):
        graph.graph.graph.setdefault(point, set())
    edges = [(edge.p1, edge.p2) for edge in graph.visgraph.get_edges()]
    edges += [(p, q) for p in (*starts, *targets) for q in visible_vertices(p, graph.graph)]
    network.add_weighted_edges_from((p, q, math.dist((p.x, p.y), (q.x, q.y))) for p, q in edges)
    found = [nx.single_source_dijkstra_path_length(network, start) for start in starts]
    return np.array([[lengths[target] for target in targets] for lengths in found])


def _graph(scene: Scene) -> pyvisgraph.VisGraph:
    """pyvisgraph has no boundary, so it is given the holes alone."""
    graph = pyvisgraph.VisGraph()
    holes = [[pyvisgraph.Point(*p) for p in ring] for ring in _free_outlines(scene)[1:]]
    graph.build(holes, status=False)
    return graph
