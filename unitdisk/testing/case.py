"""A test case, as the families in `contacts` and `motions` build it."""

from __future__ import annotations

from dataclasses import dataclass

from unitdisk._kernel import Plan, Proof, Real, Scene


@dataclass(frozen=True)
class Case:
    """A scene and a plan whose verdict is known by construction.

    At `time`, `robots` touch each other or a wall. If `kind` is not None the plan is invalid, and
    that is the time of a fault of that kind. `proof`, if any, shows that no plan at all exists.
    """

    scene: Scene
    plan: Plan
    kind: str | None
    time: Real
    robots: tuple[int, ...]
    family: str = ""
    proof: Proof | None = None

    @property
    def valid(self) -> bool:
        return self.kind is None
