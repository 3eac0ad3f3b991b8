"""Mixed fleets at the front door: `plan`, `check`, tables of robots, waypoints, orders, `fuzz`."""

import itertools
import json
import random
from dataclasses import replace

import pytest

import unitdisk
from unitdisk import Circle, InputError, Move, MovingDisk, Plan, Real, Scene
from unitdisk._planner import Solution, portfolio
from unitdisk._planner.fleet import together
from unitdisk.fuzzing import fuzz
from unitdisk.planning import best

SWAP = Scene([(0, 0), (9, 0)], [(9, 0), (0, 0)], labeled=True)
LANES = Scene([(0, 0), (0, 9)], [(12, 0), (12, 9)], labeled=True)
WALKER = MovingDisk((4, 9), 1, [(0, 4, 9), (9, 4, -9)])
# A wall at x = 0 with a door of width 2, between y = 4 and y = 6.
ROOMS = {
    "boundary": [(-10, 0), (10, 0), (10, 10), (-10, 10)],
    "obstacles": [[(0, 0), (0, 4)], [(0, 6), (0, 10)]],
}
LEFT, RIGHT = [(-7, 3), (-7, 7)], [(7, 3), (7, 7)]
MIXES = {
    "radii": {"radii": [1, 2]},
    "speeds": {"speeds": [2, "1/2"]},
    "accelerations": {"accelerations": [1, "1/2"]},
    "obstacles[0].disk.moves": {"obstacles": [WALKER]},
}


@pytest.mark.parametrize("minimize", ["makespan", "flowtime"])
@pytest.mark.parametrize("mix", MIXES)
def test_a_mixed_scene_is_planned_with_no_theorem(mix, minimize):
    scene = SWAP.replace(**MIXES[mix])
    outcome = unitdisk.plan(scene, minimize=minimize, delay="1/2")
    assert unitdisk.certify(scene, outcome.plan, delay="1/2")
    assert (outcome.guaranteed, outcome.covered_by) == (False, None)
    assert 0 < outcome.flowtime_lower_bound <= outcome.flowtime


@pytest.mark.parametrize("mix", MIXES)
def test_the_least_length_refuses_a_mixed_scene_by_name(mix):
    with pytest.raises(InputError, match="--minimize makespan") as error:
        unitdisk.plan(SWAP.replace(**MIXES[mix]))
    assert str(error.value).startswith(mix)


def test_transient_robots_are_refused_by_name():
    with pytest.raises(InputError, match=r"^transient"):
        unitdisk.plan(SWAP.replace(radii=[1, 2], transient=True), minimize="flowtime")


def test_a_common_limit_replaces_the_robots_own():
    outcome = unitdisk.plan(LANES.replace(speeds=[1, 9]), minimize="flowtime", max_speed=3)
    assert outcome.flowtime_lower_bound == pytest.approx(8) and outcome.flowtime < 8.1
    assert unitdisk.certify(LANES, outcome.plan, max_speed=3)


def test_the_papers_plan_is_rescaled_to_a_common_speed():
    outcome = unitdisk.plan(LANES, minimize="makespan", max_speed=3, time_limit=0)
    assert outcome.guaranteed and 4 <= outcome.makespan < 4.01
    assert outcome.makespan_lower_bound == pytest.approx(4)


def slow_plans(scene, *_):
    for end in (90, 50, 70):
        moves = [Move(k, 0, end, target) for k, target in enumerate(scene.targets)]
        yield Solution(Plan(moves), Real(0), Real(1), 0, 0, False, 12, 12 * len(moves))


def test_the_best_of_the_fleets_plans_is_kept(monkeypatch):
    monkeypatch.setattr(together, "fleet_plans", slow_plans)
    assert unitdisk.plan(LANES.replace(radii=[1, 2]), minimize="makespan").makespan == 50


def test_a_quicker_fallback_wins(monkeypatch):
    monkeypatch.setattr(together, "fleet_plans", slow_plans)
    assert unitdisk.plan(LANES, minimize="makespan").makespan < 12.1


def test_no_other_method_runs_for_a_large_fleet_with_a_plan(monkeypatch):
    monkeypatch.setattr(together, "fleet_plans", slow_plans)
    others = [replace(x, applies=lambda _: pytest.fail("it ran")) for x in portfolio.METHODS[1:]]
    monkeypatch.setattr(best, "METHODS", [portfolio.METHODS[0], *others])
    scene = Scene(*([(x, 9 * k) for k in range(101)] for x in (0, 12)))
    assert unitdisk.plan(scene, minimize="makespan").makespan == 50


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"radii": [1, "3+10**-30"]}, r"starts\[1\]: overlaps the boundary"),
        ({"radii": [1.5, 2.6]}, r"starts\[1\]: overlaps starts\[0\] \(distance 4, needs 4.1\)"),
        ({"radii": [1, 2], "targets": [(7, 3), (1.5, 8)]}, r"targets\[1\]: overlaps obstacle 1"),
        ({"radii": [1, 2], "targets": [(7, 3), (20, 8)]}, "outside the boundary"),
        ({"obstacles": [MovingDisk((-6, 3), 1, [(0, -6, 3), (1, 0, 0)])]}, "before it moves"),
    ],
)
def test_robots_must_fit_at_their_own_radii(changes, message):
    scene = Scene(LEFT, RIGHT, labeled=True, **ROOMS).replace(**changes)
    with pytest.raises(InputError, match=message):
        unitdisk.plan(scene, minimize="makespan")
    assert unitdisk.check(scene).fault


@pytest.mark.parametrize(
    ("starts", "targets", "radii", "labeled", "stranded"),
    [
        (LEFT, RIGHT, [1, "1/2"], True, []),
        (LEFT, RIGHT, [1, "1+10**-30"], True, [1]),
        (LEFT, [(-3, 3), (7, 7)], [1, 2], True, [1]),
        (LEFT, [(-3, 3), (7, 7)], [1, 2], False, []),
        (LEFT, [(-3, 3), (7, 7)], [1.5, 2], False, [0]),
        (LEFT, [(-3, 1), (7, 7)], [1, 2], False, [1]),
    ],
)
def test_stranded_robots_are_named(starts, targets, radii, labeled, stranded):
    scene = Scene(starts, targets, labeled=labeled, radii=radii, **ROOMS)
    found = unitdisk.check(scene)
    assert [robot for robot, _ in found.stranded] == stranded
    assert (found.guaranteed, found.covered_by, found.fault) == (False, None, None)
    outcome = unitdisk.plan(scene, minimize="flowtime")
    expected = ("gave-up", found.stranded[0][1]) if stranded else ("planned", None)
    assert (outcome.status, outcome.reason) == expected


@pytest.mark.parametrize("seed", range(12))
def test_stranded_robots_agree_with_the_exact_free_space(seed):
    """Posts, disks and walls on the lines of a grid leave gaps of 1, 1.5 and 2."""
    rng, obstacles = random.Random(seed), []
    for x, y in itertools.product(range(0, 16, 4), repeat=2):
        for dx, dy in ((1, 0), (0, 1)):
            length = rng.choice([2, 2.5, 3, 3, 4])
            obstacles += [[(x, y), (x + dx * length, y + dy * length)]] * (rng.random() < 0.9)
        obstacles += [Circle((x, y), 0.5)] * (rng.random() < 0.2)
    cells = list(itertools.product(range(2, 16, 4), repeat=2))
    radii = [rng.choice([0.5, 0.75, 1, 1.25]) for _ in range(8)]
    scene = Scene(rng.sample(cells, 8), rng.sample(cells, 8), 1, True, None, obstacles, radii=radii)
    found = unitdisk.check(scene, free_space=True)
    joined = {k for part in found.parts for k in part.start_indices if k in part.target_indices}
    assert {robot for robot, _ in found.stranded} == set(range(8)) - joined


@pytest.mark.parametrize(("labeled", "stranded"), [(True, [0]), (False, [])])
def test_a_robot_that_cannot_move_must_start_on_its_target(labeled, stranded):
    scene = LANES.replace(speeds=[0, 1], targets=[(12, 9), (0, 0)], labeled=labeled)
    assert [robot for robot, _ in unitdisk.check(scene).stranded] == stranded


def test_a_plan_too_long_for_floats_is_given_up():
    outcome = unitdisk.plan(LANES.replace(speeds=["10**-400"] * 2), minimize="flowtime")
    assert outcome.status == "gave-up" and "10^300" in outcome.reason


def test_a_disk_that_comes_to_rest_on_a_target_strands_its_robot():
    scene = LANES.replace(obstacles=[MovingDisk((30, 9), 1, [(0, 30, 9), (99, 13, 9)])])
    [(robot, reason)] = unitdisk.check(scene).stranded
    assert robot == 1 and "obstacle 0 comes to rest" in reason


def test_the_free_space_has_parts_for_each_radius(run, tmp_path):
    scene = Scene(LEFT, RIGHT, labeled=True, radii=[1, 2], names=["cart", "tug"], **ROOMS)
    unitdisk.write_scene(scene, path := tmp_path / "scene.json")
    data = json.loads(run("check", path, "--free-space", "--json").out)
    parts = [(x["radius"], x["start_indices"], x["target_indices"]) for x in data["parts"]]
    assert sorted(parts) == [("1", [0], [0]), ("2", [], [1]), ("2", [1], [])]
    assert "there is no plan: tug, of radius 2, cannot" in run("check", path, "--free-space").out


def loaded(tmp_path, table, **options):
    (path := tmp_path / "robots.csv").write_text(table)
    return unitdisk.load_scene("examples/hall/map.yaml", positions=path, **options)


@pytest.mark.parametrize(
    "table",
    [
        "sx,sy,gx,gy,radius,speed,acceleration\n1,1,2,2,0.3,2,1\n3,3,4,4,0.5,1.5,0.4",
        "r (m);Max speed [m/s];a_max;sx;sy;gx;gy\n0,3;2;1;1;1;2;2\n0,5;1,5;0,4;3;3;4;4",
        "kind,x,y,radius,v_max,accel [m/s^2]\ns,1,1,0.3,2,1\nt,2,2\ns,3,3,0.5,1.5,0.4\nt,4,4,0.5,,",
    ],
)
def test_a_table_gives_radii_and_limits(tmp_path, table):
    scene = loaded(tmp_path, table)
    own = [[float(x) for x in xs] for xs in (scene.radii, scene.speeds, scene.accelerations)]
    assert own == [[0.3, 0.5], [2, 1.5], [1, 0.4]]
    first = loaded(tmp_path, table, robots=1)
    assert (first.radius, first.speeds) == (Real("0.3"), (2,))
    assert loaded(tmp_path, table, radius="0.1").radius == Real("0.1")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("sx,sy,gx,gy,radius\n1,1,2,2,0", "line 2, radius: must be positive"),
        ("sx,sy,gx,gy,max_speed\n1,1,2,2,-1", "line 2, speed: cannot be negative"),
        ("radius,sx,sy,gx,gy\n1,1,1,2,2\n,3,3,4,4", "line 3: the radius is missing"),
        ("sx,sy,gx,gy,max_speed [km/h]\n1,1,2,2,5", "nothing is converted"),
        ("sx [m],sy,gx,gy,radius_mm\n1,1,2,2,5", "different units"),
        ("kind,x,y,radius\ns,1,1,0.3\nt,2,2,0.4", "line 3: the radius differs"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, table)


def test_a_plain_speed_is_no_limit_in_a_table_with_no_radii(tmp_path, caplog):
    assert loaded(tmp_path, "sx,sy,gx,gy,speed\n1,1,2,2,5", radius=0.3).speeds is None
    assert "call it max_speed" in caplog.text


def test_waypoints_are_written_under_the_limits_of_the_flags(run, tmp_path):
    unitdisk.write_scene(LANES.replace(speeds=[1, 1]), scene := tmp_path / "scene.json")
    flags = "--minimize", "flowtime", "--max-speed", 3, "--max-acceleration", 2
    assert run("plan", scene, *flags, "-o", rows := tmp_path / "rows.csv").code == 0
    assert unitdisk.certify(LANES, rows, max_speed=3.03)


def test_an_order_takes_moves_that_speed_up_along_a_line():
    scene = Scene([(-8, 0), (0, -8)], [(8, 0), (0, 8)])
    moves = [Move(0, 0, 4, (8, 0), via=[(-8, 0)]), Move(1, 4, 8, (0, 8), via=[(0, 8)])]
    found = unitdisk.order(scene, Plan(moves))
    assert unitdisk.certify(scene, found) and [wait.robot for wait in found.waits] == [1]
    for via in ((-8, 1), (30, 0)):
        with pytest.raises(InputError, match=r"moves\[0\].via"):
            unitdisk.order(scene, Plan([Move(0, 0, 4, (8, 0), via=[via]), moves[1]]))


def test_fuzzing_finds_no_fault_in_mixed_scenes():
    found = fuzz(features=["mixed"], seed=1, examples=15)
    assert found.failure is None and found.features["planned"] > 10


def test_fuzzing_counts_a_rejected_candidate(monkeypatch):
    def wrong_at_first(*arguments, right=together.fleet_plans):
        yield Solution(Plan([Move(0, 0, 1, (99, 99))]), Real(0), Real(1), 0)
        yield from right(*arguments)

    monkeypatch.setattr(together, "fleet_plans", wrong_at_first)
    monkeypatch.setattr("unitdisk.fuzzing.campaigns._SHRINK_RUNS", 0)
    assert fuzz(features=["mixed"], examples=1, seed=1).failure is not None
