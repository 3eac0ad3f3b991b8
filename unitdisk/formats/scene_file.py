"""What every scene reader is given, and what it returns."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, get_args

from kernel import LimitError, Number, Real, Ring, Scene
from kernel.scene import MAX_ROBOTS, Obstacle

from ..support.printable import printable
from .text.files import PathLike
from .text.places import fault
from .text.values import Numbers, expected

T = TypeVar("T")
Interpolation: TypeAlias = Literal["linear", "cubic"]

PLACEHOLDER_RADIUS = Real("1/4")
NOT_INTERPOLATED = "--interpolate cubic is for waypoints with vx and vy; leave it out"


@dataclass(frozen=True)
class Options:
    """What the user says beside the files; see `read_scene` and `read_pair`."""

    radius: Real | None = None
    robots: int | None = None
    labeled: bool | None = None
    map_file: PathLike | None = None
    positions: PathLike | None = None
    transient: bool | None = None
    interpolate: Interpolation = "linear"
    jump_tolerance: Real | None = None

    @staticmethod
    def of(
        radius: Number | None = None, jump_tolerance: Number | None = None, **others: Any
    ) -> Options:
        exact = None if radius is None else Numbers().number(radius, "radius")
        if exact is not None and exact <= 0:
            raise fault("radius", f"must be positive, not {exact.decimal()}")
        if (way := others.get("interpolate", "linear")) not in get_args(Interpolation):
            raise expected("'linear' or 'cubic'", way, "interpolate")
        if jump_tolerance is not None:
            others["jump_tolerance"] = Numbers().number(jump_tolerance, "jump_tolerance")
        return Options(exact, **others)


class Workspace(NamedTuple):
    boundary: Ring | None = None
    obstacles: Sequence[Obstacle] = ()


@dataclass(frozen=True)
class SceneFile:
    """A scene as read, with notes for the user.

    When `radius_known` is false, nobody gave a radius and `scene.radius` is a placeholder. Then
    `radius_by_guarantee` says whether a plan may be certified at the largest guaranteed radius.
    `names` are what the file calls the robots, if anything. An overlap of two robots by less than
    `rounding()` may be due to the way in which a log prints its numbers. `inexact` says that the
    plan's pieces were computed in doubles, and cannot be expected to join. A `bare` scene is a
    workspace, or the empty plane, that was given no robots.
    """

    scene: Scene
    radius_known: bool = True
    notes: tuple[str, ...] = ()
    radius_by_guarantee: bool = False
    names: tuple[str, ...] = field(default=(), compare=False)
    rounding: Callable[[], float] = field(default=float, compare=False)
    inexact: bool = field(default=False, compare=False)
    bare: bool = field(default=False, compare=False)

    def noting(self, *notes: str) -> SceneFile:
        return replace(self, notes=tuple(dict.fromkeys((*self.notes, *notes))))


def first_robots(robots: Sequence[T], count: int | None) -> Sequence[T]:
    """The first `count` robots of a file, or all of them for None."""
    if count is not None and not 0 <= count <= len(robots):
        raise fault("robots", f"cannot keep the first {count}; the file has {len(robots)}")
    kept = robots[:count]
    if len(kept) > MAX_ROBOTS:
        raise LimitError(f"robots: {len(kept):,} is past the limit of {MAX_ROBOTS:,} robots")
    return kept


def overridden(found: SceneFile, options: Options) -> SceneFile:
    given = {"radius": options.radius, "labeled": options.labeled, "transient": options.transient}
    if not (changes := {key: value for key, value in given.items() if value is not None}):
        return found
    known = found.radius_known or options.radius is not None
    return replace(found, scene=found.scene.replace(**changes), radius_known=known)


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        logging.getLogger("unitdisk").warning("%s", printable(note))
