import csv
import random
import re
from itertools import pairwise
from pathlib import Path

import mpmath
import pytest

import unitdisk
from kernel import InputError, Move, MovingDisk, Plan, Real, Scene, Yield
from tests.evaluator import Evaluator
from tests.scenes import CASES
from tests.tight import TURN_AND_SHIFT

TOUCHING = sorted(path.name for path in (CASES / "certify").glob("*-touches"))
EXAMPLES = Path(__file__).parents[2] / "examples"


def case(name):
    return unitdisk.load(*(CASES / "certify" / name / f"{x}.json" for x in ("scene", "plan")))


def worst_deviation(scene, plan, lines):
    """By the independent evaluator, at several times within every straight move."""
    exact, straight = Evaluator(scene, plan, mpmath.fp), Evaluator(scene, lines.plan, mpmath.fp)
    grid = [exact.times[-1] * k / 199 for k in range(200)]
    return max(
        abs(exact.position(robot, time) - straight.position(robot, time))
        for robot, moves in enumerate(straight.moves)
        for time in grid + [a + (b - a) * u for a, b, _ in moves for u in (0, 0.2, 0.5, 0.8)]
    )


@pytest.mark.parametrize("deviation", ["1/3", "1/1000"])
@pytest.mark.parametrize("name", TOUCHING)
def test_waypoints_stay_within_the_deviation(name, deviation):
    scene, plan = case(name)
    lines = unitdisk.to_polylines(scene, plan, deviation)
    assert lines and lines.radius == scene.radius - Real(deviation)
    assert not lines.plan.yields and all(move.center is None for move in lines.plan.moves)
    assert worst_deviation(scene, plan, lines) <= lines.deviation


@pytest.mark.parametrize("degree", [2, 3, 7, 15])
def test_a_curve_stays_within_the_deviation_at_every_time(degree):
    rng = random.Random(degree)
    via = [(rng.randint(-30, 30), rng.randint(-30, 30)) for _ in range(degree - 1)]
    scene, plan = Scene([(0, 0)], [(9, 0)]), Plan([Move(0, "1/3", 7, (9, 0), via=via)])
    assert 0.003 < worst_deviation(scene, plan, unitdisk.to_polylines(scene, plan, 0.01)) <= 0.01


def test_a_straight_curve_keeps_its_timing():
    scene, plan = Scene([(0, 0)], [(9, 0)]), Plan([Move(0, 0, 1, (9, 0), via=[(0, 0), (9, 0)])])
    assert worst_deviation(scene, plan, unitdisk.to_polylines(scene, plan)) <= 0.001


def test_a_yield_to_a_leader_on_a_curve():
    scene = Scene([(-6, 0), (0, 2)], [(6, 0), (0, 2)])
    plan = Plan([Move(0, 0, 1, (6, 0), via=[(0, 1)])], [Yield(0, [1], 0, 1)])
    assert worst_deviation(scene, plan, unitdisk.to_polylines(scene, plan)) <= 0.001


def test_every_radius_loses_the_deviation_and_moving_obstacles_stay(run, tmp_path):
    # The parabola's top is (0, 2), which touches robot 1, and the disk ends against robot 0.
    disk = MovingDisk((20, 0), 1, [Move(0, 2, 3, ("15/2", 0))])
    scene = Scene([(-6, 0), (0, "9/2")], [(6, 0), (0, "9/2")], obstacles=[disk], radii=["1/2", 2])
    unitdisk.write_scene(scene, source := tmp_path / "s.json")
    unitdisk.write_plan(Plan([Move(0, 0, 1, (6, 0), via=[(0, 4)])]), plan := tmp_path / "p.json")
    out, twin = tmp_path / "w.csv", tmp_path / "t.json"
    result = run("convert", source, plan, "-o", out, "--scene-output", twin, "--json")
    assert result.json["radii"] == ["999/2000", "3999/2000"]
    assert unitdisk.load_scene(twin) == scene.replace(radii=result.json["radii"])
    assert run("certify", twin, out).code == 0
    assert "least radius" in run("convert", source, plan, "-o", out, "--deviation", 0.5).err


def test_transient_robots_come_and_go_exactly_when_they_did():
    scene = Scene([(0, 0), (9, 0), (0, 0)], [(9, 0), (9, 0), (0, 0)], labeled=True, transient=True)
    waits = [Move(0, "1/3", 1, (0, 0)), Move(0, 3, "sqrt(17)", (9, 0)), Move(1, 5, 6, (9, 0))]
    lines = unitdisk.to_polylines(scene, Plan([Move(0, 1, 2, (9, 0), via=[(4, 4)]), *waits]))
    rows = lines.csv.split()
    assert rows[1:3] == ["0,1/3,0,0", "0,1,0,0"]
    assert rows[-4:] == ["0,2,9,0", "0,sqrt(17),9,0", "1,5,9,0", "1,6,9,0"]


def test_a_short_jump_is_bridged_and_a_long_one_is_refused_by_name():
    scene = Scene([(0, 0)], [(9, 0)])
    moves = [Move(0, 0, 1, (4, 0), via=[(2, 3)], from_=(0, 0.01))]
    moves += [Move(0, 2, 3, (4, 0.04), from_=(4, 0.04))]
    plan = Plan([*moves, Move(0, 3, 4, (9, 0.1), via=[(6, 5)], from_=(4, -0.01))])
    allowed = {"jump_tolerance": 0.05, "goal_tolerance": 0.1}
    assert unitdisk.to_polylines(scene, plan, 0.1).verdict.violation.kind == "jump"
    assert not unitdisk.to_polylines(scene, plan, 0.1, jump_tolerance=0.05)
    lines = unitdisk.to_polylines(scene, plan, 0.1, **allowed)
    assert worst_deviation(scene, plan, lines) <= 0.1 and lines.csv.endswith("0,4,9,0.1\n")
    with pytest.raises(InputError, match=r"moves\[2\].from: .* --deviation"):
        unitdisk.to_polylines(scene, plan, 0.09, **allowed)


def test_rounding_does_not_make_a_short_step_fast():
    """The speed is 1 throughout, and the short step crosses a line between two roundings."""
    xs = [0, Real("0.00005") - Real("10**-9"), Real("0.00005") + Real("10**-9"), 1]
    plan = Plan(Move(0, a, b, (b, 0)) for a, b in pairwise(xs))
    rows = [
        row.split(",") for row in unitdisk.to_polylines(Scene([(0, 0)], [(1, 0)]), plan).csv.split()
    ]
    steps = [(float(row[1]), float(row[2])) for row in rows[1:]]
    assert max((y - x) / (u - t) for (t, x), (u, y) in pairwise(steps)) < 1.01


def test_a_plan_with_yields_gets_a_verdict_on_its_speed_once_converted(run, tmp_path):
    # The leader's speed is 1, and the robot that gives way is slower.
    scene = Scene([(-6, 0), (0, 1.5)], [(6, 0), (0, 1.5)])
    plan = Plan([Move(0, 0, 12, (6, 0))], [Yield(0, [1], 0, 12)])
    unitdisk.write_scene(scene, source := tmp_path / "s.json")
    unitdisk.write_plan(plan, moves := tmp_path / "p.json")
    assert "convert" in run("certify", source, moves, "--max-speed", 2).err
    out, twin = tmp_path / "w.csv", tmp_path / "t.json"
    assert run("convert", source, moves, "-o", out, "--scene-output", twin).code == 0
    assert [run("certify", twin, out, "--max-speed", v).code for v in (1, 0.999)] == [0, 1]


def test_a_trace_is_converted_alone(run, tmp_path):
    (trace := tmp_path / "t.csv").write_text("robot,time,x,y,vx,vy\n0,0,0,0,0,4\n0,1,4,0,0,-4\n")
    out, flags = tmp_path / "w.csv", ("--radius", 1, "--interpolate", "cubic")
    assert run("convert", trace, *flags, "-o", out).code == 0
    assert "0,0.5,2,1" in out.read_text().split()


def test_a_packed_concurrent_plan_stays_within_the_deviation():
    scene = unitdisk.load_scene(EXAMPLES / "squeeze.json")
    plan = unitdisk.plan(scene, concurrent=True).plan
    assert 1e-4 < worst_deviation(scene, plan, unitdisk.to_polylines(scene, plan, 0.01)) <= 0.01


@pytest.mark.parametrize("scale", ["10**-12", "10**12"])
def test_far_and_tiny_scenes(scale):
    scene, plan = (
        x.transformed(**TURN_AND_SHIFT, scale=scale) for x in case("yield-packed-touches")
    )
    assert unitdisk.to_polylines(scene, plan).radius == Real(scale) * Real("0.999")


@pytest.mark.parametrize("far", [0, 10**9, -(10**30)])
def test_decimals_of_any_size_and_sign(far):
    xs, t = [far + Real(x) for x in ("-10.5", "-0.001", "0", "0.25", "100")], abs(far)
    plan = Plan(Move(0, t + k, t + k + 1, (x, 0)) for k, x in enumerate(xs[1:]))
    lines = unitdisk.to_polylines(Scene([(xs[0], 0)], [(xs[-1], 0)]), plan)
    assert lines.plan == plan and not re.search(r"\.[0-9]*0,|\.,|,-?0[0-9]", lines.csv)


def test_irrational_times_and_corners_become_decimals():
    scene = Scene([(0, 0)], [(4, 0)])
    plan = Plan([Move(0, "1/3", "sqrt(2)", ("sqrt(3)", "1/7")), Move(0, "sqrt(2)", 3, (4, 0))])
    lines = unitdisk.to_polylines(scene, plan, 0.001)
    rows = [[float(x) for x in row] for row in list(csv.reader(lines.csv.splitlines()))[1:]]
    assert rows[2] == pytest.approx([0, 2**0.5, 3**0.5, 1 / 7], abs=1e-3)


def test_the_file_certifies_at_the_radius_that_is_named_and_no_larger(run, tmp_path):
    scene, plan = (CASES / "certify" / "corner-touches" / f"{x}.json" for x in ("scene", "plan"))
    out, twin = tmp_path / "w.csv", tmp_path / "s.json"
    result = run("convert", scene, plan, "-o", out, "--scene-output", twin, "--json")
    assert (result.code, result.json["radius"]) == (0, "999/1000")
    assert run("certify", scene, out, "--radius", result.json["radius"]).code == 0
    assert run("certify", twin, out).code == 0
    assert run("certify", scene, out).code == 1


@pytest.mark.parametrize("deviation", [0, -1, 1, "10**-10"])
def test_a_deviation_out_of_range(deviation):
    with pytest.raises(InputError, match="deviation: must be from"):
        unitdisk.to_polylines(*case("corner-touches"), deviation)


def test_a_plan_that_fails_by_a_hair_is_not_laundered():
    lines = unitdisk.to_polylines(*case("corner-fails"))
    assert not lines and not lines.csv and lines.verdict.violation.kind == "robot-obstacle"
