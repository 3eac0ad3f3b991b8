import csv
from pathlib import Path

import mpmath
import pytest

import unitdisk
from kernel import InputError, Move, Plan, Real, Scene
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
