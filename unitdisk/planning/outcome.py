"""What `plan` returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from unitdisk._certify import Verdict
from unitdisk._certify.evidence.safe_delay import SafeDelay
from unitdisk._kernel import Plan, Proof, Real, Scene, UndecidedError
from unitdisk._kernel.model.moves import MoveTable
from unitdisk._planner.guaranteed.walls.cover import Theorem
from unitdisk._planner.proofs.bottleneck import Bottleneck


@dataclass(frozen=True)
class Outcome:
    """How planning ended. With the status `planned` it is true, and has a certified `plan`.

    Otherwise `reason` says why not, and `unsolvable` comes with a certified `proof`.
    `guaranteed` says whether the paper's theorems cover the scene, and `covered_by` which theorem
    does, as for `check`. Lengths are in the scene's units. A plan for the least makespan or
    flowtime has a `makespan_lower_bound` and a `flowtime_lower_bound`, which no plan within the
    robots' limits can beat.

    If walls part the starts from their targets, the `bottleneck` has the largest radius at which
    they would not, and the gap that sets it. It is None if it was not found within the time limit.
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
    makespan_lower_bound: float | None = None
    bottleneck: Bottleneck | None = None
    flowtime_lower_bound: float | None = None

    def __bool__(self) -> bool:
        return self.status == "planned"

    def _repr_svg_(self) -> str | None:
        from ..drawing import draw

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

    @property
    def safe_delay(self) -> SafeDelay | None:
        """How far behind the plan each robot may be, as in `Verdict.safe_delay`.

        It is None if there is no plan, or if it cannot be measured, as for a plan with yields.
        """
        if self.verdict is None or self.plan is None or self.plan.yields:
            return None
        try:
            return self.verdict.safe_delay
        except UndecidedError:
            return None

    @cached_property
    def flowtime(self) -> float | None:
        """The sum of the times at which the robots end their last moves."""
        if self.plan is None:
            return None
        arrivals: dict[int, float] = {}
        moves = self.plan.moves
        for move in moves.last_moves() if isinstance(moves, MoveTable) else moves:
            arrivals[move.robot] = max(arrivals.get(move.robot, 0), float(move.end))
        return math.fsum(arrivals.values())
