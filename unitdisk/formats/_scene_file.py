"""What every scene reader is given, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from kernel import LimitError, Scene
from kernel.scene import MAX_ROBOTS

from ._places import fault

T = TypeVar("T")


@dataclass(frozen=True)
class SceneFile:
    """A scene as read, with notes for the user.

    When `radius_known` is false, nobody gave a radius and `scene.radius` is a placeholder.
    """

    scene: Scene
    radius_known: bool = True
    notes: tuple[str, ...] = ()


def first_robots(robots: Sequence[T], count: int | None) -> Sequence[T]:
    """The first `count` robots of a file, or all of them for None."""
    if count is not None and not 0 <= count <= len(robots):
        raise fault("robots", f"cannot keep the first {count}; the file has {len(robots)}")
    kept = robots[:count]
    if len(kept) > MAX_ROBOTS:
        raise LimitError(f"robots: {len(kept):,} is past the limit of {MAX_ROBOTS:,} robots")
    return kept
