"""500 generated rooms with 3 or 4 robots, with 10 s of the processor's time for each.

After a plan the search for a proof still runs for a while, and after a proof the search for a plan.
Both must find nothing.
"""

from __future__ import annotations

import statistics
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

import unitdisk
from tests.both_searches import finds_plan, finds_proof
from tests.rooms import SHAPES, room, shape_of
from unitdisk._kernel.runtime import limits
from unitdisk._planner.portfolio import take_turns
from unitdisk.planning import best

from .harness import Data, Rows, duration

_ROOMS, _SECONDS, _OPPOSITE_STEPS = 500, 10, 20_000


@dataclass(frozen=True)
class Result:
    """`kinds` are the rows of the table in which the room is counted."""

    kinds: tuple[str, ...]
    status: str
    method: str
    seconds: float


def rows(_: Data) -> Rows:
    return table([decide(seed) for seed in range(_ROOMS)])


def decide(seed: int) -> Result:
    scene, methods = room(seed), ["none"]

    def recorded(*arguments: Any) -> Iterator[Any]:
        for method, found in take_turns(*arguments):
            methods.append(method.candidates.__name__.strip("_"))
            yield method, found

    with patch.object(limits, "monotonic", time.process_time):
        with patch.object(best, "take_turns", recorded):
            clock = limits.Limit(0)
            outcome = unitdisk.plan(scene, time_limit=_SECONDS)
        seconds = -clock.left
    status = outcome.status if seconds <= _SECONDS else "gave-up"
    if outcome.status != "gave-up":
        opposite = finds_proof if outcome.status == "planned" else finds_plan
        assert not opposite(scene, _OPPOSITE_STEPS), f"room {seed} has a plan and a proof"
    labels = "labeled" if scene.labeled else "unlabeled"
    kinds = shape_of(seed), f"{len(scene.starts)} robots", labels, "all"
    return Result(kinds, status, methods[-1], seconds)


def table(results: list[Result]) -> Rows:
    for kind in (*SHAPES, "3 robots", "4 robots", "labeled", "unlabeled", "all"):
        chosen = [result for result in results if kind in result.kinds]
        counts = Counter(result.status for result in chosen)
        yield {
            "rooms": kind,
            "plans": counts["planned"],
            "proofs": counts["unsolvable"],
            "undecided": counts["gave-up"],
            "median": duration(statistics.median(result.seconds for result in chosen)),
        }
    decided = Counter((x.status, x.method) for x in results if x.status != "gave-up")
    for (status, method), rooms in sorted(decided.items()):
        yield {"answer": status, "method": method, "rooms": rooms}
