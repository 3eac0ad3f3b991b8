"""All that is wrong with a plan, as the player lists it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from unitdisk._certify import Episode, OrderViolation, Verdict, Violation, certify_plan
from unitdisk._certify.evidence.violations import witness
from unitdisk._certify.exact.decision import limit_faults
from unitdisk._certify.exact.limits import Limits
from unitdisk._certify.filters.suspects import Filtered
from unitdisk._kernel import LimitError, Real, UndecidedError

from ..printable import printable
from .subject import Subject

Since = Callable[[Real | float], float]
_OVERLAPS = ("robot-robot", "robot-obstacle")
# An episode's times are doubles. They are used if they can tell this many parts of a plan apart.
_LEAST_STEPS = 10**5


class Row(NamedTuple):
    """One fault. `obstacle` is None for the boundary, and False if no wall is involved.

    Only an overlap has a `gap`. The player words an episode itself, so that has no `text`.
    """

    time: float
    start: float
    end: float | None
    robots: tuple[int, ...]
    obstacle: int | None
    gap: float | None
    text: str | None


def fault_data(subject: Subject, since: Since) -> dict[str, Any]:
    """The faults in order of time, and the one that the page opens at.

    `byPair` says that the episodes are not known, so that a pair has one instant at most.
    `cutShort` says that speeds, accelerations and targets could not be checked.
    """
    if subject.order_fault is not None:
        row = _of_violation(subject.order_fault, since(subject.motion.makespan))
        return {
            "faults": [row],
            "opening": _nearest([row], row),
            "byPair": False,
            "cutShort": False,
        }
    verdict = subject.verdict
    if verdict is None or (first := verdict.violation) is None:
        return {"faults": [], "opening": None, "byPair": False, "cutShort": False}
    episodes = _episodes(subject, verdict)
    if episodes and first.kind in _OVERLAPS:
        instants = _limit_faults(subject, verdict)
    else:
        instants = _each_pair(subject, verdict)
    rows = [_of_episode(episode, since) for episode in episodes or ()]
    rows += [_of_violation(fault, since(fault.time)) for fault in instants or ()]
    rows.sort(key=lambda row: row.time)
    opening = _nearest(rows, _of_violation(first, since(first.time)))
    gaps = {"byPair": episodes is None, "cutShort": instants is None}
    return {"faults": rows, "opening": opening, **gaps}


def _episodes(subject: Subject, verdict: Verdict) -> Sequence[Episode] | None:
    epoch, end = subject.span()
    if epoch and math.ulp(float(end)) * _LEAST_STEPS > float(end - epoch):
        return None
    try:
        return verdict.episodes()
    except UndecidedError:
        return None


def _each_pair(subject: Subject, verdict: Verdict) -> Sequence[Violation]:
    """The certifier's own list, which is slow only where there are many overlaps."""
    limits: dict[str, Any] = verdict.limits
    try:
        return certify_plan(subject.scene, subject.motion.plan, every=True, **limits).violations
    except UndecidedError:
        return verdict.violations


def _limit_faults(subject: Subject, verdict: Verdict) -> Sequence[Violation] | None:
    """The kinds of fault that the certifier looks for after overlaps: each robot's worst."""
    limits, suspects = Limits(**verdict.limits), Filtered(subject.motion)
    try:
        worst = _worst(witness(fault, subject.motion) for fault in limit_faults(suspects, limits))
    except LimitError:
        return None
    # A verdict gives the robots their names.
    return Verdict(worst, subject.motion, suspects).violations


def _worst(faults: Iterable[Violation]) -> Iterable[Violation]:
    return {(x.kind, x.sudden, x.robots): x for x in sorted(faults, key=lambda x: x.depth)}.values()


def _of_episode(episode: Episode, since: Since) -> Row:
    end = None if episode.end is None else since(episode.end)
    obstacle = False if episode.kind == "robot-robot" else episode.obstacle
    time, start = since(episode.time), since(episode.start)
    return Row(time, start, end, episode.robots, obstacle, episode.gap, None)


def _of_violation(fault: Violation | OrderViolation, time: float) -> Row:
    obstacle = False if fault.wall is None else fault.wall.obstacle
    gap = -float(fault.depth) if fault.kind in _OVERLAPS else None
    return Row(time, time, time, fault.robots, obstacle, gap, printable(str(fault)))


def _nearest(rows: Sequence[Row], named: Row) -> dict[str, float]:
    """The row that holds the verdict's own fault, and that fault's time."""

    def mismatch(k: int) -> tuple[bool, float, bool]:
        row = rows[k]
        end = math.inf if row.end is None else row.end
        other = set(row.robots) != set(named.robots) or (row.gap is None) != (named.gap is None)
        apart = max(0.0, row.start - named.time, named.time - end)
        return other, apart, row.obstacle != named.obstacle

    return {"fault": min(range(len(rows)), key=mismatch), "time": named.time}
