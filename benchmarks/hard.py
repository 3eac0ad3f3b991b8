"""Hard numbers and large crowds, by whole commands. Reading is included, and imports are not."""

from __future__ import annotations

import json
import math
import random
import tempfile
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count, islice
from pathlib import Path

import unitdisk
from kernel import Move, Plan, Point, Real, Scene, sqrt

from .harness import Data, Rows, measure, run_command, warm_up

_CASES = Path(__file__).parents[1] / "tests" / "cases" / "hard"


def rows(_: Data) -> Rows:
    warm_up()
    for path in sorted(_CASES.glob("*/case.json")):
        case = json.loads(path.read_text())
        arguments = [path.with_name(x) if x.endswith(".json") else x for x in case["args"]]
        yield _row(path.parent.name, arguments, case["exit"])
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("scene.json", "plan.json")]
        for name, (scene, plan), code in (
            ("two unit-speed polylines of 60 legs, clear", _polylines(9), 0),
            ("the same, colliding", _polylines(0), 1),
            ("2,000 robots that move at once", _crowd(2000), 0),
            ("20,000 robots that move at once", _crowd(20_000), 0),
            ("near-miss-yields, turned by 30° and moved by 10^9", near_miss_yields(0), 0),
            ("the same, with a radius 10^-11 larger", near_miss_yields(1), 1),
        ):
            unitdisk.write_scene(scene, files[0])
            unitdisk.write_plan(plan, files[1])
            yield _row(name, ["certify", *files], code)
        for name, robots, gap in (
            ("5,000 equal starts", 5000, Fraction(0)),
            ("5,000 starts within 10^-12", 5000, Fraction(1, 10**16)),
            ("100,000 equal starts", 100_000, Fraction(0)),
        ):
            starts = [(k * gap, 0) for k in range(robots)]
            unitdisk.write_scene(Scene(starts, [(4 * k, 9) for k in range(robots)]), files[0])
            yield _row(f"`check`, {name}", ["check", files[0]], 2)
        unitdisk.write_scene(scene := _shuffled(400), files[0])
        unitdisk.write_plan(unitdisk.plan(scene).plan, files[1])
        for verb, name in (("convert", "out.csv"), ("draw", "out.html")):
            arguments = [verb, *files, "-o", Path(folder, name)]
            yield _row(f"`{verb}`, 400 labeled robots with yields", arguments, 0)


def _row(name: str, arguments: list[object], code: int) -> dict[str, object]:
    found = measure(partial(run_command, *arguments))
    assert found.value == code, name
    return {"work": name, "time": found, "memory": f"{found.megabytes:.0f} MB"}


def near_miss_yields(growth: int) -> tuple[Scene, Plan]:
    """That case turned and moved, with its radius grown by so many times 10^-11."""
    scene = unitdisk.load_scene(_CASES / "near-miss-yields" / "scene.json")
    plan = unitdisk.load_plan(_CASES / "near-miss-yields" / "plan.json")

    def placed(p: Point) -> Point:
        return (p * sqrt(3) + p.left()) / 2 + Point(10**9, 10**9)

    starts, targets = ([placed(p) for p in points] for points in (scene.starts, scene.targets))
    moves = [replace(m, to=placed(m.to), center=m.center and placed(m.center)) for m in plan.moves]
    radius = scene.radius + Fraction(growth, 10**11)
    return Scene(starts, targets, radius=radius), Plan(moves, plan.yields)


def _polylines(offset: int) -> tuple[Scene, Plan]:
    """Two zigzags towards each other. No two legs have lengths in a rational ratio."""
    primes = (n for n in count(5) if all(n % k for k in range(2, math.isqrt(n) + 1)))
    squares = (n for n in primes if n % 4 == 1)
    legs = (
        next((math.isqrt(n - b * b), b) for b in count(1) if _is_square(n - b * b)) for n in squares
    )
    starts, ends, moves = [Point(0, 0), Point(1500, offset * 5)], [], []
    for robot, place in enumerate(starts):
        time = Real(0)
        for a, b in islice(legs, 60):
            step = Point(a * (1 - 2 * robot), b if place.y <= starts[robot].y else -b)
            moves.append(Move(robot, time, time := time + step.norm(), place := place + step))
        ends.append(place)
    return Scene(starts, ends, radius=1 if offset else 15, labeled=True), Plan(moves)


def _is_square(n: int) -> bool:
    return math.isqrt(n) ** 2 == n


def _crowd(robots: int) -> tuple[Scene, Plan]:
    starts = [(20 * (k % 150), 20 * (k // 150)) for k in range(robots)]
    targets = [(x + 3 + k % 5, y + k % 7) for k, (x, y) in enumerate(starts)]
    return Scene(starts, targets), Plan(
        Move(k, 0, 1 + k / 1000, to) for k, to in enumerate(targets)
    )


def _shuffled(robots: int) -> Scene:
    cells = [(4 * x, 4 * y) for x in range(30) for y in range(30)]
    random.Random(0).shuffle(cells)
    return Scene(cells[:robots], cells[robots : 2 * robots], labeled=True)
