"""Runs of a checker on cases whose verdict is known, and the mistakes that explain a failure."""

from __future__ import annotations

import json
import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from .. import formats
from ..testing.choices import Choices
from ..testing.mistakes import MISTAKES, MistakeCase, mistake_case
from ..workers import ordered_map
from .campaigns import Setup
from .trials import Trial, plain_text, run_command

CheckerFunction = Callable[[dict[str, Any], dict[str, Any]], object]

_DISAGREEMENTS = ("missed-fault", "false-alarm")

# To explain a disagreement, the checker is tried on so many cases of each family.
_CASES_PER_FAMILY = 4


@dataclass(frozen=True)
class CheckerSetup(Setup[MistakeCase]):
    """Takes the families of the catalogue in turn."""

    checker: CheckerFunction | Sequence[str]
    timeout: float

    def build(self, below: Callable[[int], int], number: int) -> MistakeCase:
        return mistake_case(Choices(below), list(MISTAKES)[number % len(MISTAKES)])

    def text(self, example: MistakeCase) -> str:
        return "".join(_texts(example))

    def judge(self, example: MistakeCase) -> Trial:
        scene, plan = _texts(example)
        if callable(self.checker):
            answer, said = _ask_function(self.checker, scene, plan)
        else:
            answer, said = _ask_command(self.checker, scene, plan, self.timeout)
        truth = "valid" if example.kind is None else "invalid"
        if answer == truth:
            return Trial(scene, plan, features=frozenset({truth}))
        if answer == "valid":
            failure, message = "missed-fault", f"the checker passed an invalid plan: {example.kind}"
        elif answer == "invalid":
            failure, message = "false-alarm", "the checker refused a valid plan"
        else:
            return Trial(scene, plan, answer, said)
        return Trial(
            scene, plan, failure, f"{message}\n{said}".strip(), mistakes=(example.mistake,)
        )

    def explained(self, trial: Trial, executor: Executor | None) -> Trial:
        """Adds a picture, and to a disagreement every family that the checker gets wrong.

        Those that it fails most often come first, and among equals the family of the trial.
        """
        from ..drawing import draw

        scene = formats.scene_from_json(json.loads(trial.scene))
        plan = formats.plan_from_json(json.loads(trial.plan or ""))
        trial = replace(trial, picture=draw(scene, plan).svg)
        if trial.failure not in _DISAGREEMENTS:
            return trial
        failed = Counter(dict.fromkeys(trial.mistakes, 0))
        numbers = range(_CASES_PER_FAMILY * len(MISTAKES))
        with closing(ordered_map(self, numbers, executor)) as trials:
            for other, _ in trials:
                failed.update(other.mistakes)
        return replace(trial, mistakes=tuple(name for name, _ in failed.most_common()))


def _texts(case: MistakeCase) -> tuple[str, str]:
    scene, plan = formats.scene_to_json(case.scene), formats.plan_to_json(case.plan)
    return plain_text(scene), plain_text(plan)


def _ask_function(checker: CheckerFunction, scene: str, plan: str) -> tuple[str, str]:
    """`valid`, `invalid` or a kind of failure, and whatever else there is to say."""
    try:
        answer = checker(json.loads(scene), json.loads(plan))
    except Exception:
        return "crash", traceback.format_exc()
    # NumPy has booleans of its own. Anything else, such as a list of faults, could mean either.
    if type(answer).__name__ not in ("bool", "bool_"):
        return "malformed", f"the checker must return True or False, not {answer!r:.200}"
    return "valid" if answer else "invalid", ""


def _ask_command(command: Sequence[str], scene: str, plan: str, timeout: float) -> tuple[str, str]:
    with run_command(command, timeout, scene, plan) as run:
        if run.code in (0, 1):
            return ("valid", "invalid")[run.code], run.said
        return run.breakdown()
