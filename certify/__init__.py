"""Decides plans exactly, from the scene and the plan alone. It imports only `kernel`."""

from .clearance import Clearance, Contact
from .verdict import Verdict, certify_plan, largest_safe_radius, positions_at
from .violations import Violation

__all__ = [
    "Clearance",
    "Contact",
    "Verdict",
    "Violation",
    "certify_plan",
    "largest_safe_radius",
    "positions_at",
]
