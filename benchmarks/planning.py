"""Planning on maps with thousands of corners, within a time limit, and for crowds."""

from __future__ import annotations

import json
import math
import tempfile
from functools import partial
from pathlib import Path

import unitdisk
from unitdisk.formats import write_scene

from .harness import Data, Rows, Timing, measure, ratio, warm_up
from .peers.release import beside_release
from .scenes import movingai


def rows(data: Data) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scene.json")
        robots = data.find("building_31-robots.csv")
        building = unitdisk.load_scene(
            data.find("building_31.yaml"), positions=robots, radius="0.22"
        )
        warehouse = movingai(data, "warehouse-20-40-10-2-2-seed1", None)
        for name, scene in (("warehouse-20-40-10-2-2", warehouse), ("building_31", building)):
            write_scene(scene, path)
            yield _row(f"plan {name}", *beside_release(f"assert unitdisk.plan({str(path)!r})"))
        warm_up()
        berlin = data.find("Berlin_1_256-random-1.scen")
        load = partial(unitdisk.load_scene, berlin, radius="1/3", labeled=True)
        for limit in (1, 5):
            timing = measure(partial(_status, time_limit=limit), load)
            yield _row(f"plan Berlin_1_256, labeled, limit {limit} s: {timing.value}", timing)
        for count in (25_000, 100_000):
            _write_crowd(path, count)
            yield _row(f"check {count:,} robots", measure(lambda _: unitdisk.check(path).rho))
        for count in (5_000, 20_000):
            _write_crowd(path, count)
            timing = measure(_status, lambda: path)
            yield _row(f"plan {count:,} robots: {timing.value}", timing)


def _status(scene: unitdisk.Scene | Path, time_limit: float = 0) -> str:
    return unitdisk.plan(scene, time_limit=time_limit).status


def _row(work: str, now: Timing, then: Timing | None = None) -> dict[str, object]:
    return {
        "work": work,
        "unitdisk": now,
        "memory": f"{now.megabytes:.0f} MB",
        "release": then or "",
        "release / now": ratio(then.seconds, now.seconds) if then else "",
    }


def _write_crowd(path: Path, count: int) -> None:
    """A square lattice, on which each target is 10 radii from the nearest starts."""
    cells = [divmod(k, math.isqrt(count)) for k in range(count)]
    starts, targets = ([[20 * x + shift, 20 * y] for y, x in cells] for shift in (0, 10))
    scene = {"format": "unitdisk-scene/1", "radius": 1, "starts": starts, "targets": targets}
    path.write_text(json.dumps(scene))
