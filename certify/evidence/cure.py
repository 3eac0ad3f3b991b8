"""The tolerance that would allow a plan's jumps, or its misses of the targets."""

from __future__ import annotations

from decimal import ROUND_CEILING, Context, Decimal

import numpy as np

from unitdisk._kernel import Real
from unitdisk._kernel.filters.batch import ShapeArray, frame_of
from unitdisk._kernel.model.timeline import Timeline

from .violations import Violation

# The assignment cannot be interrupted, and takes a few seconds at most for so many.
_MOST_ROBOTS = 1500


def cure(timeline: Timeline, fault: Violation) -> dict[str, Real]:
    """A short decimal that is enough for every fault of this kind. It need not be the least."""
    scene, ends = timeline.scene, timeline.final_positions()
    if fault.kind == "jump" and len(fault.robots) == 1:
        size = _above(max((leap.after - leap.before).norm_squared() for leap in timeline.leaps))
        return {"jump_tolerance": size} if size < min(scene.radii or [scene.radius]) else {}
    if fault.kind != "target-missed" or not (scene.labeled or len(ends) <= _MOST_ROBOTS):
        return {}
    targets = list(scene.targets)
    if not scene.labeled:
        from scipy.optimize import linear_sum_assignment

        frame = frame_of(scene)
        a, b = (ShapeArray(points, frame).floats.a for points in (ends, targets))
        costs = np.nan_to_num(abs(a[:, None] - b), nan=1e100) ** 2
        targets = [targets[k] for k in linear_sum_assignment(costs)[1]]
    gaps = (end - target for end, target in zip(ends, targets, strict=True))
    return {"goal_tolerance": _above(max(gap.norm_squared() for gap in gaps))}


def _above(square: Real) -> Real:
    """The root, rounded up to three digits."""
    root, digits = square.sqrt(), Context(prec=3, rounding=ROUND_CEILING, Emin=-(10**8))
    near = Decimal(root.decimal(3))
    return Real(near if root <= near else digits.next_plus(near))
