"""Time, and the memory that the work adds, before and after one change to the input."""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable
from functools import partial

import unitdisk
from kernel import Move, Plan, Scene, Yield

from .harness import Data, Rows, Timing, measure, ratio
from .peers.regions import workspace
from .scenes import movingai, plan_and_certify, scattered, yard


def rows(data: Data) -> Rows:
    def den(robots: int, shift: int = 0) -> Scene:
        return movingai(data, "den312d-random-1", robots).transformed(shift=(shift, shift))

    for name, change, run, small, large in (
        ("plan and certify", "robots, 100 → 1,000", plan_and_certify, (den, 100), (den, 1000)),
        ("plan and certify", "vertices, 196 → 1,936", plan_and_certify, (_yard, 7), (_yard, 22)),
        ("plan and certify", "shift, 0 → 10⁹", plan_and_certify, (den, 300), (den, 300, 10**9)),
        ("certify", "robots, 100 → 1,000", _certify, (den, 100), (den, 1000)),
        ("certify", "vertices, 196 → 1,936", _certify, (_yard, 7), (_yard, 22)),
        ("certify", "shift, 0 → 10⁹", _certify, (den, 300), (den, 300, 10**9)),
    ):
        yield _row(name, change, run(partial(*small)), run(partial(*large)))
    times = (_certify(partial(den, 300), trips) for trips in (2, 20))
    yield _row("certify", "plan's length, 2 → 20 trips", *times)


def _row(name: str, change: str, before: Timing, after: Timing) -> dict[str, object]:
    return {
        "work": name,
        "change": change,
        "time": f"{before} → {after}",
        "ratio": ratio(after.seconds, before.seconds),
        "memory": f"{before.growth:.0f} → {after.growth:.0f} MB",
    }


def _yard(side: int) -> Scene:
    """50 robots among side² tilted squares."""
    room = yard(side)
    return scattered(room, workspace(room).buffer(-2), 50)


def _certify(prepare: Callable[[], Scene], trips: int = 1) -> Timing:
    scene = prepare()
    plan = unitdisk.plan(scene).plan
    pair = (scene, plan) if trips == 1 else _to_and_fro(scene, plan, trips)
    timing = measure(
        lambda pair: bool(unitdisk.certify(*pair)), partial(pickle.loads, pickle.dumps(pair))
    )
    assert timing.value
    return timing


def _to_and_fro(scene: Scene, plan: Plan, trips: int) -> tuple[Scene, Plan]:
    """The plan, then the same paths backwards, and so on for an even number of trips."""
    span, here, moves, yields = math.ceil(plan.makespan), list(scene.starts), [], []
    for move in sorted(plan.moves, key=lambda move: move.start):
        back = {None: None, "cw": "ccw", "ccw": "cw"}[move.turn]
        for t in range(0, trips * span, 2 * span):
            moves.append(
                Move(move.robot, t + move.start, t + move.end, move.to, move.center, move.turn)
            )
            times = t + 2 * span - move.end, t + 2 * span - move.start
            moves.append(Move(move.robot, *times, here[move.robot], move.center, back))
        here[move.robot] = move.to
    for y in plan.yields:
        for t in range(0, trips * span, 2 * span):
            for times in ((t + y.start, t + y.end), (t + 2 * span - y.end, t + 2 * span - y.start)):
                yields.append(Yield(y.leader, y.robots, *times, y.taper))
    return scene.replace(targets=scene.starts), Plan(moves, yields)
