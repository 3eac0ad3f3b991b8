"""The largest radius at which the walls do not part the starts from their targets.

As the radius grows, the gaps between walls close in the order of their widths. The first gap that
closes a fence is the narrowest on the best route. So this is Kruskal's algorithm on the overlap
graph, stopped at the first cycle with an imbalance. Floats guess the order, and it is then checked
exactly.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from unitdisk._kernel import Point, Real, Wall, closest_points, distance
from unitdisk._kernel.filters.batch import compare_distances, distance_bounds
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from ..setting.overlaps import OverlapGraph

_LINKS_AT_ONCE = 2000


@dataclass(frozen=True)
class Gap:
    """Two walls, and the point of each that is nearest to the other."""

    walls: tuple[Wall, Wall]
    ends: tuple[Point, Point]

    @property
    def middle(self) -> Point:
        return (self.ends[0] + self.ends[1]) / 2


@dataclass(frozen=True)
class Bottleneck:
    """Up to this `radius`, and at no larger one, the walls let every robot reach a target.

    The robots may still be in each other's way. The `gap` that sets the radius is two radii wide.
    If the walls leave no gap at all, it is None and the radius is 0. If robots are labeled, `robot`
    is one that cannot pass at any larger radius.
    """

    radius: Real
    gap: Gap | None
    robot: int | None


def find_bottleneck(graph: OverlapGraph) -> Bottleneck | None:
    """None if the walls part no start from its target at the scene's own radius."""
    if (links := _closing_order(graph)) is None:
        return None
    link = int(links[-1])
    robot = _parted_robot(graph, links) if graph.scene.labeled else None
    if (radius := graph.scene.radius + _clearance(graph, link) / 2) <= 0:
        return Bottleneck(Real(0), None, robot)
    return Bottleneck(radius, _gap(graph, link), robot)


def _closing_order(graph: OverlapGraph) -> Array | None:
    """Links of which the last closes the first fence, and is as wide as any before it.

    Each round ranks the unsettled links exactly against the one that floats suggest, as in
    quickselect. A second round is needed only if widths differ by less than floats can tell.
    """
    guesses = distance_bounds(graph.pieces, graph.first, graph.pieces, graph.second)[1]
    settled, unsettled = np.zeros(0, dtype=int), np.argsort(guesses, kind="stable")
    while (guess := _until_fenced(graph, settled, unsettled)) is not None:
        signs = _compare(graph, unsettled, _clearance(graph, int(guess[-1])))
        narrower, equal = unsettled[signs < 0], unsettled[signs == 0]
        if (links := _until_fenced(graph, settled, narrower, equal)) is None:
            settled, unsettled = np.concatenate([settled, narrower, equal]), unsettled[signs > 0]
        elif links[-1] in equal:
            return links
        else:
            unsettled = narrower
        unsettled = np.random.default_rng(0).permutation(unsettled)
    return None


def _until_fenced(graph: OverlapGraph, *groups: Array) -> Array | None:
    """These links in order, up to the first that closes a cycle with an imbalance, if one does."""
    links = np.concatenate(groups)
    # A forest of pieces. Each has the imbalance of the way to it from its parent.
    parent, offset = list(range(len(graph.shapes))), [0] * len(graph.shapes)

    def find(piece: int) -> tuple[int, int]:
        total = 0
        while (above := parent[piece]) != piece:
            parent[piece], offset[piece] = parent[above], offset[piece] + offset[above]
            piece, total = parent[piece], total + offset[piece]
        return piece, total

    columns = (x[links].tolist() for x in (graph.first, graph.second, graph.imbalance))
    for k, (first, second, imbalance) in enumerate(zip(*columns, strict=True)):
        if k % _LINKS_AT_ONCE == 0:
            check_time()
        (a, to_first), (b, to_second) = find(first), find(second)
        rest = to_first + imbalance - to_second
        if a != b:
            parent[b], offset[b] = a, rest
        elif rest:
            return links[: k + 1]
    return None


def _clearance(graph: OverlapGraph, link: int) -> Real:
    """The width of a link's gap, less that of a robot."""
    a, b = int(graph.first[link]), int(graph.second[link])
    return distance(graph.shapes[a], graph.shapes[b]) - graph.reach[a] - graph.reach[b]


def _compare(graph: OverlapGraph, links: Array, clearance: Real) -> Array:
    """For each link, the exact sign of its own clearance less this one."""
    signs = []
    for batch in np.array_split(links, 1 + len(links) // _LINKS_AT_ONCE):
        check_time()
        first, second = graph.first[batch], graph.second[batch]
        signs.append(compare_distances(graph.pieces, first, graph.pieces, second, clearance))
    return np.concatenate(signs)


def _gap(graph: OverlapGraph, link: int) -> Gap:
    a, b = int(graph.first[link]), int(graph.second[link])
    first, second = graph.walls[a], graph.walls[b]
    near, far = closest_points(graph.shapes[a], graph.shapes[b])
    if first.thickness or second.thickness:
        way = (far - near).with_norm_squared(Real(1))
        near, far = near + way * first.thickness, far - way * second.thickness
    return Gap((first, second), (near, far))


def _parted_robot(graph: OverlapGraph, links: Array) -> int:
    """The first robot that the fence closed by the last of these links parts from its target."""
    check_time()
    usable = np.zeros(len(graph.first), dtype=bool)
    usable[links] = True
    cycle = graph.cycle(graph.imbalance, usable)
    assert cycle is not None
    starts, targets = graph.windings(cycle).reshape(2, -1)
    return int(np.flatnonzero(starts != targets)[0])
