"""24 robots of three sizes and speeds among three walkers on ROS maps, beside the lower bound."""

from __future__ import annotations

import itertools
import random
import time
from collections.abc import Iterator

import shapely

import unitdisk
from kernel import MovingDisk, Point, Scene

from .harness import Data, Rows, duration
from .peers.regions import largest_part

# The radius, the speed and the acceleration of each kind. The largest is the slowest.
KINDS = (("0.15", "1.5", "1"), ("0.22", "1", "0.7"), ("0.35", "0.6", "0.4"))
ROBOTS, WALKERS, WALKER_RADIUS, WALKER_SPEED = 24, 3, "0.3", 1.2


def rows(data: Data) -> Rows:
    """Each scene is planned once, after a first plan that loads the compiled code."""
    unitdisk.plan(Scene([(0, 0)], [(9, 0)], speeds=[2]), minimize="makespan")
    for name, seed in itertools.product(("depot", "building_31"), range(3)):
        limited = mixed_fleet(data, name, seed)
        for scene in (limited.replace(accelerations=None), limited):
            start = time.perf_counter()
            outcome = unitdisk.plan(scene, minimize="makespan", time_limit=10)
            seconds = time.perf_counter() - start
            assert outcome, outcome.reason
            ours, bound = outcome.makespan, outcome.makespan_lower_bound
            yield {
                "map": f"{name}, seed {seed}" + ", with accelerations" * (scene is limited),
                "makespan": f"{ours:.1f}",
                "lower bound": f"{bound:.1f}",
                "ratio": f"{ours / bound:.3f}",
                "time": duration(seconds),
            }


def mixed_fleet(data: Data, name: str, seed: int) -> Scene:
    """Seeded places at least 1 apart, in the largest part of the floor that all kinds can use."""
    table = data.find(f"{name}-robots.csv")
    floor = unitdisk.load_scene(data.find(f"{name}.yaml"), positions=table, radius="0.4")
    floor = floor.replace(starts=[], targets=[])
    free, rng = largest_part(unitdisk.free_space(floor).to_shapely("0.01")), random.Random(seed)
    places = _places(free, rng)
    starts, targets = (list(itertools.islice(places, ROBOTS)) for _ in range(2))
    # A walker that crossed a target would hold its robot up, whatever the plan.
    paths = free - shapely.MultiPoint(targets).buffer(0.7)
    walkers = [_walker(paths, places) for _ in range(WALKERS)]
    radii, speeds, accelerations = zip(*(KINDS[k % 3] for k in range(ROBOTS)), strict=True)
    return floor.replace(
        starts=starts,
        targets=targets,
        labeled=True,
        radii=radii,
        speeds=speeds,
        accelerations=accelerations,
        obstacles=[*floor.obstacles, *walkers],
    )


def _places(free: shapely.Polygon, rng: random.Random) -> Iterator[tuple[float, float]]:
    found, (left, bottom, right, top) = list[complex](), free.bounds
    while True:
        x, y = round(rng.uniform(left, right), 2), round(rng.uniform(bottom, top), 2)
        if shapely.contains_xy(free, x, y) and all(abs(complex(x, y) - z) >= 1 for z in found):
            found.append(complex(x, y))
            yield x, y


def _walker(free: shapely.Polygon, places: Iterator[tuple[float, float]]) -> MovingDisk:
    """After two seconds it paces for a minute or so, along a clear line that is 6 or more long."""
    ends = [next(places)]
    for there in places:
        lines = (shapely.LineString([here, there]) for here in ends)
        if line := next((x for x in lines if x.length >= 6 and free.contains(x)), None):
            break
        ends.append(there)
    lasts = round(line.length / WALKER_SPEED, 2)
    stops = [(round(2 + k * lasts, 2), *line.coords[k % 2]) for k in range(2 + int(60 / lasts))]
    return MovingDisk(Point(*line.coords[0]), WALKER_RADIUS, stops)
