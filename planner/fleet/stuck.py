"""The words for a fleet that found no plan: which robots are stuck, and where."""

from __future__ import annotations

import numpy as np

from unitdisk._kernel import Point, Scene

from .lns import Fleet
from .traffic import VERTEX

# The most robots that are named, and the most for which a way is sought once more.
_MOST_NAMED, _MOST_TRIED = 3, 8


def stuck_robots(scene: Scene, fleet: Fleet) -> str:
    """Names robots that have no way among the others' paths, or none if time just ran short.

    The place is where the search for a way came nearest to the target.
    """
    missing, named = np.flatnonzero(np.isinf(fleet.arrivals)).tolist(), list[str]()
    for robot in missing[:_MOST_TRIED]:
        goal = fleet.goals[robot]
        if len(named) < _MOST_NAMED and (way := fleet.send(robot, goal)) is not None:
            last = (way if len(way) else fleet.paths[robot])[-1, VERTEX]
            here, there = (fleet.network.exact(int(v)) for v in (last, fleet.network.targets[goal]))
            words = f"is stuck at {_place(here)} on its way to {_place(there)}"
            if here == there:
                words = f"cannot stay on its target at {_place(here)}, where others must pass"
            named.append(f"{scene.name_of(robot)} {words}")
    if named and (others := np.isinf(fleet.arrivals).sum() - len(named)):
        named.append(f"and no way was found for {others:,} more")
    return "in the fleet planner's last attempt, " + "; ".join(named) if named else ""


def _place(point: Point) -> str:
    return f"({point.x.decimal()}, {point.y.decimal()})"
