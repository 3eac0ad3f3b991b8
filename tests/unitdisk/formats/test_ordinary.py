"""What people's files hold beside what we ask for, and what they call things."""

from pathlib import Path

import numpy as np
import pytest

import unitdisk
from kernel import InputError, Move, Plan, Scene

from . import test_logs as logs
from .test_tables import PLAN, POSITIONS, SCENE, WAYPOINTS, positions

ROWS = WAYPOINTS.partition("\n")[2]
LONE = Scene([(0, 0)], [(6, 0.1)])
PATH = Plan([Move(0, 0, 1, (3, 1.5)), Move(0, 1, 2, (6, 0.1))])


def read(text, scene=SCENE, **options):
    Path("w").write_text(text)
    return unitdisk.load(scene, "w", **options)[1]


def with_column(text, name, value="7"):
    header, _, rows = text.partition("\n")
    return f"{header},{name}\n" + rows.replace("\n", f",{value}\n")


@pytest.mark.parametrize(
    "header",
    [
        "agent_id,timestamp,pos_x,pos_y",
        "Vehicle,Time (s),X [m],Y [m]",
        "robotName,t_s,x_m,y_m",
        "id,%time,field.pose.pose.position.x,field.pose.pose.position.y",
        "drone,step,px,py",
    ],
)
def test_names_of_columns(header):
    assert read(f"{header}\n{ROWS}") == PLAN


@pytest.mark.parametrize("name", ["z", "theta", "yaw (rad)", "qw", "speed", "battery", "sensor_3"])
def test_columns_that_bear_on_no_motion(caplog, name):
    assert read(with_column(WAYPOINTS, name)) == PLAN
    assert positions(with_column(POSITIONS, name)) == SCENE
    assert ("is not used" in caplog.text) == (name == "sensor_3")


@pytest.mark.parametrize("name", ["r", "robot_size", "Diameter (m)", "nsec", "x2", "dt"])
def test_columns_that_may(name):
    with pytest.raises(InputError, match="is none of them"):
        read(with_column(WAYPOINTS, name))


def test_of_two_clocks_the_plainer_name_wins(caplog):
    assert read("step," + WAYPOINTS.replace("\n", "\n9,")[:-2]) == PLAN
    assert "the column 'step' is not used" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WAYPOINTS.replace("robot", "forklift"), "line 1: .* which has no robot"),
        (WAYPOINTS.replace("time", "when"), "line 1: .* which has no time"),
        ("robot,x,y\n0,2,2.5\n1,-1.25,9\n", "whether several robots meet depends on their timing"),
        ("2,2.5\n18,2\n", "this is one robot's path, but the scene has 2"),
        ("0,2,2.5\n1,18,2\n", "line 1: three values could be"),
    ],
)
def test_what_could_be_read_in_two_ways(text, message):
    with pytest.raises(InputError, match=f"^w: {message}"):
        read(text)


@pytest.mark.parametrize(
    ("first", "second", "note"),
    [("1", "2", "numbered from 1"), ("42", "17", "where they start"), ("ada", "bob", "where")],
)
def test_what_robots_are_called(caplog, first, second, note):
    rows = [(second if row[0] == "1" else first) + row[1:] for row in ROWS.splitlines()]
    assert read("\n".join(rows[2:] + rows[:2])) == PLAN
    assert note in caplog.text


def test_a_robot_that_is_named_in_the_positions_is_held_to_its_start():
    Path("p").write_text("name,sx,sy,gx,gy\nada,2,2.5,18,2\nbob,-1.25,9,17,5\n")
    named = "\n".join(("bob" if row[0] == "0" else "ada") + row[1:] for row in ROWS.splitlines())
    with pytest.raises(InputError, match="is not its start"):
        read(named, positions="p")


@pytest.mark.parametrize(
    "text",
    ["0 0\n3 1.5\n6 0.1\n", "0;0\n3;1,5\n6;0,1\n", "x,y,yaw\n0,0,1\n3,1.5,1\n6,0.1,2\n"],
)
def test_one_robot_needs_no_times(text):
    points = [(0, 0), (3, 1.5), (6, 0.1)]
    assert read(text, LONE) == read("t x y\n0 0 0\n1 3 1.5\n2 6 0.1", LONE) == PATH
    assert unitdisk.load(LONE, points)[1] == unitdisk.load(LONE, [points])[1] == PATH


def test_32_bit_floats_mean_what_the_scene_means_by_them():
    path = np.array([[(0, 0, 0), (1, 3, 1.5), (2, 6, 0.1)]], dtype=np.float32)
    assert unitdisk.load(LONE, path)[1] == unitdisk.load(LONE, list(path))[1] == PATH
    assert unitdisk.certify(Scene(path[:, 0, 1:], path[:, -1, 1:]), path)
    assert unitdisk.certify(Scene(path[:, 0, 1:].tolist(), path[:, -1, 1:].tolist()), path)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("agents:", "comment: mine\ndynamic_obstacles: []\nagents:"),
        ("name: a,", "name: a, priority: 2, mascot: owl,"),
        ("schedule:", "cost: 4\nruntime: 0.1\nschedule:"),
        ("t: 2.1}", "t: 2.1, yaw: 0}"),
        (
            logs.INPUT,
            "{" + logs.INPUT.replace("\nagents:\n-", ", agents: [").replace("\n-", ",") + "]}",
        ),
    ],
)
def test_keys_that_bear_on_no_motion(old, new):
    texts = [text.replace(old, new) for text in logs.PAIRS["libmrp"]]
    assert logs.load(*texts, radius=0.3) == logs.load(*logs.PAIRS["libmrp"], radius=0.3)


@pytest.mark.parametrize(
    ("old", "new"),
    [("obstacles:", "obstacels:"), ("obstacles:", "shelves:"), ("name: a,", "radius: 2,")],
)
def test_keys_that_may(old, new):
    with pytest.raises(InputError, match="unknown key"):
        logs.load(logs.INPUT.replace(old, new), logs.OUTPUT, radius=0.3)


def test_messages_keep_the_digits_behind_a_large_offset():
    scene = Scene([(5e8, 0), (5e8 + 2.25, 1)], [(5e8 + 4.5, 0), (5e8 + 2.25, 1)])
    path = [(1_700_000_000_000_000_001, 5e8, 0), (1_700_000_000_000_000_004, 5e8 + 4.5, 0)]
    text = str(unitdisk.certify(scene, [path, []]))
    assert "at time 1700000000000000002.5, at (500000002.25, 0)" in text
