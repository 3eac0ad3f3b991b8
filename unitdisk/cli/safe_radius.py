"""The answer to `unitdisk certify --safe-radius`."""

from __future__ import annotations

from typing import NamedTuple

from certify import largest_safe_radius
from kernel import Plan, Real, Scene

from .common import readable


class SafeRadius(NamedTuple):
    """`radius` is the one to certify at when nothing else gives one."""

    exact: str | None
    sentence: str
    radius: Real


def safe_radius(scene: Scene, plan: Plan) -> SafeRadius:
    largest = largest_safe_radius(scene, plan)
    if isinstance(largest, Real):
        return SafeRadius(str(largest), f"the largest safe radius is {readable(largest)}", largest)
    if largest is None:
        # A tiny radius shows a fault that no smaller robot would escape, not a near miss.
        sentence = "no radius is safe: the plan fails however small the robots are"
        return SafeRadius(None, sentence, Real("10**-9"))
    return SafeRadius("unbounded", "the largest safe radius is unbounded", Real(1))
