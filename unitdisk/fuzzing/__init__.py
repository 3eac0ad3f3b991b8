"""Runs a planner or a checker on examples whose answer is known, and shrinks what fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import get_args

from unitdisk._kernel import InputError, Number

from .. import formats
from ..planning import Objective
from ..testing import layouts, passages
from ..testing.choices import Choices
from ..testing.passages import Problem
from .campaigns import Campaign, Setup, run_campaign
from .checkers import CheckerFunction, CheckerSetup
from .mixed import MixedSetup
from .trials import Trial, try_close, try_command, try_ours, try_together

__all__ = ["Campaign", "Trial", "fuzz", "fuzz_checker"]


@dataclass(frozen=True)
class _PlannerSetup(Setup[Problem]):
    wishes: layouts.Wishes
    features: tuple[str, ...]
    doubles: bool
    command: Sequence[str]
    timeout: float
    minimize: Objective

    def build(self, below: Callable[[int], int], number: int) -> Problem:
        return passages.problem(Choices(below, self.doubles), self.wishes, self.features)

    def text(self, example: Problem) -> str:
        return formats.scene_text(example.scene)

    def judge(self, example: Problem) -> Trial:
        if self.command:
            return try_command(example, self.command, self.timeout, self.doubles)
        if example.close:
            return try_close(example, self.minimize)
        covered = self.wishes.family != "four-and-three"
        if self.minimize != "length":
            return try_together(example.scene, self.minimize, covered)
        return try_ours(example.scene, covered)


def fuzz(
    command: Sequence[str] = (),
    *,
    seed: int = 0,
    examples: int = 100,
    epsilon: Number | None = None,
    labeled: bool | None = None,
    max_robots: int = 12,
    family: str = "separation",
    features: Iterable[str] = (),
    minimize: Objective = "length",
    doubles: bool = False,
    timeout: float = 10,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Campaign:
    """Fuzzes a command, or our own planner if there is none, and stops at the first failure.

    The command runs with no shell, with `{scene}` and `{plan}` in its arguments replaced by paths.
    The scenes are those of `unitdisk.strategies.scenes`, and depend on the seed alone. With
    `features` they have unequal `radii`, or two robots just either side of their `threshold`.
    With `mixed`, our own planner gets fleets with radii, limits, moving disks and delays.

    >>> fuzz(examples=3).passed
    3
    """
    if isinstance(command, str) or (command and not any("{scene}" in x for x in command)):
        raise InputError("the command must be a list of arguments, with {scene} in one of them")
    if minimize not in (("length",) if command else get_args(Objective)):
        raise InputError("minimize: length, makespan or flowtime, and only for our own planner")
    wishes = layouts.Wishes(epsilon, labeled=labeled, max_robots=max_robots, family=family)
    asked = {features} if isinstance(features, str) else set(features)
    if "mixed" in asked:
        if command or len(asked) > 1 or epsilon is not None or family != "separation":
            raise InputError("features: mixed takes no command, epsilon, family or other feature")
        mixed = MixedSetup(seed, labeled, max_robots, doubles, minimize)
        return run_campaign(mixed, examples, executor, progress)
    wanted = passages.checked_features(asked, wishes)
    if "radii" in wanted and not command:
        raise InputError("features: radii needs a command; for our own planner, give mixed")
    setup = _PlannerSetup(seed, wishes, wanted, doubles, tuple(command), timeout, minimize)
    return run_campaign(setup, examples, executor, progress)


def fuzz_checker(
    checker: CheckerFunction | Sequence[str],
    *,
    seed: int = 0,
    examples: int = 200,
    timeout: float = 10,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Campaign:
    """Fuzzes a checker on the cases of `unitdisk.strategies.mistake_cases`, up to a failure.

    A function gets the scene and the plan as `json.load` would give them, and returns True for
    valid or False. A command gets the files `{scene}` and `{plan}`, and exits with 0 for valid or 1
    for invalid. The `timeout` is for commands only.

    >>> fuzz_checker(lambda scene, plan: True).failure.failure
    'missed-fault'
    """
    if not callable(checker):
        if isinstance(checker, str) or not all(
            any(name in x for x in checker) for name in ("{scene}", "{plan}")
        ):
            raise InputError("the checker's command must have {scene} and {plan} in its arguments")
        checker = tuple(checker)
    setup = CheckerSetup(seed, checker, timeout)
    found = run_campaign(setup, examples, executor, progress)
    return replace(found, failure=found.failure and setup.explained(found.failure, executor))
