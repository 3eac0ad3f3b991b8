"""`free_space`: where a robot's centre may be, and which starts and targets that joins."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Unpack

from unitdisk._kernel import LimitError, Real, Region, Scene
from unitdisk._kernel.regions.free_space import free_space as _free_space
from unitdisk._planner.setting.stranded import by_radius

from .formats.options import MapOptions
from .loading import SceneLike, as_scene, load_space

__all__ = ["Part", "free_space"]

# The precisions at which an area is tried. The last is finer than the least double.
_BITS = (64, 256, 1100)


@dataclass(frozen=True)
class Part:
    """A connected part of the free space, with the numbers of `starts` and `targets` in it.

    A robot that is alone can go from anywhere in a part to anywhere else in it, and to no other
    part. The `area` is None if the part is unbounded. The part is for robots of this `radius`, and
    counts no start or labeled target of any other.
    """

    starts: int
    targets: int
    start_indices: tuple[int, ...]
    target_indices: tuple[int, ...]
    area: float | None
    region: Region = field(repr=False)
    radius: Real | None = None


def free_space(scene: SceneLike, **options: Unpack[MapOptions]) -> Region:
    """The closed region where a robot's centre may be, if no other robot is in the way.

    A passage that is exactly a robot wide stays in it, as a curve or a point. The scene may be a
    workspace with no robots, and the `options` are those of `load_scene`. A scene with
    unequal radii or moving disks raises `InputError`; `check` has the parts for those.

    >>> lane = Scene([], [], boundary=[(0, 0), (9, 0), (9, 2), (0, 2)])
    >>> from unitdisk import Point
    >>> Point(5, 1) in free_space(lane), bool(free_space(lane, radius="1+10**-30"))
    (True, False)
    """
    scene = as_scene(load_space(scene, **options))
    scene.replace(speeds=None, accelerations=None).require_plain("the free space")
    return _free_space(scene)


def parts_of(scene: Scene) -> tuple[Part, ...]:
    """Every part, for each radius. A start or a target where no robot fits is in none."""
    groups = by_radius(scene) or [(scene.radius, [])]
    return tuple(part for radius, robots in groups for part in _parts_at(scene, radius, robots))


def _parts_at(scene: Scene, radius: Real, robots: Sequence[int]) -> Iterator[Part]:
    space = _free_space(scene, radius)
    regions, goals = space.components(), robots if scene.labeled else range(len(scene.targets))
    starts, targets = (
        _grouped(indices, space.component_of([points[k] for k in indices]), len(regions))
        for points, indices in ((scene.starts, robots), (scene.targets, goals))
    )
    for here, there, region in zip(starts, targets, regions, strict=True):
        yield Part(len(here), len(there), here, there, _area(region), region, radius)


def total_area(parts: Sequence[Part]) -> float | None:
    areas = [part.area for part in parts if part.area is not None]
    return math.fsum(areas) if len(areas) == len(parts) else None


def _grouped(indices: Sequence[int], homes: list[int | None], count: int) -> list[tuple[int, ...]]:
    """For each of `count` parts, the indices whose home it is."""
    groups: list[list[int]] = [[] for _ in range(count)]
    for index, home in zip(indices, homes, strict=True):
        if home is not None:
            groups[home].append(index)
    return [tuple(group) for group in groups]


def _area(region: Region) -> float | None:
    """The area to a double's precision, however small it is."""
    if not region.is_bounded:
        return None
    for bits in _BITS:
        if (area := region.area(bits)).width <= area.low * Fraction(1, 2**53):
            break
    if area.high > 10**300:
        raise LimitError("the area of the free space is past the limit of 10^300")
    return float(area)
