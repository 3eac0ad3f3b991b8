"""Re-exports `certify.plans` under its released name."""

from unitdisk._certify.evidence.clearance import Clearance
from unitdisk._certify.evidence.contacts import Contact
from unitdisk._certify.evidence.safe_radius import largest_safe_radius
from unitdisk._certify.plans import Verdict, certify_plan, positions_at

__all__ = ["Clearance", "Contact", "Verdict", "certify_plan", "largest_safe_radius", "positions_at"]
