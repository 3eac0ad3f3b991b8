"""Re-exports the verdict on a plan and its entry points, under their released names."""

from unitdisk._certify.evidence.clearance import Clearance
from unitdisk._certify.evidence.contacts import Contact
from unitdisk._certify.evidence.safe_radius import largest_safe_radius
from unitdisk._certify.evidence.verdict import Verdict
from unitdisk._certify.plans import certify_plan, positions_at

__all__ = ["Clearance", "Contact", "Verdict", "certify_plan", "largest_safe_radius", "positions_at"]
