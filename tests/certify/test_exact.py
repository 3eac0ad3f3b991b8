"""`exact/` decides every plan alone. Each filter is held against it, on seeded plans with ties."""

import json
import re
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path
from random import Random

import pytest

from certify import certify_plan
from kernel import Bend, Circle, Move, MovingDisk, Plan, Point, Real, Scene
from tests.certify.test_margins import trace
from unitdisk._certify.exact.decision import (
    Suspects,
    buried_starts,
    missed_targets,
    speeders,
)
from unitdisk._certify.exact.formulas import stretches
from unitdisk._certify.exact.overlaps import find_overlap
from unitdisk._certify.exact.roots import overlap_time, unfiltered
from unitdisk._certify.filters import stage
from unitdisk._certify.filters.stretches import doubts
from unitdisk._certify.filters.suspects import Filtered
from unitdisk._kernel.filters import windows
from unitdisk._kernel.model.timeline import Timeline
from unitdisk.fixtures import load_fixtures, write_fixtures

ROOT = Path(__file__).parents[2]
HAIRS = [0, 0, F(1, 10**25), -F(1, 10**25)]


def grid_plan(seed, curves=True, robots=3):
    """Robots of radius 1/2 that wander on whole coordinates, a hair off or not."""
    rng = Random(seed)

    def near(point=(0, 0), spread=1):
        return Point(*(x + rng.randint(-spread, spread) for x in point))

    def wander(robot, place):
        time = rng.randrange(2)
        for _ in range(rng.randrange(4)):
            to, end, kind = near(place), time + rng.choice([1, 1, 2, F(1, 3)]), rng.randrange(8)
            shape = {"via": [near(place)]} if curves and kind == 0 else {}
            if curves and kind == 1 and to != place:
                shape = {"center": (place + to + (to - place).left()) / 2, "turn": "ccw"}
            yield Move(robot, time, end, to, **shape)
            place, time = to, end + rng.randrange(2)

    starts = [near(spread=3) for _ in range(robots)]
    moves = [move for robot, start in enumerate(starts) for move in wander(robot, start)]
    a = near(spread=4) + Point(0.5, 0.5)
    walls = [[a, a + Point(2, 0), Bend(a, "ccw"), a + Point(0, 2)], Circle(near(spread=4), 0.5)]
    walls.append(MovingDisk(b := near(spread=3), 0.5, wander(0, b)))
    ends = {move.robot: move.to for move in moves}
    targets = [near(ends.get(k, start), rng.randrange(2)) for k, start in enumerate(starts)]
    options = {"obstacles": rng.sample(walls, rng.randrange(3)), "transient": rng.random() < 0.3}
    return Scene(starts, targets, F(1, 2) + rng.choice(HAIRS), **options), Plan(moves)


@pytest.fixture(params=["numpy", "compiled"])
def search(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr(stage, "_MANY_PHASES", 0)


def both(scene, plan):
    return Suspects(Timeline(scene, plan)), Filtered(Timeline(scene, plan))


def overlapping(suspects):
    found = (e for e in suspects.encounters() if find_overlap(e, False, suspects.doubts))
    return {(e.robots, str(e.wall), str(e.start), str(e.end)) for e in found}


@pytest.mark.usefixtures("search")
@pytest.mark.parametrize("seed", range(60))
def test_no_filter_hides_a_fault(seed):
    plain, filtered = both(*grid_plan(seed))
    assert overlapping(plain) == overlapping(filtered)
    assert list(buried_starts(plain)) == list(buried_starts(filtered))
    for limit in (Real(1), Real(2).sqrt() + HAIRS[seed % 4]):
        fast = [
            {(x.phase.robot, str(x.phase.end)) for x in speeders(s, limit)}
            for s in (plain, filtered)
        ]
        assert fast[0] == fast[1]
    for tolerance in (Real(0), Real(1 + HAIRS[seed % 4]), Real(3)):
        assert list(missed_targets(plain, tolerance)) == list(missed_targets(filtered, tolerance))


@pytest.mark.parametrize("seed", range(15))
def test_intervals_agree_with_roots_on_every_stretch(seed):
    for encounter in Suspects(Timeline(*grid_plan(seed))).encounters():
        for stretch in stretches(encounter):
            times = overlap_time(stretch, unfiltered), overlap_time(stretch, doubts)
            assert (times[0] is None) == (times[1] is None)


@pytest.mark.usefixtures("search")
@pytest.mark.parametrize("seed", range(12))
def test_windows_lose_no_pair_and_count_no_move_twice(seed, monkeypatch):
    monkeypatch.setattr(windows, "_FIRST_ROWS", 1)
    monkeypatch.setattr(windows, "_MOST_ROWS", 1)
    rng, rows = Random(seed), []
    for robot in range(3):
        time, x = rng.choice([0, 0, 40]), 2 * robot
        for _ in range(rng.choice([60, 90])):
            rows.append((robot, time, x, robot % 2))
            time += rng.choice([1, 1, 2, 1 + HAIRS[2], 30 if rng.random() < 0.1 else 1])
            x += rng.randint(-1, 1)
    disk = MovingDisk((0, 9), 1, [Move(0, "sqrt(2)", 99, (0, -9))])
    scene, plan = trace(rows, radius=F(1, 2) + HAIRS[seed % 4], obstacles=[disk, [(3, 0.5)]])
    plain, filtered = both(scene.replace(transient=seed % 3 == 0), plan)
    assert len(filtered.windows.cuts) > 4 and overlapping(plain) == overlapping(filtered)
    fresh = filtered.windows.map(lambda x: (x.columns.moves & ~x.columns.mover & x.fresh).sum(), "")
    assert sum(fresh) == len(plan.moves)


def test_a_matching_passes_targets_along():
    """Taking the first target within reach would strand the last robot."""
    starts, targets = [(3, 0), (9, 0), (-3, 0)], [(0, 0), (6, 0), (12, 0)]
    for exact in (False, True):
        assert certify_plan(Scene(starts, targets), Plan(), goal_tolerance=3, exact=exact)
        assert not certify_plan(Scene(starts, targets), Plan(), goal_tolerance=2.9, exact=exact)


@pytest.mark.parametrize("features", [(), ("curves", "radii", "transient", "moving-disks")])
def test_fixtures_get_their_verdicts(tmp_path, features):
    write_fixtures(tmp_path, seed=3, count=16, features=features)
    for fixture in load_fixtures(tmp_path):
        assert certify_plan(fixture.scene, fixture.plan, exact=True).valid == fixture.valid


CASES = [
    path
    for path in sorted(ROOT.glob("tests/cases/*/*/case.json"))
    if (args := json.loads(path.read_text("utf-8"))["args"])[0] == "certify"
    and not args[-1].endswith("proof.json")  # --exact is for plans
]


@pytest.mark.parametrize("path", CASES, ids=lambda path: "/".join(path.parts[-3:-1]))
def test_cases_get_their_exit_codes(run, monkeypatch, path):
    case = json.loads(path.read_text("utf-8"))
    monkeypatch.chdir(path.parent)
    codes = case["exit"] if isinstance(case["exit"], list) else [case["exit"]]
    assert run(*case["args"], "--exact").code in codes


DECIDE = """
import sys
from unitdisk._certify.exact.decision import Limits, Suspects, Timeline, faults
from unitdisk._kernel import Move, Plan, Scene, Yield
scene = Scene([(-6, 0), (0, 1)], [(6, 0), (0, 1)], obstacles=[[(0, 3), (1, 4), (0, 5)]])
plan = Plan([Move(0, 0, 12, (6, 0), via=[(1, 0)])], [Yield(0, [1], 0, 12)])
called = set()
sys.setprofile(lambda frame, *_: called.add(frame.f_code.co_filename))
assert not list(faults(Suspects(Timeline(scene, plan)), Limits()))
sys.setprofile(None)
print(*called, sep="\\n")
"""


def test_the_manual_lists_all_that_an_exact_verdict_runs_with_its_size():
    page = (ROOT / "docs/verdicts.md").read_text("utf-8")
    listed = {}
    for room, names, size in re.findall(r"(?m)^\| `(\w+/\w+)/` \| ([^|]*) \|.* ([\d,]+) \|$", page):
        files = [ROOT / room / f"{name}.py" for name in re.findall(r"`(\w+)`", names)]
        lines = sum(len(file.read_text("utf-8").splitlines()) for file in files)
        assert lines == pytest.approx(int(size.replace(",", "")), rel=0.1), room
        listed |= dict.fromkeys(files)
    done = subprocess.run(
        [sys.executable, "-c", DECIDE], capture_output=True, text=True, check=True
    )
    assert "numpy" not in done.stdout
    ours = (re.search(r"unitdisk/_(\w+/.*)", line) for line in done.stdout.splitlines())
    assert {ROOT / found[1] for found in ours if found} <= listed.keys()
