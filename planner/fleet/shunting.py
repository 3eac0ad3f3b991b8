"""Sorts robots in single lanes as a railway yard sorts wagons: one moves while the rest stand.

A robot goes to its target, or as deep as it can into a *siding*: a bay, a lane's end or a room's
corner. Targets are filled one after another, each by a best-first search in which the robots whose
turn has not come count as interchangeable. That keeps the searches small.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import compiled
from unitdisk._kernel.runtime.limits import check_time

from .assignment import Assignment
from .network import Graph
from .traffic import gap

# The most sidings for robots of one size, and the least depth of one in radii.
_SIDINGS, _SHALLOWEST = 10, 1.5
# The most work of all searches, counted in vertices reached, and what each flood adds to that.
_MOST_WORK, _WORK_OF_A_FLOOD = 60_000_000, 1_000
# What a move costs in the search, beside 1 for a robot in the way or an empty target. A move that
# leaves a gap in a siding costs more, since there are so many ways to leave gaps.
_COST_OF_A_MOVE, _COST_OF_A_GAP = 0.1, 1.5

Places: TypeAlias = tuple[int, ...]  # each robot's vertex


class Shunt(NamedTuple):
    robot: int
    vertex: int


def shunts(assigned: Assignment) -> list[Shunt] | None:
    """Moves that bring all robots to their targets, if the search finds any."""
    yard, moves = _Yard(assigned), list[Shunt]()
    places, order = tuple(assigned.network.starts.tolist()), yard.order()
    for turn in range(1, len(order) + 1):
        if (found := yard.fill(places, order[:turn])) is None:
            return None
        places, moves = found[0], moves + found[1]
    return moves


class _Yard:
    def __init__(self, assigned: Assignment) -> None:
        self.network, self.fields, self.goals, self.labeled = assigned
        self.homes = self.network.targets[self.goals].tolist()
        self.radii = np.array([body.radius for body in self.network.bodies])
        self.work = 0
        self.graph_for, self.way = cache(self.network.graph_for), cache(self._way)
        self.sidings = cache(self._sidings)

    def order(self) -> list[int]:
        """First the robots whose targets lie in the fewest others' ways, each near the last."""
        starts, points = self.network.starts.tolist(), self.network.points[self.homes]
        blocks = np.array([self._in_the_way(*x, self.homes) for x in enumerate(starts)])
        left, order = list(range(len(starts))), list[int]()
        while left:
            away = abs(points[left] - points[order[-1] if order else 0])
            order.append(left.pop(np.lexsort([away, blocks[left][:, left].sum(axis=0)])[0]))
        return order

    def fill(self, start: Places, due: list[int]) -> tuple[Places, list[Shunt]] | None:
        """Fills the targets of these robots. All but the last are filled at the start."""
        named = due if self.labeled else []
        kinds = [-1 - k if k in named else radius for k, radius in enumerate(self.radii.tolist())]
        homes = {self.homes[robot] for robot in due}

        def left(places: Places) -> int:
            if not self.labeled:
                return len(homes.difference(places))
            away = sum(places[robot] != self.homes[robot] for robot in due)
            return away and away + int(self._in_the_way(due[-1], places[due[-1]], places).sum())

        def homes_of(robot: int) -> list[int]:
            return [self.homes[robot]] * (robot in due) if self.labeled else sorted(homes)

        number, seen = count(), {frozenset(zip(start, kinds, strict=True))}
        heap = [(0.0, next(number), 0.0, start, list[Shunt]())]
        while heap and self.work < _MOST_WORK:
            *_, spent, places, moves = heappop(heap)
            if not left(places):
                return places, moves
            for move, cost in self._moves(places, homes_of):
                after = (*places[: move.robot], move.vertex, *places[move.robot + 1 :])
                if (key := frozenset(zip(after, kinds, strict=True))) not in seen:
                    seen.add(key)
                    priority = left(after) + spent + cost
                    heappush(heap, (priority, next(number), spent + cost, after, [*moves, move]))
        return None

    def _moves(
        self, places: Places, homes_of: Callable[[int], list[int]]
    ) -> Iterator[tuple[Shunt, float]]:
        standing, points = np.array(places), self.network.points
        settled = points[[place for k, place in enumerate(places) if place in homes_of(k)]]
        for robot, body in enumerate(self.network.bodies):
            if body.speed:
                reached = np.zeros(len(self.network.points), bool)
                work = _WORK_OF_A_FLOOD
                work += _flood(self.network.edges, standing, self.radii, robot, reached)
                self.work += work
                check_time(work // 200)
                costs = {home: _COST_OF_A_MOVE for home in homes_of(robot) if reached[home]}
                for slots in self.sidings(body.radius):
                    if reached[end := int(slots[k := reached[slots].argmax()])]:
                        snug = k == 0 or slots[k - 1] in places
                        snug = snug or (abs(settled - points[end]) < 4 * self.network.radius).any()
                        costs.setdefault(end, _COST_OF_A_MOVE if snug else _COST_OF_A_GAP)
                yield from ((Shunt(robot, end), cost) for end, cost in costs.items())

    def _in_the_way(self, robot: int, vertex: int, places: Places | list[int]) -> Array:
        """Which of the others, on these places, would block a robot's way home from a vertex."""
        away = abs(self.way(robot, vertex)[:, None] - self.network.points[list(places)]).min(axis=0)
        away[robot] = np.inf
        return np.asarray(away < self.radii + self.radii[robot])

    def _way(self, robot: int, vertex: int) -> Array:
        """The points of a shortest way home."""
        graph, field = self.graph_for(self.radii[robot]), self.fields[self.goals[robot]]
        return np.asarray(self.network.points[_downhill(graph, field, vertex)])

    def _sidings(self, radius: float) -> Array:
        """A row of vertices for each siding, on which robots can queue from its far end."""
        graph, robots = self.graph_for(radius), np.flatnonzero(self.radii == radius)
        ways = [
            vertex
            for k in robots
            for vertex in _downhill(graph, self.fields[self.goals[k]], self.network.starts[k])
        ]
        room = 2 * self.network.radius * (len(self.radii) + 2)
        near = np.isfinite(dijkstra(graph, indices=ways, min_only=True, limit=room))
        ends = _far_ends(graph, near, self.network.starts[robots], _SHALLOWEST * radius)
        return np.array([self._queue(graph, end, radius) for end in ends])

    def _queue(self, graph: csr_array, end: int, radius: float) -> list[int]:
        away, points, slots = dijkstra(graph, indices=[end])[0], self.network.points, list[int]()
        for _ in range(2 * len(self.radii)):
            check_time()
            slots.append(int(away.argmin()) if np.isfinite(away.min()) else end)
            away[abs(points - points[slots[-1]]) < 2 * radius] = np.inf
        return slots


def _far_ends(graph: csr_array, near: Array, starts: Array, least: float) -> list[int]:
    """The leaves of a tree that keeps growing to the `near` vertex that is farthest from it."""
    ends, tree, away = list[int](), list[int](), np.full(len(near), np.inf)
    for start in starts:
        if np.isinf(away[start]):  # Each connected part gets a root.
            ends.append(_farthest(dijkstra(graph, indices=start), near))
            tree, away = list(ends), dijkstra(graph, indices=ends, min_only=True)
    for _ in range(_SIDINGS - 1):
        check_time(len(near) // 20)
        if away[end := _farthest(away, near)] < least:
            break
        ends.append(end)
        tree += _downhill(graph, away, end)
        away = dijkstra(graph, indices=tree, min_only=True)
    return ends


def _farthest(away: Array, among: Array) -> int:
    return int(np.where(among & np.isfinite(away), away, -1).argmax())


def _downhill(graph: csr_array, field: Array, vertex: int) -> list[int]:
    """A shortest way from a vertex to where a field of distances is 0."""
    way = [int(vertex)]
    while True:
        check_time()
        edges = slice(graph.indptr[way[-1]], graph.indptr[way[-1] + 1])
        onward = field[graph.indices[edges]]
        if not (lower := onward < field[way[-1]]).any():
            return way
        best = (onward + graph.data[edges])[lower].argmin()
        way.append(int(graph.indices[edges][lower][best]))


@compiled
def _flood(graph: Graph, places: Array, radii: Array, robot: int, reached: Array) -> int:
    """Marks the vertices that a robot can reach while the others stand, and counts them."""
    queue, standing = [places[robot]], graph.points[places]
    reached[places[robot]], done = True, 0
    while done < len(queue):
        here, done = queue[done], done + 1
        for edge in range(graph.first[here], graph.first[here + 1]):
            there = graph.onward[edge]
            if reached[there] or graph.room[edge] < radii[robot]:
                continue
            origin, shift = graph.points[here], graph.points[there] - graph.points[here]
            for other in range(len(places)):
                reach = radii[robot] + radii[other]
                if other != robot and gap(origin - standing[other], shift) < reach * reach:
                    break
            else:
                reached[there] = True
                queue.append(there)
    return done
