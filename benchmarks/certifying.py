"""Certifying alone, beside a NumPy check at 100 samples a move."""

from __future__ import annotations

import pickle
from functools import partial

import unitdisk

from .harness import Data, Rows, measure, ratio, warm_up
from .peers.sampling import sampled_check
from .scenes import movingai


def rows(data: Data) -> Rows:
    warm_up()
    scene = movingai(data, "random-32-32-10-random-1", 400)
    log = data.find("lacam/result.txt")
    lacam = unitdisk.load(log.with_name("random-32-32-10.map"), log, radius="sqrt(2)/4")
    for name, pair in (
        ("ours, for 400 robots", (scene, unitdisk.plan(scene).plan)),
        ("LaCAM's, at radius √2/4", lacam),
    ):
        prepare = partial(pickle.loads, pickle.dumps(pair))
        ours = measure(lambda pair: bool(unitdisk.certify(*pair)), prepare)
        peer = measure(lambda pair: sampled_check(*pair), prepare)
        assert ours.value and peer.value
        yield {
            "plan": name,
            "moves": len(pair[1].moves),
            "unitdisk": ours,
            "sampling": peer,
            "sampling / ours": ratio(peer.seconds, ours.seconds),
        }
