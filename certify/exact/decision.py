"""Decides a plan. Start reading here: all that a "valid" rests on is imported from this file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from unitdisk._kernel import LimitError, Real, Ring, Scene
from unitdisk._kernel.geometry.space import flat
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline

from .acceleration import Join, find_accelerating, find_sudden, joins
from .delays import Late, all_late_pairs, find_late
from .encounter import Encounter, all_encounters
from .limits import Excess, Jump, Limits, Miss, find_speeding, jumps, misses
from .overlaps import Overlap, find_overlap
from .roots import Filter, unfiltered


class Buried(NamedTuple):
    """A robot starts inside a polygon, or outside the boundary, whose `obstacle` is None."""

    robot: int
    obstacle: int | None


Fault: TypeAlias = Jump | Buried | Overlap | Excess | Miss | Late


class Suspects:
    """What has to be examined, which here is everything.

    A subclass may leave out what it has proved clear. That is all that a filter can do.
    """

    doubts: Filter = staticmethod(unfiltered)

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline

    def starts(self) -> Iterable[Buried]:
        scene = self.timeline.scene
        rings = [None] * (scene.boundary is not None)
        solid = [k for k, shape in enumerate(scene.obstacles) if isinstance(shape, Ring)]
        return (Buried(robot, k) for robot in range(len(scene.starts)) for k in (*rings, *solid))

    def encounters(self) -> Iterable[Encounter]:
        return all_encounters(self.timeline)

    def moves(self, limits: Sequence[Real]) -> Iterable[Phase]:
        """The phases that may be faster than their robots' limits, by starting time."""
        return self._phases()

    def curves(self, limits: Sequence[Real]) -> Iterable[Phase]:
        """The phases that may accelerate past their robots' limits, by starting time."""
        return self._phases()

    def _phases(self) -> list[Phase]:
        phases = (phase for track in self.timeline.tracks for phase in track)
        return sorted(phases, key=lambda phase: phase.start)

    def joins(self, tolerance: Real) -> Iterable[Join]:
        """The joins at which a velocity may change by more than the tolerance, by time."""
        found = (x for track in self.timeline.tracks for x in joins(track, not track.leaves))
        return sorted(found, key=lambda join: join.after.start)

    def targets(self, tolerance: Real) -> Sequence[Sequence[int]]:
        """For each unlabeled robot, the targets that it may have reached."""
        everyone = range(len(self.timeline.scene.starts))
        return [everyone for _ in everyone]

    def late_pairs(self, delay: Real) -> Iterable[tuple[Phase, Phase]]:
        return all_late_pairs(self.timeline, delay)


def faults(suspects: Suspects, limits: Limits, lemmas: bool = True) -> Iterator[Fault]:
    """The faults of a plan, in the order of their kinds. A valid plan has none."""
    timeline = suspects.timeline
    if found := sorted(jumps(timeline, limits.jump_tolerance), key=lambda jump: jump.time):
        # Where a push is not continuous, it may not be defined.
        yield from found
        return
    yield from buried_starts(suspects)
    is_clear = True
    for encounter in suspects.encounters():
        if (overlap := find_overlap(encounter, lemmas, suspects.doubts)) is not None:
            is_clear = False
            yield overlap
    yield from limit_faults(suspects, limits)
    if is_clear:
        yield from latecomers(suspects, limits.delay)


def buried_starts(suspects: Suspects) -> Iterator[Buried]:
    """To get inside later, a robot must overlap an edge: no allowed jump is a radius long."""
    scene = suspects.timeline.scene
    for robot, k in suspects.starts():
        ring, wrong_side = (scene.boundary, -1) if k is None else (scene.obstacles[k], 1)
        assert isinstance(ring, Ring)
        if suspects.timeline.tracks[robot] and ring.locate(flat(scene.starts[robot])) == wrong_side:
            yield Buried(robot, k)


def limit_faults(suspects: Suspects, limits: Limits) -> Iterator[Excess | Miss]:
    """The faults that come after overlaps, and that no radius or delay bears on."""
    yield from speeders(suspects, limits.max_speed)
    scene = suspects.timeline.scene
    if own := _each_robot(scene, limits.max_acceleration, scene.accelerations):
        found = (find_accelerating(x, own[x.robot], suspects.doubts) for x in suspects.curves(own))
        yield from filter(None, found)
        yield from sudden_changes(suspects, limits.velocity_tolerance)
    yield from missed_targets(suspects, limits.goal_tolerance)


def _each_robot(scene: Scene, common: Real | None, own: Sequence[Real] | None) -> Sequence[Real]:
    """Each robot's limit, or nothing. A common limit replaces the robots' own."""
    return (own or ()) if common is None else [common] * len(scene.starts)


def speeders(suspects: Suspects, limit: Real | None) -> Iterator[Excess]:
    scene = suspects.timeline.scene
    if own := _each_robot(scene, limit, scene.speeds):
        found = (find_speeding(x, own[x.robot], suspects.doubts) for x in suspects.moves(own))
        yield from filter(None, found)


def sudden_changes(suspects: Suspects, tolerance: Real) -> Iterator[Excess]:
    return filter(None, (find_sudden(join, tolerance) for join in suspects.joins(tolerance)))


def missed_targets(suspects: Suspects, tolerance: Real) -> Iterator[Miss]:
    scene = suspects.timeline.scene
    own = [[robot] for robot in range(len(scene.starts))]
    yield from misses(
        suspects.timeline, tolerance, own if scene.labeled else suspects.targets(tolerance)
    )


def latecomers(suspects: Suspects, delay: Real) -> Iterator[Late]:
    """For a plan that is clear on time. A pair that is not decided hides no fault of another."""
    undecided, found = None, False
    for late, other in suspects.late_pairs(delay) if delay else ():
        try:
            if (fault := find_late(late, other, delay, suspects.doubts)) is not None:
                found = True
                yield fault
        except LimitError as error:
            undecided = error
    if undecided is not None and not found:
        raise undecided
