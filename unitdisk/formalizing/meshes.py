"""The rule `mesh`, as the Coq checker takes it."""

from __future__ import annotations

from itertools import pairwise

from unitdisk._kernel import Mesh, Scene

from .terms import Checker, Writer, two_robots, vertices


def mesh_checker(out: Writer, scene: Scene, mesh: Mesh) -> Checker:
    """Splits each cell into triangles, since adding diagonals keeps a set of pairs closed.

    The exits are left out, since Coq treats every vertex that is in no pair as an exit.
    """
    robots = two_robots(scene, mesh.robots, "mesh")
    cells = (vertices(cell[0], *edge) for cell in mesh.cells for edge in pairwise(cell[1:]))
    rows = (out.named("row", out.listing(vertices(*run) for run in row)) for row in mesh.pairs)
    terms = [
        *robots,
        out.define("the_vertices", f"({out.points(mesh.vertices)} : list point')"),
        out.define("the_cells", f"({out.listing(cells)} : list cell)"),
        out.define("the_pairs", f"({out.listing(rows)} : list runs)"),
    ]
    return Checker("Meshes", "mesh_check the_scene'", "mesh_sound", terms)
