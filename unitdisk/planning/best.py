"""The loop that certifies the portfolio's candidates and keeps the best."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from unitdisk._certify import Verdict, certify_plan, certify_proof
from unitdisk._kernel import LimitError, Plan, Proof, UndecidedError
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner import Solution, UnsolvableError
from unitdisk._planner.greedy.concurrent import overlap_with_pauses, within_speed
from unitdisk._planner.portfolio import METHODS, MIXED_METHODS, Method, take_turns
from unitdisk._planner.proofs.bottleneck import Bottleneck, find_bottleneck
from unitdisk._planner.setting.errors import StrandedError, TooLargeError
from unitdisk._planner.task import Task

from .outcome import Outcome

Judged: TypeAlias = Callable[[Solution, Verdict], None]

# For each objective, the field of `Outcome` by which plans are compared.
COSTS = {"length": "travel", "makespan": "makespan", "flowtime": "flowtime"}

# The search for the bottleneck gets so many seconds even when the time limit has passed.
_GRACE = 1.0

# Times are reported as floats.
_LATEST = 10**300

# Robots cannot drive yields, nor be late in them. So a timed plan with yields replaces one without
# only if it takes at most this share of the time.
_WORTH_YIELDS = 0.95

_YIELDS_ON_TIME = (
    "in the plans with yields that were found, robots must keep exact time to give way "
    "(try a smaller radius)"
)
_YIELDS_AT_SPEED = (
    "the plans that were found have yields, whose speed the certifier does not decide "
    "(try a smaller radius, or no --max-speed)"
)


def best_outcome(
    task: Task, limit: Limit, concurrent: bool = False, judged: Judged = lambda *_: None
) -> Outcome:
    """The best certified plan, or else a certified proof, or else the reasons for giving up.

    `judged` is called with each candidate plan and its verdict.
    """
    best, errors, cost = None, list[Exception](), COSTS[task.minimize]
    methods = MIXED_METHODS if task.is_mixed else METHODS
    for method, found in take_turns(task, methods, limit, errors):
        if isinstance(found, Proof):
            with suppress(UndecidedError):
                if certify_proof(task.scene, found):
                    return _unsolvable(task, found, errors, limit)
            continue
        if found.plan.yields and (task.delay or task.speed):
            errors.append(UndecidedError(_YIELDS_ON_TIME if task.delay else _YIELDS_AT_SPEED))
            continue
        try:
            outcome = _certified(task, method, found, concurrent, judged)
        except UndecidedError as error:
            # Searches often offer invalid plans, which is worth a word only if no other is left.
            errors += [error] if task.is_mixed or not method.timed else []
            if method.final and not method.timed:
                break  # A search would only hide this fault in the paper's algorithm.
            continue
        best = outcome if best is None else _better(best, outcome, cost)
        shortest = task.minimize == "length" and _is_shortest(outcome)
        if method.final or shortest:
            break
        task.has_plan = True
        spent, bound = getattr(best, cost), getattr(best, f"{cost}_lower_bound", None)
        task.excess = spent / bound if bound else math.inf if spent else 1.0
    if best is None:
        return _given_up(task, errors, limit)
    if task.minimize != "length" and best.flowtime_lower_bound is None:
        from unitdisk._planner.fleet.bounds import least_costs

        with Limit(1):
            _, makespan, flowtime = least_costs(task.limited_scene)
        return replace(best, makespan_lower_bound=makespan, flowtime_lower_bound=flowtime)
    return best


def _is_shortest(outcome: Outcome) -> bool:
    assert outcome.plan is not None and outcome.lower_bound is not None
    return (outcome.travel or 0) <= outcome.lower_bound * (1 + 1e-9) and not outcome.plan.yields


def _better(old: Outcome, new: Outcome, cost: str) -> Outcome:
    """The cheaper of two plans, with the later bounds on time."""
    gives_way = (
        cost != "travel" and new.plan and new.plan.yields and old.plan and not old.plan.yields
    )
    share = _WORTH_YIELDS if gives_way else 1
    best = new if getattr(new, cost) <= share * getattr(old, cost) else old
    bounded = old if new.makespan_lower_bound is None else new
    if bounded is best:
        return best
    return replace(
        best,
        makespan_lower_bound=bounded.makespan_lower_bound,
        flowtime_lower_bound=bounded.flowtime_lower_bound,
    )


def _certified(
    task: Task, method: Method, found: Solution, concurrent: bool, judged: Judged
) -> Outcome:
    plan, in_time = found.plan, task.minimize != "length"
    if task.speed and not method.fleet:
        plan = Plan(
            replace(m, start=m.start / task.speed, end=m.end / task.speed) for m in plan.moves
        )
    if method.in_rounds and (concurrent or in_time):
        plan = overlap_with_pauses(task.scene, plan, task.delay)
        plan = within_speed(plan) if in_time else plan
    if in_time and plan.makespan > _LATEST:
        raise TooLargeError("the plan lasts past the planner's limit of 10^300 time units")
    scene = task.limited_scene
    max_speed = None if method.in_rounds or scene.speeds else 1
    verdict = certify_plan(scene, plan, max_speed=max_speed, delay=task.delay)
    judged(found, verdict)
    if not verdict:
        raise UndecidedError(f"the certifier rejected the planner's plan: {verdict}")
    return Outcome("planned", **vars(replace(found, plan=plan)), verdict=verdict)


def _given_up(task: Task, errors: list[Exception], limit: Limit) -> Outcome:
    for error in errors:
        if isinstance(error, StrandedError):
            return Outcome("gave-up", False, str(error))
    reasons = dict.fromkeys(_reason(error, limit.seconds) for error in errors)
    reason = (
        "; ".join(filter(None, [*reasons, task.stuck]))
        or "a time limit of 0 leaves no time to search"
    )
    if task.delay:
        reason = f"no plan was found that allows a delay of {task.delay}: {reason}"
    return Outcome("gave-up", False, reason)


def _unsolvable(task: Task, proof: Proof, errors: list[Exception], limit: Limit) -> Outcome:
    if (argument := proof.mesh or proof.cells) is None:
        parted = (str(error) for error in errors if isinstance(error, UnsolvableError))
        reason = next(parted, "walls part the starts from their targets")
        guaranteed, narrowest = task.separation.guaranteed, _bottleneck(task, limit)
        return Outcome("unsolvable", guaranteed, reason, proof=proof, bottleneck=narrowest)
    robots = argument.robots or range(len(task.scene.starts))
    *others, last = map(str if task.scene.names is None else task.scene.name_of, robots)
    listed = f"{'robots ' * (task.scene.names is None)}{', '.join(others)} and {last}"
    return Outcome("unsolvable", False, f"{listed} keep each other from the targets", proof=proof)


def _bottleneck(task: Task, limit: Limit) -> Bottleneck | None:
    """It is only a remark on a verdict that is already certified, so it may be left out."""
    with suppress(TimeUpError, LimitError, UndecidedError), Limit(max(limit.left, _GRACE)):
        return find_bottleneck(task.overlaps)
    return None


def _reason(error: Exception, seconds: float) -> str:
    if isinstance(error, TimeUpError):
        return f"a search of {seconds:g} s found no plan" if seconds else ""
    if isinstance(error, UnsolvableError):
        return f"{error}, it seems, but no fence proves it"
    return str(error)
