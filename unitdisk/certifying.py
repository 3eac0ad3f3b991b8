"""`certify`: the certifier, for values and files alike."""

from __future__ import annotations

from certify import Verdict, certify_plan
from kernel import Plan, Scene

from .loading import PathLike, as_scene, load_plan

__all__ = ["certify"]


def certify(
    scene: Scene | PathLike, plan: Plan | PathLike, *, lemmas: bool = True, every: bool = False
) -> Verdict:
    """Decides a plan exactly. The verdict is true if the plan is valid.

    `every` lists each offending pair. Without `lemmas`, yields take the general route only.

    >>> from kernel import Move
    >>> graze = Scene(starts=[(-6, 0), (0, 2)], targets=[(6, 0), (0, 2)])
    >>> certify(graze, Plan([Move(0, 0, 1, (6, 0))]))
    <Verdict valid>
    """
    plan = plan if isinstance(plan, Plan) else load_plan(plan)
    return certify_plan(as_scene(scene), plan, lemmas=lemmas, every=every)
