"""Polygons that lie within the space where no centre can be, in floats.

They come in levels. Those of level k stop short of the true border by one to two `margin(k)`, which
leaves room to round the corners of a cell to short decimals.
"""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from unitdisk._kernel import Scene
from unitdisk._kernel.filters.batch import Frame, walls_of
from unitdisk._kernel.filters.floats import Floats, float_segment_distance
from unitdisk._kernel.numbers.real import leading_place
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

FINEST_LEVEL = 8


class Walls:
    """The scene in a frame whose unit is a power of ten, and in which the radius is 1 to 10."""

    def __init__(self, scene: Scene) -> None:
        unit = leading_place(scene.radius)
        self.scene, self.frame = scene, Frame(scene.starts[0], unit)
        self.radius = self.frame.length(scene.radius)
        self.starts, self.targets = map(self.frame.copies, (scene.starts, scene.targets))
        shapes = walls_of(scene, self.frame)
        self._floats, self._reach = shapes.floats, self.radius + shapes.pad
        self.boxes = shapes.boxes(self.radius)
        self._tree = shapely.STRtree(np.asarray(shapely.box(*self.boxes.reshape(4, -1))))
        self._pieces: dict[tuple[int, int], BaseGeometry] = {}

    def margin(self, level: int) -> float:
        return float(self.radius / 100 / 4**level)

    def digits(self, level: int) -> int:
        """The decimals to which the corners of a cell of this level are rounded."""
        return math.ceil(-math.log10(self.margin(level) / 5))

    def near(self, shape: BaseGeometry) -> list[int]:
        """The walls whose reach may meet a shape."""
        return sorted(self._tree.query(shape, "intersects").tolist())

    def forbidden(self, near: BaseGeometry, level: int) -> BaseGeometry:
        """The union of the polygons about the walls that are near a shape."""
        walls = self.near(near)
        for wall in walls:
            check_time(10)
            if (wall, level) not in self._pieces:
                self._pieces[wall, level] = self._piece(wall, self.margin(level))
        return shapely.union_all([self._pieces[wall, level] for wall in walls])

    def _piece(self, k: int, margin: float) -> BaseGeometry:
        f, reach = self._floats, self._reach[k] - margin
        ends = [(z.real, z.imag) for z in (f.a[k], f.b[k])]
        sides = math.ceil(math.pi / 2 / _chord_angle(reach, margin))
        if not f.curved[k]:
            return shapely.LineString(ends).buffer(float(reach), quad_segs=sides)
        center, bend = f.center[k], f.radius[k]
        sweep = abs(np.angle((f.b[k] - center) / (f.a[k] - center)))
        ring = []
        for size in (bend + reach, max(bend - reach, 0)):
            chords = math.ceil(sweep / _chord_angle(size, margin))
            if size < bend:  # On this side the chords must be tangents, to stay within the band.
                size /= math.cos(sweep / chords / 2)
            ways = (f.a[k] - center) / bend * np.exp(1j * np.linspace(0, sweep, chords + 1))
            ring.append(center + size * ways)
        band = polygon(np.concatenate([ring[0], ring[1][::-1]]))
        caps = shapely.buffer(shapely.points(ends), reach, quad_segs=sides)
        return shapely.union_all([band, *caps])

    def clear(self, places: Array) -> Array:
        """Whether each place is beyond the reach of the walls."""
        place, wall = self._tree.query(points(places))
        z, f = places[place], self._floats[wall]
        gaps = np.where(f.curved, abs(z - _feet(z, f)), float_segment_distance(z, f.a, f.b))
        return np.isin(np.arange(len(places)), place[gaps < self._reach[wall]], invert=True)

    def holds(self, a: complex, b: complex) -> bool:
        """Whether, by floats, the checker will find a segment to be within one wall's reach."""
        walls, ends = self.near(shapely.Point(a.real, a.imag)), np.array([[a], [b]])
        f, reach = self._floats[np.array(walls, dtype=int)], self._reach[walls] - 1e-9
        gaps = float_segment_distance(ends, f.a, f.b).max(axis=0)
        if (gaps < reach)[~f.curved].any():
            return True
        f, reach = f[f.curved], reach[f.curved]
        feet = _feet(ends, f)
        half = np.minimum(0.2505 * abs(feet[0] - feet[1]) ** 2, f.radius**2)
        sag = half * f.radius / (2 * f.radius**2 - half)
        to_chord = float_segment_distance(ends, feet[0], feet[1]).max(axis=0)
        to_foot = abs(ends[:, None] - feet).max(axis=0).min(axis=0)
        return bool((np.minimum(to_chord + sag, to_foot) < reach).any())


@np.errstate(all="ignore")
def _feet(places: Array, arcs: Floats) -> Array:
    """The nearest points of arcs."""
    way, center = places - arcs.center, arcs.center
    facing = ((way / (arcs.a - center)).imag >= 0) & ((way / (arcs.b - center)).imag <= 0)
    ends = np.where(abs(places - arcs.a) < abs(places - arcs.b), arcs.a, arcs.b)
    return np.where(facing, center + arcs.radius * np.exp(1j * np.angle(way)), ends)


def _chord_angle(radius: float, sag: float) -> float:
    """The angle of a chord that is at most `sag` from its circle."""
    return 2 * math.acos(radius / (radius + sag)) if radius > 10 * sag else 0.8


def polygon(corners: Array) -> BaseGeometry:
    return shapely.Polygon(np.column_stack([corners.real, corners.imag]))


def coordinates(shape: BaseGeometry | Array) -> Array:
    return np.asarray(shapely.get_coordinates(shape).view(complex).ravel())


def points(z: Array) -> Array:
    return np.asarray(shapely.points(z.real, z.imag))


def nearest_point(shape: BaseGeometry, z: complex) -> complex:
    return complex(coordinates(shapely.shortest_line(shape, points(np.array([z]))))[0])
