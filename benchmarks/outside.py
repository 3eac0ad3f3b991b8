"""How many DiscoPygal scenes with equal radii end in a certified plan or proof."""

from __future__ import annotations

import time
from collections import Counter

import unitdisk

from .harness import Data, Rows, duration, warm_up


def rows(data: Data) -> Rows:
    warm_up()
    for labeled in (False, True):
        ends, slowest, left = Counter(), 0.0, []
        for path in sorted(data.find("triangles_20.json").parent.glob("*.json")):
            try:
                scene = unitdisk.load_scene(path, labeled=labeled)
            except unitdisk.InputError:
                continue
            start = time.perf_counter()
            outcome = unitdisk.plan(scene)
            ends[outcome.status, outcome.guaranteed and bool(outcome)] += 1
            slowest = max(slowest, 0 if outcome.guaranteed else time.perf_counter() - start)
            left += [path.stem] * (outcome.status == "gave-up")
        yield {
            "robots": "labeled" if labeled else "unlabeled",
            "scenes": ends.total(),
            "guaranteed plans": ends["planned", True],
            "other plans": ends["planned", False],
            "slowest of those": duration(slowest),
            "proofs": ends["unsolvable", False],
            "given up": ", ".join(left) or "none",
        }
