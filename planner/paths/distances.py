"""All distances between two sets of positions, by SciPy's Dijkstra on the tangent graph."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .obstruction import ANGLE_ERROR
from .roadmap import Roadmap

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_ARRIVAL, _DEPARTURE, _CUT = range(3)
_ENTRIES_AT_ONCE = 4_000_000
_FEW_PAIRS = 16


class TangentGraph(NamedTuple):
    """The ways from some starts to some goals. Those are its first nodes, in that order."""

    edges: csr_array
    excess: Array  # for each start, by how much the ways from it may be too long
    places: Array  # where each node is
    doubts: Array  # how far off each place may be


def lower_bounds(roadmap: Roadmap, starts: Array, goals: Array, reported: bool = False) -> Array:
    """Lower bounds, in radii, on the lengths of shortest paths; infinite where there is none.

    They are the true lengths, up to rounding, unless a gap is too narrow by a hair or the pairs
    are so few that searching for each is quicker than loading SciPy. Bounds that are `reported` to
    the user take no such shortcut, and allow for the error in the angles.
    """
    result = roadmap.straight_distances(starts, goals)
    if np.isfinite(result).all():
        return result
    if result.size <= _FEW_PAIRS and not reported:
        places = roadmap.positions.floats.a
        return np.asarray(abs(places[goals] - places[starts, None]))
    from scipy.sparse.csgraph import dijkstra

    graph, excess, _, _ = tangent_graph(roadmap, starts, goals)
    work = graph.shape[0] + graph.nnz
    step = max(1, _ENTRIES_AT_ONCE // work)
    for begin in range(0, len(starts), step):
        check_time(min(step, len(starts)) * work // 200)
        sources = np.arange(begin, min(begin + step, len(starts)))
        found = dijkstra(graph, indices=sources)[:, len(starts) : len(starts) + len(goals)]
        found -= excess[sources, None] * reported
        result[sources] = np.minimum(result[sources], np.maximum(found, 0))
    return result


def tangent_graph(roadmap: Roadmap, starts: Array, goals: Array) -> TangentGraph:
    from unitdisk._kernel.runtime.graphs import sparse_graph

    check_time()
    tail, head, weight, places, radii = _edges(roadmap, starts, goals)
    check_time()
    # Of parallel edges keep the shortest: the matrix would add them up.
    size = len(places)
    order = np.lexsort((weight, tail * size + head))
    order = order[np.diff((tail * size + head)[order], prepend=-1) > 0]
    graph = sparse_graph(np.maximum(weight[order], 1e-100), tail[order], head[order], size)
    # Dijkstra takes no negative weights, which very short tangents can have. What raising them to
    # zero may add to a path is taken off again: one edge from its start, and any of the others.
    short = np.flatnonzero(weight < 0)
    first, excess = short[tail[short] < len(starts)], np.zeros(len(starts))
    np.maximum.at(excess, tail[first], -weight[first])
    excess -= weight[np.setdiff1d(short, first)].sum()
    return TangentGraph(graph, excess, places, 8 * ANGLE_ERROR * (radii + abs(places)))


def _edges(roadmap: Roadmap, starts: Array, goals: Array) -> tuple[Array, ...]:
    """Tails, heads and weights; and each node's place, and the radius of its circle.

    Along one side of a circle, arrivals followed by departures make one node, which stands at the
    last of those arrivals. A cut is a node with no way on.
    """
    rows, corners = roadmap.tangents, roadmap.corner_count
    owner = rows["source"] // 2 - corners
    start_node, goal_node = np.full((2, len(roadmap.positions)), -1)
    start_node[starts], goal_node[goals] = (
        np.arange(len(starts)),
        len(starts) + np.arange(len(goals)),
    )
    core, outer = rows[owner < 0], rows[owner >= 0]
    first = outer[start_node[owner[owner >= 0]] >= 0]
    last = roadmap.sites.reversed(outer[goal_node[owner[owner >= 0]] >= 0])
    arrivals, departures = np.concatenate([core, first]), np.concatenate([core, last])
    # Arrivals come a little early, so that rounding cannot put them after their departure.
    sides = [arrivals["sink"], departures["source"]]
    keys = [(arrivals["sink_key"] - 2 * ANGLE_ERROR) % math.tau, departures["source_key"]]
    site, angle = _cuts(roadmap, np.concatenate(sides), np.concatenate(keys))
    side = np.concatenate([*sides, 2 * site, 2 * site + 1])
    key = np.concatenate([*keys, angle % math.tau, -angle % math.tau])
    kind = np.repeat([_ARRIVAL, _DEPARTURE, _CUT], [len(arrivals), len(departures), 2 * len(site)])
    radius = roadmap.sites.radius[side >> 1]

    check_time()
    order = np.lexsort((key, side))
    check_time()
    in_turn, new_side = kind[order], np.diff(side[order], prepend=-1) > 0
    opens = new_side | (np.diff(in_turn, prepend=0) < 0) | (np.diff(in_turn == _CUT, prepend=False))
    node = np.empty(len(order), dtype=int)
    node[order] = np.cumsum(opens) - 1
    opener = order[opens]
    place = key[opener]
    np.maximum.at(place, node[: len(arrivals)], key[: len(arrivals)])
    following = np.arange(1, len(opener) + 1)
    side_starts = np.flatnonzero(new_side[opens])
    following[side_starts[1:] - 1], following[-1:] = side_starts[:-1], side_starts[-1:]
    onward = np.flatnonzero(kind[opener] != _CUT)
    along = radius[opener[onward]] * ((place[following[onward]] - place[onward]) % math.tau)

    base, shared = len(starts) + len(goals), len(core)
    arrive, depart = slice(0, len(arrivals)), slice(len(arrivals), len(arrivals) + len(departures))
    into, out_of = base + node[arrive], base + node[depart]
    after = radius[arrive] * (place[node[arrive]] - key[arrive] - 2 * ANGLE_ERROR)
    before = radius[depart] * (key[depart] - place[node[depart]])
    parts = [
        (out_of[:shared], into[:shared], before[:shared] + core["length"] + after[:shared]),
        (
            start_node[first["source"] // 2 - corners],
            into[shared:],
            first["length"] + after[shared:],
        ),
        (out_of[shared:], goal_node[last["sink"] // 2 - corners], before[shared:] + last["length"]),
        (base + onward, base + following[onward], along),
    ]
    tail, head, weight = map(np.concatenate, zip(*parts, strict=True))
    ends = roadmap.positions.floats.a[np.r_[starts, goals]]
    spokes = radius[opener] * np.exp(1j * np.where(side[opener] & 1, -place, place))
    places = np.r_[ends, roadmap.sites.center[side[opener] >> 1] + spokes]
    return tail, head, weight, places, np.r_[np.zeros(base), radius[opener]]


def _cuts(roadmap: Roadmap, sides: Array, keys: Array) -> tuple[Array, Array]:
    """Where walls block the corners' circles. Cuts too near a tangent to order are left out."""
    kept = roadmap.cut_site < roadmap.corner_count
    sites, angles = roadmap.cut_site[kept].tolist(), roadmap.cut_angle[kept].tolist()
    for site, angle in roadmap.learnt_cuts:
        here = sides >> 1 == site
        apart = (np.where(sides[here] & 1, -keys[here], keys[here]) - angle + math.pi) % math.tau
        if site < roadmap.corner_count and (abs(apart - math.pi) > 8 * ANGLE_ERROR).all():
            sites.append(site)
            angles.append(angle)
    return np.array(sites, dtype=int), np.array(angles, dtype=float)
