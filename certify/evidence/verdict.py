"""The answer for a plan, with evidence that is worked out when it is first read."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from unitdisk._kernel import (
    Enclosure,
    InputError,
    LimitError,
    Number,
    Real,
    UndecidedError,
)
from unitdisk._kernel.model.timeline import Timeline

from ..exact.limits import Limits, refuse_height, refuse_yields
from ..filters.suspects import Filtered
from . import length
from .clearance import Clearance, least_clearance
from .contacts import Contact, contacts
from .cure import cure
from .episodes.search import Episode, episodes
from .episodes.spans import as_float
from .journeys import Journey, journeys
from .ordering import Ordering, ordering
from .report import verdict_json
from .safe_delay import SafeDelay, safe_delay
from .summary import Summary, summarize
from .violations import Violation


class Verdict:
    """The answer for one plan. It is true exactly when the plan is valid.

    The evidence for a valid plan is worked out when it is first read. Reading it from an invalid
    plan raises `ValueError`.
    """

    def __init__(
        self,
        violations: Iterable[Violation],
        motion: Timeline,
        sweep: Filtered | None,
        limits: Limits | None = None,
    ) -> None:
        self.scene, names = motion.scene, motion.scene.names
        self.violations = tuple(
            replace(fault, names=tuple(names[k] for k in fault.robots)) if names else fault
            for fault in violations
        )
        self.limits: dict[str, Real] = {} if limits is None else limits.used()
        """The tolerances and the limits that were used, by keyword."""
        self._timeline, self._given = motion, sweep
        self._episodes: dict[object, tuple[Episode, ...]] = {}
        self._source: dict[str, Any] = {}

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def violation(self) -> Violation | None:
        """The fault that decides the kind, or None."""
        return self.violations[0] if self.violations else None

    @property
    def is_valid_on_time(self) -> bool:
        """Whether the plan is valid if no robot is late."""
        return all(fault.kind == "delay" for fault in self.violations)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        used = ", ".join(f"{k.replace('_', ' ')} {x.decimal(12)}" for k, x in self.limits.items())
        answer = "valid" if self.valid else f"invalid: {self.violation}"
        return f"{answer} ({used})" if used else answer

    def __repr__(self) -> str:
        return f"<Verdict {self}>"

    def to_json(self) -> dict[str, Any]:
        """The object that `unitdisk certify --json` prints, as plain data."""
        return verdict_json(self)

    @cached_property
    def summary(self) -> Summary:
        """What was judged: the robots, rows, time span, extent and top speed."""
        return replace(summarize(self._filtered.windows), **self._source)

    @cached_property
    def cure(self) -> dict[str, Real]:
        """A tolerance, by keyword, that allows every fault of the kind found; or nothing."""
        return {} if self.violation is None else cure(self._filtered, self.violation)

    @cached_property
    def _filtered(self) -> Filtered:
        return self._given or Filtered(self._timeline)

    @property
    def _measured(self) -> Filtered:
        if not self.valid:
            raise InputError(f"only a valid plan is measured, and this one is {self}")
        return self._filtered

    @property
    def makespan(self) -> Real:
        return self._timeline.makespan

    @cached_property
    def travel(self) -> Enclosure:
        """The total length of the moves."""
        return length.travel(self._measured.windows)

    @cached_property
    def length(self) -> Enclosure:
        """The total length of the moves and the yields."""
        return self.travel + length.yielding(self._measured.windows)

    @cached_property
    def robot_clearance(self) -> Clearance | None:
        """The least gap between two robots; None with fewer than two."""
        return least_clearance(self._measured, walls=False, valid=True)

    @cached_property
    def obstacle_clearance(self) -> Clearance | None:
        """The least gap between a robot and an obstacle or the boundary; None with no such pair."""
        return least_clearance(self._measured, walls=True, valid=True)

    @cached_property
    def contacts(self) -> tuple[Contact, ...]:
        """Who touches what, and when, until nothing moves any more."""
        return self.find_contacts()

    def find_contacts(self, yields: bool = True) -> tuple[Contact, ...]:
        """The `contacts`; without `yields`, less those of robots as they yield, which are slow."""
        try:
            return tuple(contacts(self._measured, yields))
        except LimitError as error:
            raise UndecidedError(
                f"the plan is valid, but its contacts are not found: {error}"
            ) from None

    def episodes(self, margin: Number = 0) -> tuple[Episode, ...]:
        """Every stretch of time in which a pair's gap is below the margin, valid plan or not."""
        if (key := Real(margin).spelling()) not in self._episodes:
            try:
                self._episodes[key] = tuple(episodes(self._filtered, Real(margin)))
            except LimitError as error:
                raise UndecidedError(f"the episodes are not found: {error}") from None
        return self._episodes[key]

    @cached_property
    def least_gap(self) -> float | None:
        """Of all pairs: negative for an overlap, and None if there is no pair."""
        found = next((x for x in self._episodes.values() if x), None)
        if not (found := found or (() if self.valid else self.episodes())):
            least = (least_clearance(self._filtered, walls, valid=True) for walls in (False, True))
            if (
                near := min(filter(None, least), key=lambda x: x.bounds.high, default=None)
            ) is None:
                return None
            if near.exact is not None or near.bounds.width * 10**10 < near.bounds.low:
                return as_float(Real(near.bounds.high) if near.exact is None else near.exact)
            found = self.episodes(Real((Real(near.bounds.high) * Real("1.01")).decimal(3)))
        return min(episode.gap for episode in found)

    @cached_property
    def safe_delay(self) -> SafeDelay:
        """How late the robots may run. The plan must have no yields, and no fault but a delay."""
        refuse_yields(self._timeline.plan, "the safe delay")
        refuse_height(self.scene, self._timeline.plan, "the safe delay")
        try:
            return safe_delay(self._filtered if self.is_valid_on_time else self._measured)
        except LimitError as error:
            raise UndecidedError(f"the safe delay is not found: {error}") from None

    @cached_property
    def journeys(self) -> tuple[Journey, ...]:
        """Each robot's length, arrival and top speed, valid plan or not."""
        return tuple(journeys(self._filtered.windows))

    @cached_property
    def ordering(self) -> Ordering:
        """`monotone`, `weakly-monotone` or `neither`."""
        return ordering(self._measured)
