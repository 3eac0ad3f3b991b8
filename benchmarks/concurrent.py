"""The makespan with `--concurrent`, beside one robot at a time. The radius is 1/3."""

from __future__ import annotations

import unitdisk

from .harness import Data, Rows, ratio
from .scenes import movingai


def rows(data: Data) -> Rows:
    for name, robots in (
        ("random-32-32-10-random-1", 200),
        ("room-32-32-4-random-1", 200),
        ("den312d-random-1", 500),
    ):
        scene = movingai(data, name, robots)
        alone, together = unitdisk.plan(scene), unitdisk.plan(scene, concurrent=True)
        assert alone.travel == together.travel
        yield {
            "scene": name,
            "robots": robots,
            "one at a time": f"{alone.makespan:.1f}",
            "concurrent": f"{together.makespan:.1f}",
            "cut": ratio(alone.makespan, together.makespan),
        }
