"""The searches for plans in tight rooms. None of their plans is certified."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from random import Random

from unitdisk._kernel import Plan, Scene
from unitdisk._kernel.filters.batch import Frame
from unitdisk._kernel.runtime.arrays import Array

from .finish import finished
from .pushing import Room
from .trees import Search

# The side of the squares and the greed of successive searches. Each gets more pulls than the last.
_SETTINGS = ((1.5, 1.0), (1.0, 0.2), (2.0, 0.0), (0.7, 2.0), (1.2, 0.0), (0.4, 0.5))
_PULLS, _MOST_BATCHES = 200, 150


def pushed_plans(scene: Scene) -> Iterator[Plan | None]:
    """Searches without end, and yields None after each batch of pulls that finds nothing."""
    room, random = Room(scene), Random(0)
    for number in count():
        search = Search(room, *_SETTINGS[number % len(_SETTINGS)], random)
        for _ in range(min(3 * (1 + number), _MOST_BATCHES)):
            if (walk := search.grow(_PULLS)) is not None:
                yield finished(room, walk)
                break
            yield None


def relaxed_plan(scene: Scene, frame: Frame, walk: Array) -> Plan | None:
    """A plan near a walk that may overlap a little, if a short search finds one.

    `walk` has a row of centres in `frame` for each step, from the starts to the targets.
    """
    room = Room(scene)
    walk = room.starts[0] + (walk - frame.point(scene.starts[0])) / frame.length(scene.radius)
    search = Search(room, *_SETTINGS[1], Random(len(walk)))
    found = search.follow(walk)
    if found is None:
        found = search.grow(_PULLS)
    return None if found is None else finished(room, found)
