"""Proofs that any number of robots cannot reach their targets, from cells that cover their space.

The cover. Cells are convex and run counterclockwise, so the number of them over a point is the
winding number of their border: what is left of their edges when opposite pieces cancel. No centre
meets an edge that is held. So a robot that starts in a cell is always in one. In an open cover it
may also cross the other border edges, and the rest of the plane counts as one more cell.

The walk. Give each robot a cell that holds its centre. Any two of those cells are compatible, since
the greatest distance between two convex cells is that between two corners. At one instant, all such
states are joined by steps, as the cells that hold a point touch each other. Cells are closed, so
the states of all instants near that one are among them. Thus a plan gives a walk from the starts to
the targets, and if there is no walk there is no plan.

Robots that are left out can only make the others freer.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from unitdisk._kernel import Cells, InputError, LimitError, Point, Scene, Segment, orientation
from unitdisk._kernel.filters.batch import ShapeArray, compare_distances, first_equal
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time
from unitdisk._kernel.runtime.walks import MAX_CELLS, MAX_PLACEMENTS, MAX_STATES, Walks

from .fences import FlawError, Workspace, holds

MAX_CORNERS = 4 * MAX_CELLS

Edge = tuple[int, int]


def check_cells(workspace: Workspace, cells: Cells) -> None:
    walks, goals = walks_of(workspace, cells)
    if (walk := walks.run(goals, MAX_STATES)) is not None:
        steps = f"{len(walk) - 1:,} step{'s' * (len(walk) != 2)}"
        raise FlawError(f"cells: a walk of {steps} leads from the starts to the targets")


def reached_cells(scene: Scene, cells: Cells) -> list[set[int]]:
    """For each robot in the proof, the cells that walks bring it to. The last may be the rest."""
    walks, _ = walks_of(Workspace(scene), cells)
    walks.run([], MAX_STATES)
    return [set(np.flatnonzero(row).tolist()) for row in walks.reached]


def walks_of(workspace: Workspace, cells: Cells) -> tuple[Walks, list[int | None]]:
    """The walks from the starts, and the cells of the targets."""
    scene, count = workspace.scene, len(cells.polygons) + cells.open
    robots = range(len(scene.starts)) if cells.robots is None else cells.robots
    if max(robots, default=0) >= len(scene.starts):
        raise InputError(f"robots: expected some of the scene's {len(scene.starts)} robots, from 0")
    if len(cells.polygons) > MAX_CELLS:
        raise LimitError(f"cells: past the limit of {MAX_CELLS:,}")
    if max(count, 2) ** len(robots) > MAX_PLACEMENTS:
        raise LimitError(
            f"cells: {len(robots):,} robots on {count:,} cells are past the limit of "
            f"{MAX_PLACEMENTS:,} states"
        )
    cover = Cover(workspace, cells.polygons)
    compatible, touching = np.ones((count, count), dtype=bool), np.zeros((count, count), dtype=bool)
    for (a, b), owners in cover.unheld_border().items():
        if not cells.open:
            raise FlawError(
                f"cells[{owners[0]}]: the edge from {cover.place(a)} to {cover.place(b)} has no "
                "cell on its other side, and is not within the reach of one wall"
            )
        touching[-1, owners] = touching[owners, -1] = True
    own = slice(len(cells.polygons))
    compatible[own, own], touching[own, own] = cover.compatible(), cover.touching()

    rest = count - 1 if cells.open else None
    homes = cover.homes([scene.starts[k] for k in robots], rest)
    for robot, home in zip(robots, homes, strict=True):
        if home is None:
            raise FlawError(f"cells: none holds starts[{robot}]")
    targets = [scene.targets[k] for k in robots] if scene.labeled else scene.targets
    start = [home for home in homes if home is not None]
    return Walks(compatible, touching, start, scene.labeled), cover.homes(targets, rest)


class Cover:
    """Convex cells, each as the numbers of its corners. Equal corners have the same number."""

    def __init__(self, workspace: Workspace, polygons: Sequence[Sequence[Point]]) -> None:
        self.workspace, listed = workspace, list(chain(*polygons))
        firsts, numbers = np.unique(first_equal(listed, workspace.frame), return_inverse=True)
        if len(firsts) > MAX_CORNERS:
            raise LimitError(f"cells: past the limit of {MAX_CORNERS:,} corners")
        self.points = [listed[k] for k in firsts]
        self.corners = ShapeArray(self.points, workspace.frame)
        begins = np.cumsum([0, *map(len, polygons[:-1])])
        self.cells = [part.tolist() for part in np.split(numbers, begins[1:])]
        for number, cell in enumerate(self.cells):
            turns = {self._turn(edge, self.points[k]) for edge in edges_of(cell) for k in cell}
            if len(set(cell)) < len(cell) or turns != {0, 1}:
                raise FlawError(f"cells[{number}]: not convex and counterclockwise")
        low, high = self.corners.boxes()[:, :, numbers]
        self.boxes = np.array(
            [np.minimum.reduceat(low, begins, 1), np.maximum.reduceat(high, begins, 1)]
        )

    def _turn(self, edge: Edge, point: Point) -> int:
        check_time()
        return orientation(self.points[edge[0]], self.points[edge[1]], point)

    def _shuts_out(self, cell: int, points: Sequence[Point]) -> bool:
        """Whether the points are all strictly to the right of one edge of the cell."""
        return any(all(self._turn(e, p) < 0 for p in points) for e in edges_of(self.cells[cell]))

    def place(self, corner: int) -> str:
        return "({}, {})".format(*(x.decimal() for x in self.points[corner]))

    def homes(self, points: Sequence[Point], rest: int | None) -> list[int | None]:
        """For each point the first cell that holds it, or else `rest`."""
        found: dict[int, int] = {}
        boxes = ShapeArray(points, self.workspace.frame).boxes()
        for k, cell in np.transpose(meeting_pairs(boxes, self.boxes)).tolist():
            if k not in found and not self._shuts_out(cell, [points[k]]):
                found[k] = cell
        return [found.get(k, rest) for k in range(len(points))]

    def unheld_border(self) -> dict[Edge, list[int]]:
        """The border edges that a centre might cross, each with the cells on its left."""
        owners = defaultdict(list)
        for cell, corners in enumerate(self.cells):
            for edge in edges_of(corners):
                owners[edge].append(cell)
        pieces = defaultdict[Edge, list[int]](list)
        for edge, stops in self.with_corners_on(list(owners)).items():
            for piece in pairwise(stops):
                pieces[piece] += owners[edge]
        counts = Counter({piece: len(cells) for piece, cells in pieces.items()})
        border = [(a, b) for a, b in pieces if counts[a, b] > counts[b, a]]
        lines = self.workspace.cores(self._segments(border), chords=True)
        return {
            edge: pieces[edge]
            for edge, (line, cores) in zip(border, lines, strict=True)
            if not any(holds(core, line) for core in cores)
        }

    def _segments(self, edges: Sequence[Edge]) -> list[Segment]:
        return [Segment(self.points[a], self.points[b]) for a, b in edges]

    def with_corners_on(self, edges: Sequence[Edge]) -> dict[Edge, list[int]]:
        """For each edge, all the corners that lie on it, from its start to its end."""
        lines = ShapeArray(self._segments(edges), self.workspace.frame)
        i, k = meeting_pairs(lines.boxes(), self.corners.boxes())
        inner = (np.array(edges)[i] != k[:, None]).all(axis=1)
        i, k = i[inner], k[inner]
        on = compare_distances(lines, i, self.corners, k, 0) == 0
        found = {edge: list(edge) for edge in edges}
        for line, corner in zip(i[on].tolist(), k[on].tolist(), strict=True):
            found[edges[line]].append(corner)
        for (a, b), stops in found.items():
            stops.sort(key=self.points.__getitem__, reverse=self.points[b] < self.points[a])
        return found

    def touching(self) -> Array:
        """Two convex cells share a point unless an edge of one shuts out the other."""
        table = np.zeros((len(self.cells),) * 2, dtype=bool)
        corners = [[self.points[k] for k in cell] for cell in self.cells]
        for a, b in np.transpose(meeting_pairs(self.boxes, self.boxes)).tolist():
            if a < b:
                apart = set(self.cells[a]).isdisjoint(self.cells[b]) and (
                    self._shuts_out(a, corners[b]) or self._shuts_out(b, corners[a])
                )
                table[a, b] = table[b, a] = not apart
        return table

    def compatible(self) -> Array:
        """Whether some corner of one cell is at least 2R from some corner of the other."""
        count, gap = len(self.points), 2 * self.workspace.scene.radius
        far = np.zeros((count, count), dtype=bool)
        for a in range(count):
            check_time(1 + count // 100)
            later = np.arange(a + 1, count)
            signs = compare_distances(
                self.corners, np.full_like(later, a), self.corners, later, gap
            )
            far[a, later] = far[later, a] = signs >= 0
        to_corner = np.array([far[cell].any(axis=0) for cell in self.cells])
        return np.array([to_corner[:, cell].any(axis=1) for cell in self.cells])


def edges_of(cell: list[int]) -> list[Edge]:
    return list(pairwise([*cell, cell[0]]))
