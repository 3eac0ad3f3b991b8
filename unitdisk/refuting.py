"""`refute`: a certified proof that no plan of some kind exists, or a certified plan of it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from unitdisk._certify import certify_plan, certify_proof
from unitdisk._kernel import InputError, Plan, Proof, Scene, UndecidedError
from unitdisk._kernel.runtime.limits import Limit, TimeUpError

from . import _planner as planner
from .loading import SceneLike, as_scene
from .planning import TIME_LIMIT, plan

__all__ = ["Refutation", "refute"]

Kind: TypeAlias = Literal["any", "monotone", "weakly-monotone"]

_ORDERINGS = {"monotone": ("monotone",), "weakly-monotone": ("monotone", "weakly-monotone")}


@dataclass(frozen=True)
class Refutation:
    """`refuted` with a `proof`, `plan-exists` with a `plan`, or `undecided` with a `reason`.

    It is true when there is a proof. Proofs and plans have passed the certifier.
    """

    status: Literal["refuted", "plan-exists", "undecided"]
    proof: Proof | None = None
    plan: Plan | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.proof is not None


def refute(scene: SceneLike, kind: Kind = "any", *, time_limit: float = TIME_LIMIT) -> Refutation:
    """Looks for a proof that the scene has no plan of this kind.

    For `monotone` the search is complete, for up to about 8 robots. For `any`, a plan is
    looked for as `plan` does. Either search ends after `time_limit` seconds, except that 0 leaves
    the complete one unlimited.

    >>> from unitdisk.constructions import two_windows
    >>> refute(two_windows("4/15", "1.999"), "monotone").proof.claim
    'no-monotone-plan'
    """
    if kind not in get_args(Kind):
        raise InputError(f"kind: expected one of {', '.join(get_args(Kind))}, found {kind!r}")
    (scene := as_scene(scene)).require_plain("a proof")
    limit = Limit(time_limit or math.inf)
    outcome = plan(scene, time_limit=time_limit if kind == "any" else 0)
    if outcome.verdict and (kind == "any" or outcome.verdict.ordering in _ORDERINGS[kind]):
        return Refutation("plan-exists", plan=outcome.plan)
    if kind == "any":
        status: Literal["refuted", "undecided"] = "refuted" if outcome.proof else "undecided"
        return Refutation(status, outcome.proof, reason=None if outcome.proof else outcome.reason)
    try:
        with limit:
            return _search(scene, kind)
    except (TimeUpError, UndecidedError) as error:
        # With too many robots for states, a fence still rules out plans of every kind.
        if outcome.proof is not None:
            return Refutation("refuted", outcome.proof)
        late = f"the search over states did not end in {time_limit:g} s"
        return Refutation(
            "undecided", reason=late if isinstance(error, TimeUpError) else str(error)
        )


def _search(scene: Scene, kind: Kind) -> Refutation:
    found = planner.refute_weakly_monotone(scene) if kind == "weakly-monotone" else None
    if found is None:
        monotone = planner.decide_monotone(scene)
        if isinstance(monotone, Plan):
            verdict = certify_plan(scene, monotone)
            if not verdict or verdict.ordering != "monotone":
                raise UndecidedError(f"the certifier rejected the monotone plan: {verdict}")
            return Refutation("plan-exists", plan=monotone)
        if kind != "monotone":
            raise UndecidedError(
                "there is no monotone plan, but no fences rule out a weakly monotone one"
            )
        found = monotone
    if not (checked := certify_proof(scene, found)):
        raise UndecidedError(f"the certifier rejected the proof: {checked}")
    return Refutation("refuted", found)
