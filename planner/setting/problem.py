"""What the algorithms share: numbered positions, rounds, and the result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from unitdisk._kernel import Piece, Plan, Point, Real, Scene
from unitdisk._kernel.filters.batch import first_equal, frame_of

from .errors import TooLargeError

Progress: TypeAlias = Callable[[int, int], None]
"""Called with the number of robots that are done, and the number of robots."""

"""`check_time`, as an argument."""


def scaled(scene: Scene, radii: float) -> float:
    """A length in the scene's units, as it is reported."""
    if (length := scene.radius * Real(radii)) > 1e300:
        raise TooLargeError("the paths are past the planner's limit of 10^300 units in length")
    return float(length)


@dataclass(frozen=True)
class Positions:
    """The distinct starts and targets, and where each start and target is among them."""

    points: list[Point]
    starts: list[int]
    targets: list[int]

    @staticmethod
    def of(scene: Scene) -> Positions:
        places = [*scene.starts, *scene.targets]
        labels = first_equal(places, frame_of(scene))
        number = {label: k for k, label in enumerate(dict.fromkeys(labels))}
        index, count = [number[label] for label in labels], len(scene.starts)
        return Positions([places[label] for label in number], index[:count], index[count:])


@dataclass(frozen=True)
class Round:
    """One robot travels to a position while the others give way."""

    robot: int
    pieces: tuple[Piece, ...]
    goal: int


@dataclass(frozen=True)
class Solution:
    """A plan that the planner believes in. It is not certified.

    `lower_bound` is the total length of shortest paths that ignore the other robots, in the
    scene's units. `switches` counts the rounds in which a blocking robot took another's path.
    No plan within the robots' speeds (by default 1) ends before `makespan_lower_bound`, or has a
    sum of arrival times below `flowtime_lower_bound`, where those were worked out.
    """

    plan: Plan
    epsilon: Real
    alpha: Real
    lower_bound: float
    switches: int = 0
    guaranteed: bool = True
    makespan_lower_bound: float | None = None
    flowtime_lower_bound: float | None = None
