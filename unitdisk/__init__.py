"""Exact motion planning and certification for disk robots among polygons.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certify import Verdict, Violation
    from kernel import (
        Bend,
        Circle,
        InputError,
        Move,
        Plan,
        Point,
        Real,
        Ring,
        Scene,
        UndecidedError,
        UnitdiskError,
        Yield,
    )

    from .certifying import assert_valid, certify, largest_safe_radius, positions_at
    from .formats import write_plan, write_scene
    from .loading import load, load_plan, load_scene
    from .planning import Check, Outcome, check, plan

__all__ = [
    "Bend",
    "Check",
    "Circle",
    "InputError",
    "Move",
    "Outcome",
    "Plan",
    "Point",
    "Real",
    "Ring",
    "Scene",
    "UndecidedError",
    "UnitdiskError",
    "Verdict",
    "Violation",
    "Yield",
    "assert_valid",
    "certify",
    "check",
    "largest_safe_radius",
    "load",
    "load_plan",
    "load_scene",
    "plan",
    "positions_at",
    "write_plan",
    "write_scene",
]

# Searched in order, the quickest to import first.
_HOMES = ("kernel", ".formats", ".loading", ".certifying", "certify", ".planning")


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if name in (module := import_module(home, __name__)).__all__:
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
