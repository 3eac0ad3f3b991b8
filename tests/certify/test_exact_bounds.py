"""A speed or a tolerance exactly at its bound is valid, and a hair past it is not."""

import pytest

from certify import certify_plan
from kernel import Bezier, InputError, Move, MovingDisk, Plan, Point, Real, Scene, Yield, sqrt
from tests.certify.test_curve_contacts import HAIR, HALF, PLACEMENTS, along, build, placed

everywhere = pytest.mark.parametrize("placement", PLACEMENTS)


def with_speed(*terms):
    """A run along (3/5, 4/5) for two units of time, whose speed has these coefficients in u."""
    powers = [Point("3/5", "4/5") * 2 * c / (k + 1) for k, c in enumerate(terms)]
    return along(0, Bezier.of_powers([(0, 0), *powers]), 1, 3)


FASTEST = {
    "segment": ((Point(0, 0), Move(0, 1, 3, (2, 2))), sqrt(2)),
    # The angle is 2·arctan(u), so the speed is greatest at the start.
    "arc": ((Point(3, 0), Move(0, 1, 3, (0, 3), (0, 0), "ccw")), Real(3)),
    "curve-at-its-end": (with_speed(1, 0, 4), Real(5)),
    # 5 − (3u − 1)², and 5 − (2u² − 1)²(1 + u¹⁰).
    "cubic-peak": (with_speed(4, 6, -9), Real(5)),
    "degree-15-peak": (with_speed(4, 0, 4, 0, -4, 0, 0, 0, 0, 0, -1, 0, 4, 0, -4), Real(5)),
    # The velocity is (1, 6u − 6u²).
    "bend": (along(0, Bezier.of_powers([(0, 0), (1, 0), (0, 3), (0, -2)])), sqrt(13) / 2),
    "steady-curve": (along(0, Bezier([(0, 0), (1, 1), (2, 2), (3, 3)])), sqrt(18)),
}


@everywhere
@pytest.mark.parametrize("name", FASTEST)
def test_speed(name, placement):
    track, speed = FASTEST[name]
    case = placed(build(track), placement)
    assert certify_plan(*case, max_speed=speed).valid
    fault = certify_plan(*case, max_speed=speed - HAIR).violation
    assert (fault.kind, fault.robots) == ("speed", (0,))
    assert track[1].start <= fault.time <= track[1].end


def test_the_speed_limit_binds_neither_disks_nor_jumps():
    disk = MovingDisk((0, 9), 1, [Move(0, 0, 1, (99, 9))])
    case = build((Point(0, 0), Move(0, 0, 1, (1, HALF), from_=(0, HALF))), obstacles=[disk])
    assert certify_plan(*case, max_speed=1, jump_tolerance=HALF).valid


@everywhere
@pytest.mark.parametrize("first", [True, False])
def test_jump_tolerance(first, placement):
    before = [] if first else [Move(0, 0, 1, (0, 0), via=[(3, 3)])]
    track = Point(0, 0), *before, Move(0, 2, 3, (5, 0), from_=(HALF, HALF))
    case, size = placed(build(track), placement), sqrt(HALF)
    assert certify_plan(*case, jump_tolerance=size).valid
    for options in ({"jump_tolerance": size - HAIR}, {}):
        fault = certify_plan(*case, **options).violation
        assert (fault.kind, fault.time, fault.depth) == ("jump", 2, size)


def test_a_from_where_the_robot_stands_is_no_jump():
    track = Point(sqrt(2) + sqrt(3), 0), Move(0, 0, 1, (9, 0), from_=(sqrt(5 + sqrt(24)), 0))
    assert certify_plan(*build(track)).valid


def test_a_jump_tolerance_is_less_than_the_least_radius():
    case = build([Point(0, 0)], [Point(9, 0)], radii=[2, HALF])
    assert certify_plan(*case, jump_tolerance=HALF - HAIR).valid
    with pytest.raises(InputError, match="radius"):
        certify_plan(*case, jump_tolerance=HALF)


@everywhere
@pytest.mark.parametrize("labeled", [True, False])
def test_goal_tolerance(labeled, placement):
    scene = Scene([(0, 0), (9, 0)], [(1, 1), (9, 1)], labeled=labeled)
    case = placed((scene, Plan()), placement)
    assert certify_plan(*case, goal_tolerance=sqrt(2)).valid
    fault = certify_plan(*case, goal_tolerance=sqrt(2) - HAIR).violation
    assert (fault.kind, fault.robots) == ("target-missed", (0,))


@everywhere
@pytest.mark.parametrize("order", [1, -1])
def test_a_matching_that_greed_misses(order, placement):
    """Each robot but the last is nearest to the target that the next one needs."""
    scene = Scene([(5 * k, 0) for k in range(5)][::order], [(5 * k - 3, 0) for k in range(5)])
    case = placed((scene, Plan()), placement)
    assert certify_plan(*case, goal_tolerance=3).valid
    assert certify_plan(*case, goal_tolerance=3 - HAIR).violation.kind == "target-missed"


def test_two_robots_cannot_share_a_target():
    """Every robot is near a target and every target near a robot, yet no matching is perfect."""
    scene = Scene([(-1, 0), (1, 0), (20, 0)], [(0, 0), (19, 0), (21, 0)])
    assert certify_plan(scene, Plan(), goal_tolerance=2).violation.kind == "target-missed"


def test_kinds_take_precedence_in_order():
    move = Move(0, 1, 2, (9, 0), from_=(HALF, 0))
    scene, plan = Scene([(0, 0)], [(9, 1)], obstacles=[[(5, 1 - HAIR)]]), Plan([move])
    options = {"max_speed": 1}
    assert certify_plan(scene, plan, **options).violation.kind == "jump"
    options |= {"jump_tolerance": HALF, "goal_tolerance": HALF}
    assert certify_plan(scene, plan, **options).violation.kind == "robot-obstacle"
    scene = scene.replace(obstacles=[])
    assert certify_plan(scene, plan, **options).violation.kind == "speed"
    options["max_speed"] = 9
    assert certify_plan(scene, plan, **options).violation.kind == "target-missed"


def test_a_speed_limit_with_yields_is_bad_input():
    case = build((Point(-5, 0), Move(0, 0, 1, (5, 0))), [Point(0, 1)], yields=[Yield(0, [1], 0, 1)])
    with pytest.raises(InputError, match="convert"):
        certify_plan(*case, max_speed=99)


@pytest.mark.parametrize("name", ["jump_tolerance", "goal_tolerance", "max_speed"])
def test_a_negative_bound_is_bad_input(name):
    with pytest.raises(InputError):
        certify_plan(*build([Point(0, 0)]), **{name: -HAIR})
