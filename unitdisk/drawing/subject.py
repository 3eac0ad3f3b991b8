"""What a picture shows, with the certifier's verdict on it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

from unitdisk._certify import (
    Contact,
    Journey,
    OrderViolation,
    Verdict,
    Violation,
    certify_order,
    certify_plan,
    certify_proof,
)
from unitdisk._kernel import (
    InputError,
    Order,
    Plan,
    Point,
    Proof,
    Real,
    Ring,
    Scene,
    UndecidedError,
)
from unitdisk._kernel.filters.batch import frame_of
from unitdisk._kernel.filters.yields import narrow
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.geometry.space import Point3, at_height_of
from unitdisk._kernel.model.positions import control_points
from unitdisk._kernel.model.timeline import Timeline

from .rehearsal import rehearsal

# The exact contacts of one push take some milliseconds to find.
_MOST_PUSHES_SEARCHED = 400


class Subject:
    """A scene with a plan, a proof or neither. `status` is the verdict in words.

    The bodies are numbered with the robots first, and then the moving obstacles. `movers` gives the
    body of each such obstacle. A malformed plan raises `InputError`.
    """

    def __init__(
        self,
        scene: Scene,
        answer: Plan | Proof | None,
        limits: dict[str, Any],
        order_fault: OrderViolation | None = None,
    ) -> None:
        self.status, self.order_fault = "", order_fault
        self.proof = answer if isinstance(answer, Proof) else None
        self.motion = Timeline(scene, answer if isinstance(answer, Plan) else Plan())
        # The timeline has dropped a z that is the same everywhere.
        self.scene = scene = self.motion.scene
        narrow(self.motion.groups, frame_of(scene))
        self.movers = {k: body for body, k in enumerate(scene.movers, len(scene.starts))}
        self.starts = [*scene.starts, *(disk.center for disk in scene.movers.values())]
        self.tracks = [list(x) for x in (*self.motion.tracks, *self.motion.movers.values())]
        for robot, track in enumerate(self.tracks[: len(scene.starts)]):
            # A start with no z is at the height where its robot begins.
            if track and not isinstance(start := scene.starts[robot], Point3):
                self.starts[robot] = at_height_of(start, control_points(track[0].shape)[0])
        self.verdict: Verdict | None = None
        self.valid, self.decided, self.well_formed = answer is None, True, True
        try:
            if order_fault is not None:
                self.status = f"the order is invalid: {order_fault}"
            elif isinstance(answer, Plan):
                self.verdict = certify_plan(scene, answer, **limits)
                self.valid, self.status = self.verdict.valid, str(self.verdict)
            elif answer is not None:
                checked = certify_proof(scene, answer)
                self.valid, self.status = checked.valid, f"the proof is {checked}"
                self.well_formed = checked.well_formed
        except UndecidedError as error:
            self.decided, self.status = False, f"undecided: {error}"

    @staticmethod
    def of_order(scene: Scene, order: Order, seed: int) -> Subject:
        """One run of an order, which stops at its fault if it has one."""
        fault = certify_order(scene, order).violation
        subject = Subject(scene, rehearsal(scene, order, fault, seed), {}, fault)
        if subject.valid:
            subject.status = f"the order is valid at any speeds; this run has the seed {seed}"
        return subject

    @property
    def title(self) -> str:
        count = len(self.scene.starts)
        return self.scene.name or f"{count:,} robot{'s' * (count != 1)}"

    @property
    def fault(self) -> tuple[Real, Violation | OrderViolation] | None:
        """The fault to show, after the time at which it shows."""
        if self.order_fault is not None:
            return self.motion.makespan, self.order_fault
        first = None if self.verdict is None else self.verdict.violation
        return None if first is None else (first.time, first)

    @property
    def fences(self) -> list[Ring]:
        if self.proof is None:
            return []
        cage = [] if self.proof.no_passing is None else [self.proof.no_passing.cage]
        return [*self.proof.fences, *cage]

    @property
    def pushes(self) -> int:
        """How many times a robot is within reach of one leg of its leader."""
        return sum(len(leg.near) for group in self.motion.groups for leg in group.legs)

    @property
    def crowded(self) -> bool:
        """Whether there are too many pushes to search each for its contacts."""
        return self.pushes > _MOST_PUSHES_SEARCHED

    def contacts(self) -> Sequence[Contact]:
        """The contacts of a valid plan. If it is `crowded`, robots have none while they yield."""
        try:
            return self.verdict.find_contacts(yields=not self.crowded) if self.verdict else ()
        except UndecidedError:
            return ()

    def journeys(self) -> Sequence[Journey]:
        return () if self.verdict is None else self.verdict.journeys

    def shapes(self) -> Iterator[tuple[Point | Path, Real]]:
        """What must fit in the picture besides the scene, each with the room that it needs."""
        scene = self.scene
        yield from ((x.shape, x.radius) for track in self.tracks for x in track if not x.group)
        yield from ((disk.center, disk.radius) for disk in scene.movers.values())
        for ring in self.fences:
            yield from ((shape, scene.radius) for shape in ring.edges or ring.vertices)
        if self.proof is not None and self.proof.mesh is not None:
            yield from ((vertex, Real(0)) for vertex in self.proof.mesh.vertices)
        if self.proof is not None and self.proof.cells is not None and scene.boundary is None:
            # Cells may be of any size, so only those about the walls are sure to show.
            yield from ((wall.shape, wall.thickness + 2 * scene.radius) for wall in scene.walls)

    def span(self) -> tuple[Real, Real]:
        """From when to when there is something to see."""
        tracks, end = self.tracks, self.motion.horizon
        moving = (next((s for s in x if not isinstance(s.shape, Point)), None) for x in tracks)
        starts = [phase.start for phase in moving if phase is not None]
        starts += [
            x[0].start for x in tracks[: len(self.scene.starts)] if x and self.scene.transient
        ]
        return skip_rest(min(starts, default=Real(0)), end), end

    def position(self, body: int, time: Real) -> Point | None:
        """Where a body is, exactly, or None if it is absent."""
        track = self.tracks[body]
        k = max(0, bisect_right(track, time, key=lambda x: x.start) - 1)
        if body >= len(self.scene.starts):
            return track[k].at(min(time, track[k].end))
        try:
            return self.motion.position(body, time)
        except InputError:
            # Its leader is on its rest point, so the push has no direction.
            return control_points(track[k].shape)[0]


def skip_rest(first: Real, last: Real) -> Real:
    """Where a time axis begins: at 0, unless the opening rest outlasts all that follows."""
    return first if 2 * first > last else Real(0)
