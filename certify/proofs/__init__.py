"""Re-exports `certify.proofs.verdict` under its released name."""

from unitdisk._certify.proofs.verdict import ProofVerdict, certify_proof

__all__ = ["ProofVerdict", "certify_proof"]
