"""What `plan --delay` costs in makespan, beside the same labeled fleet with no delay."""

from __future__ import annotations

import time

import unitdisk

from .harness import Data, Rows, duration
from .scenes import movingai


def rows(data: Data) -> Rows:
    robots = data.find("depot-robots.csv")
    depot = unitdisk.load_scene(data.find("depot.yaml"), positions=robots, radius="0.22")
    grid = movingai(data, "random-32-32-10-random-1", 100)
    for name, given, delay, mark in (
        ("depot", depot, "0.5", 15),
        ("random-32-32-10", grid, "1", 40),
    ):
        scene = given.replace(labeled=True)
        punctual = unitdisk.plan(scene, minimize="makespan")
        start = time.perf_counter()
        late = unitdisk.plan(scene, minimize="makespan", delay=delay)
        seconds = time.perf_counter() - start
        assert punctual.makespan and late.makespan, punctual.reason or late.reason
        assert punctual.flowtime and late.flowtime
        yield {
            "scene": name,
            "robots": len(scene.starts),
            "delay": delay,
            "makespan with none": f"{punctual.makespan:.1f}",
            "makespan": f"{late.makespan:.1f}",
            "cost": f"{late.makespan / punctual.makespan - 1:.1%}",
            "mark": f"{mark}%",
            "cost in flowtime": f"{late.flowtime / punctual.flowtime - 1:.1%}",
            "time": duration(seconds),
        }
