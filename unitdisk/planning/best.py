"""The loop that certifies the portfolio's candidates and keeps the best."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from unitdisk._certify import certify_plan, certify_proof
from unitdisk._kernel import LimitError, Proof, UndecidedError
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner import Solution, UnsolvableError
from unitdisk._planner.greedy.concurrent import overlap_with_pauses, within_speed
from unitdisk._planner.portfolio import METHODS, Method, take_turns
from unitdisk._planner.proofs.bottleneck import Bottleneck, find_bottleneck
from unitdisk._planner.task import Task

from .outcome import Outcome

# For each objective, the field of `Outcome` by which plans are compared.
COSTS = {"length": "travel", "makespan": "makespan"}

# With a plan in hand, the search for a better one has so many steps: a few seconds.
_STEPS_TO_IMPROVE = 200_000

# The search for the bottleneck gets so many seconds even when the time limit has passed.
_GRACE = 1.0

_YIELDS = (
    "in the plans with yields that were found, robots must keep exact time to give way "
    "(try a smaller radius)"
)


def best_outcome(task: Task, limit: Limit, concurrent: bool) -> Outcome:
    """The best certified plan, or else a certified proof, or else the reasons for giving up."""
    best, errors, cost = None, list[Exception](), COSTS[task.minimize]
    for method, found in take_turns(task, METHODS, limit, errors):
        if isinstance(found, Proof):
            with suppress(UndecidedError):
                if certify_proof(task.scene, found):
                    return _unsolvable(task, found, errors, limit)
            continue
        if task.delay and found.plan.yields:
            errors.append(UndecidedError(_YIELDS))
            continue
        try:
            outcome = _certified(task, method, found, concurrent)
        except UndecidedError as error:
            errors += [] if method.timed else [error]  # Searches often offer invalid plans.
            if method.final and not method.timed:
                break  # A search would only hide this fault in the paper's algorithm.
            continue
        if best is None or getattr(outcome, cost) <= getattr(best, cost):
            best = outcome
        shortest = (outcome.travel or 0) <= found.lower_bound * (1 + 1e-9)
        if method.final or (shortest and not found.plan.yields):
            break
        task.has_plan = True
        limit.steps = min(limit.steps, limit.taken + _STEPS_TO_IMPROVE)
    if best is None:
        reasons = dict.fromkeys(_reason(error, limit.seconds) for error in errors)
        reason = "; ".join(filter(None, reasons))
        if task.delay:
            reason = f"no plan was found that allows a delay of {task.delay}: {reason}"
        return Outcome("gave-up", False, reason)
    if task.minimize == "makespan" and best.makespan_lower_bound is None:
        from unitdisk._planner.fleet.bounds import least_costs

        with Limit(1):
            return replace(best, makespan_lower_bound=least_costs(task.scene)[1])
    return best


def _certified(task: Task, method: Method, found: Solution, concurrent: bool) -> Outcome:
    plan, in_time = found.plan, task.minimize != "length"
    if method.in_rounds and (concurrent or in_time):
        plan = overlap_with_pauses(task.scene, plan, task.delay)
        plan = within_speed(plan) if in_time else plan
    max_speed = None if method.in_rounds else 1
    verdict = certify_plan(task.scene, plan, max_speed=max_speed, delay=task.delay)
    if not verdict:
        raise UndecidedError(f"the certifier rejected the planner's plan: {verdict}")
    return Outcome("planned", **vars(replace(found, plan=plan)), verdict=verdict)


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
