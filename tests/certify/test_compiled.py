"""The compiled search and its integer tests, against exact numbers."""

import subprocess
import sys
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

from certify import certify_plan
from kernel import Circle, Move, Plan, Point, Real, Scene, Segment, distance_squared
from tests.certify.campaign import outcome
from tests.certify.test_margins import HAIR, trace
from unitdisk._certify.filters import broad_phase, stage
from unitdisk._certify.filters.ties import bodies_apart, walls_apart
from unitdisk._kernel.filters import windows
from unitdisk._kernel.filters.wide import LARGEST_FACTOR, compare_products
from unitdisk._kernel.runtime.progress import watched


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(stage, "_MANY_PHASES", 0)


def test_wide_products():
    rng = Random(0)
    for _ in range(2000):
        a, b, c = (rng.choice([LARGEST_FACTOR, rng.getrandbits(rng.randint(1, 62))]) for _ in "abc")
        d = min(max(a * b // (c or 1) + rng.randint(-1, 1), 0), LARGEST_FACTOR)
        assert compare_products(a, b, c, d) == np.sign(a * b - c * d)


def random_phase(rng, unit, far):
    times = sorted(rng.sample(range(5), 2) if rng.random() < 0.8 else [0, 10**5 + rng.randrange(9)])
    a = [far + rng.randint(-4, 4) * unit for _ in "xy"]
    b = a if rng.random() < 0.3 else [x + rng.randint(-4, 4) * unit for x in a]
    return [*a, F(times[0], 10), *b, F(times[1], 10)]


def position(phase, time):
    share = (time - phase[2]) / (phase[5] - phase[2])
    return Point(*(phase[k] + (phase[k + 3] - phase[k]) * share for k in (0, 1)))


UNITS = [F(1, 10**7), F(1, 10**6), F(1, 4), 7, 130, 10**4]


@pytest.mark.parametrize("unit", UNITS, ids=str)
@pytest.mark.parametrize("against", ["bodies", "walls"])
def test_integers_prove_no_more_than_is_true(unit, against):
    """At the least distance, rounded down, they may prove a pair apart. A step past it, never."""
    rng, rows, squares = Random(0), [], []
    while len(rows) < 300:
        far = rng.choice([0, 10**6])
        p, q = (random_phase(rng, unit, far) for _ in "pq")
        if (start := max(p[2], q[2])) > (end := min(p[5], q[5])):
            continue
        shapes = Segment(p[:2], p[3:5]), Segment(q[:2], q[3:5])
        if against == "bodies":
            shapes = Point(0, 0), Segment(*(position(p, t) - position(q, t) for t in (start, end)))
        rows.append((p, q))
        squares.append(min(int(distance_squared(*shapes) * 10**12), LARGEST_FACTOR))
    first, second = np.ascontiguousarray(np.array(rows, dtype=float).transpose(1, 0, 2))
    same = (first[:, 2::3] == second[:, 2::3]).all(axis=1)

    def apart(squares):
        if against == "walls":
            return walls_apart(first, second, squares)
        return bodies_apart(first, second, same, squares, (1, 1))

    assert not apart(np.array(squares) + 1).any()
    assert unit not in UNITS[1:3] or apart(np.array(squares)).mean() > 0.6


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("odd", ["none", "y", "radius", "wall", "post", "time"])
def test_one_hair_among_many_ties(odd):
    """A convoy that touches, along a wall, past disks that it touches too."""
    off = dict.fromkeys(["y", "radius", "wall", "post", "time"], 0) | {odd: HAIR}
    rows = [(0, t, t + 1, off["y"] * (t == 7)) for t in range(20)]
    rows += [(1, t - off["time"] * (t == 7), t, 0) for t in range(20)]
    walls = [[(-9, F(1, 2) - off["wall"]), (99, F(1, 2))], Circle((5, -1), F(1, 2) + off["post"])]
    verdict = certify_plan(*trace(rows, radius=F(1, 2) + off["radius"], obstacles=walls))
    assert verdict.valid == (odd == "none")


@pytest.mark.usefixtures("compiled")
def test_a_disk_is_more_than_its_centre():
    scene, plan = trace([(0, 0, 0, 0), (0, 1, 9, 0)], obstacles=[Circle((4, 1.5), 0.500001)])
    assert not certify_plan(scene, plan)


def wandering(seed, robots=5, steps=150):
    rng = Random(seed)
    return [
        (k, t + F(k, 10) * (seed % 2), 2 * k + F(rng.randint(-4, 4), 10), F(rng.randint(-9, 9), 10))
        for k in range(robots)
        for t in range(steps)
    ]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("radius", [0.5, 0.7])
def test_the_answer_is_the_same_in_any_number_of_threads(seed, radius, monkeypatch):
    scene, plan = trace(wandering(seed), radius=radius, obstacles=[[(-5, 1.7), (20, 1.6)]])
    plain, answers, stages = certify_plan(scene, plan, every=True), [], set()
    monkeypatch.setattr(stage, "_MANY_PHASES", 0)
    monkeypatch.setattr(windows, "_FIRST_ROWS", 1)
    monkeypatch.setattr(windows, "_MOST_ROWS", 1)
    for threads in "13":
        monkeypatch.setenv("UNITDISK_THREADS", threads)
        with watched(lambda label, done, total: stages.add((label, done == total))):
            answers.append((verdict := certify_plan(scene, plan, every=True)).to_json())
    assert answers[0] == answers[1] and ("certifying", True) in stages
    pairs = [{(x.robots, str(x.depth)) for x in v.violations} for v in (plain, verdict)]
    assert pairs[0] == pairs[1] and plain.valid == (radius == 0.5)
    if plain:
        assert verdict.robot_clearance.exact == plain.robot_clearance.exact
        assert verdict.obstacle_clearance.exact == plain.obstacle_clearance.exact
        assert float(verdict.travel) == pytest.approx(float(plain.travel), 1e-9)
        assert verdict.summary == plain.summary


def test_a_pile_up_ends_at_its_first_overlap(monkeypatch):
    """Of four million overlapping pairs, the search hands over a few."""
    bounded, seen = broad_phase.BroadPhase._bounded, []
    spy = lambda self, i, *rest: seen.append(len(i)) or bounded(self, i, *rest)  # noqa: E731
    monkeypatch.setattr(broad_phase.BroadPhase, "_bounded", spy)
    verdict = certify_plan(Scene([(0, 0)] * 3000, [(0, 0)] * 3000), Plan())
    assert verdict.violation.depth == 2 and sum(seen) < 10


@pytest.mark.parametrize(("gap", "valid"), [(0, True), (HAIR, False)])
def test_a_crowd_of_long_diagonals(gap, valid):
    way, across = Point(3000, 4000), Point("8/5", "-6/5")
    starts = [across * (k - gap * (k == 700)) for k in range(1500)]
    plan = Plan(Move(k, 0, 1, start + way) for k, start in enumerate(starts))
    verdict = certify_plan(Scene(starts, [start + way for start in starts], Real(1), True), plan)
    assert verdict.valid == valid and (valid or verdict.violation.robots == (699, 700))


def test_small_input_does_not_load_numba():
    script = (
        "import sys, unitdisk\n"
        "rows = [[(t, t, 3 * k) for t in range(900)] for k in range(3)]\n"
        "assert unitdisk.certify(rows, radius=1).to_json() and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_the_first_seeds_of_the_campaign():
    assert {outcome(seed) for seed in range(150)} == {"valid", "invalid", "invalid by under 10^-6"}
