"""Our own planner on mixed fleets. It may give up, but each plan that it offers must be right."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from unitdisk._certify import Verdict, certify_plan
from unitdisk._kernel import Scene
from unitdisk._kernel.runtime.limits import Limit
from unitdisk._planner import Solution

from .. import formats
from ..planning import Objective, Outcome
from ..planning.best import best_outcome
from ..planning.tasks import task_of
from ..testing.choices import Choices
from ..testing.fleets import Request, request
from .campaigns import Setup
from .trials import Trial, try_own

# The scenes are so small that a plan comes in a fraction of this time, or not at all.
_SECONDS = 1.0
_BOUNDS = {
    "travel": "lower_bound",
    "makespan": "makespan_lower_bound",
    "flowtime": "flowtime_lower_bound",
}


@dataclass(frozen=True)
class MixedSetup(Setup[Request]):
    """With `minimize` left at `length`, each scene draws one of the other two."""

    labeled: bool | None
    max_robots: int
    doubles: bool
    minimize: Objective

    def build(self, below: Callable[[int], int], number: int) -> Request:
        found = request(Choices(below, self.doubles), self.labeled, self.max_robots)
        return found if self.minimize == "length" else replace(found, minimize=self.minimize)

    def text(self, example: Request) -> str:
        return formats.scene_text(example.scene) + _flags(example)

    def judge(self, example: Request) -> Trial:
        def attempt(_scene: Scene, text: str, _covered: bool) -> Trial:
            return _attempt(example, text)

        trial = try_own(attempt, example.scene)
        if trial.failure is None:
            return trial
        return replace(trial, message=f"with {_flags(example)}: {trial.message}")


def _flags(example: Request) -> str:
    options = {"minimize": example.minimize, **example.limits}
    return " ".join(f"--{name.replace('_', '-')} '{value}'" for name, value in options.items())


def _attempt(example: Request, text: str) -> Trial:
    scene, limits, offered = example.scene, example.limits, list[tuple[Solution, Verdict]]()
    task = task_of(scene, example.minimize, **limits)
    outcome = best_outcome(task, Limit(_SECONDS), judged=lambda *pair: offered.append(pair))
    for found, verdict in offered:
        if (fault := verdict.violation) is not None:
            return Trial(text, formats.plan_text(found.plan), fault.kind, str(fault))
    if outcome.plan is None:
        stranded = "cannot" in (outcome.reason or "")
        return Trial(text, features=frozenset({"stranded" if stranded else "gave up"}))
    # This time the certifier gets the scene and the limits as a user would give them.
    speed = limits.get("max_speed", None if scene.speeds else 1)
    verdict = certify_plan(
        scene,
        outcome.plan,
        max_speed=speed,
        max_acceleration=limits.get("max_acceleration"),
        delay=limits.get("delay", 0),
    )
    if (fault := verdict.violation) is not None:
        return Trial(text, formats.plan_text(outcome.plan), fault.kind, str(fault))
    if message := _beaten_bound(outcome, [found for found, _ in offered]):
        return Trial(text, formats.plan_text(outcome.plan), "length-bound", message)
    return Trial(text, features=frozenset({"planned"}))


def _beaten_bound(outcome: Outcome, offered: list[Solution]) -> str | None:
    """Holds the bounds that came with each candidate against the best plan."""
    for cost, name in _BOUNDS.items():
        bound = max(getattr(found, name) or 0 for found in offered)
        if (value := getattr(outcome, cost)) < bound:
            return f"the {cost}, {value}, is below its lower bound, {bound}"
    return None
