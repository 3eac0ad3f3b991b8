"""Finds, in one batch of proven float bounds, which members of a yield its leader comes near."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..model.phases import Group
from .chords import Outlines
from .floats import Frame, ShapeArray


def narrow(groups: Sequence[Group], frame: Frame) -> None:
    """Narrows `near`, `nearest` and `depth_bound`. The frame's unit must be the radius."""
    if not groups:
        return
    legs = [leg for g in groups for leg in g.legs]
    members = [(g, robot) for g in groups for robot in g.members]
    rests = ShapeArray([g.members[robot] for g, robot in members], frame)
    paths = Outlines([leg.shape for leg in legs], frame)
    pairs, first_member, first_leg = [np.zeros((2, 0), dtype=int)], 0, 0
    for g in groups:
        grid = np.indices((len(g.members), len(g.legs))).reshape(2, -1)
        pairs.append(grid + np.array([[first_member], [first_leg]]))
        first_member, first_leg = first_member + len(g.members), first_leg + len(g.legs)
        g.nearest = []
    for leg in legs:
        leg.near = []
    i, j = np.concatenate(pairs, axis=1)
    low, high = paths.bounds(j, rests, i, lambda best, _: best)
    # A diameter is within 2^-69 of 2, far less than the slack in `low`. The 2^-50 covers that and
    # two roundings where `low` is cut off at 0.
    near = np.flatnonzero(low <= 2)
    best, depth = dict.fromkeys(groups, np.inf), dict.fromkeys(groups, 0.0)
    for k in near[np.argsort(low[near], kind="stable")].tolist():
        (g, robot), leg = members[i[k]], legs[j[k]]
        leg.near.append(robot)
        depth[g] = max(depth[g], min(2.0, 2 - float(low[k])) + 2.0**-50)
        if low[k] <= best[g]:
            g.nearest.append((robot, leg))
            best[g] = min(best[g], high[k])
    for g in groups:
        g.depth_bound = Fraction(depth[g]) / frame.scale
