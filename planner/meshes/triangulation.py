"""Triangles with exact vertices, from the polygons of an `Outline`. The certifier trusts none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import shapely

from unitdisk._kernel import Arc, Point, Real, Segment, closest_point, orientation
from unitdisk._kernel.filters.batch import ShapeArray, distance_bounds, near_pairs
from unitdisk._kernel.filters.boxes import meeting_pairs
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.arrays import Array

from .outline import MARGIN, Outline


@dataclass
class Triangles:
    """`points` are exact, and `floats` are in the outline's frame. Cells run counterclockwise."""

    points: list[Point]
    floats: Array
    cells: list[tuple[int, ...]]

    @staticmethod
    def of(outline: Outline, regions: Array) -> Triangles:
        # In the order of the rings, so that the vertices that a robot can reach come in runs.
        ring = shapely.get_coordinates(regions) @ [1, 1j]
        number = {z: k for k, z in enumerate(dict.fromkeys(ring.tolist()))}
        parts = shapely.get_parts(shapely.constrained_delaunay_triangles(regions))
        cells: list[tuple[int, ...]] = []
        for a, b, c, _ in (shapely.get_coordinates(parts) @ [1, 1j]).reshape(-1, 4).tolist():
            u, v = b - a, c - a
            left = int(u.real) * int(v.imag) > int(u.imag) * int(v.real)
            cells.append(
                (number[a], number[b], number[c]) if left else (number[a], number[c], number[b])
            )
        return Triangles(
            list(map(outline.frame.exact, number)), np.array([*number], complex), cells
        )

    def add(self, point: Point, z: complex) -> int:
        """The vertex at a point, which is new unless there is one."""
        for k in np.flatnonzero(abs(self.floats - z) < 1).tolist():
            if self.points[k] == point:
                return k
        self.points.append(point)
        self.floats = np.append(self.floats, z)
        return len(self.points) - 1

    def insert(self, point: Point, z: complex) -> int | None:
        """Makes a point a vertex of the cells that hold it; None if none does."""
        corners = self.floats[np.array(self.cells)]
        sides = np.roll(corners, -1, axis=1) - corners
        near = ((sides.conj() * (z - corners)).imag >= -abs(sides)).all(axis=1)
        vertex = None
        for k in np.flatnonzero(near)[::-1].tolist():
            edges = list(zip(self.cells[k], self.cells[k][1:] + self.cells[k][:1], strict=True))
            turns = [orientation(self.points[a], self.points[b], point) for a, b in edges]
            if min(turns) >= 0:
                vertex = self.add(point, z)
                self.cells[k : k + 1] = [
                    (*e, vertex) for e, t in zip(edges, turns, strict=True) if t
                ]
        return vertex

    def edges(self) -> Array:
        cells = np.array(self.cells, dtype=int).reshape(-1, 3)
        both = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)
        return np.unique(np.sort(both, axis=1), axis=0)


def outer_mesh(
    outline: Outline, regions: Array, depth: Fraction | None, present: list[int]
) -> tuple[Triangles, Array, dict[int, int]]:
    """Cells that hold all that the robots can reach, their edges, and the positions' vertices."""
    mesh, scene = Triangles.of(outline, regions), outline.scene
    if depth is not None:
        _polish(mesh, outline, depth)
    places = [*scene.starts, *scene.targets]
    found = {k: mesh.insert(places[k], outline.places[k]) for k in present}
    return mesh, mesh.edges(), {k: vertex for k, vertex in found.items() if vertex is not None}


def inner_mesh(
    outline: Outline, regions: Array, depth: Fraction | None, present: list[int]
) -> tuple[Triangles, Array, dict[int, int]]:
    """Edges that are all free. A position may touch a wall, so it is joined to nearby cells."""
    mesh, scene = Triangles.of(outline, regions), outline.scene
    if depth is not None:
        _polish(mesh, outline, -depth)
    edges, cells = [mesh.edges()], np.array(mesh.cells, dtype=int).reshape(-1, 3)
    corners = mesh.floats[cells]
    sides = np.roll(corners, -1, axis=1) - corners
    places, at = [*scene.starts, *scene.targets], {}
    for k, z in zip(present, outline.places[present].tolist(), strict=True):
        gaps = float_segment_distance(z, corners, corners + sides).min(axis=1, initial=np.inf)
        gaps[((sides.conj() * (z - corners)).imag >= 0).all(axis=1)] = 0
        near = np.append(cells[np.argsort(gaps)[:4]], np.argsort(abs(mesh.floats - z))[:4])
        at[k] = mesh.add(places[k], z)
        near = np.setdiff1d(near, at[k])
        edges.append(np.column_stack([near, np.full(len(near), at[k])]))
    links = np.unique(np.sort(np.concatenate(edges), axis=1), axis=0)
    rows, _, signs = near_pairs(segments(mesh.points, links, outline), outline.walls, scene.radius)
    return mesh, np.delete(links, rows[signs < 0], axis=0), at


def segments(points: Sequence[Point], edges: Array, outline: Outline) -> ShapeArray:
    return ShapeArray([Segment(points[a], points[b]) for a, b in edges.tolist()], outline.frame)


def _polish(mesh: Triangles, outline: Outline, depth: Fraction) -> None:
    """Moves the vertices on the border to `depth` steps of the grid inside it, far past floats.

    Each round of Newton's method measures exactly and steers in floats, and gains 10 digits.
    """
    scene, frame = outline.scene, outline.frame
    points = ShapeArray(mesh.points, frame)
    i, j = meeting_pairs(points.boxes(outline.radius + 2 * MARGIN), outline.walls.boxes())
    on = abs(distance_bounds(points, i, outline.walls, j)[0] - outline.radius) < 2 * MARGIN
    digits = len(str(depth.denominator)) + 3 if depth else 20
    unit, scale = 1 / frame.scale.to_fraction(), 10**digits
    for k in np.unique(i[on]).tolist():
        walls = [scene.walls[w] for w in j[on & (i == k)].tolist()]
        if any(isinstance(wall.shape, Arc) for wall in walls):
            continue
        for _ in range(2 + digits // 10):
            ways = [mesh.points[k] - closest_point(wall.shape, mesh.points[k]) for wall in walls]
            normals = [[float(x / way.norm()) for x in way] for way in ways]
            lacks = [
                (scene.radius + wall.thickness - way.norm()) / unit - depth
                for wall, way in zip(walls, ways, strict=True)
            ]
            step = np.linalg.lstsq(np.array(normals), list(map(float, lacks)), rcond=1e-3)[0]
            moved = (round(Fraction(x) * scale) * unit / scale for x in step)
            mesh.points[k] += Point(*map(Real, moved))
