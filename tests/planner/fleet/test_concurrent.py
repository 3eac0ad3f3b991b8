import pytest

import unitdisk
from kernel import Scene
from tests.scenes import EPSILONS, packed
from tests.tight import TURN_AND_SHIFT


def journeys(plan):
    """Each robot's moves in order, with their durations but not their times."""
    moves = sorted(plan.moves, key=lambda m: (m.robot, m.start))
    return [(m.robot, m.end - m.start, m.to, m.center, m.turn) for m in moves]


def pushes(plan):
    return sorted((y.leader, y.robots, y.end - y.start, y.taper) for y in plan.yields)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("epsilon", "labeled"), [*((e, False) for e in EPSILONS), ("1", True)])
def test_only_the_times_change(epsilon, labeled, seed):
    scene = packed(epsilon, seed, size=7, robots=16, labeled=labeled)
    scene = scene.transformed(**TURN_AND_SHIFT) if seed else scene
    alone, together = unitdisk.plan(scene), unitdisk.plan(scene, concurrent=True)
    assert together.guaranteed and together.makespan < alone.makespan
    assert journeys(together.plan) == journeys(alone.plan)
    assert pushes(together.plan) == pushes(alone.plan)


def test_separate_lanes_all_start_at_once():
    scene = Scene([(5 * k, 0) for k in range(30)], [(5 * k, 9) for k in range(30)])
    assert {str(move.start) for move in unitdisk.plan(scene, concurrent=True).plan.moves} == {"0"}


def test_crossing_paths_take_turns():
    scene = Scene([(-5, 0), (0, -5)], [(5, 0), (0, 5)], labeled=True)
    first, second = unitdisk.plan(scene, concurrent=True).plan.moves
    assert second.start == first.end


def test_a_lane_waits_for_a_robot_that_is_pushed_into_it():
    # Robot 0 pushes robot 2 up by 1, to 1.5 from the lane of robot 1.
    scene = Scene([(-6, 0), (-6, 3.5), (0, 1)], [(6, 0), (6, 3.5), (0, 1)], labeled=True)
    outcome = unitdisk.plan(scene, concurrent=True)
    assert outcome.plan.yields and outcome.makespan > 24


def test_nothing_to_do():
    assert unitdisk.plan(Scene([(0, 0)], [(0, 0)]), concurrent=True).makespan == 0
