"""Fences: closed curves so near to walls that no robot's centre can touch or cross them.

So a centre's winding number about a fence never changes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from unitdisk._kernel import (
    Arc,
    Piece,
    Point,
    Real,
    Ring,
    Scene,
    Segment,
    closest_point,
    compare_distance,
    contains,
)
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, near_pairs, walls_of, windings

# A piece of forbidden space: a convex shape, and a reach within which no robot's centre may come.
Core = tuple[Point | Piece, Real]


class FlawError(Exception):
    """The step at which a proof fails."""


class Workspace:
    def __init__(self, scene: Scene) -> None:
        self.scene, self.frame = scene, frame_of(scene)
        self.walls = walls_of(scene, self.frame)
        self.positions = ShapeArray([*scene.starts, *scene.targets], self.frame)

    def cores(
        self, edges: Ring | Sequence[Piece], chords: bool = False
    ) -> Iterator[tuple[Piece, list[Core]]]:
        """Each edge, with the pieces of forbidden space that might contain it.

        A post, a disk or a straight wall is a core as it is. A curved wall is not convex, so its
        points nearest to the edge's ends are the cores. With `chords`, the chord between those two
        is one too, with its reach reduced by `_sag`. A curved edge must be part of a curved wall,
        and is then its own core.
        """
        if isinstance(edges, Ring):
            edges = edges.edges or (Segment(edges.vertices[0], edges.vertices[0]),)
        ends = ShapeArray([edge.start for edge in edges], self.frame)
        found: list[list[Core]] = [[] for _ in edges]
        for k, w, _ in zip(*near_pairs(ends, self.walls, self.scene.radius), strict=True):
            edge, wall = edges[k], self.scene.walls[w]
            shape, reach = wall.shape, self.scene.radius + wall.thickness
            if isinstance(edge, Arc):
                alike = isinstance(shape, Arc) and shape.center == edge.center
                if alike and contains(shape, edge.start) and contains(shape, edge.end):
                    found[k].append((edge, reach))
            elif isinstance(shape, Arc):
                a, b = (closest_point(shape, p) for p in (edge.start, edge.end))
                found[k] += [(Segment(a, b), reach - _sag(shape, a, b))] if chords else []
                found[k] += [(a, reach), (b, reach)]
            else:
                found[k].append((shape, reach))
        return zip(edges, found, strict=True)


def _sag(arc: Arc, a: Point, b: Point) -> Real:
    """An upper bound on the distance from any point of the chord ab to the arc.

    For the radius r and half the chord h, the sag is h²/(r + √(r² − h²)), and the root is at least
    (r² − h²)/r. A rational just above h² keeps the roots few.
    """
    square = arc.radius_squared
    half = min(square, Real((b - a).norm_squared().decimal(4)) * Real("0.2503"))
    return half * arc.radius / (2 * square - half)


def holds(core: Core, edge: Piece) -> bool:
    """Whether the edge lies in the piece. For a convex piece, its ends decide that."""
    shape, reach = core
    if isinstance(edge, Arc):
        return shape is edge
    return all(compare_distance(p, shape, reach) < 0 for p in (edge.start, edge.end))


def check_parting(workspace: Workspace, fences: Sequence[Ring]) -> None:
    """Checks that walls hold every fence, and that some fence separates starts from targets."""
    count, parted = len(workspace.scene.starts), False
    for number, fence in enumerate(fences):
        for k, (edge, cores) in enumerate(workspace.cores(fence)):
            if not any(holds(core, edge) for core in cores):
                raise FlawError(f"fences[{number}]: edge {k} is not within the reach of one wall")
        turns = windings(fence, workspace.positions)
        before, after = turns[:count], turns[count:]
        parted |= before != after if workspace.scene.labeled else Counter(before) != Counter(after)
    if not parted:
        raise FlawError("no fence parts the starts from their targets")
