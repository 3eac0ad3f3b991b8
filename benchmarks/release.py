"""Version 1 plans, read and certified, beside the first release."""

from __future__ import annotations

import tempfile
from pathlib import Path

import unitdisk

from .harness import Data, Rows, ratio
from .peers.release import RELEASE, beside_release
from .scenes import movingai


def rows(data: Data) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        log = data.find("den312d_m400_r0.33/task_log.xml")
        pairs = {
            "LaCAM3's, maze-32-32-2, 333 robots": (
                [data.find("maze-32-32-2.map"), data.find("maze-32-32-2_333.txt")],
                "sqrt(2)/4",
            ),
            "AA-SIPP(m)'s, den312d, 400 robots": ([log.with_name("map.xml"), log], None),
        }
        for name, count, labeled in (("400 unlabeled", 400, False), ("60 labeled", 60, True)):
            scene = movingai(data, "random-32-32-10-random-1", count)
            scene = scene.replace(labeled=True, radius="1/4") if labeled else scene
            paths = [Path(folder, f"{kind}-{count}.json") for kind in ("scene", "plan")]
            unitdisk.write_scene(scene, paths[0])
            unitdisk.write_plan(unitdisk.plan(scene).plan, paths[1])
            pairs[f"ours, random-32-32-10, {name}"] = paths, None
        for name, (paths, radius) in pairs.items():
            given = f"*{[str(path.resolve()) for path in paths]}, radius={radius!r}"
            row: dict[str, object] = {"plan": name}
            for what, work, setup in (
                ("from files", f"unitdisk.certify({given})", ""),
                ("verdict alone", "unitdisk.certify(*pair)", f"pair = unitdisk.load({given})"),
            ):
                now, then = beside_release(work, setup)
                row |= {what: now, f"{what}, {RELEASE} / ours": ratio(then.seconds, now.seconds)}
            yield row
