"""The rule `mesh`, as the Coq checker takes it."""

from __future__ import annotations

from itertools import pairwise

from unitdisk._kernel import InputError, Mesh, Scene

from .terms import Checker, Writer


def mesh_checker(out: Writer, scene: Scene, mesh: Mesh) -> Checker:
    """Cells are fanned into triangles: pairs that are closed stay so when diagonals are added.

    The exits are left out, since Coq takes every vertex that is in no pair for one.
    """
    (first, second), count = mesh.robots, len(scene.starts)
    if first == second or not (0 <= first < count and 0 <= second < count):
        raise InputError(f"mesh.robots: expected two of the scene's {count} robots, from 0")
    cells = (_vertices(cell[0], *edge) for cell in mesh.cells for edge in pairwise(cell[1:]))
    rows = (out.named("row", out.listing(_vertices(*run) for run in row)) for row in mesh.pairs)
    terms = [
        f"{first}%nat",
        f"{second}%nat",
        out.define("the_vertices", f"({out.points(mesh.vertices)} : list point')"),
        out.define("the_cells", f"({out.listing(cells)} : list cell)"),
        out.define("the_pairs", f"({out.listing(rows)} : list runs)"),
    ]
    return Checker("Meshes", "mesh_check the_scene'", "mesh_sound", terms)


def _vertices(*numbers: int) -> str:
    """Coq numbers the vertices from 1."""
    return f"({', '.join(str(k + 1) for k in numbers)})%positive"
