"""Builds examples from a seed, judges each in turn, and shrinks the first that fails."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..workers import ordered_map
from .shrinking import shrink
from .trials import Trial

Example = TypeVar("Example")

# Shrinking may judge so many examples. A run that times out counts as several.
_SHRINK_RUNS, _TIME_OUT_RUNS = 400, 40


@dataclass(frozen=True)
class Campaign:
    """How many scenes passed, how many of them had each feature, and the first failure, shrunk."""

    passed: int
    features: Counter[str]
    failure: Trial | None


@dataclass(frozen=True)
class Setup(ABC, Generic[Example]):
    """What is under test, and how its examples are made. Calling it tries one example."""

    seed: int

    @abstractmethod
    def build(self, below: Callable[[int], int], number: int) -> Example:
        """The example for these choices. Its `number` stays the same while it is shrunk."""

    @abstractmethod
    def text(self, example: Example) -> str:
        """Examples with the same text are judged only once while shrinking."""

    @abstractmethod
    def judge(self, example: Example) -> Trial: ...

    def recorded(self, below: Callable[[int], int], number: int) -> tuple[Example, list[int]]:
        """An example, and the choices that it used."""
        used: list[int] = []

        def recording(n: int) -> int:
            used.append(below(n))
            return used[-1]

        return self.build(recording, number), used

    def __call__(self, number: int) -> tuple[Trial, list[int]]:
        example, used = self.recorded(random.Random(f"{self.seed} {number}").randrange, number)
        return self.judge(example), used


def run_campaign(
    setup: Setup[Example],
    examples: int,
    executor: Executor | None,
    progress: Callable[[int, int], None] | None,
) -> Campaign:
    features = Counter[str]()
    with closing(ordered_map(setup, range(examples), executor)) as trials:
        for number, (trial, used) in enumerate(trials):
            if trial.failure is not None:
                trials.close()
                return Campaign(number, features, _shrunk(setup, number, trial, used))
            features.update(trial.features)
            if progress is not None:
                progress(number + 1, examples)
    return Campaign(examples, features, None)


def _shrunk(setup: Setup[Example], number: int, first: Trial, choices: list[int]) -> Trial:
    known: dict[str, Trial] = {}
    failures, runs = {tuple(choices): first}, 0

    def still_fails(candidate: list[int]) -> list[int] | None:
        nonlocal runs
        if runs >= _SHRINK_RUNS:
            return None
        rest = iter(candidate)
        example, used = setup.recorded(lambda n: min(next(rest, 0), n - 1), number)
        if (text := setup.text(example)) not in known:
            known[text] = setup.judge(example)
            runs += _TIME_OUT_RUNS if known[text].failure == "time-out" else 1
        failures.setdefault(tuple(used), known[text])
        return used if known[text].failure == first.failure else None

    return failures[tuple(shrink(choices, still_fails))]
