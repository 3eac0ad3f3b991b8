"""Decides plans, orders and proofs exactly, given only the scene. It imports only `kernel`."""

from unitdisk._certify.evidence.clearance import Clearance
from unitdisk._certify.evidence.contacts import Contact
from unitdisk._certify.evidence.episodes.search import Episode
from unitdisk._certify.evidence.journeys import Journey
from unitdisk._certify.evidence.safe_radius import largest_safe_radius
from unitdisk._certify.evidence.verdict import Verdict
from unitdisk._certify.evidence.violations import Violation
from unitdisk._certify.orders.verdict import OrderVerdict, certify_order
from unitdisk._certify.orders.violations import OrderViolation
from unitdisk._certify.plans import certify_plan, largest_safe_delay, positions_at
from unitdisk._certify.proofs.verdict import ProofVerdict, certify_proof

__all__ = [
    "Clearance",
    "Contact",
    "Episode",
    "Journey",
    "OrderVerdict",
    "OrderViolation",
    "ProofVerdict",
    "Verdict",
    "Violation",
    "certify_order",
    "certify_plan",
    "certify_proof",
    "largest_safe_delay",
    "largest_safe_radius",
    "positions_at",
]
