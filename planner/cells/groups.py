"""The few robots that may jam in a large scene, likeliest first."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.limits import check_time

from . import MAX_GROUP
from .walls import Walls

# How crowded a robot is, is judged on a grid of places within three radii of it.
_GRID = np.add.outer(np.linspace(-3, 3, 13), 1j * np.linspace(-3, 3, 13)).ravel()
_AROUND = _GRID[abs(_GRID) <= 3]
# Only the most crowded places are tried, with their nearest neighbours and one robot from afar.
_MOST_PLACES, _MOST_TRAVELLERS = 40, 100

Group = tuple[int, ...]


def groups(walls: Walls) -> Iterator[tuple[Group, complex] | None]:
    """Each group with the place at which it may jam. None comes between the steps of the work."""
    count, seen = len(walls.starts), set[Group]()
    if count <= MAX_GROUP:
        seen.add(everyone := tuple(range(count)))
        yield everyone, walls.starts[0]
    ends = [walls.starts, walls.targets] if walls.scene.labeled else [walls.starts]
    ranked = []
    for side, places in enumerate(ends):
        for robot in range(count):
            ranked.append((_room(walls, places, robot), side, robot))
            yield None
    crowded = [(ends[side], robot) for _, side, robot in sorted(ranked)[:_MOST_PLACES]]
    for wave in range(_MOST_PLACES):
        # The wider searches about the most crowded places come before the last narrow ones.
        found = [_neighbours(*x) for x in crowded[wave : wave + 1]]
        found += [_with_traveller(walls, *x) for x in crowded[wave // 4 :][: wave % 4 == 1]]
        for robots, place in chain(*found):
            if len(robots) > 1 and (group := tuple(sorted(robots))) not in seen:
                seen.add(group)
                yield group, place


def _room(walls: Walls, places: Array, robot: int) -> int:
    """How many of the places around a robot are free."""
    check_time(30 + len(places) // 100)
    around = places[robot] + walls.radius * _AROUND
    others = np.delete(places, robot)
    others = others[abs(others - places[robot]) < 5 * walls.radius]
    free = (abs(around[:, None] - others) >= 2 * walls.radius).all(axis=1)
    return int(walls.clear(around[free]).sum())


def _nearest(places: Array, robot: int) -> list[int]:
    order = np.argsort(abs(places - places[robot]), kind="stable")
    return [int(k) for k in order[: MAX_GROUP - 1]]


def _neighbours(places: Array, robot: int) -> Iterator[tuple[set[int], complex]]:
    nearest = _nearest(places, robot)
    for size in range(2, len(nearest) + 1):
        yield set(nearest[:size]), places[robot]


def _with_traveller(walls: Walls, places: Array, robot: int) -> Iterator[tuple[set[int], complex]]:
    """A robot and those packed against it, with each robot that may have to pass them."""
    here, nearest = places[robot], _nearest(places, robot)
    packed = {robot}
    for k in nearest[:-1]:
        if abs(places[list(packed)] - places[k]).min() < 3 * walls.radius:
            packed.add(k)
    detours = abs(walls.starts - here)
    if walls.scene.labeled:
        detours += abs(walls.targets - here) - abs(walls.targets - walls.starts)
    for k in np.argsort(detours, kind="stable")[:_MOST_TRAVELLERS].tolist():
        yield packed | {k}, here
