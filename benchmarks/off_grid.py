"""`--minimize makespan` for labeled robots off the grid, beside the release's `--concurrent`."""

from __future__ import annotations

import tempfile
from pathlib import Path

import unitdisk

from .harness import Data, Rows, measure, ratio
from .peers.release import printed_by_release
from .scenes import discopygal, movingai


def rows(data: Data) -> Rows:
    robots = data.find("depot-robots.csv")
    scenes = {
        "random-32-32-10, turned": movingai(data, "random-32-32-10-random-1", 100).transformed(
            "3/5", "4/5"
        ),
        "depot": unitdisk.load_scene(data.find("depot.yaml"), positions=robots, radius="0.22"),
        "triangles_100": discopygal(data, "triangles_100"),
    }
    for name, scene in scenes.items():
        with tempfile.TemporaryDirectory() as folder:
            unitdisk.write_scene(scene.replace(labeled=True), path := Path(folder, "scene.json"))
            now = measure(_soonest, lambda path=path: path, lambda path=path: _soonest(path))
            call = f"unitdisk.plan({str(path)!r}, concurrent=True, time_limit=120)"
            then = printed_by_release(f"import unitdisk; print({call}.makespan or 'nan')")
        yield {
            "scene": name,
            "robots": len(scene.starts),
            "makespan": f"{now.value[0]:.1f}",
            "lower bound": f"{now.value[1]:.1f}",
            "time": now,
            "release": f"{float(then):.1f}",
            "release / now": ratio(float(then), now.value[0]),
        }


def _soonest(path: Path) -> tuple[float | None, float | None]:
    outcome = unitdisk.plan(path, minimize="makespan")
    return outcome.makespan, outcome.makespan_lower_bound
