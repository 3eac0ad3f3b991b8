"""Decides proofs that no plan exists, from the scene and the proof alone."""

from __future__ import annotations

from dataclasses import dataclass

from unitdisk._kernel import Claim, LimitError, Proof, Scene, UndecidedError

from .cells import check_cells
from .fences import FlawError, Workspace, check_parting
from .pairs import check_mesh
from .passing import check_no_passing
from .states import check_states


@dataclass(frozen=True)
class ProofVerdict:
    """True exactly when the proof establishes its claim. Otherwise `flaw` says where it fails.

    A flawed proof shows nothing either way.
    """

    claim: Claim
    flaw: str | None

    @property
    def valid(self) -> bool:
        return self.flaw is None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return f"valid: {self.claim}" if self.valid else f"invalid: {self.flaw}"


def certify_proof(scene: Scene, proof: Proof) -> ProofVerdict:
    """Decides a proof exactly. One that names a robot the scene lacks raises `InputError`.

    >>> from kernel import Ring
    >>> box = [(-2, -2), (2, -2), (2, 2), (-2, 2)]
    >>> scene = Scene(starts=[(0, 0)], targets=[(9, 0)], obstacles=zip(box, box[1:] + box[:1]))
    >>> print(certify_proof(scene, Proof("unsolvable", fences=(Ring(box),))))
    valid: unsolvable
    """
    scene.require_plain("a proof")
    try:
        workspace = Workspace(scene)
        if proof.claim != "unsolvable":
            check_states(workspace, proof)
        elif proof.cells is not None:
            check_cells(workspace, proof.cells)
        elif proof.mesh is not None:
            check_mesh(workspace, proof.mesh)
        elif proof.no_passing is not None:
            check_no_passing(workspace, proof.no_passing)
        else:
            check_parting(workspace, proof.fences)
    except FlawError as flaw:
        return ProofVerdict(proof.claim, str(flaw))
    except LimitError as error:
        raise UndecidedError(f"the proof is not decided: {error}") from None
    return ProofVerdict(proof.claim, None)
