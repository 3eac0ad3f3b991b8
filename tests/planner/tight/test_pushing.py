"""Plans in tight rooms. Each scene has a plan by a short argument, and the certifier judges."""

from itertools import islice

import numpy as np
import pytest

import unitdisk
from certify import certify_plan
from kernel import Bend, Circle, Move, Plan, Point, Real, Ring, Scene, sqrt
from tests.scenes import CASES
from tests.tight import TURN_AND_SHIFT, tight
from unitdisk._kernel.filters.batch import Frame
from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner.tight.pushing import Room
from unitdisk._planner.tight.search import pushed_plans, relaxed_plan

SOLVABLE = ["latch-deep", "puzzle-even", "ring-turn", "round-swap-wide", "round-turn", "tee-long"]


def case(name):
    return unitdisk.load_scene(CASES / "many" / name / "scene.json")


def first_plan(scene, batches=20):
    return next((x for x in islice(pushed_plans(scene), batches) if x is not None), None)


def assert_planned(scene):
    plan = first_plan(scene)
    assert plan is not None
    assert certify_plan(scene, plan, max_speed=1)
    return plan


def square_swap(radius):
    """Three robots trade places if they fit along the diagonal: up to a radius of 1."""
    side = 2 + 2 * sqrt(2)
    a, b, c = (1, 1), (side - 1, 1), (side - 1, side - 1)
    walls = [(0, 0), (side, 0), (side, side), (0, side)]
    return Scene([a, b, c], [b, a, c], radius, labeled=True, boundary=walls)


def round_swap(radius):
    """Three robots trade places if they fit along a diameter: up to a radius of 1."""
    return case("round-swap-wide").transformed(scale="30/31").replace(radius=radius)


@pytest.mark.parametrize("name", SOLVABLE)
def test_plan_solves_the_cases_turned_and_moved(name):
    assert unitdisk.plan(case(name).transformed(**TURN_AND_SHIFT), time_limit=30).verdict


@pytest.mark.parametrize("scale", ["10**-40", "7*10**40", "sqrt(2)"])
def test_any_scale(scale):
    assert_planned(case("round-turn").transformed(scale=scale, **TURN_AND_SHIFT))


@pytest.mark.parametrize("swap", [square_swap, round_swap])
def test_plans_reach_a_thousandth_of_the_threshold_and_do_not_pass_it(swap):
    assert_planned(swap("0.999"))
    assert first_plan(swap("1.001"), batches=3) is None


@pytest.mark.parametrize("labeled", [True, False])
def test_positions_may_touch_walls_and_each_other(labeled):
    corner, turned = [(1, 1), (3, 1), (1, 3)], [(4, 4), (2, 4), (4, 2)]
    scene = Scene(corner, turned, labeled=labeled, boundary=[(0, 0), (5, 0), (5, 5), (0, 5)])
    assert_planned(scene.transformed(**TURN_AND_SHIFT))


def test_a_robot_that_cannot_move_stays_on_its_exact_start():
    scene, far = case("round-turn"), Point(20, "sqrt(2)")
    posts = [[far + step] for step in map(Point.of, [(1, 0), (0, 1), (-1, 0), (0, -1)])]
    scene = scene.replace(
        starts=[*scene.starts, far],
        targets=[*scene.targets, far],
        boundary=[(-2.1, -2.1), (22, -2.1), (22, 3), (-2.1, 3)],
        obstacles=posts,
    )
    assert {move.robot for move in assert_planned(scene).moves} == {0, 1, 2}


def test_robots_on_their_targets_need_no_move():
    scene = case("round-turn").replace(labeled=False)
    assert not assert_planned(scene).moves


def test_plans_have_short_numbers():
    plan = assert_planned(case("tee-long"))
    assert all(10**5 % x.to_fraction().denominator == 0 for move in plan.moves for x in move.to)


@pytest.mark.parametrize("seed", range(12))
def test_floats_call_a_move_clear_just_if_the_certifier_does(seed):
    rng, scene = np.random.default_rng(seed), tight(seed)
    room = Room(scene)
    for _ in range(8):
        steps = rng.normal(size=(len(room.starts), 2)) @ [1, 1j]
        ends = room.starts + steps * rng.choice([0, 0, 0.3, 3], len(steps))
        exact = [
            room.frame.exact(z) if z != old else start
            for z, old, start in zip(ends, room.starts, scene.starts, strict=True)
        ]
        plan = Plan(Move(k, 0, 1, to) for k, to in enumerate(exact))
        valid = bool(certify_plan(scene.replace(targets=exact), plan))
        assert room.is_clear(np.array([room.starts, ends])) == valid


def test_a_walk_that_overlaps_is_relaxed_in_any_frame():
    scene = case("ring-turn").transformed(**TURN_AND_SHIFT)
    frame = Frame(scene.targets[2], Real("1/1000"))
    chords = np.linspace(frame.copies(scene.starts), frame.copies(scene.targets), 4)
    assert certify_plan(scene, relaxed_plan(scene, frame, chords))


def test_a_walk_that_no_plan_is_near_gives_none():
    scene, frame = square_swap("1.001"), Frame()
    walk = np.array([frame.copies(scene.starts), frame.copies(scene.targets)])
    assert relaxed_plan(scene, frame, walk) is None


def test_the_search_answers_to_the_limit():
    with pytest.raises(TimeUpError), Limit(steps=1000):
        list(pushed_plans(square_swap("1.001")))


def test_a_tight_room_among_many_other_robots():
    """Six robots must turn together in a closed ring, while fourteen cross the yard outside."""
    ring, r = case("ring-turn"), Real("3.2")
    ends = [Point(r, 0), Point(0, r), Point(-r, 0), Point(0, -r)]
    arcs = [
        Ring([a, Bend((0, 0), "ccw"), b, Bend((0, 0), "cw")])
        for a, b in zip(ends, ends[1:] + ends[:1], strict=True)
    ]
    scene = Scene(
        [*ring.starts, *((-20, 4 * k - 26) for k in range(14))],
        [*ring.targets, *((20, 26 - 4 * k) for k in range(14))],
        labeled=True,
        obstacles=[Circle((0, 0), 1), *arcs],
    )
    assert unitdisk.plan(scene, time_limit=60).verdict
