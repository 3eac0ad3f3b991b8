"""Proofs that two robots cannot reach their targets, from a mesh that holds all they can reach.

The mesh. Cells are convex and run counterclockwise, so the number of them that cover a point is the
winding number of their border about it. That is 1 at each start, and stays 1 along a robot's path
while the path meets no border edge. At a point of that path, the cells that share edges about it
cover all round it, and leave room for no other. So there the cells meet edge to edge.

The pairs. The placements (p, q) with |p − q| < 2R form an open convex set K, and those in two cells
form a convex polytope. If a face of it meets K, push each point of the face that is outside K
straight away from one point of K within the face. It stays outside K, and ends on the face's
boundary, which is not moved. By induction on the dimension, a motion becomes one along the
polytopes' edges: one robot takes an edge of the mesh while the other stands on a vertex. So a set
of pairs of vertices that holds the start, and is closed under those steps, holds the goal if there
is a plan.

The border. No centre meets an edge that is held. The first to meet one between two `exits` would be
pushed onto one of them, and no listed pair has a robot there.

Other robots are left out, which can only make the two freer.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np

from unitdisk._kernel import InputError, LimitError, Mesh, Point, Segment, orientation
from unitdisk._kernel.filters.batch import ShapeArray, compare_distances, first_equal, ray_crossings
from unitdisk._kernel.runtime.arrays import Array

from .fences import FlawError, Workspace, holds

MAX_VERTICES = 10_000


def check_mesh(workspace: Workspace, mesh: Mesh) -> None:
    scene, (first, second), points = workspace.scene, mesh.robots, mesh.vertices
    count = len(scene.starts)
    if first == second or not (0 <= first < count and 0 <= second < count):
        raise InputError(f"mesh.robots: expected two of the scene's {count} robots, from 0")
    if len(points) > MAX_VERTICES:
        raise LimitError(f"mesh.vertices: past the limit of {MAX_VERTICES:,}")
    edges = _edges(mesh)
    border = [(a, b) for a, b in edges if (b, a) not in edges]
    _check_border(workspace, mesh, border)
    targets = [first, second] if scene.labeled else range(count)
    places = [scene.starts[first], scene.starts[second], *(scene.targets[k] for k in targets)]
    a, b, *ends = _vertices_at(workspace, mesh, border, places)
    if a is None or b is None:
        raise FlawError("mesh: both robots must start inside it")
    listed = np.zeros((len(points), len(points)), dtype=bool)
    for vertex, runs in enumerate(mesh.pairs):
        for low, high in runs:
            listed[vertex, low : high + 1] = True
    if not listed[a, b]:
        raise FlawError("mesh.pairs: the starts are missing")
    for j, k in [(0, 1)] if scene.labeled else permutations(range(count), 2):
        if ends[j] is not None and ends[k] is not None and listed[ends[j], ends[k]]:
            raise FlawError(
                f"mesh.pairs: targets[{targets[j]}] and targets[{targets[k]}] are listed"
            )
    for vertex in mesh.exits:
        if listed[vertex].any() or listed[:, vertex].any():
            raise FlawError(f"mesh.pairs: a robot is on the exit {vertex}")
    _check_closed(
        workspace, points, [(a, b) for a, b in edges if a < b or (b, a) not in edges], listed
    )


def _edges(mesh: Mesh) -> dict[tuple[int, int], int]:
    """Maps each directed edge to the cell on its left, and checks that the cells are convex."""
    edges: dict[tuple[int, int], int] = {}
    for number, cell in enumerate(mesh.cells):
        corners = [mesh.vertices[k] for k in cell]
        for k, edge in enumerate(zip(cell, cell[1:] + cell[:1], strict=True)):
            p, q, *others = corners[k:] + corners[:k]
            if any(orientation(p, q, other) <= 0 for other in others):
                raise FlawError(f"mesh.cells[{number}]: not strictly convex and counterclockwise")
            if edges.setdefault(edge, number) != number:
                raise FlawError(f"mesh.cells[{number}]: overlaps cells[{edges[edge]}]")
    return edges


def _check_border(workspace: Workspace, mesh: Mesh, border: list[tuple[int, int]]) -> None:
    exits = set(mesh.exits)
    closed = [edge for edge in border if not exits.issuperset(edge)]
    lines = [Segment(mesh.vertices[a], mesh.vertices[b]) for a, b in closed]
    for (a, b), (line, cores) in zip(closed, workspace.cores(lines, chords=True), strict=True):
        if not any(holds(core, line) for core in cores):
            raise FlawError(
                f"mesh: the edge from vertex {a} to {b} has no cell on its other side, "
                "and is not within the reach of one wall"
            )


def _vertices_at(
    workspace: Workspace, mesh: Mesh, border: list[tuple[int, int]], places: list[Point]
) -> list[int | None]:
    """The vertex at each place, or None if no cell covers it."""
    points, frame = mesh.vertices, workspace.frame
    labels = first_equal([*points, *places], frame)
    if labels[: len(points)] != list(range(len(points))):
        raise FlawError("mesh.vertices: a point is listed twice")
    if len({k for cell in mesh.cells for k in cell}) < len(points):
        raise FlawError("mesh.vertices: a point is in no cell")
    lines = ShapeArray([Segment(points[a], points[b]) for a, b in border], frame)
    rows, _, counts = ray_crossings(ShapeArray(places, frame), lines)
    layers = np.bincount(rows, counts, len(places))
    found: list[int | None] = []
    for place, label, covering in zip(places, labels[len(points) :], layers, strict=True):
        where = f"({place.x.decimal()}, {place.y.decimal()})"
        if covering > 1:
            raise FlawError(f"mesh.cells: they overlap at the position {where}")
        if covering and label >= len(points):
            raise FlawError(f"mesh.vertices: the position {where} is in a cell, but is no vertex")
        found.append(label if covering else None)
    return found


def _check_closed(
    workspace: Workspace, points: tuple[Point, ...], edges: list[tuple[int, int]], listed: Array
) -> None:
    """Checks that every step out of the listed pairs would hit the robot that stands still."""
    stands = ShapeArray(points, workspace.frame)
    steps = ShapeArray([Segment(points[a], points[b]) for a, b in edges], workspace.frame)
    a, b = np.array(edges).T
    for robot, pairs in enumerate((listed, listed.T)):
        edge, vertex = np.nonzero(pairs[a] != pairs[b])
        free = compare_distances(steps, edge, stands, vertex, 2 * workspace.scene.radius) >= 0
        for k in np.flatnonzero(free)[:1]:
            raise FlawError(
                f"mesh.pairs: not closed; the {('first', 'second')[robot]} robot can go between "
                f"vertices {a[edge[k]]} and {b[edge[k]]} while the other stands on {vertex[k]}"
            )
