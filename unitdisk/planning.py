"""`check` and `plan`: measuring a scene, and planning with the certifier's approval."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import planner
from certify import Verdict, certify_plan, certify_proof
from kernel import InputError, Number, Plan, Proof, Real, Scene, UndecidedError
from planner.problem import TimeUpError, deadline
from planner.walls.cover import Cover, Theorem
from planner.walls.crossings import crossing_warnings
from planner.walls.pebbles import by_pebbles
from planner.walls.revolving import by_revolving_areas

from .loading import PathLike, as_scene

__all__ = ["Check", "Outcome", "check", "plan"]

TIME_LIMIT = 20.0
# With a plan in hand, the search for a shorter one ends after so many seconds of planning, or at so
# many times what that plan took.
_GRACE, _GRACE_FACTOR = 5.0, 2


@dataclass(frozen=True)
class Check(planner.Separation):
    """A scene's separations and guarantee, with warnings about its rings.

    `covered_by` is the first theorem whose conditions hold. If there is none, `advice` names a
    position to move.
    """

    warnings: tuple[str, ...]
    covered_by: Theorem | None = None
    advice: str | None = None


def check(scene: Scene | PathLike) -> Check:
    """Measures ρ and ω exactly, and says which ε and which radii have a guarantee.

    >>> found = check(Scene(starts=[(0, 0), (3, 0)], targets=[(0, 9), (3, 9)]))
    >>> found.guaranteed, found.rho, found.max_radius
    (True, Real('3'), Real('3/2'))
    """
    scene = as_scene(scene)
    cover, warnings = Cover(scene, planner.measure(scene)), tuple(crossing_warnings(scene))
    return Check(
        **vars(cover.separation), warnings=warnings, covered_by=cover.theorem, advice=cover.advice()
    )


@dataclass(frozen=True)
class Outcome:
    """How planning ended. With the status `planned` it is true, and has a certified `plan`.

    Otherwise `reason` says why not, and `unsolvable` comes with a certified `proof`.
    `guaranteed` says whether the paper's theorems cover the scene, and `covered_by` which theorem
    does, as for `check`. Lengths are in the scene's units.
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
    covered_by: Theorem | None = None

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
    together. Outside the paper's guarantees, a search goes on for up to `time_limit` seconds.
    Robots that overlap each other or an obstacle where they start or end raise `InputError`.

    >>> outcome = plan(Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)]))
    >>> outcome.status, outcome.lower_bound, len(outcome.plan.moves)
    ('planned', 18.0, 2)
    """
    if not time_limit >= 0:
        raise InputError(f"time limit: must be 0 seconds or more, not {time_limit}")
    scene = as_scene(scene)
    options: dict[str, Any] = {"epsilon": epsilon, "alpha": alpha, "progress": progress}
    began, cover = time.monotonic(), Cover(scene, planner.measure(scene))
    try:
        outcome = _certified(scene, planner.solve(scene, **options), concurrent)
    except planner.OutsideGuaranteesError as error:
        outcome = _outside(cover, str(error), concurrent, began, time_limit, options)
    except (planner.UnsolvableError, UndecidedError) as error:
        outcome = _without_plan(error, _fenced(scene))
    return replace(outcome, scene=scene, covered_by=cover.theorem)


def _outside(
    cover: Cover,
    reason: str,
    concurrent: bool,
    began: float,
    time_limit: float,
    options: dict[str, Any],
) -> Outcome:
    """A plan by another theorem, or the search's if that is shorter or the only one.

    The fence comes first, so that no work follows the deadline.
    """
    scene, fenced, held = cover.scene, _fenced(cover.scene), None
    if fenced is not None:
        return fenced
    try:
        if found := _against_walls(cover, time_limit - (time.monotonic() - began), options):
            held = _certified(scene, found, concurrent) or None
        spent = time.monotonic() - began
        limit = min(time_limit, max(_GRACE, _GRACE_FACTOR * spent)) if held else time_limit
        if held and held.length <= held.lower_bound * (1 + 1e-9):  # type: ignore[operator]
            return held
        searched = _searched(scene, concurrent, max(0.0, limit - spent), options)
    except (planner.UnsolvableError, UndecidedError) as error:
        return held or _without_plan(error, None)
    if held and not (searched and _beats(searched, held)):
        return held
    if searched is not None:
        return searched
    tried = f"; a search of {time_limit:g} s found no plan" if time_limit else ""
    return Outcome("gave-up", False, reason + tried)


def _against_walls(
    cover: Cover, seconds: float, options: dict[str, Any]
) -> planner.Solution | None:
    scene, epsilon, alpha = cover.scene, options["epsilon"], options["alpha"]
    if cover.theorem == "revolving-areas":
        assert cover.centres is not None
        with suppress(planner.OutsideGuaranteesError):
            return by_revolving_areas(scene, cover.centres, **options)
        return None
    found = None
    if cover.theorem == "simple-polygon":
        found = by_pebbles(scene, options["progress"])
    elif cover.theorem is None and seconds > 0 and cover.suits_pebbles:
        with suppress(TimeUpError, UndecidedError):
            found = by_pebbles(scene, options["progress"], deadline(seconds / 3))
    return found and replace(
        found, epsilon=Real(epsilon or 0), alpha=Real(1 if alpha is None else alpha)
    )


def _beats(first: Outcome, second: Outcome) -> bool:
    """Whether the first plan is shorter, with or without its yields."""
    assert first.verdict is not None and second.verdict is not None
    pairs = (
        (first.verdict.travel, second.verdict.travel),
        (first.verdict.length, second.verdict.length),
    )
    return any(float(a) <= float(b) for a, b in pairs)


class _RefutedError(Exception):
    """Ends the search, with a certified proof as its argument."""


def _searched(
    scene: Scene, concurrent: bool, seconds: float, options: dict[str, Any]
) -> Outcome | None:
    """The first plan or proof of the search that certifies."""

    def refuted(proof: Proof) -> None:
        if certify_proof(scene, proof):
            raise _RefutedError(proof)

    try:
        for found in planner.attempts(scene, seconds, refuted=refuted, **options):
            if outcome := _certified(scene, found, concurrent):
                return outcome
    except _RefutedError as stop:
        (proof,) = stop.args
        why = "robots {} and {} keep each other from the targets".format(*proof.mesh.robots)
        return Outcome("unsolvable", False, why, proof=proof)
    return None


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
