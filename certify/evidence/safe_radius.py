"""How large the robots may be for a plan to stay valid."""

from __future__ import annotations

import math
from itertools import chain

from kernel import InputError, Plan, Real, Scene

from ..motion import Motion
from ..sweep import Sweep
from ..violations import buried_starts, missed_targets
from .clearance import least_clearance


def largest_safe_radius(scene: Scene, plan: Plan) -> Real | float | None:
    """The largest radius at which a plan of straight moves is valid, whatever the scene's radius.

    None means that no radius is safe, and `math.inf` that every radius is.

    >>> from kernel import Move
    >>> convoy = Scene(starts=[(0, 0), (-1, 0)], targets=[(0, 1), (0, 0)])
    >>> largest_safe_radius(convoy, Plan([Move(0, 0, 1, (0, 1)), Move(1, 0, 1, (0, 0))]))
    Real('sqrt(2)/4')
    """
    if plan.yields or any(move.center is not None for move in plan.moves):
        raise InputError("the largest safe radius is for plans of straight moves, with no yields")
    motion = Motion(scene, plan)
    sweep = Sweep(scene, motion.stints, motion.frame)
    if next(chain(buried_starts(motion, sweep), missed_targets(motion)), None) is not None:
        return None
    radii = []
    for walls, sharing in ((False, 2), (True, 1)):
        if (least := least_clearance(motion, sweep, walls, valid=False)) is not None:
            assert least.exact is not None
            radii.append(scene.radius + least.exact / sharing)
    return math.inf if not radii else min(radii) if min(radii) > 0 else None
