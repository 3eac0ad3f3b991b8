"""Waypoints from Python and CSV, `convert`, and `certify --safe-radius`."""

from pathlib import Path

import numpy as np
import pytest

import unitdisk
from kernel import InputError, Move, Plan, Point, Real, Scene, Yield

# Robot 1 steps into the place that robot 0 leaves at a right angle, so they come within √2/2.
SCENE = Scene([(0, 0), (-1, 0)], [(0, 1), (0, 0)], radius="1/3", labeled=True)
PLAN = Plan([Move(0, 0, "1/10", (0, 1)), Move(1, 0, "1/10", (0, 0))])
PATHS = [[(0, 0, 0), (0.1, 0, 1)], [(0, -1, 0), (0.1, 0, 0)]]
TABLE = [(robot, *PATHS[robot][step]) for step in (0, 1) for robot in (1, 0)]
CSV = "robot,time,x,y\n0,0,0,0\n0,0.1,0,1\n1,0,-1,0\n1,0.1,0,0\n"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    unitdisk.write_scene(SCENE, "scene.json")
    unitdisk.write_plan(PLAN, "plan.json")


@pytest.mark.parametrize(
    "waypoints", [PATHS, TABLE, np.array(PATHS), np.array(TABLE), list(np.array(PATHS))]
)
def test_every_shape_of_waypoints(waypoints):
    assert unitdisk.load(SCENE, waypoints) == (SCENE, PLAN)
    assert unitdisk.certify("scene.json", waypoints)
    assert unitdisk.largest_safe_radius(SCENE, waypoints) == Real("sqrt(2)/4")
    assert unitdisk.positions_at(SCENE, waypoints, [0.05]) == [[Point(0, 0.5), Point(-0.5, 0)]]


@pytest.mark.parametrize(
    ("waypoints", "message"),
    [
        (PATHS[:1], "1 paths for 2 robots"),
        (PATHS[0], r"waypoints\[0\]: expected 4 values"),
        ([PATHS[0], [(0, -1, 0, 0)]], r"waypoints\[1\]\[0\]: expected 3 values"),
        (PATHS[::-1], "is not its start"),
        ([PATHS[0], [(-1, -1, 0)]], "a negative time"),
        ([PATHS[0], [(0, -1, float("nan"))]], r"waypoints\[1\]\[0\], y: "),
        ([(0.5, 0, 0, 0)], "expected a robot's index"),
        ({0, 1}, "expected a list or an array"),
    ],
)
def test_bad_waypoints(waypoints, message):
    with pytest.raises(InputError, match=message):
        unitdisk.certify(SCENE, waypoints)


def test_assert_valid_lists_the_faults():
    unitdisk.assert_valid(SCENE, PATHS)
    with pytest.raises(AssertionError, match="radius 1/2\n  robot-robot: robot 0 overlaps robot 1"):
        unitdisk.assert_valid(SCENE, PATHS, radius=0.5)


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.partition("\n")[2],
        "Y, x, t, robot\n0,0,0,z\n0,-1,0,a\n\n1,0,1/10,z\n0,0,1e-1,a\n",
    ],
)
def test_csv(text):
    Path("w").write_text(text)
    assert unitdisk.load("scene.json", "w") == unitdisk.load(SCENE, "w") == (SCENE, PLAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x,y", "x,y,size", "line 1: expected the columns"),
        ("0,0.1,0,1", "0,0.1,0,1,2", "line 3: expected 4 values"),
        ("0,0.1,0,1", "0,0,0,1", "line 3: a teleport"),
        ("\n1,", "\n2,", "line 4: there is no robot 2"),
        ("\n1,", "\nb,", "line 4: robots must be all numbers or all names"),
    ],
)
def test_bad_csv(run, old, new, message):
    Path("w").write_text(CSV.replace(old, new))
    result = run("certify", "scene.json", "w")
    assert result.code == 2 and f"w: {message}" in result.err


def test_waypoints_are_never_cut_by_robots(run):
    Path("w").write_text(CSV)
    result = run("certify", "scene.json", "w", "--robots", 1)
    assert result.code == 2 and "there is no robot 1" in result.err


def test_csv_reads_back_exactly(run):
    plan = Plan([Move(1, 3, 4, (0, 0)), Move(1, "1/3", "sqrt(2)", ("10**-70", "-1/8"))])
    unitdisk.write_plan(plan, "plan.json")
    assert run("convert", "scene.json", "plan.json", "-o", "w.csv").code == 0
    assert run("convert", "scene.json", "w.csv", "-o", "p", "--scene-output", "s").code == 0
    assert unitdisk.load("s", "p") == (SCENE, Plan(plan.moves[::-1]))


def test_convert_a_scene_alone(run):
    assert run("convert", "scene.json", "--radius", 2, "-o", "s", "--json").json == {"scene": "s"}
    assert unitdisk.load_scene("s") == SCENE.replace(radius=2)
    assert run("convert", "scene.json", "-o", "s.csv").code == 2


@pytest.mark.parametrize(
    ("plan", "word"),
    [
        (Plan([Move(1, 0, 1, (0, 1), (0, 0), "cw")]), "an arc"),
        (Plan(PLAN.moves[:1], [Yield(0, [1], 0, "1/10")]), "a yield"),
    ],
)
def test_exact_waypoints_refuse_curves_and_an_invalid_plan_is_not_straightened(run, plan, word):
    with pytest.raises(ValueError, match=f"{word} cannot be written"):
        unitdisk.formats.waypoints_text(SCENE, plan)
    unitdisk.write_plan(plan, "plan.json")
    result = run("convert", "scene.json", "plan.json", "-o", "w.csv", "--scene-output", "s")
    assert result.code == 1 and "target-missed" in result.err
    assert not Path("w.csv").exists() and not Path("s").exists()


def test_the_safe_radius_never_replaces_a_given_one(run):
    result = run("certify", "scene.json", "plan.json", "--safe-radius", "--radius", 1, "--json")
    assert result.code == 1 and result.json["max_safe_radius"] == "sqrt(2)/4"


def test_the_safe_radius_stands_in_for_a_missing_one(run):
    agents = "[{start: [1, 0], goal: [1, 1]}, {start: [0, 0], goal: [1, 0]}]"
    Path("s").write_text(f"map: {{dimensions: [2, 2]}}\nagents: {agents}")
    Path("w").write_text("0,0,1,0\n0,1,1,1\n1,0,0,0\n1,1,1,0\n")
    assert run("certify", "s", "w").code == 2
    result = run("certify", "s", "w", "--safe-radius", "--json")
    assert result.code == 0
    assert result.json["radius"] == result.json["max_safe_radius"] == "sqrt(2)/4"
    Path("w").write_text("0,0,1,0\n0,1,1,1\n")
    result = run("certify", "s", "w", "--safe-radius", "--json")
    assert result.code == 1 and result.json["max_safe_radius"] is None
    assert "no radius is safe" in run("certify", "s", "w", "--safe-radius").out


def test_a_lone_robot_in_the_plane_has_no_largest_radius(run):
    unitdisk.write_plan(Plan(PLAN.moves[:1]), "plan.json")
    result = run("certify", "scene.json", "plan.json", "--robots", 1, "--safe-radius", "--json")
    assert result.code == 0 and result.json["max_safe_radius"] == "unbounded"
