"""A scene's polygons in Shapely's floats."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely

from kernel import Point, Ring, Scene
from unitdisk._kernel.runtime.arrays import Array


def coordinates(points: Iterable[Point]) -> Array:
    return np.array([(float(x), float(y)) for x, y in points]).reshape(-1, 2)


def workspace(scene: Scene) -> shapely.Geometry:
    """The room less its obstacles. An unbounded scene gets a box that no shortest path meets."""

    def polygon(ring: Ring) -> shapely.Geometry:
        return shapely.make_valid(shapely.Polygon(coordinates(ring.vertices)))

    solid = shapely.union_all([polygon(ring) for ring in scene.obstacles])
    if scene.boundary is not None:
        return polygon(scene.boundary) - solid
    everything = solid | shapely.MultiPoint(coordinates([*scene.starts, *scene.targets]))
    return everything.buffer(5 * float(scene.radius)).envelope - solid


def largest_part(region: shapely.Geometry) -> shapely.Polygon:
    return max(shapely.get_parts(region), key=lambda part: part.area)


def outlines(region: shapely.Geometry) -> list[Array]:
    """Rings with the region on their left and no repeated vertex, each outer one first."""
    parts = shapely.get_parts(shapely.orient_polygons(region))
    return [np.array(ring.coords)[:-1] for ring in shapely.get_rings(parts)]
