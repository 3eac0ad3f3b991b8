"""Where each robot's centre can get according to a mesh proof, as polygons in floats.

From any placement in two cells, each robot in turn can go straight to the vertex of its cell that
lies farthest away from the other. So a point can be reached exactly if, for some listed pair, it
sees the first vertex past the disk of radius 2R about the second.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from unitdisk._kernel import Mesh
from unitdisk._kernel.runtime.arrays import Array

_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
# Of the partners of one vertex, only so many are tried: the farthest, then an even sample.
_PARTNERS = 24


def reached(mesh: Mesh, z: Array, radius: float) -> Iterator[list[Array]]:
    """For each of the two robots, the rings of its region. `z` holds the vertices."""
    for side in (0, 1):
        partners = [_partners(mesh, vertex, side) for vertex in range(len(z))]
        parts = [_part(list(cell), z, partners, 2 * radius) for cell in mesh.cells]
        # Closes the cracks between cells, and drops slivers.
        hair = radius / 500
        whole = shapely.union_all(parts).buffer(hair).buffer(-2 * hair).buffer(hair)
        rings = shapely.get_rings(shapely.get_parts(whole.simplify(hair)))
        yield [shapely.get_coordinates(ring) @ [1, 1j] for ring in rings]


def _partners(mesh: Mesh, vertex: int, side: int) -> list[int]:
    if side == 0:
        return [k for low, high in mesh.pairs[vertex] for k in range(low, high + 1)]
    return [k for k, runs in enumerate(mesh.pairs) if any(a <= vertex <= b for a, b in runs)]


def _part(cell: list[int], z: Array, partners: list[list[int]], reach: float) -> BaseGeometry:
    hidden = whole = _hull(z[cell])
    size = abs(z[cell] - z[cell[0]]).max()
    for vertex in cell:
        others = z[partners[vertex]]
        others = others[np.argsort(-abs(others - z[vertex]))]
        for other in others[:: 1 + len(others) // _PARTNERS]:
            rim = other + reach * _CIRCLE
            rays = np.exp(1j * np.angle(np.append(rim, other) - z[vertex]))
            hidden = hidden & _hull(np.append(rim, np.append(rim, other) + 4 * size * rays))
            if not hidden.area:
                return whole
    return whole - hidden


def _hull(z: Array) -> BaseGeometry:
    return shapely.MultiPoint(np.column_stack([z.real, z.imag])).convex_hull
