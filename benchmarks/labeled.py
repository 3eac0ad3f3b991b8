"""Labeled robots, beside 10 seeds of OMPL's RRTConnect at 10 s each, certified by us."""

from __future__ import annotations

import statistics
from functools import partial

import unitdisk

from .harness import Data, Rows, duration, isolated
from .peers.rrt import rrt_connect
from .scenes import discopygal, plan_and_certify

_SEEDS, _LIMIT = range(1, 11), 10.0


def rows(data: Data) -> Rows:
    for name in ("test_four_robots", "test_six_robots", "triangles_20"):
        prepare = partial(discopygal, data, name, labeled=True)
        scene = prepare()
        runs = [isolated(partial(rrt_connect, scene, seed, _LIMIT)) for seed in _SEEDS]
        plans = [waypoints for _, waypoints in runs if waypoints is not None]
        verdicts = [unitdisk.certify(scene, waypoints) for waypoints in plans]
        assert all(v or v.violation.kind != "target-missed" for v in verdicts)
        yield {
            "scene": name,
            "robots": len(scene.starts),
            "unitdisk": plan_and_certify(prepare),
            "RRTConnect": duration(statistics.median(seconds for seconds, _ in runs)),
            "solved": f"{len(plans)} of {len(runs)}",
            "valid": f"{sum(map(bool, verdicts))} of {len(plans)}",
        }
