"""A catalogue of the mistakes that collision checkers make, each with cases that expose it.

Every case has straight moves, short decimal numbers, and a verdict that follows from how it was
built and holds by at least a thousandth of the radius.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import zip_longest

from unitdisk._kernel import Plan, Scene

from ..choices import Choices
from . import geometry, robots, timing
from .sketch import Mistake, place

# The groups take turns, so that even the first few mistakes are of every sort.
MISTAKES: dict[str, Mistake] = {
    build.__name__.replace("_", "-"): Mistake(summary, build)
    for turn in zip_longest(geometry.FAMILIES, timing.FAMILIES, robots.FAMILIES)
    for summary, build in filter(None, turn)
}


@dataclass(frozen=True)
class MistakeCase:
    """A case that a checker with `mistake` gets wrong. `kind` is its fault, or None if valid."""

    scene: Scene
    plan: Plan
    kind: str | None
    mistake: str

    @property
    def valid(self) -> bool:
        return self.kind is None


def mistake_case(choices: Choices, name: str) -> MistakeCase:
    """One case of the family `name`. Its numbers are decimals, whatever `choices.doubles` says."""
    sketch = MISTAKES[name].build(choices)
    return MistakeCase(*place(choices, sketch), sketch.kind, name)
