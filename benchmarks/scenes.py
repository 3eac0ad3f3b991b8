"""The scenes that several benchmarks share, and our side of each comparison."""

from __future__ import annotations

import random
from collections.abc import Callable

import shapely

import unitdisk
from kernel import Scene
from kernel.batch import counters

from .harness import Data, Timing, measure, warm_up


def movingai(data: Data, name: str, robots: int | None) -> Scene:
    path = data.find(f"{name}.scen")
    return unitdisk.load_scene(path, radius="1/3", robots=robots, labeled=False)


def discopygal(data: Data, name: str, labeled: bool = False) -> Scene:
    return unitdisk.load_scene(data.find(f"{name}.json"), labeled=labeled)


def yard(side: int) -> Scene:
    """side² tilted squares, about 20 apart, with no robots."""
    rng, blocks = random.Random(0), []
    for k in range(side * side):
        x, y = (20 * n + 10 + rng.randint(-3, 3) for n in divmod(k, side))
        a, b = rng.randint(2, 5), rng.randint(1, 4)
        blocks.append([(x + a, y + b), (x - b, y + a), (x - a, y - b), (x + b, y - a)])
    return Scene([], [], obstacles=blocks)


def scattered(workspace: Scene, free: shapely.Geometry, robots: int) -> Scene:
    """Seeded starts and targets with whole coordinates in `free`, at least 3 radii apart."""
    rng, places = random.Random(0), []
    left, bottom, right, top = map(int, free.bounds)
    square = 9 * float(workspace.radius) ** 2
    while len(places) < 2 * robots:
        x, y = rng.randint(left, right), rng.randint(bottom, top)
        if shapely.contains_xy(free, x, y) and all(
            (x - a) ** 2 + (y - b) ** 2 >= square for a, b in places
        ):
            places.append((x, y))
    return workspace.replace(starts=places[:robots], targets=places[robots:])


def plan_and_certify(prepare: Callable[[], Scene]) -> Timing:
    """Its value is the lower bound, and the share of batched tests that needed exact numbers."""

    def work(scene: Scene) -> tuple[float | None, float]:
        counters.clear()
        outcome = unitdisk.plan(scene)
        assert outcome, outcome.reason
        return outcome.lower_bound, counters["exact"] / max(1, counters["asked"])

    warm_up()
    return measure(work, prepare)
