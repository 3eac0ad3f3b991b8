"""The fleet planner. Each plan is certified again here, with its speed."""

import math
import random
from itertools import repeat

import numpy as np
import pytest
from hypothesis import given, settings

import unitdisk
from kernel import Bend, Circle, InputError, Real, Scene
from kernel.batch import ShapeArray, frame_of, walls_of
from unitdisk import formats, strategies
from unitdisk._kernel.runtime.limits import TimeUpError
from unitdisk._planner import portfolio
from unitdisk._planner.fleet import together, traffic
from unitdisk._planner.fleet.bounds import Bounds
from unitdisk._planner.fleet.crowds import crowd_paths
from unitdisk._planner.fleet.lattice import lattices
from unitdisk._planner.fleet.moves import plan_of
from unitdisk._planner.fleet.network import Network
from unitdisk._planner.setting.problem import Positions
from unitdisk.fuzzing.trials import try_together
from unitdisk.planning import best


def grid(rows, robots, radius="1/3", labeled=True):
    cells = [(x, y) for y, row in enumerate(rows) for x in range(len(row))]
    free = [(x, y) for x, y in cells if rows[y][x] == "."]
    square = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]
    blocks = [[(x + a, y + b) for a, b in square] for x, y in cells if (x, y) not in free]
    right, top, rng = len(rows[0]) - 0.5, len(rows) - 0.5, random.Random(1)
    room = [(-0.5, -0.5), (right, -0.5), (right, top), (-0.5, top)]
    return Scene(rng.sample(free, robots), rng.sample(free, robots), radius, labeled, room, blocks)


ROOMS = ["....#....", "....#....", ".........", "....#....", ".###.###.", "........."]


def soonest(scene, **options):
    outcome = unitdisk.plan(scene, minimize="makespan", **options)
    assert unitdisk.certify(scene, outcome.plan, max_speed=1)
    assert outcome.makespan_lower_bound <= outcome.makespan <= outcome.flowtime
    assert formats.plan_to_json(outcome.plan)["format"] == "unitdisk-plan/1"
    return outcome


@pytest.mark.parametrize("labeled", [True, False])
@pytest.mark.parametrize("radius", ["1/3", "sqrt(2)/4", "1/2"])
def test_a_crowded_grid(radius, labeled):
    assert not soonest(grid(ROOMS, 24, radius, labeled)).plan.yields


@pytest.mark.parametrize("turn", [("3/5", "4/5"), ("sqrt(3)/2", "1/2")])
def test_the_lattice_is_found_from_the_geometry(turn):
    soonest(grid(ROOMS, 24, "1/2").transformed(*turn, shift=(10**9, 0), scale="1/7"))


@pytest.mark.parametrize("labeled", [True, False])
def test_a_crowd_off_the_lattice_docks_on_it(labeled):
    rng, cells = random.Random(0), [(x, y) for x in range(7) for y in range(4)]
    spots = [tuple(1.5 + 2.4 * k + rng.randrange(25) / 100 for k in cell) for cell in cells]
    room = [(0, 0), (18, 0), (18, 11), (0, 11)]
    scene = Scene(rng.sample(spots, 18), rng.sample(spots, 18), 1, labeled, room)
    positions, frame = Positions.of(scene), frame_of(scene)
    shapes = ShapeArray(positions.points, frame), walls_of(scene, frame)
    network = Network(scene, positions, *shapes, next(lattices(scene, *shapes, 9999)), False)
    plan = plan_of(network, crowd_paths(network, labeled))
    assert not network.lattice.shared and unitdisk.certify(scene, plan, max_speed=1)


def test_a_corridor_exactly_as_wide_as_a_robot_off_every_lattice():
    blocks = [[(-9, y), (9, y), (9, 9 * y), (-9, 9 * y)] for y in (1, -1)]
    room = [(-17, -9), (17, -9), (17, 9), (-17, 9)]
    ends = [(-13.01, 4.3), (13.2, -5.17)]
    scene = Scene(ends, ends[::-1], 1, True, room, blocks).transformed("3/5", "4/5")
    assert unitdisk.certify(scene, together.plan_together(scene, 200).plan, max_speed=1)


def test_two_robots_swap_in_a_corridor_by_its_one_bay():
    scene = grid([".......", "###.###"], 0).replace(
        starts=[(0, 0), (6, 0)], targets=[(6, 0), (0, 0)]
    )
    outcome = soonest(scene)
    assert outcome.makespan_lower_bound == pytest.approx(6) and outcome.makespan <= 9


def test_lanes_finish_at_the_lower_bound():
    scene = Scene(
        [(0, 3.1 * k) for k in range(5)], [(20 + k, 3.1 * k) for k in range(5)], labeled=True
    )
    outcome = soonest(scene)
    assert (outcome.makespan, outcome.flowtime) == pytest.approx((24, 110), abs=0.01)
    assert outcome.makespan_lower_bound == pytest.approx(24)


def test_the_bound_goes_round_a_disk_and_the_plan_is_near_it():
    scene = Scene([(-10, 0), (0, 30)], [(10, 0), (1, 33)], obstacles=[Circle((0, 0), 4)])
    outcome, way = soonest(scene), 2 * math.sqrt(75) + 5 * math.pi / 3
    assert outcome.makespan_lower_bound == pytest.approx(way) and outcome.makespan < 1.08 * way


def test_a_circle_of_robots_in_a_round_room_crosses_over():
    rim = [x for p in [(15, 0), (0, 15), (-15, 0), (0, -15)] for x in (p, Bend((0, 0), "ccw"))]
    ring = [
        (round(12 * math.cos(k * math.tau / 14), 2), round(12 * math.sin(k * math.tau / 14), 2))
        for k in range(14)
    ]
    assert soonest(Scene(ring, ring[7:] + ring[:7], labeled=True, boundary=rim)).makespan < 36


def test_the_same_input_gives_the_same_plan():
    first, second = (soonest(grid(ROOMS, 12), time_limit=limit).plan for limit in (200, 300))
    assert first == second


def test_the_best_plan_so_far_is_returned_when_time_is_up(monkeypatch):
    def late(_):
        raise TimeUpError

    monkeypatch.setattr(
        together,
        "least_costs",
        lambda *_, **__: monkeypatch.setattr(together.Fleet, "step", late) or Bounds(0, 0, 0),
    )
    soonest(grid(ROOMS, 12))


@pytest.mark.parametrize("name", ["squeeze", "monotone-bound"])
def test_a_guarantee_is_never_lost(name):
    scene = unitdisk.load_scene(f"examples/{name}.json")
    outcome = unitdisk.plan(scene, minimize="makespan", time_limit=0)
    assert outcome.guaranteed and 0 < outcome.makespan_lower_bound <= outcome.makespan
    times = [Real(k) * outcome.plan.makespan / 300 for k in range(301)]
    z = np.array(
        [
            [complex(float(p.x), float(p.y)) for p in row]
            for row in unitdisk.positions_at(scene, outcome.plan, times)
        ]
    )
    assert abs(np.diff(z, axis=0)).max() <= float(times[1]) + 1e-9


def test_a_door_too_narrow_by_a_hair_gets_a_proof():
    half = Real(1) - Real("10**-30")
    jambs, room = [[(0, -4), (0, -half)], [(0, half), (0, 4)]], [(-9, -4), (9, -4), (9, 4), (-9, 4)]
    scene = Scene([(-6, 0)], [(6, 0)], boundary=room, obstacles=jambs)
    assert unitdisk.plan(scene, minimize="makespan").status == "unsolvable"


def test_a_near_miss_that_floats_take_for_a_contact_is_planned_round():
    scene = Scene([(-9, 0), (0, "2-10**-30")], [(9, 0), (0, "2-10**-30")], labeled=True)
    outcome = soonest(scene)
    assert not outcome.plan.yields and outcome.makespan < 19


def test_a_way_that_is_longer_than_a_whole_number_by_a_hair():
    assert soonest(Scene([(0, 0), (0, 7.3)], [("16+10**-30", 0), (3, 7.3)])).makespan > 16


def test_the_default_planner_tries_a_fleet_before_it_gives_up(monkeypatch):
    endless = portfolio.Method(lambda _: repeat(None))
    monkeypatch.setattr(best, "METHODS", [endless, portfolio.FLEET_LAST])
    outcome = unitdisk.plan(grid(ROOMS, 12, "1/2"), concurrent=True, time_limit=200)
    assert (outcome.status, outcome.guaranteed) == ("planned", False)


def test_nobody_has_to_move():
    for places in ([], [(0, 0)], [(0, 0), (2, 0)]):
        assert soonest(Scene(places, places)).makespan == 0


def test_the_command(run, tmp_path):
    unitdisk.write_scene(grid(ROOMS, 6), scene := tmp_path / "scene.json")
    done = run("plan", scene, "--minimize", "makespan", "-o", tmp_path / "plan.json", "--json")
    assert done.json["makespan_lower_bound"] <= done.json["makespan"] < done.json["flowtime"]
    assert run("certify", scene, tmp_path / "plan.json", "--max-speed", 1).code == 0
    with pytest.raises(InputError, match="minimize"):
        unitdisk.plan(scene, minimize="time")


def test_the_last_collision_against_a_scan_of_starting_times():
    rng, hits = np.random.default_rng(0), 0
    for _ in range(60):
        xy = rng.uniform(0, 30, (4, 2))
        z = xy @ [1, 1j]
        way, share = xy[3] - xy[2], np.linspace(0, 1, 200)[:, None]
        mine, theirs = xy[2] + share * way, xy[0] + share * (xy[1] - xy[0])
        s, t = np.nonzero(np.linalg.norm(mine[:, None] - theirs, axis=2) < 7)
        if len(s) > 200:
            hits += 1
            leg = traffic.Leg(z[2], (z[3] - z[2]) / 25, 0.0, 25.0, 3.5, 0.0)
            other = traffic.Leg(z[0], (z[1] - z[0]) / 30, 50.0, 80.0, 3.5, 0.0)
            found = traffic.last_collision(leg, other, 7.0)
            assert found == pytest.approx((50 + 30 * t / 199 - 25 * s / 199).max(), abs=0.5)
    assert hits > 15


@settings(max_examples=settings().max_examples // 2)
@given(strategies.scenes(labeled=None, max_robots=8))
def test_generated_scenes(scene):
    trial = try_together(scene)
    assert trial.failure is None, trial.message
