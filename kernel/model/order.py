"""A right of way as a plain value. Whether it is safe is decided in `certify`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from operator import index
from typing import Any

from ..geometry.shapes import Point, PointLike
from ..runtime.errors import InputError
from .moves import require_all


@dataclass(frozen=True, init=False)
class Wait:
    """`robot` may not set out on its `leg` until robot `after[0]` has finished leg `after[1]`."""

    robot: int
    leg: int
    after: tuple[int, int]

    def __init__(self, robot: int, leg: int, after: Iterable[int]) -> None:
        try:
            other, other_leg = after
        except (TypeError, ValueError):
            raise InputError(f"after: expected a robot and a leg, found {after!r}") from None
        vars(self).update(
            robot=_natural(robot, "robot"),
            leg=_natural(leg, "leg"),
            after=(_natural(other, "after[0]"), _natural(other_leg, "after[1]")),
        )


@dataclass(frozen=True, init=False)
class Order:
    """A path for each robot, and who waits for whom. It holds no times.

    Leg k of a robot runs straight from point k of its path to point k + 1.

    >>> paths = [[(-9, 0), (9, 0)], [(0, -9), (0, 9)]]
    >>> Order(paths, [Wait(robot=1, leg=0, after=(0, 0))]).legs
    (1, 1)
    """

    paths: tuple[tuple[Point, ...], ...]
    waits: tuple[Wait, ...]

    def __init__(self, paths: Iterable[Iterable[PointLike]], waits: Iterable[Wait] = ()) -> None:
        require_all(Wait, waits := tuple(waits), "waits")
        vars(self).update(paths=tuple(_path(p, k) for k, p in enumerate(paths)), waits=waits)
        for k, wait in enumerate(waits):
            self._require_leg(wait.robot, wait.leg, f"waits[{k}]")
            self._require_leg(*wait.after, f"waits[{k}].after")

    @property
    def legs(self) -> tuple[int, ...]:
        """How many legs each robot has."""
        return tuple(len(path) - 1 for path in self.paths)

    def _require_leg(self, robot: int, leg: int, place: str) -> None:
        if robot >= len(self.paths):
            raise InputError(f"{place}: no robot {robot} among {len(self.paths)}, counted from 0")
        if leg >= (legs := len(self.paths[robot]) - 1):
            raise InputError(
                f"{place}: robot {robot} has no leg {leg} among {legs}, counted from 0"
            )


def _natural(given: Any, place: str) -> int:
    if isinstance(given, bool) or not hasattr(given, "__index__") or index(given) < 0:
        raise InputError(f"{place}: expected a whole number from 0 up, found {given!r}")
    return index(given)


def _path(given: Iterable[PointLike], robot: int) -> tuple[Point, ...]:
    try:
        path = tuple(map(Point.of, given))
    except (InputError, TypeError) as error:
        raise InputError(f"paths[{robot}]: expected a list of points: {error}") from None
    if not path:
        raise InputError(f"paths[{robot}]: a path needs at least one point, the robot's start")
    return path
