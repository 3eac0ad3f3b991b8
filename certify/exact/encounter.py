"""One robot against one wall or one other body, for a stretch of time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from unitdisk._kernel import Real, Wall
from unitdisk._kernel.model.phases import Phase, is_straight
from unitdisk._kernel.model.timeline import Timeline


@dataclass(frozen=True)
class Encounter:
    """The centre of `phase` must stay `reach` from the other's centre, or from the wall's shape."""

    phase: Phase
    other: Phase | Wall
    start: Real
    end: Real
    reach: Real

    @staticmethod
    def of(phase: Phase, other: Phase | Wall) -> Encounter:
        """If one of two bodies rests, it becomes the `other`. Each is as the other sees it."""
        if isinstance(other, Wall):
            phase = phase.from_above
            return Encounter(phase, other, phase.start, phase.end, phase.radius + other.thickness)
        if phase.has_height and other.has_height:
            phase, other = phase.squashed, other.squashed
        else:
            phase, other = phase.from_above, other.from_above
        start, end = max(phase.start, other.start), min(phase.end, other.end)
        if phase.rests:
            phase, other = other, phase
        return Encounter(phase, other, start, end, phase.radius + other.radius)

    @property
    def bodies(self) -> list[Phase]:
        """The robots in order, then a moving disk."""
        both = (x for x in (self.phase, self.other) if isinstance(x, Phase))
        return sorted(both, key=lambda phase: phase.robot)

    @property
    def robots(self) -> tuple[int, ...]:
        return tuple(phase.robot for phase in self.bodies if phase.wall is None)

    @property
    def wall(self) -> Wall | None:
        return self.other if isinstance(self.other, Wall) else self.bodies[-1].wall

    @property
    def is_straight(self) -> bool:
        """Whether it is of two bodies that each rest or move on a segment."""
        return isinstance(self.other, Phase) and is_straight(self.phase) and is_straight(self.other)


def all_encounters(timeline: Timeline) -> Iterator[Encounter]:
    """Every phase of a robot with every wall, and with every phase of another body at that time.

    A phase that ends as another starts need not meet it, because its body goes on from the same
    point in a phase that does. One that is cut off has no such successor, and so does meet it.
    """
    phases = sorted((phase for track in timeline.bodies for phase in track), key=lambda x: x.start)
    present: list[Phase] = []
    for now, group in groupby(phases, key=lambda phase: phase.start):
        present = [x for x in present if x.end > now or (x.end == now and x.cut_off)]
        for phase in (fresh := list(group)):
            for other in present:
                if other.robot != phase.robot and (other.wall is None or phase.wall is None):
                    yield Encounter.of(other, phase)
            present.append(phase)
        for phase in fresh:
            for wall in timeline.scene.walls if phase.wall is None else ():
                yield Encounter.of(phase, wall)
