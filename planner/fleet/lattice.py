"""Square lattices: the one that a scene's positions lie on, if any, and ones to sample it with."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from kernel import Point, Real, Scene, Segment
from kernel.batch import ShapeArray
from kernel.boxes import Array

# In radii. At this spacing, a robot may enter a vertex as another leaves it at a right angle.
ROOMY = 2 * math.sqrt(2)
_MARGIN = 6


@dataclass(frozen=True)
class Lattice:
    """The points origin + i·step + j·step⊥. It is `shared` if every position is one of them."""

    origin: Point
    step: Point
    shared: bool

    def point(self, i: int, j: int) -> Point:
        return self.origin + self.step.rotated(i, j)


def lattices(
    scene: Scene, positions: ShapeArray, walls: ShapeArray, most: int
) -> Iterator[Lattice]:
    """The lattices to try, in order. None has many more than `most` points over the scene."""
    boxes = np.concatenate([positions.boxes(_MARGIN), walls.boxes()], axis=2)
    width, height = boxes[1].max(axis=1) - boxes[0].min(axis=1)
    finest = max(math.sqrt(width * height / most), (width + height) / most * 8)
    if not finest < 1e6:
        return
    if (own := _own(scene, positions, walls, finest)) is not None:
        yield own
    for spacing in dict.fromkeys(max(radii, finest) for radii in (2, 1, 0.5)):
        step = Real((scene.radius * Real(spacing)).decimal(2))
        unit = Real(10) ** (Decimal(step.decimal()).adjusted() - 1)
        yield Lattice(
            Point(*(math.floor(x / unit) * unit for x in scene.starts[0])), Point(step, 0), False
        )


def _own(scene: Scene, positions: ShapeArray, walls: ShapeArray, finest: float) -> Lattice | None:
    """It runs along the longest wall, along the axes, or between the nearest two positions.

    Where the walls are those of cells about its points, it takes their size.
    """
    z, origin = positions.floats.a - positions.floats.a[0], positions.shapes[0]
    assert isinstance(origin, Point)
    straight = [k for k, shape in enumerate(walls.shapes) if isinstance(shape, Segment)]
    a, b = walls.floats.a[straight], walls.floats.b[straight]
    corners = 2 * (np.concatenate([a, b]) - positions.floats.a[0])
    ways = [*sorted(b - a, key=abs)[-1:], 1, *sorted(z[1:], key=abs)[:1]]
    for way in (way / abs(way) for way in ways if abs(way) > 1e-6 and len(z) > 1):
        for points in (np.concatenate([z, corners]) / way, z / way):
            if (size := _divisor(np.concatenate([points.real, points.imag]))) is None:
                continue
            size /= max(1, math.floor(size / max(ROOMY * 1.001, 2 * finest)))
            if size < finest / 2:
                continue
            cells = np.round(z / way / size)
            far = int(np.argmax(abs(cells)))
            i, j, other = int(cells[far].real), int(cells[far].imag), positions.shapes[far]
            assert isinstance(other, Point)
            if not (i or j):
                continue
            found = Lattice(origin, (other - origin).rotated(i, -j) / (i * i + j * j), True)
            exact = (found.point(int(c.real), int(c.imag)) for c in cells)
            if found.step.norm_squared() >= 4 * scene.radius**2 and list(exact) == list(
                positions.shapes
            ):
                return found
    return None


def _divisor(values: Array) -> float | None:
    """About the greatest common divisor, if it is at least a robot's width."""
    values = abs(values)
    size = top = float(values.max())
    while size > 2 - 1e-6:
        rest = abs(values - size * np.round(values / size))
        if not (rest := rest[rest > 1e-6]).size:
            return size
        small = float(rest.min())
        while small > 1e-5:
            size, small = small, abs(size - small * round(size / small))
        size = top / round(top / size)
    return None
