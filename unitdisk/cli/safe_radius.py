"""The answer to `unitdisk certify --safe-radius`."""

from __future__ import annotations

from typing import Any, NamedTuple

from unitdisk._certify import largest_safe_radius
from unitdisk._certify.evidence.report import decimal_bounds
from unitdisk._kernel import Enclosure, Plan, Real, Scene

from .common import readable


class SafeRadius(NamedTuple):
    """`radius` is the one to certify at when nothing else gives one."""

    exact: str | None
    sentence: str
    radius: Real
    bounds: list[str] | None = None


def safe_radius(scene: Scene, plan: Plan, limits: dict[str, Any]) -> SafeRadius:
    jump = Real(limits.get("jump_tolerance", 0))
    largest = largest_safe_radius(scene, plan, arcs=True, **limits)

    def allowed(radius: Real) -> Real:
        """The certifier takes only a radius above the jump tolerance."""
        return radius if radius > jump else 2 * jump

    what = "the largest safe " + ("radius" if scene.radii is None else "factor on the radii")
    if isinstance(largest, Real):
        return SafeRadius(str(largest), f"{what} is {readable(largest)}", largest)
    if isinstance(largest, Enclosure):
        low, high = bounds = decimal_bounds(largest)
        radius = allowed(Real(low) or Real("10**-9"))
        return SafeRadius(None, f"{what} is from {low} to {high}", radius, bounds)
    if largest is None:
        # A tiny radius shows a fault that no smaller robot would escape, not a near miss.
        how = "at every radius above the jump tolerance" if jump else "however small the robots are"
        return SafeRadius(None, f"no radius is safe: the plan fails {how}", allowed(Real("10**-9")))
    return SafeRadius("unbounded", f"{what} is unbounded", allowed(Real(1)))
