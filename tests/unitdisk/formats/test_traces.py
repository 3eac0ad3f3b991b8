"""Waypoints with velocities, waits, gaps, and no scene."""

from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Move, Plan, Point, Real, Scene

from . import test_logs as logs

ONE = Scene([(0, 0)], [(6, 0)])
TWO = Scene([(0, 0), (6, 2)], [(6, 0), (0, 2)], labeled=True)
LANES = "robot,time,x,y\nb,0,0,0\nb,2,6,0\na,0,6,2\na,2,0,2\n"
ARCH = Plan([Move(0, 1, 4, (6, 0), via=[(1, 2), (6, 1)])])


def saved(text, name="t"):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    "text",
    [
        "robot,time,x,y,vx,vy\n0,1,0,0,1,2\n0,4,6,0,0,-1",
        "vel_y (m/s);t;x;y;vel_x (m/s);vz\n2;1;0;0;1;0\n-1;4;6;0;0;0",
        "0,1,0,0,1,2\n0,4,6,0,0,-1",
    ],
)
def test_hermite_curves(text):
    assert unitdisk.load(ONE, saved(text), interpolate="cubic")[1] == ARCH
    assert unitdisk.load_plan("t", ONE, interpolate="cubic") == ARCH


def test_hermite_curves_in_lists():
    rows = [(1, 0, 0, 1, 2), (4, 6, 0, 0, -1)]
    for waypoints in ([rows], [(0, *row) for row in rows]):
        assert unitdisk.load(ONE, waypoints, interpolate="cubic")[1] == ARCH


def test_a_loop_is_no_wait_and_velocities_are_used_only_on_request():
    saved("t,x,y,vx,vy\n0,0,0,0,0\n1,0,0,0,0\n1,0,0,3,0\n2,0,0,0,3")
    loop = Move(0, 1, 2, (0, 0), via=[(1, 0), (0, -1)])
    assert unitdisk.load(ONE, "t", interpolate="cubic")[1] == Plan([loop])
    assert unitdisk.load(ONE, "t")[1] == Plan()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,x,y,vx\n0,0,0,1", "line 1: .* there is no vy; add it, or leave out --interpolate"),
        ("x,y,vx,vy\n0,0,1,1", "there is no time"),
        ("t,x,y,vx,vy,vz\n0,0,0,1,1,1", "line 2: vz is not 0, but there is no z"),
        ("t,x,y,vx,vy\n0,0,0,,1", "line 2, vx"),
        ('{"moves": []}', "t: this is a plan, and --interpolate cubic is for waypoints"),
    ],
)
def test_what_cannot_be_interpolated(text, message):
    with pytest.raises(InputError, match=message):
        unitdisk.load(ONE, saved(text), interpolate="cubic")


def test_an_unknown_interpolation():
    with pytest.raises(InputError, match="interpolate: expected 'linear' or 'cubic'"):
        unitdisk.load(ONE, [[]], interpolate="quintic")


def test_transient_robots_keep_every_wait():
    path = [(1, 0, 0), (2, 0, 0), (3, 3, 0), (4, 3, 0), (5, 6, 0), (6, 6, 0)]
    moves = [Move(0, t - 1, t, (x, y)) for t, x, y in path[1:]]
    assert unitdisk.load(ONE, [path], transient=True)[1] == Plan(moves)
    assert unitdisk.load(ONE, [path])[1] == Plan(moves[1::2])


@pytest.mark.parametrize("name", logs.PAIRS)
def test_logs_keep_them_too(name):
    scene, plan = logs.load(*logs.PAIRS[name], radius=0.5, transient=True)
    _, plain = logs.load(*logs.PAIRS[name], radius=0.5)
    assert scene.transient and all(move in plan.moves for move in plain.moves)
    assert len(plan.moves) > len(plain.moves)
    assert {move.robot for move in plan.moves if move.start == 0} == {0, 1}


def test_a_robot_that_is_seen_once_is_not_dropped(caplog):
    def verdict(time):
        paths = [[(0, 0, 0), (6, 6, 0)], [(time, 3, 1)]]
        return unitdisk.certify(paths, radius=1, transient=True)

    assert verdict(3).violation.kind == "robot-robot"
    assert verdict(6)
    assert "an instant only is given for robot 1" in caplog.text


def test_a_path_off_its_start_needs_a_tolerance():
    path = [[(0, 0, 0.1), (1, 0, 0.1), (2, 6, 0)]]
    with pytest.raises(InputError, match=r"is not its start.*--jump-tolerance"):
        unitdisk.certify(ONE, path)
    moves = [Move(0, 0, 1, (0, 0.1), from_=(0, 0.1)), Move(0, 1, 2, (6, 0))]
    assert unitdisk.load(ONE, path, jump_tolerance=0)[1] == Plan(moves)
    assert unitdisk.certify(ONE, path, jump_tolerance=0.1)
    assert unitdisk.certify(ONE, path, jump_tolerance=0.099).violation.kind == "jump"


def test_robots_are_told_apart_within_the_tolerance():
    saved("robot,time,x,y\na,0,6,2.01\na,2,0,2\nb,0,0,0\nb,2,6,0\n")
    assert unitdisk.certify(TWO, "t", jump_tolerance=0.01)


def test_limits_reach_every_function():
    path = [[(0, 0, 0), (2, 5.9, 0)], [(0, 6, 2), (2, 0, 2)]]
    assert unitdisk.largest_safe_radius(TWO, path) is None
    assert unitdisk.largest_safe_radius(TWO, path, goal_tolerance=0.1) == 1
    unitdisk.assert_valid(TWO, path, goal_tolerance=0.1, max_speed=3)
    with pytest.raises(AssertionError, match="speed"):
        unitdisk.assert_valid(TWO, path, goal_tolerance=0.1, max_speed=2.99)


def test_a_trace_alone_gives_the_scene(caplog):
    assert unitdisk.load(saved(LANES), radius=1) == unitdisk.load(TWO, "t")
    assert "the ends of the paths" in caplog.text and "in the order b, a" in caplog.text
    assert unitdisk.load(None, "t", radius=1, robots=1)[0] == ONE.replace(labeled=True)
    assert not unitdisk.load("t", radius=1, labeled=False)[0].labeled
    numbered = saved(LANES.replace("\nb", "\n10").replace("\na", "\n9"))
    assert unitdisk.load(numbered, radius=1)[0].starts == (Point(6, 2), Point(0, 0))


def test_a_trace_in_a_bare_workspace():
    room = saved("POLYGON((-1 -0.5,7 -0.5,7 3,-1 3,-1 -0.5))", "room")
    assert unitdisk.largest_safe_radius(room, saved(LANES)) == Real("1/2")
    with pytest.raises(InputError, match=r"room: .*--radius"):
        unitdisk.certify(room, "t")
    walls = Scene([], [], obstacles=[[(3, 0.5)]])
    assert unitdisk.certify(walls, "t").violation.kind == "robot-obstacle"
    with pytest.raises(InputError, match="--positions"):
        unitdisk.certify(room, saved('{"moves": []}'))


def test_a_trace_alone_on_the_command_line(run):
    saved(LANES)
    assert run("certify", "t", "--radius", 1).code == 0
    assert run("certify", "t", "--radius", 1.01).code == 1
    assert "the largest safe radius is 1\n" in run("certify", "t", "--safe-radius").out
    assert "t: nothing gives the robots' radius" in run("certify", "t").err
    unitdisk.write_scene(TWO, "s")
    assert "s: this is a scene, so give both" in run("certify", "s").err
    assert run("certify", saved("robot,time,x,y\n"), "--radius", 1).code == 2


@pytest.mark.parametrize("header", ["x,y\n", ""])
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?"])
def test_a_spreadsheets_error_in_an_untimed_path_is_no_comment(header, error):
    with pytest.raises(InputError, match=r"^t: line \d, x: "):
        unitdisk.load(ONE, saved(f"{header}0,0\n1,1\n{error},9\n5,1\n6,0"))


def test_the_safe_radius_of_an_arc_is_given_on_request():
    scene = Scene([(5, 0)], [(0, 5)], obstacles=[[(0, 0)]])
    plan = Plan([Move(0, 0, 1, (0, 5), (0, 0), "ccw")])
    with pytest.raises(InputError, match="arcs=True"):
        unitdisk.largest_safe_radius(scene, plan)
    assert float(unitdisk.largest_safe_radius(scene, plan, arcs=True)) == pytest.approx(5)
