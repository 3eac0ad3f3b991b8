"""Decides plans exactly, from the scene and the plan alone. It imports only `kernel`."""

from .proofs import ProofVerdict, certify_proof
from .verdict import Clearance, Contact, Verdict, certify_plan, largest_safe_radius, positions_at
from .violations import Violation

__all__ = [
    "Clearance",
    "Contact",
    "ProofVerdict",
    "Verdict",
    "Violation",
    "certify_plan",
    "certify_proof",
    "largest_safe_radius",
    "positions_at",
]
