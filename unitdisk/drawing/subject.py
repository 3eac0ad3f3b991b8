"""What a picture shows, with the certifier's word on it."""

from __future__ import annotations

from collections.abc import Iterator

from certify import Verdict, Violation, certify_plan, certify_proof
from certify.motion import Motion
from kernel import InputError, Piece, Plan, Point, Proof, Real, Ring, Scene, UndecidedError


class Subject:
    """A scene with a plan, a proof or neither. `status` is the verdict in words.

    A plan that is malformed raises `InputError`.
    """

    def __init__(self, scene: Scene, answer: Plan | Proof | None) -> None:
        self.scene, self.status = scene, ""
        self.proof = answer if isinstance(answer, Proof) else None
        self.motion = Motion(scene, answer if isinstance(answer, Plan) else Plan())
        self.verdict: Verdict | None = None
        self.valid = answer is None
        try:
            if isinstance(answer, Plan):
                self.verdict = certify_plan(scene, answer, every=True)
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

    def shapes(self) -> Iterator[Point | Piece]:
        """What must fit in the picture, besides the scene."""
        yield from (stint.shape for stint in self.motion.stints if stint.group is None)
        yield from (shape for ring in self.fences for shape in ring.edges or ring.vertices)

    def position(self, robot: int, time: Real) -> Point:
        """Where a robot is. Under a leader that stands on its rest point, it stays there."""
        try:
            return self.motion.position(robot, time)
        except InputError:
            stint = next(s for s in self.motion.tracks[robot] if s.start <= time < s.end)
            assert isinstance(stint.shape, Point)
            return stint.shape
