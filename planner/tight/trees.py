"""Two trees of clear placements, grown from the starts and from the targets until they meet.

A tree grows by pulling robots from one of its placements. It keeps the result only if that puts
the robots on a new choice of squares of a grid, so it spreads as a walk through cells does.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from random import Random

import numpy as np
from scipy.optimize import linear_sum_assignment

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from .pushing import Room

# Unlabeled placements are compared by their sorted shadows on these directions.
_DIRECTIONS = np.exp(1j * np.pi * np.arange(3) / 3)[:, None]
_LONGEST_PULL = 4.0


@dataclass(frozen=True, slots=True)
class Node:
    """A placement, reached by a pull from its `parent` towards `goals`."""

    placement: Array
    parent: Node | None = None
    goals: Array | None = None

    def walk(self, room: Room) -> Array:
        """The walk from the root. Pulls are repeated, since keeping them takes much memory."""
        node, parts = self, []
        while node.parent is not None and node.goals is not None:
            parts.append(room.pull(node.parent.placement, node.goals)[1:])
            node = node.parent
        return np.concatenate([node.placement[None], *parts[::-1]])


class Tree:
    """`grid` scales and turns the plane so that the squares become unit squares.

    Placements nearer to the `aim` are tried sooner and more often: by one try for each
    1/`greed` of distance.
    """

    def __init__(self, root: Array, aim: Array, labeled: bool, grid: complex, greed: float) -> None:
        self.aim, self.labeled, self.grid, self.greed = aim, labeled, grid, greed
        self.nodes: list[Node] = []
        self._seen: set[bytes] = set()
        self._queue: list[tuple[float, int]] = []
        self._aim = self._coordinates(aim)
        self._table = np.empty((64, len(self._aim)))
        self._halves = np.empty(64)
        self.add(Node(root))

    def _coordinates(self, placement: Array) -> Array:
        if self.labeled:
            return placement.view(float)
        return np.sort((placement * _DIRECTIONS).real).ravel()

    def add(self, node: Node) -> bool:
        """Keeps a node if no other has its robots on the same squares."""
        squares = np.rint(node.placement * self.grid) + 0j  # The sum turns -0 into 0.
        key = (squares if self.labeled else np.sort(squares)).tobytes()
        if key in self._seen:
            return False
        self._seen.add(key)
        if (count := len(self.nodes)) == len(self._table):
            self._table = np.concatenate([self._table, self._table])
            self._halves = np.concatenate([self._halves, self._halves])
        self._table[count] = row = self._coordinates(node.placement)
        self._halves[count] = row @ row / 2
        heapq.heappush(self._queue, (self.greed * abs(row - self._aim).sum(), count))
        self.nodes.append(node)
        return True

    def next_node(self) -> Node:
        rank, index = self._queue[0]
        heapq.heapreplace(self._queue, (rank + 1, index))
        return self.nodes[index]

    def nearest(self, placement: Array) -> Node:
        check_time(1 + (count := len(self.nodes)) // 1000)
        products = np.einsum("ij,j->i", self._table[:count], self._coordinates(placement))
        return self.nodes[int((self._halves[:count] - products).argmin())]

    def order(self, placement: Array, other: Array) -> Array:
        """For each robot of a placement, the robot of the other whose place it should take."""
        if self.labeled:
            return np.arange(len(placement))
        return linear_sum_assignment(abs(placement[:, None] - other) ** 2)[1]


class Search:
    """`spacing` is the side of the squares, in radii."""

    def __init__(self, room: Room, spacing: float, greed: float, random: Random) -> None:
        self.room, self.random = room, random
        grid, labeled = np.exp(1j * random.uniform(0, np.pi)) / spacing, room.scene.labeled
        self.forward = Tree(room.starts, room.targets, labeled, grid, greed)
        self.backward = Tree(room.targets, room.starts, labeled, grid, greed)

    def grow(self, pulls: int) -> Array | None:
        """Tries so many pulls in each tree. Returns a walk from starts to targets if they meet."""
        for _ in range(pulls):
            for tree in (self.forward, self.backward):
                parent = tree.next_node()
                node = self._pulled(parent, self._goals(tree, parent.placement))
                if tree.add(node) and (walk := self._joined(tree, node)) is not None:
                    return walk
        return None

    def follow(self, walk: Array) -> Array | None:
        """Pulls the robots along a walk that need not be clear, from each of its ends."""
        for tree, rows in ((self.forward, walk), (self.backward, walk[::-1])):
            node = tree.nodes[0]
            order = tree.order(node.placement, rows[0])
            for goals in rows[1:]:
                tree.add(node := self._pulled(node, goals[order]))
                if (found := self._joined(tree, node)) is not None:
                    return found
        return None

    def _pulled(self, node: Node, goals: Array) -> Node:
        return Node(self.room.pull(node.placement, goals)[-1].copy(), node, goals)

    def _goals(self, tree: Tree, placement: Array) -> Array:
        """Pulls one robot or a few, each at random or towards its aim."""
        random, count = self.random, len(placement)
        goals = np.full(count, np.nan, complex)
        for _ in range(random.choice((1, 1, 2, count))):
            robot, kind = random.randrange(count), random.random()
            if kind < 0.15:
                goals[robot] = tree.aim[tree.order(placement, tree.aim)[robot]]
            else:
                length = random.uniform(0, _LONGEST_PULL)
                goals[robot] = placement[robot] + length * 1j ** random.uniform(0, 4)
        return goals

    def _joined(self, tree: Tree, node: Node) -> Array | None:
        """Pulls all robots to the nearest placement of the other tree."""
        other = (self.backward if tree is self.forward else self.forward).nearest(node.placement)
        order = tree.order(node.placement, other.placement)
        end = self._pulled(node, goals := other.placement[order])
        if not np.array_equal(end.placement, goals):
            tree.add(end)
            return None
        walk = np.concatenate([end.walk(self.room), other.walk(self.room)[-2::-1, order]])
        if tree is self.backward:
            walk = walk[::-1, np.argsort(order)]
        return np.ascontiguousarray(walk)
