"""Who touches what, and when, in a plan with no overlap."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from unitdisk._kernel import Point, Real, RealRoot, Segment, Wall, closest_point, compare_distance

from ..exact.encounter import Encounter
from ..exact.formulas import stretches
from ..exact.overlaps import closed_form_sign
from ..filters.suspects import Filtered
from .approach import Passage, gap_at, sign_runs


@dataclass(frozen=True)
class Contact:
    """Two robots, or a robot and a wall, touch from `start` to `end`, which may be equal."""

    robots: tuple[int, ...]
    wall: Wall | None
    start: RealRoot
    end: RealRoot


def contacts(filtered: Filtered, yields: bool = True) -> list[Contact]:
    """Every contact, each as long as it lasts, by starting time.

    Without `yields`, those of robots as they yield are left out.
    """
    found: dict[Hashable, list[tuple[RealRoot, RealRoot]]] = defaultdict(list)
    who: dict[Hashable, Encounter] = {}
    horizon = filtered.timeline.horizon
    for e in filtered.near_encounters():
        if yields or not any(phase.group for phase in e.bodies):
            key = e.robots, e.wall and (e.wall.obstacle, e.wall.edge)
            who[key] = e
            found[key] += _contact_times(e)
    result = []
    for pair, spans in found.items():
        merged: list[tuple[RealRoot, RealRoot]] = []
        for start, end in sorted((start, min(end, RealRoot.of(horizon))) for start, end in spans):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        result += [Contact(who[pair].robots, who[pair].wall, *span) for span in merged]
    return sorted(result, key=lambda contact: (contact.start, contact.robots, bool(contact.wall)))


def touches(encounter: Encounter) -> bool:
    if (sign := closed_form_sign(encounter)) is not None:
        return sign == 0
    return next(_contact_times(encounter), None) is not None


def _contact_times(encounter: Encounter) -> Iterator[tuple[RealRoot, RealRoot]]:
    if closed_form_sign(encounter):
        return
    if (passage := Passage.of(encounter)) is not None:
        for start, end in _passage_contacts(passage, encounter):
            yield RealRoot.of(start), RealRoot.of(end)
        return
    for stretch in stretches(encounter):
        length = stretch.end - stretch.start
        for first, last, _, _ in sign_runs(stretch, 0):
            yield first.mapped(stretch.start, length), last.mapped(stretch.start, length)


def _passage_contacts(passage: Passage, encounter: Encounter) -> Iterator[tuple[Real, Real]]:
    """A contact begins and ends at an end of a shape, or on a normal common to both."""
    path, other, reach = passage.path, passage.obstacle, encounter.reach
    if isinstance(path, Point) or path.start == path.end:
        yield encounter.start, encounter.end
        return
    marks = [other] if isinstance(other, Point) else [other.start, other.end]
    if not isinstance(other, Point | Segment):
        marks.append(other.center)
    if not isinstance(path, Segment):
        marks += [closest_point(other, path.center), path.center * 2 - marks[-1]]
    points = [path.start, path.end, *(closest_point(path, mark) for mark in marks)]
    times = sorted(passage.time_at(p) for p in points if compare_distance(p, other, reach) == 0)
    for start, end in zip(times, [*times[1:], times[-1]], strict=True):
        lasts = start < end and not gap_at(encounter, (start + end) / 2)
        yield start, end if lasts else start
