"""Malformed plans, and faults that other checkers miss."""

import pytest

from certify import certify_plan, positions_at
from kernel import Circle, InputError, Move, Plan, Point, Real, Scene, Yield

THREE = Scene([(0, 0), (0, 5), (0, 10)], [(0, 0), (0, 5), (0, 10)])
SQUARE = [(-9, -9), (9, -9), (9, 9), (-9, 9)]


@pytest.mark.parametrize(
    ("moves", "yields", "message"),
    [
        ([Move(3, 0, 1, (1, 0))], [], r"moves\[0\]: unknown robot 3"),
        ([Move(-1, 0, 1, (1, 0))], [], "unknown robot -1"),
        ([], [Yield(7, [1], 0, 1)], r"yields\[0\]: unknown robot 7"),
        ([], [Yield(0, [9], 0, 1)], "unknown robot 9"),
        (
            [Move(0, 0, "1+10**-40", (1, 0)), Move(0, 1, 2, (0, 0))],
            [],
            r"moves\[1\].*busy with moves\[0\]",
        ),
        ([Move(0, 0, 2, (0, 0)), Move(0, 1, 3, (1, 0))], [], "two things"),
        ([Move(1, 0, 2, (1, 5))], [Yield(0, [1], 1, 3)], "two things"),
        ([], [Yield(0, [1], 0, 2), Yield(2, [1], 1, 3)], "two things"),
        ([], [Yield(0, [1, 1], 0, 2)], "listed twice"),
        ([], [Yield(0, [0], 0, 2)], "itself yielding"),
        ([], [Yield(0, [1], 0, 2), Yield(1, [2], 1, 3)], r"yields\[1\].*itself yielding"),
        ([Move(0, 0, 1, (1, "1+10**-40"), (1, 0), "cw")], [], r"moves\[0\].*not equally far"),
        ([Move(0, 0, 1, (2, 0), (1, 0), "cw")], [], "half a turn"),
        ([Move(0, 0, 1, (1, 1), (1, 0), "ccw")], [], "half a turn"),
    ],
)
def test_malformed_plans(moves, yields, message):
    with pytest.raises(InputError, match=message):
        certify_plan(THREE, Plan(moves, yields))


def fault(scene, *moves, yields=()):
    found = certify_plan(scene, Plan(moves, yields)).violation
    return found.kind, found.robots, found.time, found.depth


def test_a_collision_between_two_samples():
    scene = Scene([(-(10**9), 0), (7, 1)], [(10**9, 0), (7, 1)])
    assert fault(scene, Move(0, 0, 1, (10**9, 0))) == ("robot-robot", (0, 1), Real("1/2+7/2e9"), 1)


def test_a_head_on_swap():
    scene = Scene([(0, 0), (4, 0)], [(4, 0), (0, 0)], labeled=True)
    assert fault(scene, Move(0, 0, 1, (4, 0)), Move(1, 0, 1, (0, 0))) == (
        "robot-robot",
        (0, 1),
        0.5,
        2,
    )


@pytest.mark.parametrize(
    ("workspace", "depth"),
    [
        ({"obstacles": [SQUARE]}, 10),
        ({"obstacles": [Circle((0, 0), 5)]}, 6),
        ({"boundary": [(x + 20, y) for x, y in SQUARE]}, 12),
    ],
)
def test_a_robot_that_waits_inside_an_obstacle(workspace, depth):
    assert fault(Scene([(0, 0)], [(0, 0)], **workspace)) == ("robot-obstacle", (0,), 0, depth)


def test_a_robot_missing_from_the_plan():
    scene = Scene([(0, 0), (0, 5)], [(9, 0), (9, 5)])
    assert fault(scene, Move(0, 0, 1, (9, 0))) == ("target-missed", (1,), 1, 9)


def test_labels_matter_only_when_labeled():
    scene = Scene([(0, 0), (0, 5)], [(0, 5), (0, 0)])
    assert certify_plan(scene, Plan())
    assert fault(scene.replace(labeled=True))[:2] == ("target-missed", (0,))


def test_a_target_listed_twice_needs_two_robots():
    assert fault(Scene([(0, 0), (0, 5)], [(0, 0), (0, 0)]))[:2] == ("target-missed", (1,))


def test_an_overlap_at_time_zero_with_an_empty_plan():
    places = [(0, 0), ("2-10**-30", 0)]
    assert fault(Scene(places, places)) == ("robot-robot", (0, 1), 0, Real("10**-30"))


def test_a_leader_that_reaches_a_rest_point_is_a_jump_before_anything_else():
    scene = Scene([(-6, 0), (0, 0)], [(9, 9), (0, 0)], obstacles=[[(-6, 0)]])
    assert fault(scene, Move(0, 0, 4, (6, 0)), yields=[Yield(0, [1], 0, 4)]) == (
        "jump",
        (1, 0),
        2,
        2,
    )


def test_positions_follow_the_arc_and_yield_laws():
    scene = Scene([(1, 0), (0, 2), (0, 4)], [(0, 1), (0, 2), (0, 4)])
    plan = Plan([Move(0, 0, 2, (0, 1), (0, 0), "ccw")], [Yield(0, [1, 2], 0, 3, "1/4")])
    middle, end = positions_at(scene, plan, [1, 2])
    assert middle[0] == Point("3/5", "4/5")
    assert end == [Point(0, 1), Point(0, 3), Point(0, "9/2")]
