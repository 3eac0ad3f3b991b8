"""The rule `cells`, as the Coq checker takes it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from unitdisk._certify.proofs.cells import Cover, edges_of, walks_of
from unitdisk._certify.proofs.fences import FlawError, Workspace
from unitdisk._kernel import Cells, LimitError, Point, Scene, orientation

from .terms import Checker, Writer, vertices

# Coq's tables take minutes for this many cells, and so does its flood for this many states.
MAX_CELLS, MAX_STATES = 1_000, 2_000_000


def cells_checker(out: Writer, scene: Scene, cells: Cells) -> Checker:
    """Splits each cell into triangles, whose edges cancel in pairs with those of its neighbours.

    Coq works out the border, the tables and the walks for itself. If some cell is not convex, it
    is given no cells, and refuses the claim.
    """
    workspace = Workspace(scene)
    _require_small(workspace, cells)
    points: list[Point] = []
    rows = []
    with suppress(FlawError):
        cover = Cover(workspace, cells.polygons)
        points = cover.points
        stops = cover.with_corners_on(list({e for cell in cover.cells for e in edges_of(cell)}))
        for cell in cover.cells:
            ring = [corner for edge in edges_of(cell) for corner in stops[edge][:-1]]
            rows.append(out.listing(vertices(*x) for x in _triangles(ring, points)))
    terms = [
        out.indices(range(len(scene.starts)) if cells.robots is None else cells.robots),
        str(cells.open).lower(),
        out.define("the_vertices", f"({out.points(points)} : list point')"),
        out.define("the_cells", f"({out.listing(rows)} : list (list cell))"),
        f"{MAX_STATES + 1}%N",
    ]
    return Checker("Covers", "cells_check the_scene'", "cells_sound", terms)


def _require_small(workspace: Workspace, cells: Cells) -> None:
    advice = "for Coq; `unitdisk certify` decides larger proofs"
    if len(cells.polygons) > MAX_CELLS:
        raise LimitError(f"cells: past the limit of {MAX_CELLS:,} cells {advice}")
    with suppress(FlawError):
        walks, goals = walks_of(workspace, cells)
        try:
            too_many = walks.run(goals, MAX_STATES) is None and walks.count > MAX_STATES
        except LimitError:
            too_many = True
        if too_many:
            raise LimitError(f"cells: past the limit of {MAX_STATES:,} states {advice}")


def _triangles(ring: Sequence[int], points: Sequence[Point]) -> Iterator[tuple[int, ...]]:
    """Cuts a convex polygon into triangles of positive area, keeping corners that are in line."""
    left = list(ring)

    def turns(corners: Sequence[int]) -> bool:
        return orientation(*(points[k] for k in corners)) > 0

    while len(left) > 3:
        ear, others = left[:3], left[3:]
        # If all the others are in line with the cut, it would leave a polygon with no area.
        if turns(ear) and any(turns((ear[0], *edge)) for edge in pairwise([ear[2], *others])):
            yield tuple(ear)
            del left[1]
        left.append(left.pop(0))
    yield tuple(left)
