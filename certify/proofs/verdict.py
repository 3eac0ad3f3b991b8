"""Decides proofs that no plan exists, from the scene and the proof alone."""

from __future__ import annotations

from dataclasses import dataclass

from unitdisk._kernel import Claim, LimitError, Proof, Scene, UndecidedError
from unitdisk._kernel.filters.fit import Fit

from .cells import check_cells
from .fences import FlawError, Workspace, check_parting
from .pairs import check_mesh
from .passing import check_no_passing
from .states import check_states


def claim_in_words(claim: Claim) -> str:
    """The claim's name, with the reading that is meant where the paper has two."""
    if claim == "no-weakly-monotone-plan":
        return f"{claim}, for revolving areas centred on the positions"
    return claim


@dataclass(frozen=True)
class ProofVerdict:
    """True exactly when the proof establishes its claim. Otherwise `flaw` says where it fails.

    A flawed proof shows nothing either way. If the robots do not fit on their starts or targets,
    the scene is not `well_formed`, and `misfit` says where. No such scene has a plan, so a valid
    proof about one is no lower bound.
    """

    claim: Claim
    flaw: str | None
    misfit: str | None = None

    @property
    def well_formed(self) -> bool:
        return self.misfit is None

    @property
    def valid(self) -> bool:
        return self.flaw is None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        text = f"valid: {claim_in_words(self.claim)}" if self.valid else f"invalid: {self.flaw}"
        return text if self.well_formed else f"{text}; the scene is not well formed: {self.misfit}"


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
        misfit = "; ".join(map(" ".join, Fit(scene).misfits())) or None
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
        return ProofVerdict(proof.claim, str(flaw), misfit)
    except LimitError as error:
        raise UndecidedError(f"the proof is not decided: {error}") from None
    return ProofVerdict(proof.claim, None, misfit)
