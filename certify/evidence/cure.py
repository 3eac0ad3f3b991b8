"""The tolerance that would allow a plan's jumps, sudden changes of velocity or missed targets."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal

import numpy as np

from unitdisk._kernel import Point, Real
from unitdisk._kernel.filters.batch import frame_of
from unitdisk._kernel.filters.floats import Frame
from unitdisk._kernel.geometry.space import Point3, comparable
from unitdisk._kernel.runtime.arrays import Array

from ..exact.decision import sudden_changes
from ..filters.suspects import Filtered
from .violations import Violation

# The assignment cannot be interrupted, and takes a few seconds at most for so many.
_MOST_ROBOTS = 1500


def cure(filtered: Filtered, fault: Violation) -> dict[str, Real]:
    """A short decimal that is enough for every fault of this kind. It need not be the least."""
    if fault.sudden:
        return {"velocity_tolerance": _velocity_tolerance(filtered)}
    timeline = filtered.timeline
    scene, ends = timeline.scene, timeline.final_positions()
    if fault.kind == "jump" and len(fault.robots) == 1:
        size = _above(max((leap.after - leap.before).norm_squared() for leap in timeline.leaps))
        return {"jump_tolerance": size} if size < min(scene.radii or [scene.radius]) else {}
    if fault.kind != "target-missed" or not (scene.labeled or len(ends) <= _MOST_ROBOTS):
        return {}
    targets = list(scene.targets)
    if not scene.labeled:
        from scipy.optimize import linear_sum_assignment

        costs = _squared_distances(ends, targets, frame_of(scene))
        targets = [targets[k] for k in linear_sum_assignment(costs)[1]]
    pairs = map(comparable, ends, targets)
    return {"goal_tolerance": _above(max((a - b).norm_squared() for a, b in pairs))}


def _squared_distances(ends: Sequence[Point], targets: Sequence[Point], frame: Frame) -> Array:
    """In floats, from each end to each target. Height counts where both have one."""

    def heights(points: Sequence[Point]) -> Array:
        return np.array([frame.length(p.z) if isinstance(p, Point3) else np.nan for p in points])

    across = np.nan_to_num(abs(frame.copies(ends)[:, None] - frame.copies(targets)), nan=1e100)
    found: Array = across**2 + np.nan_to_num(heights(ends)[:, None] - heights(targets)) ** 2
    return found


def _velocity_tolerance(filtered: Filtered) -> Real:
    """Floats give a first value, so that few rows of a long trace are looked at exactly."""
    enough = Real(0) if filtered.trace is None else _above(filtered.trace.sure_change() ** 2)
    for change in sudden_changes(filtered, enough):
        if change.square > (enough * change.scale) ** 2:
            # Dividing by the scale itself may be slow, so a rational just below it stands in.
            bits = 64
            while (box := change.scale.enclosure(bits)).width * 2**40 > box.low:
                bits *= 2
            least = change.scale if change.scale.is_rational() else Real(box.low)
            enough = _above(change.square / (least * least))
    return enough


def _above(square: Real) -> Real:
    """The root, rounded up to three digits."""
    root, digits = square.sqrt(), Context(prec=3, rounding=ROUND_CEILING, Emin=-(10**8))
    near = Decimal(root.decimal(3))
    return Real(near if root <= near else digits.next_plus(near))
