"""Runs a planner on generated scenes that are known to have a plan, and shrinks what fails."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import get_args

from unitdisk._kernel import InputError, Number, Scene

from .. import formats
from ..planning import Objective
from ..testing import layouts
from ..testing.choices import Choices
from ..workers import ordered_map
from .shrinking import shrink
from .trials import Trial, try_command, try_ours, try_together

__all__ = ["Campaign", "Trial", "fuzz"]

# Shrinking may run the planner so many times. A run that times out counts as several.
_SHRINK_RUNS, _TIME_OUT_RUNS = 400, 40


@dataclass(frozen=True)
class Campaign:
    """How many scenes passed, how many of them had each feature, and the first failure, shrunk."""

    passed: int
    features: Counter[str]
    failure: Trial | None


@dataclass(frozen=True)
class _Setup:
    seed: int
    wishes: layouts.Wishes
    doubles: bool
    command: Sequence[str]
    timeout: float
    minimize: Objective

    def build(self, below: Callable[[int], int]) -> tuple[Scene, list[int]]:
        used: list[int] = []

        def recording(n: int) -> int:
            used.append(below(n))
            return used[-1]

        return layouts.scene(Choices(recording, self.doubles), self.wishes), used

    def judge(self, scene: Scene) -> Trial:
        if self.command:
            return try_command(scene, self.command, self.timeout, self.doubles)
        covered = self.wishes.family != "four-and-three"
        return (try_together if self.minimize == "makespan" else try_ours)(scene, covered)

    def __call__(self, number: int) -> tuple[Trial, list[int]]:
        scene, used = self.build(random.Random(f"{self.seed} {number}").randrange)
        return self.judge(scene), used


def fuzz(
    command: Sequence[str] = (),
    *,
    seed: int = 0,
    examples: int = 100,
    epsilon: Number | None = None,
    labeled: bool | None = None,
    max_robots: int = 12,
    family: str = "separation",
    minimize: Objective = "length",
    doubles: bool = False,
    timeout: float = 10,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Campaign:
    """Fuzzes a command, or our own planner if there is none, and stops at the first failure.

    The command runs with no shell, with `{scene}` and `{plan}` in its arguments replaced by paths.
    The scenes are those of `unitdisk.strategies.scenes`, and depend on the seed alone.

    >>> fuzz(examples=3).passed
    3
    """
    if isinstance(command, str) or (command and not any("{scene}" in x for x in command)):
        raise InputError("the command must be a list of arguments, with {scene} in one of them")
    if minimize not in (("length",) if command else get_args(Objective)):
        raise InputError("minimize: length or makespan, and only for our own planner")
    wishes = layouts.Wishes(epsilon, labeled=labeled, max_robots=max_robots, family=family)
    setup = _Setup(seed, wishes, doubles, tuple(command), timeout, minimize)
    features = Counter[str]()
    with closing(ordered_map(setup, range(examples), executor)) as trials:
        for number, (trial, used) in enumerate(trials):
            if trial.failure is not None:
                trials.close()
                return Campaign(number, features, _shrunk(setup, trial, used))
            features.update(trial.features)
            if progress is not None:
                progress(number + 1, examples)
    return Campaign(examples, features, None)


def _shrunk(setup: _Setup, first: Trial, choices: list[int]) -> Trial:
    known: dict[str, Trial] = {}
    failures, runs = {tuple(choices): first}, 0

    def still_fails(candidate: list[int]) -> list[int] | None:
        nonlocal runs
        if runs >= _SHRINK_RUNS:
            return None
        rest = iter(candidate)
        scene, used = setup.build(lambda n: min(next(rest, 0), n - 1))
        if (text := formats.scene_text(scene)) not in known:
            known[text] = setup.judge(scene)
            runs += _TIME_OUT_RUNS if known[text].failure == "time-out" else 1
        failures.setdefault(tuple(used), known[text])
        return used if known[text].failure == first.failure else None

    return failures[tuple(shrink(choices, still_fails))]
