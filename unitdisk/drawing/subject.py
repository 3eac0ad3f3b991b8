"""What a picture shows, with the certifier's word on it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Unpack

from unitdisk._certify import Contact, Verdict, Violation, certify_plan, certify_proof
from unitdisk._certify.filters.broad_phase import BroadPhase
from unitdisk._kernel import (
    InputError,
    Number,
    Plan,
    Point,
    Proof,
    Real,
    Ring,
    Scene,
    UndecidedError,
)
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.model.timeline import Timeline

from ..loading import Tolerances

# The exact contacts of one push take some milliseconds to find.
_MOST_PUSHES_SEARCHED = 400


class Subject:
    """A scene with a plan, a proof or neither. `status` is the verdict in words.

    A plan that is malformed raises `InputError`.
    """

    def __init__(
        self,
        scene: Scene,
        answer: Plan | Proof | None,
        max_speed: Number | None,
        **tolerances: Unpack[Tolerances],
    ) -> None:
        self.scene, self.status = scene, ""
        self.proof = answer if isinstance(answer, Proof) else None
        self.motion = Timeline(scene, answer if isinstance(answer, Plan) else Plan())
        self.movers = self.motion.movers
        self.verdict: Verdict | None = None
        self.valid = answer is None
        try:
            if isinstance(answer, Plan):
                self.verdict = certify_plan(
                    scene, answer, every=True, max_speed=max_speed, **tolerances
                )
                self.valid, self.status = self.verdict.valid, str(self.verdict)
            elif answer is not None:
                checked = certify_proof(scene, answer)
                self.valid, self.status = checked.valid, f"the proof is {checked}"
        except UndecidedError as error:
            self.status = f"undecided: {error}"

    @property
    def title(self) -> str:
        count = len(self.scene.starts)
        return self.scene.name or f"{count:,} robot{'s' * (count != 1)}"

    @property
    def violations(self) -> tuple[Violation, ...]:
        return () if self.verdict is None else self.verdict.violations

    @property
    def fences(self) -> list[Ring]:
        if self.proof is None:
            return []
        cage = [] if self.proof.no_passing is None else [self.proof.no_passing.cage]
        return [*self.proof.fences, *cage]

    @property
    def crowded(self) -> bool:
        """Whether there are too many pushes to search each for its contacts."""
        groups = self.motion.groups
        return sum(len(leg.near) for g in groups for leg in g.legs) > _MOST_PUSHES_SEARCHED

    def contacts(self) -> Sequence[Contact]:
        """Those of a valid plan. If it is `crowded`, less those of robots as they yield."""
        if not self.verdict:
            return ()
        motion = self.motion
        try:
            if not self.crowded:
                return self.verdict.contacts
            phases = [s for s in chain(motion.phases, *motion.movers.values()) if not s.group]
            times = motion.clock.value, motion.clock.error
            sweep = BroadPhase(self.scene, Columns(phases, motion.frame, times, None))
            return Verdict((), motion, sweep).contacts
        except UndecidedError:
            return ()

    def shapes(self) -> Iterator[tuple[Point | Path, Real]]:
        """What must fit in the picture besides the scene, each with the room that it needs."""
        scene = self.scene
        yield from ((s.shape, scene.radius_of(s.robot)) for s in self.motion.phases if not s.group)
        for k, disk in scene.movers.items():
            yield disk.center, disk.radius
            yield from ((phase.shape, disk.radius) for phase in self.movers[k])
        for ring in self.fences:
            yield from ((shape, scene.radius) for shape in ring.edges or ring.vertices)
        if self.proof is not None and self.proof.mesh is not None:
            yield from ((vertex, Real(0)) for vertex in self.proof.mesh.vertices)

    def span(self) -> tuple[Real, Real]:
        """From when to when there is something to see."""
        motion = self.motion
        tracks = [*motion.tracks, *self.movers.values()]
        moving = (next((s for s in x if not isinstance(s.shape, Point)), None) for x in tracks)
        starts = [phase.start for phase in moving if phase is not None]
        starts += [track[0].start for track in motion.tracks if track and self.scene.transient]
        first = min(starts, default=Real(0))
        return skip_rest(first, motion.horizon), motion.horizon

    def mover_position(self, obstacle: int, time: Real) -> Point:
        track = self.movers[obstacle]
        phase = track[max(0, bisect_right(track, time, key=lambda s: s.start) - 1)]
        return phase.at(min(time, phase.end))

    def position(self, robot: int, time: Real) -> Point | None:
        """Where a robot is, if anywhere. Under a leader on its rest point, it stays there."""
        try:
            return self.motion.position(robot, time)
        except InputError:
            phase = next(s for s in self.motion.tracks[robot] if s.start <= time < s.end)
            assert isinstance(phase.shape, Point)
            return phase.shape


def skip_rest(first: Real, last: Real) -> Real:
    """Where a time axis begins: at 0, unless the opening rest outlasts all that follows."""
    return first if 2 * first > last else Real(0)
