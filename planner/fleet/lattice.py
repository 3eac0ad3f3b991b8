"""Square lattices: the one that a scene's positions lie on, if any, and ones to sample it with."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from unitdisk._kernel import Point, Real, Scene, Segment, closest_points
from unitdisk._kernel.filters.batch import ShapeArray, compare_distances, first_equal, near_pairs
from unitdisk._kernel.numbers.real import leading_place
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

# In radii. At this spacing, a robot may enter a vertex as another leaves it at a right angle.
_ROOMY = 2 * math.sqrt(2)
# The room round the positions and the widest gap that gets gates, in radii; the most such gaps.
_MARGIN, _NARROW, _MOST_GAPS = 6, 3, 1_000
# A remainder below this many radii is taken for a rounding error.
_NOISE = 1e-5
# Lanes come first up to so many walls and robots, or if a lattice would be more radii coarse.
_FEW_WALLS, _FEW_ROBOTS, _COARSE = 300, 100, 10
# The most length of a few walls, in the smallest radii, that lanes are laid along.
_LONGEST_WALLS = 5e5
# A robot below this share of the largest radius makes a lattice no finer. Its lanes serve it.
_SMALLEST = 1 / 16
# In radii: the widest scene that floats can plan in, and the coarsest lattice that is of any use.
_WIDEST, _COARSEST = 1e12, 1e6


@dataclass(frozen=True)
class Lattice:
    """The points origin + i·step + j·step⊥. It is `shared` if every position is one of them.

    `gates` are further points, in the middle of gaps that the lattice may miss. With `lanes`,
    points along the walls and between them are added too. If those are `divided`, robots keep right
    wherever there are just two lanes. A `sparse` lattice is whole only near the positions.
    """

    origin: Point
    step: Point
    shared: bool
    gates: tuple[Point, ...] = ()
    lanes: bool = False
    divided: bool = False
    sparse: bool = False

    def point(self, i: int, j: int) -> Point:
        return self.origin + self.step.rotated(i, j)


def lattices(
    scene: Scene, positions: ShapeArray, walls: ShapeArray, most: int
) -> Iterator[Lattice]:
    """The lattices to try, in order. None has many more than `most` points over the scene."""
    boxes = np.concatenate([positions.boxes(_MARGIN), walls.boxes()], axis=2)
    width, height = boxes[1].max(axis=1) - boxes[0].min(axis=1)
    finest = max(math.sqrt(width * height / most), (width + height) / most * 8)
    if not max(width, height) < _WIDEST:
        return
    few = 0 < len(walls) <= _FEW_WALLS and len(scene.starts) <= _FEW_ROBOTS
    sampled = _samplings(scene, walls, finest, few, most)
    if (own := _own(scene, positions, walls, finest)) is not None:
        if few and _misses_lanes(scene, walls, own):
            yield from islice(sampled, 1)
        yield own
    yield from sampled


def _misses_lanes(scene: Scene, walls: ShapeArray, own: Lattice) -> bool:
    """Whether the walls are not those of a lattice's cells, and some gap may hold only one row."""
    origin = walls.frame.point(own.origin)
    step = walls.frame.point(own.origin + own.step) - origin
    halves = 2 * (np.r_[walls.floats.a, walls.floats.b] - origin) / step
    if abs(halves - np.round(halves)).max() < _NOISE and not walls.pad.any():
        return False
    i, j, _ = near_pairs(walls, walls, scene.radius * Real(2 + 2 * abs(step)))
    return bool((compare_distances(walls, i, walls, j, 2 * scene.radius) >= 0).any())


def _samplings(
    scene: Scene, walls: ShapeArray, finest: float, few: bool, most: int
) -> Iterator[Lattice]:
    """Lattices that the positions are not on. With `few` walls and robots, lanes come first."""
    least = min(scene.radii or [scene.radius])
    small = max(float(least / scene.radius), _SMALLEST)
    spacings = [radii * small for radii in (2, 1, 0.5)]
    plain = [_sampled(scene, size) for size in dict.fromkeys(max(x, finest) for x in spacings)]
    plain = plain if finest < _COARSEST else []
    length = abs(walls.floats.b - walls.floats.a).sum() + 7 * walls.pad.sum()
    if length / small > (_LONGEST_WALLS if few else most / 2) or not (
        len(walls) or finest > spacings[0]
    ):
        yield from plain
        if gates := _gates(scene, walls, least):
            yield from (replace(lattice, gates=gates) for lattice in plain[:2])
        return
    if not (few or finest > _COARSE):
        yield plain.pop(0)
    wide, fine = (replace(_sampled(scene, x), lanes=True, sparse=x < finest) for x in spacings[:2])
    yield replace(wide, divided=len(scene.starts) > 1)
    yield replace(fine, gates=_gates(scene, walls, least))
    yield from plain[-1:]


def _sampled(scene: Scene, spacing: float) -> Lattice:
    """A lattice of short decimals, whose points are at least so many of the largest radii apart."""
    size = scene.radius * Real(f"{max(spacing, 1e-9):.9f}")
    unit = leading_place(size) / 10
    origin = Point(*(math.floor(x / unit) * unit for x in scene.starts[0]))
    return Lattice(origin, Point(math.ceil(size / unit) * unit, 0), False)


def _gates(scene: Scene, walls: ShapeArray, least: Real) -> tuple[Point, ...]:
    """The middle of each narrow gap between two walls, and a point before and behind it.

    Gaps count from the width of the smallest robot, whose radius is `least`.
    """
    frame, points = walls.frame, list[Point]()
    i, j, _ = near_pairs(walls, walls, _NARROW * scene.radius)
    wide = compare_distances(walls, i, walls, j, 2 * least) >= 0
    for p, q in list(zip(i[wide].tolist(), j[wide].tolist(), strict=True))[:_MOST_GAPS]:
        check_time()
        first, second = scene.walls[p], scene.walls[q]
        a, b = closest_points(first.shape, second.shape)
        if first.thickness or second.thickness:
            way = (b - a).with_norm_squared(Real(1))
            a, b = a + way * first.thickness, b - way * second.thickness
        points += [(a + b) / 2 + (b - a).left() * Real(side) for side in (0, 0.5, -0.5)]
    near, _, sign = near_pairs(ShapeArray(points, frame), walls, least)
    kept = set(first_equal(points, frame)) - set(near[sign < 0].tolist())
    return tuple(points[k] for k in sorted(kept))


def _own(scene: Scene, positions: ShapeArray, walls: ShapeArray, finest: float) -> Lattice | None:
    """It runs along the longest wall, along the axes, or between the nearest two positions.

    Where the walls are those of cells about its points, it takes their size. A wide one is divided.
    """
    z, origin = positions.floats.a - positions.floats.a[0], positions.shapes[0]
    assert isinstance(origin, Point)
    straight = [k for k, shape in enumerate(walls.shapes) if isinstance(shape, Segment)]
    a, b = walls.floats.a[straight], walls.floats.b[straight]
    corners = 2 * (np.concatenate([a, b]) - positions.floats.a[0])
    ways = [*sorted(b - a, key=abs)[-1:], 1, *sorted(z[1:], key=abs)[:1]]
    for way in (way / abs(way) for way in ways if abs(way) > 1e-6 and len(z) > 1):
        for points, least in ((np.concatenate([z, corners]) / way, _ROOMY), (z / way, 2)):
            if (size := _divisor(np.concatenate([points.real, points.imag]))) is None:
                continue
            size /= max(1, math.floor(size / max(least * 1.001, 2 * finest)))
            if size < finest / 2:
                continue
            cells = np.round(z / way / size)
            far = int(np.argmax(abs(cells)))
            i, j, other = int(cells[far].real), int(cells[far].imag), positions.shapes[far]
            assert isinstance(other, Point)
            if not (i or j):
                continue
            found = Lattice(origin, (other - origin).rotated(i, -j) / (i * i + j * j), True)
            wide = found.step.norm_squared() >= 4 * scene.radius**2
            exact = (found.point(int(c.real), int(c.imag)) for c in cells)
            if wide and all(p == q for p, q in zip(exact, positions.shapes, strict=True)):
                return found
    return None


def _divisor(values: Array) -> float | None:
    """About the greatest common divisor, if it is at least a robot's width.

    Both loops end, since a remainder is at most half of its divisor.
    """
    values = abs(values)
    size = top = float(values.max())
    while size > 2 - 1e-6:
        rest = abs(values - size * np.round(values / size))
        if not (rest := rest[rest > _NOISE]).size:
            return size
        small = float(rest.min())
        while small > _NOISE:
            size, small = small, abs(size - small * round(size / small))
        size = top / round(top / size)
    return None
