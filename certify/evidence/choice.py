"""Which of a plan's faults are shown. If there is any fault, at least one is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from unitdisk._kernel import (
    LimitError,
)

from ..exact.decision import Fault
from ..exact.overlaps import Overlap
from .violations import Violation


def earliest(found: Iterator[Fault], show: Callable[[Fault], Violation]) -> list[Violation]:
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


def deepest_of_each_pair(violations: Iterable[Violation]) -> Iterable[Violation]:
    """The deepest witness for each pair, in the order in which the pairs first offend."""
    deepest: dict[object, Violation] = {}
    for fault in violations:
        key = fault.kind, fault.sudden, fault.robots, fault.wall and fault.wall.obstacle
        if key not in deepest or fault.depth > deepest[key].depth:
            deepest[key] = fault
    return deepest.values()
