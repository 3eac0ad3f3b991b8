"""Decides whether a plan stays clear when its robots run late.

A late robot at its time s meets another body at its time t, for 0 ≤ t − s ≤ the delay. For two
phases, those (s, t) fill a polygon. The least distance over it is either on a side, and each side
is an ordinary encounter, or else at a critical point inside. The side t = s is the plan itself,
which must have been found clear.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from unitdisk._kernel import Point, Real
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline

from .critical_points import inner_overlap, paths_stay_apart
from .encounter import Encounter
from .overlaps import Overlap, find_overlap
from .roots import Filter


class StandIn(NamedTuple):
    """A `phase` that plays the times from `first` to `last` of another, `shift` later.

    If it lasts longer than those, it stands still.
    """

    phase: Phase
    first: Real
    last: Real
    shift: Real

    @staticmethod
    def shifted(phase: Phase, shift: Real) -> StandIn:
        later = replace(phase, start=phase.start + shift, end=phase.end + shift)
        return StandIn(later, phase.start, phase.end, shift)

    def own_time(self, time: Real) -> Real:
        return min(max(time - self.shift, self.first), self.last)


class Late(NamedTuple):
    """An overlap between a stand-in for the `late` robot and one for the `other` body."""

    overlap: Overlap
    late: StandIn
    other: StandIn


def all_late_pairs(timeline: Timeline, delay: Real) -> Iterator[tuple[Phase, Phase]]:
    """Each phase of a robot with each phase of another body that it can meet by being late."""
    for behind, ahead in permutations(timeline.bodies, 2):
        for late in behind if behind.wall is None else ():
            yield from (
                (late, x) for x in ahead if late.start < x.end and x.start <= late.end + delay
            )


def find_late(late: Phase, other: Phase, delay: Real, doubts: Filter) -> Late | None:
    if paths_stay_apart(late, other):
        return None
    for first, second in _sides(late, other, delay):
        encounter = Encounter.of(first.phase, second.phase)
        if encounter.start <= encounter.end and (found := find_overlap(encounter, True, doubts)):
            return Late(found, first, second)
    if late.rests or other.rests or (times := inner_overlap(late, other, delay)) is None:
        return None
    s, t = times
    first, second = StandIn.shifted(late, t - s), StandIn.shifted(other, Real(0))
    return Late(Overlap(Encounter.of(first.phase, second.phase), t), first, second)


def _sides(late: Phase, other: Phase, delay: Real) -> Iterator[tuple[StandIn, StandIn]]:
    """The sides of the polygon. If either body rests, one encounter stands for all of it."""
    zero = Real(0)
    mine, theirs = StandIn.shifted(late, zero), StandIn.shifted(other, zero)
    if late.rests or not other.rests:
        for first, last, point in _stands(late):
            held = replace(late, start=first, end=last + delay, shape=point)
            yield StandIn(held, first, last, zero), theirs
    if not late.rests:
        for first, last, point in _stands(other):
            held = replace(other, start=first - delay, end=last, shape=point)
            yield mine, StandIn(held, first, last, zero)
    if not late.rests and not other.rests:
        yield StandIn.shifted(late, delay), theirs


def _stands(phase: Phase) -> list[tuple[Real, Real, Point]]:
    """From when to when a phase is on one point: a whole rest, or each end of a move."""
    if isinstance(phase.shape, Point):
        return [(phase.start, phase.end, phase.shape)]
    return [(phase.start, phase.start, phase.shape.start), (phase.end, phase.end, phase.shape.end)]
