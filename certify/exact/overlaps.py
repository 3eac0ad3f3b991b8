"""Decides one encounter: in closed form, by a lemma, or else by roots."""

from __future__ import annotations

from typing import NamedTuple

from unitdisk._kernel import Arc, Bezier, Piece, Point, Real, Segment, Wall
from unitdisk._kernel.geometry.distance import compare_distance
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.numbers.sizes import count_terms

from .encounter import Encounter
from .formulas import stretches
from .lemmas import safe_by_lemma
from .roots import Filter, overlap_time


class Overlap(NamedTuple):
    """An encounter in which the two overlap, and such a `time` if deciding it gave one."""

    encounter: Encounter
    time: Real | None = None


def find_overlap(encounter: Encounter, lemmas: bool, doubts: Filter) -> Overlap | None:
    if (sign := closed_form_sign(encounter)) is not None:
        return Overlap(encounter) if sign < 0 else None
    if lemmas and safe_by_lemma(encounter):
        return None
    times = (overlap_time(stretch, doubts) for stretch in stretches(encounter))
    return next((Overlap(encounter, time) for time in times if time is not None), None)


def closed_form_sign(encounter: Encounter) -> int | None:
    """The sign of the least clearance, if there is a formula for it."""
    if encounter.is_straight:
        return _straight_sign(encounter)
    shapes = fixed_shapes(encounter)
    return None if shapes is None else compare_distance(*shapes, encounter.reach)


def fixed_shapes(e: Encounter) -> tuple[Point | Piece, Point | Piece] | None:
    """If only one thing moves, on a segment or an arc: all that it covers, and what it passes."""
    if e.phase.group is not None or isinstance(e.phase.shape, Bezier):
        return None
    if isinstance(e.other, Wall):
        return e.phase.shape, e.other.shape
    if not e.other.rests or not all(map(e.phase.is_short_at, (e.start, e.end))):
        return None
    # A point part of the way along an arc takes a division by its time.
    cuts = (time for time in (e.start, e.end) if time not in (e.phase.start, e.phase.end))
    if isinstance(e.phase.shape, Arc) and any(count_terms(t - e.phase.start) > 4 for t in cuts):
        return None
    path = e.phase.during(e.start, e.end)
    assert not isinstance(path, Bezier) and isinstance(e.other.shape, Point)
    return path, e.other.shape


def _straight_sign(e: Encounter) -> int:
    """For two bodies that rest or move straight, with no division.

    Times the w of both paces, their difference is d + v·(t − start). It is least at the start if
    it grows there, at the end if it shrinks there, and otherwise at the foot of the normal.
    """
    (p, pv, pw), (q, qv, qw) = (_state(phase, e.start) for phase in e.bodies)
    d, v, reach = p * qw - q * pw, pv * qw - qv * pw, e.reach * pw * qw
    if d.dot(v) >= 0 or (d := d + v * (e.end - e.start)).dot(v) <= 0:
        return d.norm_squared().compare(reach * reach)
    return d.cross_squared(v).compare(reach * reach * v.norm_squared())


def _state(phase: Phase, time: Real) -> tuple[Point, Point, Real]:
    """The position and the velocity of a straight phase, each times w; and w."""
    if isinstance(phase.shape, Point):
        return phase.shape, phase.shape * 0, Real(1)
    assert isinstance(phase.shape, Segment)
    k, w = phase.pace
    velocity = phase.shape.vector * k
    return phase.shape.start * w + velocity * (time - phase.start), velocity, w
