"""The cells of a `mesh` or `cells` proof, and where each robot can get, in a picture's floats."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from unitdisk._certify.proofs.cells import reached_cells
from unitdisk._certify.proofs.fences import FlawError
from unitdisk._kernel import Cells, LimitError, Mesh, Scene
from unitdisk._kernel.runtime.arrays import Array

from .markup import FENCE, color
from .reach import reached
from .subject import Subject
from .view import View


class Area(NamedTuple):
    """The rings of a region that some robots' centres cannot leave, and a caption that says so."""

    rings: list[Array]
    ink: str
    note: str


class Cover(NamedTuple):
    """The outlines of the cells, and an area for each robot or group of robots."""

    lines: list[Array]
    areas: list[Area]


def cover_of(subject: Subject, view: View) -> Cover:
    assert subject.proof is not None
    if subject.proof.mesh is not None:
        return _of_mesh(subject, subject.proof.mesh, view)
    assert subject.proof.cells is not None
    return _of_cells(subject, subject.proof.cells, view)


def _of_mesh(subject: Subject, mesh: Mesh, view: View) -> Cover:
    z = np.array([view.place(p) for p in mesh.vertices])
    regions = zip(mesh.robots, reached(mesh, z, view.radius), strict=True) if subject.valid else ()
    areas = [Area(rings, color(k), _note(subject.scene, [k])) for k, rings in regions]
    return Cover([z[[*cell, cell[0]]] for cell in mesh.cells], areas)


def _of_cells(subject: Subject, cells: Cells, view: View) -> Cover:
    """Cells may be far larger than the scene, so they are cut at the edge of the picture."""
    page = shapely.box(1, 1, view.width - 1, view.height - 1)
    corners = (np.array([view.place(p) for p in (*x, x[0])]) for x in cells.polygons)
    outlines = [shapely.LineString(np.column_stack([z.real, z.imag])) for z in corners]
    lines = _points(shapely.get_parts(shapely.clip_by_rect(outlines, *page.bounds)))
    groups = _groups(subject.scene, cells) if subject.decided else {}
    return Cover(lines, list(_areas(subject.scene, groups, outlines, page)))


def _groups(scene: Scene, cells: Cells) -> dict[frozenset[int], list[int]]:
    """The robots that reach each set of cells. A flawed cover confines no robot, and gives none."""
    try:
        found = reached_cells(scene, cells)
    except (FlawError, LimitError):
        return {}
    groups = defaultdict(list)
    for robot, own in zip(cells.robots or range(len(scene.starts)), found, strict=True):
        groups[frozenset(own)].append(robot)
    return groups


def _areas(
    scene: Scene,
    groups: dict[frozenset[int], list[int]],
    outlines: Sequence[BaseGeometry],
    page: BaseGeometry,
) -> Iterator[Area]:
    # Rounding opens cracks between cells that do not meet edge to edge. This closes them.
    hair = 0.01
    shapes = [x.convex_hull.buffer(hair, join_style="mitre") & page for x in outlines]
    rest = page - shapely.union_all(shapes)
    shapes.append(rest.buffer(hair, join_style="mitre"))
    for own, robots in groups.items():
        whole = shapely.union_all([shapes[k] for k in sorted(own)]).simplify(2 * hair)
        ink = color(robots[0]) if len(robots) == 1 or len(groups) > 1 else FENCE
        yield Area(_points(shapely.get_rings(shapely.get_parts(whole))), ink, _note(scene, robots))


def _points(lines: Array) -> list[Array]:
    return [shapely.get_coordinates(line) @ [1, 1j] for line in lines if not line.is_empty]


def _note(scene: Scene, robots: Sequence[int]) -> str:
    *others, last = map(scene.name_of, robots)
    if not others:
        return f"the centre of {last} stays in the area of this colour"
    return f"the centres of {', '.join(others)} and {last} stay in the area of this colour"
