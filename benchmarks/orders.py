"""Orders of our fleets and of other planners' logs: their size, their cost, and random runs."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numba

import unitdisk
from certify import certify_order
from tests.simulator import least_gap

from .harness import Data, Rows, duration

# Simulated runs for up to 100 robots, and for more, where one run may take a second.
RUNS, RUNS_OF_A_CROWD = 1000, 10
# A name, the map, the log, and a radius that leaves it a delay.
LOGS = (
    ("LaCAM, random-32-32-10", "random-32-32-10.map", "lacam/result.txt", "1/3"),
    ("AA-SIPP, room-32-32-4", "room32_m30_r0.4/map.xml", "room32_m30_r0.4/task_log.xml", "0.4"),
    (
        "AA-SIPP, random-32-32",
        "random32_m40_r0.5/map.xml",
        "random32_m40_r0.5/task_log.xml",
        "0.45",
    ),
    ("AA-SIPP, den312d", "den312d_m50_r0.5/map.xml", "den312d_m50_r0.5/task_log.xml", "0.45"),
    ("AA-SIPP, den312d", "den312d_m400_r0.33/map.xml", "den312d_m400_r0.33/task_log.xml", "0.3"),
)
# A scenario, the number of robots, and whether they are labeled.
FLEETS = (
    ("random-32-32-10-random-1", 100, True),
    ("den520d-random-1", 1000, False),
)


def rows(data: Data) -> Rows:
    """The order's time includes the plan's verdict, its safe delay, and the order's verdict."""
    accelerate = cache(numba.njit)
    for number, (name, scene, plan) in enumerate(_plans(data)):
        if number == 0:
            unitdisk.order(scene, plan)  # loads the compiled code
        delay, delay_time = _timed(unitdisk.largest_safe_delay, scene, plan)
        order, order_time = _timed(unitdisk.order, scene, plan)
        verdict, verdict_time = _timed(certify_order, scene, order)
        assert verdict
        radii = [float(scene.radius)] * len(scene.starts)
        runs = RUNS if len(radii) <= 100 else RUNS_OF_A_CROWD
        yield {
            "plan": name,
            "robots": len(scene.starts),
            "radius": scene.radius,
            "safe delay": f"{float(delay):.2g}",
            "moves": f"{len(plan.moves):,}",
            "legs": f"{sum(len(path) - 1 for path in order.paths):,}",
            "waits": f"{len(order.waits):,}",
            "safe delay's time": delay_time,
            "order's time": order_time,
            "verdict's time": verdict_time,
            "runs": f"{runs:,}",
            "least gap": f"{least_gap(order, radii, runs, 0, accelerate):.2g}",
        }


def _plans(data: Data) -> Iterator[tuple[str, unitdisk.Scene, unitdisk.Plan]]:
    for name, map_file, log, radius in LOGS:
        yield name, *unitdisk.load(data.find(map_file), data.find(log), radius=radius)
    for name, robots, labeled in FLEETS:
        path = data.find(f"{name}.scen")
        scene = unitdisk.load_scene(path, robots=robots, radius="1/3", labeled=labeled)
        plan = unitdisk.plan(scene, minimize="makespan", delay="1/2", time_limit=25).plan
        assert plan is not None
        yield f"ours, {name.rsplit('-', 2)[0]}" + ", unlabeled" * (not labeled), scene, plan


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, str]:
    """The result and its processor time."""
    start = time.process_time()
    return function(*arguments), duration(time.process_time() - start)
