"""What every scene reader is given, and what it returns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from kernel import LimitError, Number, Real, Scene
from kernel.scene import MAX_ROBOTS

from ._files import PathLike
from ._places import fault
from ._values import Numbers

T = TypeVar("T")

PLACEHOLDER_RADIUS = Real("1/4")


@dataclass(frozen=True)
class SceneFile:
    """A scene as read, with notes for the user.

    When `radius_known` is false, nobody gave a radius and `scene.radius` is a placeholder. Then
    `radius_by_guarantee` says whether a plan may be certified at the largest guaranteed radius.
    """

    scene: Scene
    radius_known: bool = True
    notes: tuple[str, ...] = ()
    radius_by_guarantee: bool = False


def first_robots(robots: Sequence[T], count: int | None) -> Sequence[T]:
    """The first `count` robots of a file, or all of them for None."""
    if count is not None and not 0 <= count <= len(robots):
        raise fault("robots", f"cannot keep the first {count}; the file has {len(robots)}")
    kept = robots[:count]
    if len(kept) > MAX_ROBOTS:
        raise LimitError(f"robots: {len(kept):,} is past the limit of {MAX_ROBOTS:,} robots")
    return kept


def checked_radius(radius: Number | None) -> Real | None:
    exact = None if radius is None else Numbers().number(radius, "radius")
    if exact is not None and exact <= 0:
        raise fault("radius", f"must be positive, not {exact.decimal()}")
    return exact


def overridden(found: SceneFile, radius: Real | None, labeled: bool | None) -> SceneFile:
    scene = found.scene.replace(
        radius=found.scene.radius if radius is None else radius,
        labeled=found.scene.labeled if labeled is None else labeled,
    )
    return replace(found, scene=scene)


def unused_map(map_file: PathLike | None) -> tuple[str, ...]:
    if map_file is None:
        return ()
    return (f"{os.fspath(map_file)} is not used: only a MovingAI scenario takes a map",)
