"""Decides two robots by a mesh inside the free space, which can show a plan, and one around it,
which can show that there is none. Both are refined along the paths on which they disagree.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import shapely

from unitdisk._kernel import Mesh, Plan, Proof, Scene, UndecidedError
from unitdisk._kernel.runtime.arrays import Array

from .outline import Outline
from .product_graph import Pair, Steps
from .shorten import shortened, timed
from .triangulation import Triangles, inner_mesh, outer_mesh

MAX_VERTICES, MAX_WALLS = 2500, 3000
# With more robots, only parts of the free space this small are searched for two that fail.
MAX_ROOM = 600
# When chords are as fine as floats allow, the border is brought this near, in steps of the grid.
_DEPTHS = [Fraction(1, 10**digits) for digits in (10, 30, 100)]


def candidates(scene: Scene, finest: float = 0.0, shorten: bool = True) -> Iterator[Plan | Proof]:
    """Plans for two robots, and proofs that two among any number fail. None is certified.

    It ends when every two robots have a plan of their own, or when no chord on the way errs by more
    than `finest` radii. At a limit on size it raises `UndecidedError`.
    """
    if len(scene.starts) < 2:
        return
    if len(scene.walls) > MAX_WALLS:
        raise UndecidedError(f"the scene is past the meshes' limit of {MAX_WALLS:,} walls")
    search, failures = _Search(scene, shorten), 0
    depths: list[tuple[Fraction | None, Fraction | None]] = [(None, None)]
    depths += [] if finest else [(_DEPTHS[0], Fraction(0)), *((x, x) for x in _DEPTHS)]
    while depths and failures < 3:
        try:
            doubtful = yield from search.round(*depths[0])
        except shapely.errors.GEOSException:
            # The triangulation can fail where rings touch. Other chords give other rings.
            failures, doubtful = failures + 1, _everywhere(search.outline.regions(True))
        if doubtful is None:
            return
        if not search.outline.refine(*doubtful, finest * search.outline.radius):
            depths.pop(0)


class _Search:
    def __init__(self, scene: Scene, shorten: bool) -> None:
        self.scene, self.shorten = scene, shorten
        self.outline, self.count = Outline(scene), len(scene.starts)
        self.places = np.asarray(shapely.points(self.outline.places.real, self.outline.places.imag))
        self.robots = np.arange(self.count)
        self.doubted: list[Pair] | None = None

    def round(
        self, outside: Fraction | None, inside: Fraction | None
    ) -> Generator[Plan | Proof, None, tuple[Array, Array] | None]:
        """Yields what the present meshes show. Returns the ends of the segments to refine along."""
        outline = self.outline
        around = self._around()
        if len(self.robots) < 2:
            return None
        whole, within = shapely.multipolygons(around), outline.regions(False)
        within = _limited(within[shapely.intersects(whole, shapely.point_on_surface(within))])
        present = np.flatnonzero(shapely.intersects(whole, self.places)).tolist()
        mesh, edges, at = inner_mesh(outline, within, inside, present)
        goals = self._goals(steps := Steps(outline, mesh, edges), at)
        pairs = self.doubted or combinations(self.robots.tolist(), 2)
        self.doubted = [pair for pair in pairs if not goals(pair)]
        if not self.doubted:
            if self.count == 2:
                ways = [steps.path((at[0], at[1]), goal, self.shorten) for goal in goals((0, 1))]
                way = min(ways, key=lambda x: abs(np.diff(mesh.floats[np.array(x)], axis=0)).sum())
                path = [(mesh.points[a], mesh.points[b]) for a, b in way]
                if self.shorten and len(path) > 1:
                    yield timed(shortened(outline, path, within), self.scene.radius)
                yield timed(path, self.scene.radius)
            return None
        mesh, edges, at = outer_mesh(outline, around, outside, present)
        goals = self._goals(steps := Steps(outline, mesh, edges), at)
        exits = np.flatnonzero(np.isin(mesh.floats.real, outline.box[::2])).tolist()
        for robots in reversed(self.doubted):
            if not at.keys() >= set(robots):
                raise UndecidedError("a start is outside the mesh")
            start = at[robots[0]], at[robots[1]]
            if not (ends := goals(robots)):
                reached = steps.part == steps.part[start]
                ends = [(k, b) for k in exits for b in np.flatnonzero(reached[k]).tolist()]
                ends += [(a, k) for k in exits for a in np.flatnonzero(reached[:, k]).tolist()]
                if not ends:
                    yield _proof(robots, mesh, reached, exits)
                    # It was rejected, so some chord is too long to be held.
                    return _everywhere(around)
        z = mesh.floats[np.array([*steps.path(start, ends[0], False), ends[0]])]
        return z[:-1].ravel(), z[1:].ravel()

    def _around(self) -> Array:
        """The parts of the outer polygon in which the robots in question start."""
        parts = self.outline.regions(True)
        part, robot = shapely.STRtree(self.places[self.robots]).query(parts, "intersects")
        if self.count > 2 and self.doubted is None:
            sizes = shapely.get_num_coordinates(parts) + 2 * np.bincount(part, minlength=len(parts))
            small = np.unique(part)[np.argsort(sizes[np.unique(part)], kind="stable")]
            kept = np.isin(part, small[np.cumsum(sizes[small]) <= MAX_ROOM])
            part, self.robots = part[kept], np.unique(robot[kept])
        return _limited(parts[np.unique(part)])

    def _goals(self, steps: Steps, at: dict[int, int]) -> Callable[[Pair], list[Pair]]:
        """For two robots, the vertices of the pairs of targets that they can reach and end on."""
        ends: dict[int, list[Pair]] = {}
        targets = [] if self.scene.labeled else [v for k, v in at.items() if k >= self.count]
        for a, b in permutations(targets, 2):
            ends.setdefault(steps.part[a, b], []).append((a, b))

        def goals(robots: Pair) -> list[Pair]:
            a, b, c, d = (at.get(k + shift, -1) for shift in (0, self.count) for k in robots)
            if not self.scene.labeled:
                return ends.get(steps.part[a, b], [])
            return [(c, d)] if min(c, d) >= 0 and steps.part[a, b] == steps.part[c, d] else []

        return goals


def _limited(regions: Array) -> Array:
    if shapely.get_num_coordinates(regions).sum() > MAX_VERTICES:
        raise UndecidedError(f"a mesh is past the limit of {MAX_VERTICES:,} vertices")
    return regions


def _everywhere(regions: Array) -> tuple[Array, Array]:
    z = shapely.get_coordinates(regions) @ [1, 1j]
    return z[:-1], z[1:]


def _proof(robots: Pair, mesh: Triangles, reached: Array, exits: list[int]) -> Proof:
    changes = np.diff(np.pad(reached, ((0, 0), (1, 1))), axis=1)
    runs = (np.flatnonzero(row).reshape(-1, 2) - (0, 1) for row in changes)
    pairs = tuple(tuple(map(tuple, row.tolist())) for row in runs)
    found = Mesh(robots, tuple(mesh.points), tuple(mesh.cells), pairs, tuple(exits))
    return Proof("unsolvable", mesh=found)
