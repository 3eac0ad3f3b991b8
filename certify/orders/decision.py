"""Decides an order. All that a "valid" rests on is here, in `clocks` and in `places`."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from unitdisk._kernel import Order, Point, Ring, Scene, Segment, Wall

from ..exact.decision import Buried
from ..exact.limits import Miss
from .clocks import Clocks
from .places import Places


class OffStart(NamedTuple):
    """A path does not begin on its robot's start."""

    robot: int


class Deadlock(NamedTuple):
    """Each of `robots` waits for the next, and the last for the first."""

    robots: list[int]


class Collision(NamedTuple):
    """Two steps can be under way at once, with their robots anywhere on these shapes."""

    steps: tuple[int, int]
    shapes: tuple[Point | Segment, Point | Segment]


class Scrape(NamedTuple):
    """A step, which covers `shape`, comes too near a wall."""

    step: int
    shape: Point | Segment
    wall: Wall


Fault: TypeAlias = OffStart | Deadlock | Collision | Buried | Scrape | Miss


def faults(scene: Scene, order: Order, clocks: Clocks, places: Places) -> Iterator[Fault]:
    """The faults of an order, in the order of their kinds. A valid order has none."""
    stuck: list[Fault] = [OffStart(k) for k, x in enumerate(order.paths) if x[0] != scene.starts[k]]
    if stuck := stuck or [Deadlock(robots) for robots in clocks.deadlocks()]:
        # Such an order cannot be run to its end, so the other kinds are not defined.
        yield from stuck
        return
    yield from collisions(clocks, places)
    yield from buried_starts(scene, places)
    yield from scrapes(scene, places)
    yield from missed_targets(scene, order)


def collisions(clocks: Clocks, places: Places) -> Iterator[Collision]:
    """The steps of two robots that can be under way at once, on shapes that are too near.

    Let step t lead to point n of its path, and let the waits force that robot to have finished f
    legs before step s begins. During s, if f > n, it has left step t for good. If f = n, it can
    still stand on point n. If f < n, it can be anywhere on the leg as well. The same holds with s
    and t exchanged, and nothing else keeps the two apart: do only what the two steps force, and
    pause everyone else.
    """
    robot, point = clocks.robot, clocks.point
    for s, t in places.step_pairs():
        kept = (robot[s] != robot[t]) & (clocks.forced(s, t) <= point[t])
        s, t = s[kept], t[kept]
        kept = clocks.forced(t, s) <= point[s]
        s, t = s[kept], t[kept]
        p = np.where(clocks.forced(t, s) < point[s], places.whole[s], places.end[s])
        q = np.where(clocks.forced(s, t) < point[t], places.whole[t], places.end[t])
        for k in np.flatnonzero(places.overlap(p, q)):
            yield Collision((int(s[k]), int(t[k])), (places.shapes[p[k]], places.shapes[q[k]]))


def buried_starts(scene: Scene, places: Places) -> Iterator[Buried]:
    """A path is connected, so to get inside a polygon later, a robot must overlap an edge."""
    for robot, k in places.enclosures():
        ring, wrong_side = (scene.boundary, -1) if k is None else (scene.obstacles[k], 1)
        assert isinstance(ring, Ring)
        if ring.locate(scene.starts[robot]) == wrong_side:
            yield Buried(robot, k)


def scrapes(scene: Scene, places: Places) -> Iterator[Scrape]:
    """With no deadlock every step is taken, so the waits play no part."""
    steps: dict[int, list[int]] = {}
    for step, place in enumerate(places.whole.tolist()):
        steps.setdefault(place, []).append(step)
    for place, k in places.wall_overlaps():
        for step in steps.get(place, ()):
            yield Scrape(step, places.shapes[place], scene.walls[k])


def missed_targets(scene: Scene, order: Order) -> Iterator[Miss]:
    ends = [path[-1] for path in order.paths]
    if scene.labeled:
        yield from (Miss(k, [x]) for k, x in enumerate(scene.targets) if ends[k] != x)
        return
    free, astray = sorted(scene.targets, key=tuple), []
    for robot, end in enumerate(ends):
        k = bisect_left(free, tuple(end), key=tuple)
        if free[k : k + 1] == [end]:
            del free[k]
        else:
            astray.append(robot)
    yield from (Miss(robot, free) for robot in astray)
