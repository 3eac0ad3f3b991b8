"""Exact motion planning and certification for disk robots among polygons.

Names are imported on first use, so that the command line starts quickly.

`_kernel`, `_certify` and `_planner` are links to the folders beside this one. Our code imports them
under these names only, so a user's own `planner.py` never gets in its way.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from unitdisk._certify import OrderVerdict, OrderViolation, ProofVerdict, Verdict, Violation
    from unitdisk._kernel import (
        Bend,
        Circle,
        InputError,
        Move,
        MovingDisk,
        Order,
        Plan,
        Point,
        Point3,
        Proof,
        Real,
        Region,
        Ring,
        Scene,
        UndecidedError,
        UnitdiskError,
        Wait,
        Yield,
    )

    from .auditing import Audit, PlanAudit, audit
    from .certifying import (
        assert_valid,
        certify,
        certify_proof,
        largest_safe_delay,
        largest_safe_radius,
        positions_at,
    )
    from .constructions import Construction, construct
    from .dispatching import Dispatcher
    from .drawing import Animation, Figure, animate, draw
    from .formalizing import Formalization, formalize
    from .formats import write_order, write_plan, write_proof, write_scene
    from .loading import load, load_order, load_plan, load_proof, load_scene
    from .ordering import order
    from .planning import Check, Outcome, check, plan
    from .polylines import Polylines, to_polylines
    from .reaching import Part, free_space
    from .refuting import Refutation, refute
    from .thresholds import Threshold, threshold

__all__ = [
    "Animation",
    "Audit",
    "Bend",
    "Check",
    "Circle",
    "Construction",
    "Dispatcher",
    "Figure",
    "Formalization",
    "InputError",
    "Move",
    "MovingDisk",
    "Order",
    "OrderVerdict",
    "OrderViolation",
    "Outcome",
    "Part",
    "Plan",
    "PlanAudit",
    "Point",
    "Point3",
    "Polylines",
    "Proof",
    "ProofVerdict",
    "Real",
    "Refutation",
    "Region",
    "Ring",
    "Scene",
    "Threshold",
    "UndecidedError",
    "UnitdiskError",
    "Verdict",
    "Violation",
    "Wait",
    "Yield",
    "animate",
    "assert_valid",
    "audit",
    "certify",
    "certify_proof",
    "check",
    "construct",
    "draw",
    "formalize",
    "free_space",
    "largest_safe_delay",
    "largest_safe_radius",
    "load",
    "load_order",
    "load_plan",
    "load_proof",
    "load_scene",
    "order",
    "plan",
    "positions_at",
    "refute",
    "threshold",
    "to_polylines",
    "write_order",
    "write_plan",
    "write_proof",
    "write_scene",
]

# Searched in order, the quickest to import first.
_HOMES = (
    "._kernel",
    ".dispatching",
    ".formats",
    ".loading",
    ".certifying",
    "._certify",
    ".reaching",
    ".auditing",
    ".ordering",
    ".planning",
    ".refuting",
    ".thresholds",
    ".constructions",
    ".polylines",
    ".formalizing",
    ".drawing",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if name in (module := import_module(home, __name__)).__all__:
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
