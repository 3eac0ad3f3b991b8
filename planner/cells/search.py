"""Shares the time between the groups of robots that may jam."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count

import numpy as np
import shapely

from unitdisk._kernel import Plan, Proof, Scene, UndecidedError
from unitdisk._kernel.runtime.limits import steps_taken

from ..tight.search import relaxed_plan
from .cover import Space
from .groups import Group, groups
from .refine import refine
from .walls import Walls

# A window holds the scene and a rim, in radii, unless that has too many walls or reaches too far.
MAX_WALLS, MAX_REACH, _RIM = 2_000, 2_000, 6
# A new group is taken up when those under way have each had so many steps.
_HEAD_START = 20_000

Candidates = Iterator[Plan | Proof | None]


def candidates(scene: Scene) -> Candidates:
    """Proofs and plans that nobody has certified, with None after each small piece of work.

    The group that has had the fewest steps goes next, but a group of all the robots counts only a
    part of its steps. It must run inside a `Limit`, which counts them.
    """
    walls = Walls(scene)
    if not np.isfinite([*walls.boxes.ravel(), *walls.starts, *walls.targets]).all():
        return
    spaces: dict[tuple[int, int, int, int], Space] = {}
    order = count()
    queue: list[tuple[float, int, float, Candidates]] = []

    def search(robots: Group, place: complex) -> Candidates:
        with suppress(UndecidedError, shapely.errors.GEOSException):
            if (box := _window(walls, place)) not in spaces:
                spaces[box] = Space(walls, box)
            yield from _with_plans(spaces[box], robots)

    def admit() -> Candidates:
        for found in groups(walls):
            if found is not None:
                weight = 0.1 if len(found[0]) == len(scene.starts) else 1
                heapq.heappush(queue, (0, next(order), weight, search(*found)))
            yield None

    heapq.heappush(queue, (_HEAD_START, next(order), 1, admit()))
    while queue:
        spent, number, weight, work = heapq.heappop(queue)
        before = steps_taken()
        with suppress(StopIteration):
            found = next(work)
            spent += weight * (1 + steps_taken() - before)
            heapq.heappush(queue, (spent, number, weight, work))
            yield found


def _with_plans(space: Space, robots: Group) -> Candidates:
    """Tries to push false walks clear, for at most a fifth of the steps."""
    credit, search = 0, refine(space, robots)
    while True:
        before = steps_taken()
        try:
            found = next(search)
        except StopIteration:
            return
        credit += steps_taken() - before
        if not isinstance(found, np.ndarray):
            yield found
        elif credit >= 0:
            before = steps_taken()
            plan = relaxed_plan(space.walls.scene, space.walls.frame, found)
            credit -= 4 * (steps_taken() - before)
            yield plan


def _window(walls: Walls, place: complex) -> tuple[int, int, int, int]:
    """The box in which cells are laid. Places that are near each other get the same one."""
    places = np.concatenate([walls.starts, walls.targets])
    low, high = np.concatenate([walls.boxes, [[places.real, places.imag]] * 2], axis=2)
    bounds = low.min(axis=1) - _RIM * walls.radius, high.max(axis=1) + _RIM * walls.radius
    xy, reach = np.array([place.real, place.imag]), MAX_REACH * walls.radius
    while True:
        middle = np.round(xy / reach * 2) * reach / 2
        corners = np.maximum(bounds[0], middle - reach), np.minimum(bounds[1], middle + reach)
        left, bottom, right, top = (math.floor(x) for x in np.concatenate(corners))
        walls_in = len(walls.near(shapely.box(left, bottom, right, top)))
        if walls_in <= MAX_WALLS or reach < 16 * walls.radius:
            return left, bottom, right, top
        reach /= 2
