"""The certifier's entry points for plans: a decision, joined to evidence that cannot change it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import Any

from unitdisk._kernel import (
    Enclosure,
    InputError,
    LimitError,
    Number,
    Plan,
    Real,
    Scene,
    UndecidedError,
)
from unitdisk._kernel.model.timeline import Timeline

from .evidence import length
from .evidence.clearance import Clearance, least_clearance
from .evidence.contacts import Contact, contacts
from .evidence.cure import cure
from .evidence.episodes.search import Episode, episodes
from .evidence.episodes.spans import as_float
from .evidence.journeys import Journey, journeys
from .evidence.ordering import Ordering, ordering
from .evidence.report import verdict_json
from .evidence.safe_delay import SafeDelay, safe_delay
from .evidence.summary import Summary, extremes_in, summarize
from .evidence.violations import Violation, witness
from .exact.decision import Fault, Suspects, faults
from .exact.limits import Limits, refuse_height, refuse_yields
from .exact.overlaps import Overlap
from .filters.parallel import SharedOut
from .filters.suspects import Filtered

# In a plan of so few moves, it is cheap to look among so many overlaps for the earliest.
_FEW_MOVES, _MOST_COMPARED = 2000, 50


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


def certify_plan(
    scene: Scene,
    plan: Plan,
    *,
    exact: bool = False,
    lemmas: bool = True,
    every: bool = False,
    executor: Executor | None = None,
    jump_tolerance: Number = 0,
    goal_tolerance: Number = 0,
    max_speed: Number | None = None,
    max_acceleration: Number | None = None,
    velocity_tolerance: Number = 0,
    delay: Number = 0,
) -> Verdict:
    """Decides exactly whether a plan takes the robots to their targets without any overlap.

    With `every`, the verdict lists each offending pair once, and otherwise only the first fault.
    With `exact`, no float filter is used, which is slower. Without `lemmas`, yields are decided
    by roots alone. An `executor` shares out the work, with the same result. A malformed plan raises
    `InputError`, and one whose numbers outgrow the kernel's limits raises `UndecidedError`.

    A move may begin within `jump_tolerance` of its robot, a robot may end within `goal_tolerance`
    of its target, and none may be faster than `max_speed`. No tolerance applies to a clearance.
    No move may accelerate past `max_acceleration`, and under that limit a velocity may change at
    once by `velocity_tolerance` at most. The two limits replace the scene's own for each robot.
    The robots must stay clear if each may be up to `delay` behind its plan at any moment.

    >>> from kernel import Move
    >>> scene = Scene(starts=[(-6, 0), (0, "2-10**-30")], targets=[(6, 0), (0, "2-10**-30")])
    >>> print(certify_plan(scene, Plan([Move(0, 0, 1, (6, 0))])))
    invalid: robot-robot: robot 0 overlaps robot 1 by 1e-30 at time 0.5, at (0, 0) and (0, 2)
    """
    limits = Limits.of(
        jump_tolerance, goal_tolerance, max_speed, delay, max_acceleration, velocity_tolerance
    )
    limits.check(scene, plan)
    try:
        timeline = Timeline(scene, plan)
        filtered: Filtered | None = None
        is_small = not plan.yields and len(plan.moves) <= _FEW_MOVES
        # Filtering the columns of a trace is quicker than sending them anywhere.
        if executor is not None and timeline.table is None and not exact:
            filtered = SharedOut(timeline, lemmas, every or is_small, executor)
        elif not exact:
            filtered = Filtered(timeline, lemmas)
        if filtered is not None:
            filtered.windows.extras += [length.travel_in, extremes_in]
        found = faults(filtered or Suspects(timeline), limits, lemmas)
        show = partial(witness, timeline=timeline)
        if every:
            shown = _each_pair(map(show, found))
        else:
            shown = _earliest(islice(found, _MOST_COMPARED if is_small else 1), show)
        return Verdict(shown, timeline, filtered, limits)
    except LimitError as error:
        raise UndecidedError(f"the plan is not decided: {error}") from None


def _earliest(found: Iterator[Fault], show: Callable[[Fault], Violation]) -> list[Violation]:
    """The first fault, or a later overlap that shows sooner. Overlaps come by starting time."""
    if (first := next(found, None)) is None:
        return []
    best = show(first)
    if isinstance(first, Overlap) and first.encounter.start < best.time:
        with suppress(LimitError):
            for fault in found:
                if not isinstance(fault, Overlap) or fault.encounter.start >= best.time:
                    break
                best = min(best, show(fault), key=lambda violation: violation.time)
    return [best]


def _each_pair(violations: Iterable[Violation]) -> Iterable[Violation]:
    """The deepest witness for each pair, in the order in which the pairs first offend."""
    deepest: dict[object, Violation] = {}
    for fault in violations:
        key = fault.kind, fault.sudden, fault.robots, fault.wall and fault.wall.obstacle
        if key not in deepest or fault.depth > deepest[key].depth:
            deepest[key] = fault
    return deepest.values()


def largest_safe_delay(scene: Scene, plan: Plan, **limits: Any) -> Real | Enclosure | float | None:
    """How far behind its plan each robot may be. The limits are those of `certify_plan`.

    None means that the plan is invalid even on time, and `math.inf` that any delay is safe. With
    arcs or curves, the result may be an `Enclosure`.

    >>> from kernel import Move
    >>> cross = Scene(starts=[(-10, 0), (0, -15)], targets=[(10, 0), (0, 10)])
    >>> largest_safe_delay(cross, Plan([Move(0, 0, 20, (10, 0)), Move(1, 0, 25, (0, 10))]))
    Real('5-2*sqrt(2)')
    """
    refuse_yields(plan, "the safe delay")
    limits.pop("delay", None)
    verdict = certify_plan(scene, plan, **limits)
    return verdict.safe_delay.value if verdict else None


def positions_at(scene: Scene, plan: Plan, times: Iterable[Number]) -> list[list[Any]]:
    """For each time, every robot's exact `Point`, or None where a transient robot is absent."""
    timeline, moments = Timeline(scene, plan), [Real(time) for time in times]
    if any(time < 0 for time in moments):
        raise InputError("a plan has no positions before time 0")
    return [[timeline.position(k, time) for k in range(len(scene.starts))] for time in moments]
