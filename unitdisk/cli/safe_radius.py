"""The answer to `unitdisk certify --safe-radius`."""

from __future__ import annotations

from typing import NamedTuple

from certify import largest_safe_radius
from kernel import Enclosure, Number, Plan, Real, Scene

from .common import readable
from .evidence import decimal_bounds


class SafeRadius(NamedTuple):
    """`radius` is the one to certify at when nothing else gives one."""

    exact: str | None
    sentence: str
    radius: Real
    bounds: list[str] | None = None


def safe_radius(scene: Scene, plan: Plan, **tolerances: Number) -> SafeRadius:
    largest = largest_safe_radius(scene, plan, arcs=True, **tolerances)
    what = "the largest safe " + ("radius" if scene.radii is None else "factor on the radii")
    if isinstance(largest, Real):
        return SafeRadius(str(largest), f"{what} is {readable(largest)}", largest)
    if isinstance(largest, Enclosure):
        low, high = bounds = decimal_bounds(largest)
        radius = Real(low) or Real("10**-9")
        return SafeRadius(None, f"{what} is from {low} to {high}", radius, bounds)
    if largest is None:
        # A tiny radius shows a fault that no smaller robot would escape, not a near miss.
        sentence = "no radius is safe: the plan fails however small the robots are"
        return SafeRadius(None, sentence, Real("10**-9"))
    return SafeRadius("unbounded", f"{what} is unbounded", Real(1))
