"""The order in which the planners are tried. Whatever they find goes to the certifier."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

from unitdisk._certify import certify_plan, certify_proof
from unitdisk._kernel import Number, Plan, Proof, Real, Scene, UndecidedError
from unitdisk._planner.greedy.concurrent import within_speed
from unitdisk._planner.guaranteed.solve import check_parameters
from unitdisk._planner.guaranteed.walls.cover import Cover
from unitdisk._planner.guaranteed.walls.pebbles import by_pebbles
from unitdisk._planner.guaranteed.walls.revolving import by_revolving_areas
from unitdisk._planner.setting.problem import TimeUpError, deadline

from .. import _planner as planner
from .outcome import Outcome

# With a plan in hand, the search for a shorter one ends after so many seconds of planning, or at so
# many times what that plan took.
_GRACE, _GRACE_FACTOR = 5.0, 2


class _RefutedError(Exception):
    """Ends the search, with a certified proof as its argument."""


class Methods:
    """One call of `plan`. Its time limit counts from now."""

    def __init__(
        self,
        scene: Scene,
        time_limit: float,
        epsilon: Number | None,
        alpha: Number | None,
        progress: planner.Progress | None,
    ) -> None:
        check_parameters(epsilon, alpha)
        self.scene, self.time_limit, self.began = scene, time_limit, time.monotonic()
        self.options: dict[str, Any] = {"epsilon": epsilon, "alpha": alpha, "progress": progress}
        self.cover = Cover(scene, planner.measure(scene))

    def shortest(self, concurrent: bool, together: bool = True) -> Outcome:
        """The paper's algorithm, or else the others. With `together`, the fleet planner is last."""
        try:
            return self._certified(planner.solve(self.scene, **self.options), concurrent)
        except planner.OutsideGuaranteesError as error:
            # The fence comes first, so that no work follows the deadline.
            fenced = self._fenced()
            return self._outside(str(error), concurrent, together) if fenced is None else fenced
        except (planner.UnsolvableError, UndecidedError) as error:
            return _without_plan(error, self._fenced())

    def soonest(self) -> Outcome:
        """The fleet planner's plan, or else the shortest with its rounds run together."""
        from unitdisk._planner.fleet.together import least_costs, plan_together

        with suppress(UndecidedError):
            for wary in (False, True):
                found = plan_together(self.scene, self._left(), self.options["progress"], wary)
                if found is None:
                    break
                if outcome := self._certified(found, False, max_speed=1):
                    return outcome
        outcome = self.shortest(concurrent=True, together=False)
        if outcome.plan is None:
            return outcome
        if (plan := within_speed(outcome.plan)) is not outcome.plan:
            outcome = self._judged(outcome, plan)
        return replace(outcome, makespan_lower_bound=least_costs(self.scene, deadline(1))[1])

    def _left(self, limit: float | None = None) -> float:
        return max(0.0, min(self.time_limit, limit or self.time_limit) - self._spent())

    def _spent(self) -> float:
        return time.monotonic() - self.began

    def _outside(self, reason: str, concurrent: bool, together: bool) -> Outcome:
        """A plan by another theorem, or the search's if that is shorter or the only one."""
        held, limit = None, None
        try:
            if (found := self._against_walls()) and (outcome := self._certified(found, concurrent)):
                held, limit = outcome, max(_GRACE, _GRACE_FACTOR * self._spent())
                if not found.plan.yields and (outcome.travel or 0) <= found.lower_bound * (
                    1 + 1e-9
                ):
                    return held
            searched = self._searched(self._left(limit), concurrent, together and not held)
        except (planner.UnsolvableError, UndecidedError) as error:
            return held or _without_plan(error, None)
        if held and not (searched and _is_no_longer(searched, held)):
            return held
        tried = f"; a search of {self.time_limit:g} s found no plan" if self.time_limit else ""
        return Outcome("gave-up", False, reason + tried) if searched is None else searched

    def _against_walls(self) -> planner.Solution | None:
        cover, progress, found = self.cover, self.options["progress"], None
        if cover.theorem == "revolving-areas" and cover.centres is not None:
            # A given epsilon may not suit the centres.
            with suppress(planner.OutsideGuaranteesError):
                return by_revolving_areas(self.scene, cover.centres, **self.options)
        elif cover.theorem == "simple-polygon":
            found = by_pebbles(self.scene, progress)
        elif cover.theorem is None and self._left() and cover.suits_pebbles:
            with suppress(TimeUpError, UndecidedError):
                found = by_pebbles(self.scene, progress, deadline(self._left() / 3))
        given = {k: Real(x) for k in ("epsilon", "alpha") if (x := self.options[k]) is not None}
        return found and replace(found, **given)  # type: ignore[arg-type]

    def _searched(self, seconds: float, concurrent: bool, together: bool) -> Outcome | None:
        """The first plan or proof of the search that certifies."""

        def refuted(proof: Proof) -> None:
            if certify_proof(self.scene, proof):
                raise _RefutedError(proof)

        options: dict[str, Any] = self.options | {"refuted": refuted, "together": together}
        try:
            for found in planner.attempts(self.scene, seconds, **options):
                in_rounds = found.makespan_lower_bound is None
                if outcome := self._certified(found, concurrent and in_rounds):
                    return outcome
        except _RefutedError as stop:
            (proof,) = stop.args
            pair = "robots {} and {}".format(*proof.mesh.robots)
            if self.scene.names is not None:
                pair = " and ".join(map(self.scene.name_of, proof.mesh.robots))
            why = f"{pair} keep each other from the targets"
            return Outcome("unsolvable", False, why, proof=proof)
        return None

    def _certified(
        self, found: planner.Solution, concurrent: bool, max_speed: int | None = None
    ) -> Outcome:
        plan = planner.overlap_rounds(self.scene, found.plan) if concurrent else found.plan
        return self._judged(Outcome("planned", **vars(found)), plan, max_speed)

    def _judged(self, outcome: Outcome, plan: Plan, max_speed: int | None = None) -> Outcome:
        if verdict := certify_plan(self.scene, plan, max_speed=max_speed):
            return replace(outcome, plan=plan, verdict=verdict)
        return Outcome("gave-up", False, f"the certifier rejected the planner's plan: {verdict}")

    def _fenced(self) -> Outcome | None:
        """`unsolvable`, if a certified fence backs it."""
        with suppress(UndecidedError):
            proof = planner.find_fence(self.scene) if self.scene.walls else None
            if proof is not None and certify_proof(self.scene, proof):
                reason = "walls part the starts from their targets"
                return Outcome("unsolvable", self.cover.separation.guaranteed, reason, proof=proof)
        return None


def _is_no_longer(first: Outcome, second: Outcome) -> bool:
    """With or without the yields."""
    return any(getattr(first, key) <= getattr(second, key) for key in ("travel", "length"))


def _without_plan(error: Exception, fenced: Outcome | None) -> Outcome:
    parted = isinstance(error, planner.UnsolvableError)
    if fenced is not None:
        return replace(fenced, reason=str(error)) if parted else fenced
    return Outcome(
        "gave-up", False, f"{error}, it seems, but no fence proves it" if parted else str(error)
    )
