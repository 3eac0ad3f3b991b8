"""100 unlabeled robots of radius 1/3, beside our planner made to start each round afresh."""

from __future__ import annotations

from functools import partial

from .harness import Data, Rows, measure, ratio
from .peers.afresh import plan_afresh
from .scenes import movingai, plan_and_certify


def rows(data: Data) -> Rows:
    for name in ("random-32-32-10-random-1", "room-32-32-4-random-1", "maze-32-32-2-even-1"):
        prepare = partial(movingai, data, name, 100)
        ours, afresh = plan_and_certify(prepare), measure(plan_afresh, prepare)
        yield {
            "scene": name,
            "unitdisk": ours,
            "afresh": afresh,
            "afresh / ours": ratio(afresh.seconds, ours.seconds),
        }
