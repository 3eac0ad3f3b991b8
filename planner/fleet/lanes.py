"""Points that follow the free space where a lattice does not: beside the walls, and midway between.

Each comes from a *foot* on a wall. The largest free disk that touches the wall there tells how wide
the way is, and its centre is on the medial axis. Points are complex, and lengths are in ticks.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, KDTree

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled
from unitdisk._kernel.runtime.limits import check_time

from .traffic import Store, is_open

# In largest radii: the half width from which a robot in the middle leaves room for another to pass.
WIDE = 3
# In radii: how far a lane keeps off what it runs along.
HAIR = 1e-3
# The most radii with lanes of their own, the feet above which long walls get fewer, and a batch.
_MOST_RADII, _MANY_FEET, _BATCH = 4, 20_000, 2_000


class Lanes(NamedTuple):
    points: Array
    links: Array  # (2, count): the pairs of points that follow each other along a wall
    dividers: Array  # (2, count): the ends of pieces of the middle line of each way with two lanes


def find_lanes(walls: Store, radii: Array, spacing: float, places: Array) -> Lanes:
    """`walls` must be filed for disks of `WIDE` times the largest of the sorted `radii`."""
    feet, normals, follows = _feet(walls.items, radii[-1], spacing, places)
    half, faces = np.empty(len(feet)), np.empty(len(feet), bool)
    for first in range(0, len(feet), _BATCH):
        part = slice(first, first + _BATCH)
        check_time(len(feet[part]))
        _measure(walls, feet[part], normals[part], radii[0], half[part], faces[part])
    narrow, lane = half < 0.999 * walls.largest, radii[-1] * (1 + HAIR)
    two_lanes = narrow & faces & (half >= 2 * lane)
    # Each kind of point has its distance from the foot, and the feet that have one.
    kinds = [(half, narrow & (half > 0)), (half - lane, two_lanes & (half > 2.2 * lane))]
    for radius in np.unique(np.quantile(radii, np.linspace(0, 1, _MOST_RADII), method="nearest")):
        kinds.append((np.full(len(feet), radius * (1 + HAIR)), half > 1.1 * radius))
    points, links = list[Array](), list[Array]()
    for distance, has in kinds:
        z, number = (feet + normals * distance)[has], np.zeros(len(feet), int)
        _, kept, same = np.unique(np.round(z / (spacing / 2)), True, True)
        number[has] = same + sum(map(len, points))
        points.append(z[kept])
        links.append(number[_in_a_row(has, follows)])
    dividers = (feet + normals * half)[_in_a_row(two_lanes, follows)]
    return Lanes(np.concatenate(points), np.concatenate(links, axis=1), dividers)


def _in_a_row(chosen: Array, follows: Array) -> Array:
    """The pairs of chosen feet that are next to each other on a wall."""
    second = 1 + np.flatnonzero(chosen[:-1] & chosen[1:] & follows[1:])
    return np.array([second - 1, second])


def _feet(walls: Array, radius: float, spacing: float, places: Array) -> tuple[Array, Array, Array]:
    """The feet, their normals, and whether each is on the same side of a wall as the one before."""
    origins = np.r_[walls["origin"], walls["origin"] + walls["shift"]]
    shifts, pads = np.r_[walls["shift"], -walls["shift"]], np.tile(walls["thickness"], 2)
    lefts = 1j * np.exp(1j * np.angle(shifts[: len(walls)]))
    lefts = np.r_[lefts, -lefts]
    # An odd number puts one in the middle of the wall that ends a lane.
    counts = np.where(shifts != 0, 2 * np.floor(abs(shifts) / (2 * spacing)) + 1, 0).astype(int)
    side, k = _numbered(counts)
    feet = origins[side] + shifts[side] * (k + 0.5) / counts[side] + lefts[side] * pads[side]
    if len(feet) > _MANY_FEET:  # Far from all corners and robots, one in 2, 4, 8... is enough.
        away = KDTree(_xy(np.r_[origins, places])).query(_xy(feet))[0]
        kept = k % 2 ** np.log2(np.maximum(away / (8 * spacing), 1)).astype(int) == 0
        side, feet = side[kept], feet[kept]
    # Round each end the feet lie a little off the wall, so that a lane's chords stay clear of it.
    turns = np.maximum(8, np.ceil(math.pi * (pads + radius) / spacing)).astype(int)
    end, k = _numbered(turns + 1)
    normals = lefts[end] * np.exp(1j * math.pi * k / turns[end])
    lift = pads[end] * (1 / np.cos(math.pi / (2 * turns[end])))
    follows = np.r_[np.diff(side, prepend=-1) == 0, np.zeros(len(end), bool)]
    return np.r_[feet, origins[end] + normals * lift], np.r_[lefts[side], normals], follows


def _numbered(counts: Array) -> tuple[Array, Array]:
    """The pairs (i, k) with k < counts[i]."""
    i = np.repeat(np.arange(len(counts)), counts)
    return i, np.arange(len(i)) - (counts.cumsum() - counts)[i]


@compiled
def _measure(
    walls: Store, feet: Array, normals: Array, least: float, half: Array, faces: Array
) -> None:
    """The radius of each foot's largest free disk, and whether a wall faces the foot across it.

    The radius is 0 if it is below the `least`, and at most what the walls are filed for.
    """
    walls, hair = borrowed(walls), 1e-5 * least
    for k in range(len(feet)):
        half[k], faces[k] = 0.0, False
        low, high = least, walls.largest
        if is_open(walls, feet[k] + normals[k] * low, 0j, low - hair):
            for _ in range(18):
                middle = (low + high) / 2
                if is_open(walls, feet[k] + normals[k] * middle, 0j, middle - hair):
                    low = middle
                else:
                    high = middle
            half[k] = low
            faces[k] = not is_open(walls, feet[k] + normals[k] * (2 * low), 0j, low / 10)


def apart_from(lanes: Lanes, places: Array, reach: float) -> Lanes:
    """The lanes without their points near these places."""
    kept = np.asarray(KDTree(_xy(places)).query(_xy(lanes.points))[0] > reach)
    links = (kept.cumsum() - 1)[lanes.links[:, kept[lanes.links].all(axis=0)]]
    return Lanes(lanes.points[kept], links, lanes.dividers)


def keep_right(dividers: Array, points: Array, reach: float) -> Array:
    """For each point within reach of a divider, the direction of its lane. For the others, 0."""
    middles, along = dividers.ravel(), np.tile(dividers[1] - dividers[0], 2)
    away, nearest = KDTree(_xy(middles)).query(_xy(points))
    along = along[nearest] / abs(along[nearest])
    return np.asarray(along * -np.sign(((points - middles[nearest]) / along).imag) * (away < reach))


def near_pairs(points: Array, first: int, reach: float) -> Array:
    """(2, count): the pairs within reach of each other, unless both come before the `first`."""
    pairs = KDTree(_xy(points)).query_pairs(reach, output_type="ndarray")
    return np.asarray(pairs[pairs[:, 1] >= first].T)


def spanning_pairs(points: Array, longest: float) -> Array:
    """(2, count): the edges of a Delaunay triangulation, which join points across empty space."""
    corners = Delaunay(_xy(points), qhull_options="QJ Qbb").simplices
    pairs = np.array([corners.ravel(), np.roll(corners, 1, axis=1).ravel()], dtype=int)
    return np.asarray(pairs[:, abs(points[pairs[0]] - points[pairs[1]]) <= longest])


def _xy(z: Array) -> Array:
    return np.column_stack([z.real, z.imag])
