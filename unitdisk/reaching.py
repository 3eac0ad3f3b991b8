"""`free_space`: where a robot's centre may be, and which starts and targets that joins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Unpack

from unitdisk._kernel import LimitError, Region, Scene
from unitdisk._kernel.regions.free_space import free_space as _free_space

from .formats.options import MapOptions
from .loading import SceneLike, as_scene, load_space

__all__ = ["Part", "free_space"]

# The precisions at which an area is tried. The last is finer than the least double.
_BITS = (64, 256, 1100)


@dataclass(frozen=True)
class Part:
    """A connected part of the free space, with the numbers of `starts` and `targets` in it.

    A robot that is alone can go from anywhere in a part to anywhere else in it, and to no other
    part. The `area` is None if the part is unbounded.
    """

    starts: int
    targets: int
    start_indices: tuple[int, ...]
    target_indices: tuple[int, ...]
    area: float | None
    region: Region = field(repr=False)


def free_space(scene: SceneLike, **options: Unpack[MapOptions]) -> Region:
    """The closed region where a robot's centre may be, if no other robot is in the way.

    A passage that is exactly a robot wide stays in it, as a curve or a point. The scene may be a
    workspace with no robots, and the `options` are those of `load_scene`. What the planner
    refuses, such as unequal radii or moving disks, raises `InputError`.

    >>> lane = Scene([], [], boundary=[(0, 0), (9, 0), (9, 2), (0, 2)])
    >>> from unitdisk import Point
    >>> Point(5, 1) in free_space(lane), bool(free_space(lane, radius="1+10**-30"))
    (True, False)
    """
    scene = as_scene(load_space(scene, **options))
    scene.require_plain("the free space")
    return _free_space(scene)


def parts_of(scene: Scene) -> tuple[Part, ...]:
    """Every part of the free space. A start or a target where no robot fits is in none."""
    space = free_space(scene)
    regions = space.components()
    starts, targets = (
        _grouped(space.component_of(points), len(regions))
        for points in (scene.starts, scene.targets)
    )
    return tuple(
        Part(len(here), len(there), here, there, _area(region), region)
        for here, there, region in zip(starts, targets, regions, strict=True)
    )


def total_area(parts: Sequence[Part]) -> float | None:
    areas = [part.area for part in parts if part.area is not None]
    return math.fsum(areas) if len(areas) == len(parts) else None


def _grouped(homes: list[int | None], count: int) -> list[tuple[int, ...]]:
    """For each of `count` parts, the indices at which `homes` names it."""
    groups: list[list[int]] = [[] for _ in range(count)]
    for index, home in enumerate(homes):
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
