"""`unitdisk order` and `unitdisk.order`."""

import random
from itertools import pairwise

import pytest

import unitdisk
from certify import certify_order
from kernel import InputError, Move, MovingDisk, Order, Plan, Point, Real, Scene, Wait, Yield
from tests.simulator import DeadlockError, least_gap
from unitdisk import order
from unitdisk._planner.orders import pieces, waits

CROSSING = Scene([(-64, 0), (0, -64)], [(64, 0), (0, 64)], labeled=True)
IN_TURN = Plan([Move(0, 0, 1, (64, 0)), Move(1, 5, 6, (0, 64))])


def convoy(gap, length=16):
    back = -2 - Real(gap)
    scene = Scene([(0, 0), (back, 0)], [(length, 0), (back + length, 0)], labeled=True)
    return scene, Plan([Move(k, 0, length, target) for k, target in enumerate(scene.targets)])


def grid_walk(seed, radius, follow):
    """Six robots wander on 4 by 4 cells. With `follow`, one may enter a cell as another leaves."""
    rng, cells = random.Random(seed), [(x, y) for x in range(4) for y in range(4)]
    places = list(starts := rng.sample(cells, 6))
    moves = []
    for time in range(7):
        taken = set(places)
        for robot, (x, y) in enumerate(places):
            to = rng.choice([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)])
            if to in cells and to not in taken:
                moves.append(Move(robot, time, time + 1, to))
                taken = (taken | {to}) - ({(x, y)} if follow else set())
                places[robot] = to
    return Scene(starts, places, radius=radius, labeled=True), Plan(moves)


def check(scene, found):
    """The order survives the simulator, and has no wait or point to spare."""
    radii = [float(scene.radius_of(k)) for k in range(len(scene.starts))]
    assert least_gap(found, radii, runs=10) > -1e-9
    for spared in found.waits:
        verdict = certify_order(scene, Order(found.paths, [w for w in found.waits if w != spared]))
        assert verdict.violation.kind == "robot-robot"
    mentioned = {(w.robot, w.leg) for w in found.waits}
    mentioned |= {(w.after[0], w.after[1] + 1) for w in found.waits}
    for robot, path in enumerate(found.paths):
        steps = [b - a for a, b in pairwise(path)]
        assert Point(0, 0) not in steps
        for k, (u, v) in enumerate(pairwise(steps), 1):
            assert (robot, k) in mentioned or u.cross(v) != 0 or u.dot(v) < 0


def test_the_simulator_finds_overlaps_and_deadlocks():
    paths = [[(-3, 0), (3, 0)], [(0, -3), (0, 3)]]
    second = Wait(1, 0, after=(0, 0))
    assert least_gap(Order(paths, [second]), [1, 1], 20) == pytest.approx(1)
    assert least_gap(Order(paths, []), [1, 1], 20) < 0
    with pytest.raises(DeadlockError):
        least_gap(Order(paths, [second, Wait(0, 0, after=(1, 0))]), [1, 1], 1)


def test_long_legs_are_cut_at_their_crossing():
    expected = [[(-64, 0), (2, 0), (64, 0)], [(0, -64), (0, -2), (0, 64)]]
    assert order(CROSSING, IN_TURN) == Order(expected, [Wait(1, 1, after=(0, 0))])


def test_rests_and_points_in_a_line_are_dropped_but_a_reversal_is_kept():
    scene = Scene([(0, 0), (0, 9)], [(1, 1), (0, 9)])
    rows = [(0, 0, 0), (1, 1, 1), (2, 1, 1), (3, 5, 5), (4, 1, 1)]
    assert order(scene, [rows, []]) == Order([[(0, 0), (5, 5), (1, 1)], [(0, 9)]], [])


def test_nobody_moves():
    assert order(Scene([(0, 0)], [(0, 0)]), Plan()) == Order([[(0, 0)]], [])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("radius", "follow"), [("1/3", True), ("1/2", False)])
def test_grid_plans(seed, radius, follow):
    scene, plan = grid_walk(seed, radius, follow)
    found = order(scene, plan)
    assert found.waits
    check(scene, found)


def test_compiled_code_gives_the_same_order(monkeypatch):
    scene, plan = grid_walk(0, "1/3", follow=True)
    monkeypatch.setattr(waits, "_COMPILE_FROM", 10**9)
    expected = order(scene, plan)
    monkeypatch.setattr(waits, "_COMPILE_FROM", 0)
    assert order(scene, plan) == expected


def test_our_own_fleet():
    starts = [(0, 0), (9, 1), (1, 8), (10, 10), (5, -2)]
    scene = Scene(starts, [(10, 9), (0, 7), (8, 0), (1, 1), (5, 12)], labeled=True)
    plan = unitdisk.plan(scene, minimize="makespan", delay="1/2", time_limit=2).plan
    for sized in (scene, scene.replace(radii=["0.9", "0.8", "0.9", "0.7", "0.9"])):
        check(sized, order(sized, plan))


def test_a_convoy_waits_about_once_for_each_gap():
    scene, plan = convoy(gap=1)
    found = order(scene, plan)
    assert len(found.waits) == 15
    check(scene, found)


def test_an_overlap_too_slight_for_floats_gets_its_wait():
    y = 2 - Real("10**-30")
    scene = Scene([(-9, 0), (0, 9)], [(9, 0), (0, y)], labeled=True)
    found = order(scene, Plan([Move(0, 0, 1, (9, 0)), Move(1, 2, 3, (0, y))]))
    assert [(wait.robot, wait.after[0]) for wait in found.waits] == [(1, 0)]


def test_a_clock_too_large_for_floats():
    late = Plan([Move(m.robot, m.start + 10**18, m.end + 10**18, m.to) for m in IN_TURN.moves])
    assert order(CROSSING, late) == order(CROSSING, IN_TURN)


def test_the_limits_are_stated(monkeypatch):
    with pytest.raises(unitdisk.UndecidedError, match="limit of 1,000 added points on one short"):
        order(*convoy(gap="10**-9"))
    monkeypatch.setattr(pieces, "MAX_CUTS", 2000)
    with pytest.raises(unitdisk.UndecidedError, match=r"limit of 2,000 added points$"):
        order(*convoy(gap="10**-9"))
    monkeypatch.setattr(waits, "MAX_CLOCK_ENTRIES", 20)
    with pytest.raises(unitdisk.UndecidedError, match="limit of 10 legs that wait"):
        order(CROSSING, IN_TURN)


@pytest.mark.parametrize(
    ("changes", "plan", "words"),
    [
        ({"transient": True}, IN_TURN, "transient robots"),
        ({"obstacles": [MovingDisk((9, 9), 1, [Move(0, 0, 1, (9, 20))])]}, IN_TURN, "moving disks"),
        ({}, Plan(IN_TURN.moves, [Yield(0, [1], 0, 1)]), "yields; `unitdisk convert`"),
        ({}, Plan([Move(0, 0, 1, (0, 64), center=(0, 0), turn="cw")]), "arcs; `unitdisk convert`"),
        ({}, Plan([Move(0, 0, 1, (64, 0), via=[(0, 9)])]), "curves; `unitdisk convert`"),
        ({}, Plan([Move(0, 0, 1, (64, 0), from_=(-63, 0))]), "with jumps"),
        ({}, Plan(), "invalid: target-missed"),
    ],
)
def test_refusals(changes, plan, words):
    with pytest.raises(InputError, match=words):
        order(CROSSING.replace(**changes), plan)


@pytest.fixture
def command(run, tmp_path):
    def call(scene, plan, *flags):
        unitdisk.write_scene(scene, tmp_path / "scene.json")
        unitdisk.write_plan(plan, tmp_path / "plan.json")
        files = [tmp_path / name for name in ("scene.json", "plan.json", "order.json")]
        return run("order", *files[:2], "-o", files[2], *flags), files

    return call


def test_the_command_writes_an_order_that_certify_accepts(command, run):
    done, (scene, _, written) = command(CROSSING, IN_TURN, "--json")
    assert done.code == 0
    assert done.json == {"status": "ordered", "robots": 2, "legs": 4, "waits": 1, "radius": "1"}
    assert run("certify", scene, written).code == 0


def test_the_command_gives_the_fault_of_an_invalid_plan(command):
    together = Plan([Move(0, 0, 1, (64, 0)), Move(1, 0, 1, (0, 64))])
    done, (*_, written) = command(CROSSING, together, "--json")
    assert (done.code, done.json["violation"]["kind"]) == (1, "robot-robot")
    assert not written.exists()


def test_the_command_says_who_touches_whom(command):
    done, (*_, written) = command(*convoy(gap=0))
    assert (done.code, written.exists()) == (3, False)
    assert "safe delay is 0: robot 0 touches robot 1" in done.err
