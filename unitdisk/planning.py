"""`check` and `plan`: measuring a scene, and planning with the certifier's approval."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import planner
from certify import Verdict, certify_plan, certify_proof
from kernel import InputError, Number, Plan, Proof, Real, Scene, UndecidedError

from .loading import PathLike, as_scene
from .support.crossings import crossing_warnings

__all__ = ["Check", "Outcome", "check", "plan"]

TIME_LIMIT = 20.0


@dataclass(frozen=True)
class Check(planner.Separation):
    """A scene's separations and guarantee, with warnings about its rings."""

    warnings: tuple[str, ...]


def check(scene: Scene | PathLike) -> Check:
    """Measures ρ and ω exactly, and says which ε and which radii have a guarantee.

    >>> found = check(Scene(starts=[(0, 0), (3, 0)], targets=[(0, 9), (3, 9)]))
    >>> found.guaranteed, found.rho, found.max_radius
    (True, Real('3'), Real('3/2'))
    """
    scene = as_scene(scene)
    return Check(**vars(planner.measure(scene)), warnings=tuple(crossing_warnings(scene)))


@dataclass(frozen=True)
class Outcome:
    """How planning ended. With the status `planned` it is true, and has a certified `plan`.

    Otherwise `reason` says why not, and `unsolvable` comes with a certified `proof`.
    `guaranteed` says whether the paper's theorems cover the scene. Lengths are in its units.
    """

    status: Literal["planned", "unsolvable", "gave-up"]
    guaranteed: bool
    reason: str | None = None
    plan: Plan | None = None
    verdict: Verdict | None = None
    epsilon: Real | None = None
    alpha: Real | None = None
    lower_bound: float | None = None
    switches: int = 0
    proof: Proof | None = None
    scene: Scene | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.status == "planned"

    def _repr_svg_(self) -> str | None:
        from .drawing import draw

        return None if self.scene is None else draw(self.scene, self.plan or self.proof).svg

    @property
    def travel(self) -> float | None:
        """The length of the moves."""
        return None if self.verdict is None else float(self.verdict.travel)

    @property
    def length(self) -> float | None:
        """The length of the moves and the yields."""
        return None if self.verdict is None else float(self.verdict.length)

    @property
    def makespan(self) -> float | None:
        return None if self.verdict is None else float(self.verdict.makespan)


def plan(
    scene: Scene | PathLike,
    *,
    epsilon: Number | None = None,
    alpha: Number | None = None,
    concurrent: bool = False,
    time_limit: float = TIME_LIMIT,
    progress: planner.Progress | None = None,
) -> Outcome:
    """Plans, then certifies. A plan that the certifier has not passed is never returned.

    `epsilon` and `alpha` are chosen from the scene unless given. `concurrent` lets robots move
    together. Outside the guarantees, the search goes on for up to `time_limit` seconds. Robots
    that overlap each other or an obstacle where they start or end raise `InputError`.

    >>> outcome = plan(Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)]))
    >>> outcome.status, outcome.lower_bound, len(outcome.plan.moves)
    ('planned', 18.0, 2)
    """
    if not time_limit >= 0:
        raise InputError(f"time limit: must be 0 seconds or more, not {time_limit}")
    scene = as_scene(scene)
    options: dict[str, Any] = {"epsilon": epsilon, "alpha": alpha, "progress": progress}
    began = time.monotonic()
    try:
        outcome = _certified(scene, planner.solve(scene, **options), concurrent)
    except planner.OutsideGuaranteesError as error:
        outcome = _searched(scene, str(error), concurrent, began, time_limit, options)
    except (planner.UnsolvableError, UndecidedError) as error:
        outcome = _without_plan(error, _fenced(scene))
    return replace(outcome, scene=scene)


class _RefutedError(Exception):
    """Ends the search, with a certified proof as its argument."""


def _searched(
    scene: Scene,
    reason: str,
    concurrent: bool,
    began: float,
    time_limit: float,
    options: dict[str, Any],
) -> Outcome:
    """The first attempt that certifies. The fence comes first, so no work follows the deadline."""
    fenced = _fenced(scene)
    left = max(0.0, time_limit - (time.monotonic() - began))

    def refuted(proof: Proof) -> None:
        if certify_proof(scene, proof):
            raise _RefutedError(proof)

    try:
        for found in planner.attempts(scene, left, refuted=refuted, **options):
            if outcome := _certified(scene, found, concurrent):
                return outcome
    except _RefutedError as stop:
        (proof,) = stop.args
        why = "robots {} and {} keep each other from the targets".format(*proof.mesh.robots)
        return Outcome("unsolvable", False, why, proof=proof)
    except (planner.UnsolvableError, UndecidedError) as error:
        return _without_plan(error, fenced)
    tried = f"; a search of {time_limit:g} s found no plan" if time_limit else ""
    return _without_plan(UndecidedError(reason + tried), fenced)


def _certified(scene: Scene, solution: planner.Solution, concurrent: bool) -> Outcome:
    motion = planner.overlap_rounds(scene, solution.plan) if concurrent else solution.plan
    if not (verdict := certify_plan(scene, motion)):
        return Outcome("gave-up", False, f"the certifier rejected the planner's plan: {verdict}")
    details = solution.epsilon, solution.alpha, solution.lower_bound, solution.switches
    return Outcome("planned", solution.guaranteed, None, motion, verdict, *details)


def _fenced(scene: Scene) -> Outcome | None:
    """`unsolvable`, if a certified fence backs it."""
    try:
        proof = planner.find_fence(scene) if scene.walls else None
        if proof is not None and certify_proof(scene, proof):
            reason = "walls part the starts from their targets"
            return Outcome("unsolvable", planner.measure(scene).guaranteed, reason, proof=proof)
    except UndecidedError:
        pass
    return None


def _without_plan(error: Exception, fenced: Outcome | None) -> Outcome:
    parted = isinstance(error, planner.UnsolvableError)
    if fenced is not None:
        return replace(fenced, reason=str(error)) if parted else fenced
    return Outcome(
        "gave-up", False, f"{error}, it seems, but no fence proves it" if parted else str(error)
    )
