"""The certifier's entry points for plans: a decision, joined to evidence that cannot change it."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import cached_property

from kernel import (
    Enclosure,
    InputError,
    LimitError,
    Number,
    Plan,
    Point,
    Real,
    Scene,
    UndecidedError,
)

from .decision import decide
from .evidence import length
from .evidence.clearance import Clearance, Contact, contacts, least_clearance
from .evidence.ordering import Ordering, ordering
from .evidence.safe_radius import largest_safe_radius
from .motion import Motion
from .sweep import Sweep
from .violations import Violation

__all__ = ["Clearance", "Contact", "Verdict", "certify_plan", "largest_safe_radius", "positions_at"]


class Verdict:
    """The answer for one plan. It is true exactly when the plan is valid.

    The evidence for a valid plan is worked out when it is first read. Reading it from an invalid
    plan raises `ValueError`.
    """

    def __init__(self, violations: Iterable[Violation], motion: Motion, sweep: Sweep) -> None:
        self.violations = tuple(violations)
        self._motion, self._sweep = motion, sweep

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def violation(self) -> Violation | None:
        """The fault that decides the kind, or None."""
        return self.violations[0] if self.violations else None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return "valid" if self.valid else f"invalid: {self.violation}"

    def __repr__(self) -> str:
        return f"<Verdict {self}>"

    @property
    def _valid_motion(self) -> Motion:
        if not self.valid:
            raise InputError(f"only a valid plan is measured, and this one is {self}")
        return self._motion

    @property
    def makespan(self) -> Real:
        return self._motion.makespan

    @cached_property
    def travel(self) -> Enclosure:
        """The total length of the moves."""
        return length.travel(self._valid_motion)

    @cached_property
    def length(self) -> Enclosure:
        """The total length of the moves and the yields."""
        return self.travel + length.yielding(self._valid_motion)

    @cached_property
    def robot_clearance(self) -> Clearance | None:
        """The least gap between two robots; None with fewer than two."""
        return least_clearance(self._valid_motion, self._sweep, walls=False, valid=True)

    @cached_property
    def obstacle_clearance(self) -> Clearance | None:
        """The least gap between a robot and a wall; None with no robots or no walls."""
        return least_clearance(self._valid_motion, self._sweep, walls=True, valid=True)

    @cached_property
    def contacts(self) -> tuple[Contact, ...]:
        """Who touches what, and when, up to the makespan."""
        try:
            return tuple(contacts(self._sweep, self._valid_motion.makespan))
        except LimitError as error:
            raise UndecidedError(
                f"the plan is valid, but its contacts are not found: {error}"
            ) from None

    @cached_property
    def ordering(self) -> Ordering:
        """`monotone`, `weakly-monotone` or `neither`."""
        return ordering(self._valid_motion, self._sweep)


def certify_plan(
    scene: Scene,
    plan: Plan,
    *,
    lemmas: bool = True,
    every: bool = False,
    executor: Executor | None = None,
) -> Verdict:
    """Decides exactly whether a plan takes the robots to their targets without any overlap.

    With `every`, the verdict lists each offending pair once, and otherwise only the first fault.
    Without `lemmas`, yields are decided by the general route alone. An `executor` runs
    stretches of time side by side, with the same result. A malformed plan raises
    `InputError`, and one whose numbers outgrow the kernel's limits raises `UndecidedError`.

    >>> from kernel import Move
    >>> scene = Scene(starts=[(-6, 0), (0, "2-10**-30")], targets=[(6, 0), (0, "2-10**-30")])
    >>> print(certify_plan(scene, Plan([Move(0, 0, 1, (6, 0))])))
    invalid: robot-robot: robot 0 overlaps robot 1 by 1e-30 at time 0.5, at (0, 0) and (0, 2)
    """
    return Verdict(*decide(scene, plan, lemmas, every, executor))


def positions_at(scene: Scene, plan: Plan, times: Iterable[Number]) -> list[list[Point]]:
    """For each time, where every robot is, exactly."""
    motion, moments = Motion(scene, plan), [Real(time) for time in times]
    if any(time < 0 for time in moments):
        raise InputError("a plan has no positions before time 0")
    return [[motion.position(k, time) for k in range(len(scene.starts))] for time in moments]
