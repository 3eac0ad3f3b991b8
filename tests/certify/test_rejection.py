"""For each check, a plan that only it rejects, beside a twin that is valid.

Most cases are functions of a hair h: valid when it is 0, and invalid when it is 10^-30.
"""

import pytest

from certify import certify_plan, largest_safe_radius
from kernel import Circle, Move, Plan, Real, Scene, Yield
from tests.certify.judge import assert_real, pair_of
from tests.evaluator import Evaluator

HAIR = Real("10**-30")
# Robot 0 passes robot 1 at (0, 1), which it pushes straight up to (0, 2) at time 6.
PASS, PASSED = Move(0, 0, 12, (6, 0)), [(-6, 0), (0, 1)]
GIVE_WAY = Yield(0, [1], 0, 12)


def case(starts, moves=(), yields=(), **options):
    """A scene whose targets are wherever the moves end, and the plan."""
    ends = dict(enumerate(starts)) | {m.robot: m.to for m in moves}
    return Scene(starts, ends.values(), **options), Plan(moves, yields)


def offenders(scene, plan, lemmas=True):
    faults = certify_plan(scene, plan, lemmas=lemmas, every=True).violations
    for fault in faults:
        assert_real(fault, Evaluator(scene, plan))
    return {pair_of(fault) for fault in faults}


def a_push_at_the_start(h):
    moves = [Move(0, 0, 1, (0, -3)), Move(0, 1, 2, (0, -9))]
    return case([(0, h), (9, 9), (0, 2)], moves, [Yield(0, [1, 2], 0, 2)]), ("jump", 2, 0)


def a_push_at_the_end(h):
    moves = [Move(0, 0, 1, (0, -3)), Move(0, 1, 2, (0, h))]
    return case([(0, -9), (0, 2)], moves, [Yield(0, [1], 0, 2)]), ("jump", 1, 0)


def a_yield_that_starts_late(h):
    plan = [Move(0, 0, 12, (6, 0))], [Yield(0, [1], Real("6-sqrt(3)") + h, 12)]
    return case(PASSED, *plan), ("jump", 1, 0)


def a_leader_on_a_rest_point_on_a_later_arc(h):
    moves = [Move(0, 0, 1, (-4, 3)), Move(0, 1, 2, (4, 3), (0, 0), "cw")]
    rest = 0, 5 if h else Real("5+1/1000")
    return case([(-9, 3), rest], moves, [Yield(0, [1], 0, 2)]), ("jump", 1, 0)


def a_push_into_a_disk(h):
    walls = [Circle((0, 6), 3 + h)]
    return case(PASSED, [PASS], [GIVE_WAY], obstacles=walls), ("robot-obstacle", 1, 0)


def a_push_into_a_resting_robot(h):
    return case([*PASSED, (0, 4 - h)], [PASS], [GIVE_WAY]), ("robot-robot", 1, 2)


def a_push_into_a_mover(h):
    moves = [PASS, Move(2, 5, 7, (-9, 4 - h))]
    return case([*PASSED, (9, 4 - h)], moves, [GIVE_WAY]), ("robot-robot", 1, 2)


def a_push_into_a_mover_that_set_out_before_the_yield(h):
    moves = [PASS, Move(2, 0, 12, (-9, 4 - h))]
    return case([*PASSED, (9, 4 - h)], moves, [Yield(0, [1], 3, 9)]), ("robot-robot", 1, 2)


def two_groups_pushed_together(h):
    starts = [*PASSED, (6, 6 - h), (0, Real("11/2") - h)]
    moves = [PASS, Move(2, 0, 12, (-6, 6 - h))]
    return case(starts, moves, [GIVE_WAY, Yield(2, [3], 0, 12)]), ("robot-robot", 1, 3)


def two_groups_of_one_leader(h):
    yields = [Yield(0, [1], 0, 12, 0), Yield(0, [2], 0, 12, 0)]
    return case([*PASSED, (0, 4 - h)], [PASS], yields), ("robot-robot", 1, 2)


def one_group_with_no_shared_push(h):
    return case([*PASSED, (0, 4 - h)], [PASS], [Yield(0, [1, 2], 0, 12)]), ("robot-robot", 1, 2)


def one_group_with_too_steep_a_taper(h):
    """At rest they are 5/2 apart, and at time 6 they are 5/2·(1 − c) apart."""
    yields = [Yield(0, [1, 2], 0, 12, Real("1/5") + h)]
    return case([*PASSED, (0, "7/2")], [PASS], yields), ("robot-robot", 1, 2)


def a_push_into_a_member_that_is_not_pushed(h):
    """The taper leaves the far robot at rest."""
    yields = [Yield(0, [1, 2], 0, 12, "1/2")]
    return case([*PASSED, (0, 4 - h)], [PASS], yields), ("robot-robot", 1, 2)


def a_push_into_an_earlier_member_that_is_not_pushed(h):
    yields = [Yield(0, [1, 2], 0, 12, "1/2")]
    return case([(-6, 0), (0, 4 - h), (0, 1)], [PASS], yields), ("robot-robot", 1, 2)


def two_tapered_groups_pushed_together(h):
    starts = [*PASSED, (6, 6 - h), (0, Real("11/2") - h)]
    yields = [Yield(0, [1], 0, 12, "1/2"), Yield(2, [3], 0, 12, "1/3")]
    return case(starts, [PASS, Move(2, 0, 12, (-6, 6 - h))], yields), ("robot-robot", 1, 3)


def a_push_that_the_nearer_of_two_members_sets(h):
    starts = [*PASSED, (0, "-3/2")]
    walls = [[(0, Real("-7/2") + h)]]
    plan = case(starts, [PASS], [Yield(0, [1, 2], 0, 12, 0)], obstacles=walls)
    return plan, ("robot-obstacle", 2, 0)


def a_push_that_two_members_tie_for(h):
    yields = [Yield(0, [1, 2], 0, 12, 0)]
    plan = case([*PASSED, (0, -1)], [PASS], yields, obstacles=[[(0, 3 - h)]])
    return plan, ("robot-obstacle", 1, 0)


def a_push_between_the_ends_of_a_short_wall(h):
    """The ends stay clear, but by too little for floats to see."""
    walls = [[("-10**-10", 3 - h), ("10**-10", 3 - h)]]
    return case(PASSED, [PASS], [GIVE_WAY], obstacles=walls), ("robot-obstacle", 1, 0)


def a_push_just_before_a_leg_ends(h):
    moves = [Move(0, 0, 6, ("1/999", 0)), Move(0, 6, 12, (6, 0))]
    return case(PASSED, moves, [GIVE_WAY], obstacles=[[(0, 3 - h)]]), ("robot-obstacle", 1, 0)


def a_push_just_after_a_leg_starts(h):
    moves = [Move(0, 0, 6, ("-1/999", 0)), Move(0, 6, 12, (6, 0))]
    return case(PASSED, moves, [GIVE_WAY], obstacles=[[(0, 3 - h)]]), ("robot-obstacle", 1, 0)


def a_push_on_the_middle_leg(h):
    """The first and last legs, carried on, would push nobody."""
    moves = [Move(0, 0, 1, (-5, 0)), Move(0, 1, 11, (5, 0)), Move(0, 11, 12, (5, -9))]
    plan = case([(-5, -9), (0, 1)], moves, [GIVE_WAY], obstacles=[[(0, 3 - h)]])
    return plan, ("robot-obstacle", 1, 0)


def a_push_that_is_deepest_on_a_later_leg(h):
    """Floats cannot tell which of the two passes is the deeper."""
    moves = [PASS, Move(0, 12, 13, (6, h)), Move(0, 13, 25, (-6, h))]
    plan = case(PASSED, moves, [Yield(0, [1], 0, 25)], obstacles=[[(0, 3)]])
    return plan, ("robot-obstacle", 1, 0)


def a_push_that_is_deepest_after_a_shallow_one(h):
    moves = [Move(0, 0, 12, (6, "-1/2")), Move(0, 12, 13, (6, 0)), Move(0, 13, 25, (-6, 0))]
    plan = case([(-6, "-1/2"), (0, 1)], moves, [Yield(0, [1], 0, 25)], obstacles=[[(0, 3 - h)]])
    return plan, ("robot-obstacle", 1, 0)


def a_push_for_a_member_far_away(h):
    yields = [Yield(0, [2, 1], 0, 12, 0)]
    plan = case([*PASSED, (0, -20)], [PASS], yields, obstacles=[[(0, h - 22)]])
    return plan, ("robot-obstacle", 2, 0)


def a_push_in_the_second_yield(h):
    starts = [(-6, 50), (0, "103/2"), (0, -9), (-6, 0), (0, 1)]
    moves = [Move(0, 0, 6, (0, 50)), Move(0, 6, 12, (6, 50)), Move(3, 12, 24, (6, 0))]
    yields = [Yield(0, [1, 2], 0, 12), Yield(3, [4], 12, 24)]
    return case(starts, moves, yields, obstacles=[[(0, 3 - h)]]), ("robot-obstacle", 4, 0)


def a_push_of_only_a_hair(h):
    plan = case([(-6, 0), (0, 2 - h)], [PASS], [GIVE_WAY], obstacles=[[(0, 3 - h)]])
    return plan, ("robot-obstacle", 1, 0)


def a_push_of_nearly_a_diameter(h):
    plan = case([(-6, 0), (0, "1/1000")], [PASS], [GIVE_WAY], obstacles=[[(0, 3 - h)]])
    return plan, ("robot-obstacle", 1, 0)


def a_leader_that_comes_back_after_the_yield(h):
    moves = [PASS, Move(0, 12, 13, (6, h - 1)), Move(0, 13, 25, (-6, h - 1))]
    return case(PASSED, moves, [GIVE_WAY]), ("robot-robot", 0, 1)


def a_leader_that_passes_before_the_yield(h):
    return case([(-6, 0), (0, 2 - h)], [PASS], [Yield(0, [1], 9, 12)]), ("robot-robot", 0, 1)


def a_robot_that_is_not_listed(h):
    return case([*PASSED, (0, h - 2)], [PASS], [GIVE_WAY]), ("robot-robot", 0, 2)


def a_robot_passed_after_its_last_move(h):
    moves = [Move(1, 0, 1, (0, 2 - h)), PASS]
    return case([(-6, 0), (0, 9)], moves), ("robot-robot", 0, 1)


def a_robot_passed_before_its_first_move(h):
    moves = [Move(1, 11, 12, (0, 9)), PASS]
    return case([(-6, 0), (0, 2 - h)], moves), ("robot-robot", 0, 1)


def a_robot_passed_while_it_waits(h):
    moves = [Move(1, 1, 11, (0, 2 - h)), PASS]
    return case([(-6, 0), (0, 2 - h)], moves), ("robot-robot", 0, 1)


def an_arc_that_bulges_into_a_wall(h):
    moves = [Move(0, 0, 1, (12, 5), (0, 0), "cw")]
    walls = [[(-1, 14 - h), (1, 14 - h)]]
    return case([(-12, 5)], moves, obstacles=walls), ("robot-obstacle", 0, 0)


CASES = [
    a_push_at_the_start,
    a_push_at_the_end,
    a_yield_that_starts_late,
    a_leader_on_a_rest_point_on_a_later_arc,
    a_push_into_a_disk,
    a_push_into_a_resting_robot,
    a_push_into_a_mover,
    a_push_into_a_mover_that_set_out_before_the_yield,
    two_groups_pushed_together,
    two_groups_of_one_leader,
    one_group_with_no_shared_push,
    one_group_with_too_steep_a_taper,
    a_push_into_a_member_that_is_not_pushed,
    a_push_into_an_earlier_member_that_is_not_pushed,
    two_tapered_groups_pushed_together,
    a_push_that_the_nearer_of_two_members_sets,
    a_push_that_two_members_tie_for,
    a_push_between_the_ends_of_a_short_wall,
    a_push_just_before_a_leg_ends,
    a_push_just_after_a_leg_starts,
    a_push_on_the_middle_leg,
    a_push_that_is_deepest_on_a_later_leg,
    a_push_that_is_deepest_after_a_shallow_one,
    a_push_for_a_member_far_away,
    a_push_in_the_second_yield,
    a_push_of_only_a_hair,
    a_push_of_nearly_a_diameter,
    a_leader_that_comes_back_after_the_yield,
    a_leader_that_passes_before_the_yield,
    a_robot_that_is_not_listed,
    a_robot_passed_after_its_last_move,
    a_robot_passed_before_its_first_move,
    a_robot_passed_while_it_waits,
    an_arc_that_bulges_into_a_wall,
]


@pytest.mark.parametrize(("lemmas", "scale"), [(True, 1), (True, "1/7"), (True, 7), (False, 1)])
@pytest.mark.parametrize("build", CASES)
def test_only_the_hair_is_rejected(build, lemmas, scale):
    failing, pair = build(HAIR)
    assert offenders(*(x.transformed(scale=scale) for x in failing), lemmas) == {pair}
    touching, _ = build(Real(0))
    assert certify_plan(*(x.transformed(scale=scale) for x in touching), lemmas=lemmas)


@pytest.mark.parametrize("labeled", [False, True])
@pytest.mark.parametrize("robot", range(3))
def test_each_robot_must_reach_a_target(robot, labeled):
    starts = [(0, 0), (5, 0), (10, 0)]
    targets = [(x, HAIR if k == robot else 0) for k, (x, _) in enumerate(starts)]
    assert offenders(Scene(starts, targets, labeled=labeled), Plan()) == {("target-missed", robot)}


def test_the_largest_safe_radius_is_set_by_the_nearest_pair_or_wall():
    passing = [(-6, 0), (0, 5)], [PASS]
    assert largest_safe_radius(*case(*passing)) == Real("5/2")
    assert largest_safe_radius(*case(*passing, obstacles=[[(0, -2)]])) == 2
    assert largest_safe_radius(*case(*passing, obstacles=[[(0, -3)]])) == Real("5/2")
    assert largest_safe_radius(*case(*passing, obstacles=[[(0, 0)]])) is None


def test_two_robots_on_one_target_leave_another_empty():
    scene = Scene([(0, 0), (5, 0)], [(0, 0), (9, 0)])
    found = offenders(scene, Plan([Move(1, 0, 1, (0, 0))]))
    assert found == {("robot-robot", 0, 1), ("target-missed", 1)}


def test_a_move_is_not_carried_on_past_its_end():
    moves = [Move(0, 0, 2, (-2, 0)), Move(1, 1, 9, (1, 0))]
    assert certify_plan(*case([(-4, 0), (9, 0)], moves))


def test_one_time_in_two_spellings():
    one = "sqrt(3+2*sqrt(2))-sqrt(2)"
    moves = [Move(0, 0, one, (1, 0)), Move(0, 1, 2, (2, 0)), Move(1, 0, 1, (1, 2))]
    assert certify_plan(*case([(0, 0), (0, 2)], [*moves, Move(1, one, 2, (2, 2))]))


def test_the_largest_safe_radius_looks_past_a_contact():
    """Robots 1 and 2 touch from the start, and robot 0 comes nearer than that."""
    assert largest_safe_radius(*case([*PASSED, (0, 3)], [PASS])) == Real("1/2")


@pytest.mark.parametrize("heights", [(1, 2), (2, 1)])
def test_the_largest_safe_radius_tells_two_near_ties_apart(heights):
    root, step = Real("sqrt(2)"), Real("10**-210")
    posts = [[(x, root + y * step)] for x, y in zip((-2, 2), heights, strict=True)]
    assert largest_safe_radius(*case([(-6, 0)], [PASS], obstacles=posts)) == root + step


def test_a_push_while_another_member_waits_its_turn():
    plan = case([*PASSED, (4, -1)], [PASS], [Yield(0, [1, 2], 0, 12)], obstacles=[[(0, 3 - HAIR)]])
    assert offenders(*plan) == {("robot-obstacle", 1, 0)}
