"""What the algorithms share: numbered positions, rounds, and the result."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from unitdisk._kernel import Piece, Plan, Point, Real, Scene
from unitdisk._kernel.filters.batch import first_equal, frame_of

Progress: TypeAlias = Callable[[int, int], None]
"""Called with the number of robots that are done, and the number of robots."""

Tick: TypeAlias = Callable[[], None]
"""Called many times a second during long work, which it may end by raising."""


def no_deadline() -> None:
    """The `Tick` that lets work run to its end."""


class TimeUpError(Exception):
    """What the `Tick` of a `deadline` raises."""


def deadline(seconds: float, excused: Callable[[], float] = float) -> Tick:
    """`excused` gives a running total of seconds that do not count."""
    end = time.monotonic() + seconds - excused()

    def tick() -> None:
        if time.monotonic() >= end + excused():
            raise TimeUpError

    return tick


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
    No plan at a speed of at most 1 ends before `makespan_lower_bound`, where that was worked out.
    """

    plan: Plan
    epsilon: Real
    alpha: Real
    lower_bound: float
    switches: int = 0
    guaranteed: bool = True
    makespan_lower_bound: float | None = None
