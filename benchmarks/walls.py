"""Labeled robots docked along shelves, by revolving areas, beside the search alone."""

from __future__ import annotations

import random
import time

import planner
import unitdisk
from kernel import Scene

from .harness import Data, Rows, duration, isolated, measure, warm_up


def rows(_: Data) -> Rows:
    warm_up()
    for robots in (100, 500):
        scene = _shelves(robots)
        timing = measure(_planned, lambda scene=scene: scene)
        yield {
            "robots": robots,
            "walls": len(scene.walls),
            "time": timing,
            "memory": f"{timing.megabytes:.0f} MB",
            "travel / lower bound": f"{timing.value:.3f}",
            "the search alone": isolated(lambda scene=scene: _searched(scene)),
        }


def _planned(scene: Scene) -> float:
    outcome = unitdisk.plan(scene, time_limit=0)
    assert outcome.covered_by == "revolving-areas" and outcome.travel and outcome.lower_bound
    return outcome.travel / outcome.lower_bound


def _searched(scene: Scene) -> str:
    start = time.perf_counter()
    found = any(unitdisk.certify(scene, x.plan) for x in planner.attempts(scene, 30))
    return duration(time.perf_counter() - start) if found else "no plan in 30 s"


def _shelves(robots: int) -> Scene:
    """Aisles 6 wide between shelves 40 long. Every position touches a shelf."""
    columns = 2 if robots <= 100 else 5
    lines = -(-2 * robots // (20 * columns))
    shelves, docks = [], []
    for x in range(5, 45 * columns, 45):
        for y in range(5, 8 * lines + 5, 8):
            shelves.append([(x, y), (x + 40, y), (x + 40, y + 2), (x, y + 2)])
            docks += [
                (x + 4 * k + shift, y + dy) for k in range(10) for shift, dy in ((1, -1), (3, 3))
            ]
    random.Random(0).shuffle(docks)
    right, top = 45 * columns + 5, 8 * lines + 5
    room = [(0, 0), (right, 0), (right, top), (0, top)]
    return Scene(docks[:robots], docks[robots : 2 * robots], 1, True, room, shelves)
