"""Re-exports `kernel.model.proof` under its released name."""

from unitdisk._kernel.model.proof import Annulus, Claim, Mesh, NoPassing, Proof, Slab, State

__all__ = ["Annulus", "Claim", "Mesh", "NoPassing", "Proof", "Slab", "State"]
