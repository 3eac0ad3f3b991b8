"""Robots of their own sizes, speeds and accelerations, and moving disks, in the fleet planner."""

import math
import random

import pytest

import unitdisk
from kernel import Move, MovingDisk, Scene
from unitdisk._planner.fleet.bodies import Body, duration, most_slack, ramp_of, slack_of

HALL = [(0, 0), (30, 0), (30, 20), (0, 20)]
CROSSING = {
    "starts": [(2, 2), (28, 2), (2, 18), (28, 18), (15, 3)],
    "targets": [(28, 18), (2, 18), (28, 2), (2, 2), (15, 17)],
    "labeled": True,
    "boundary": HALL,
}
WALKER = MovingDisk(
    (20, 1),
    0.5,
    [
        Move(0, 1, 15, (20, 19)),
        Move(0, 16, 20, (24, 15), center=(20, 15), turn="cw"),
        Move(0, 21, 22, (24, 9), via=[(28, 12)]),
    ],
)
OWN = {
    "radii": [0.5, 1, 1.5, 0.3, 1],
    "speeds": [1, 1.5, 0.7, "sqrt(2)", 1],
    "accelerations": [0.5, 0.4, 1, 1, 0.5],
    "obstacles": [WALKER],
}


def soonest(scene, **options):
    outcome = unitdisk.plan(scene, minimize="makespan", **options)
    assert outcome, outcome.reason
    assert unitdisk.certify(scene, outcome.plan, **options)
    return outcome


@pytest.mark.parametrize("delay", [0, 1])
@pytest.mark.parametrize("keys", [*([key] for key in OWN), list(OWN)], ids="-".join)
def test_any_mix_is_planned_near_the_straight_lines(keys, delay):
    scene = Scene(**CROSSING, **{key: OWN[key] for key in keys})
    straight = math.hypot(26, 16) / (0.7 if "speeds" in keys else 1)
    assert straight <= soonest(scene, delay=delay).makespan < 1.25 * straight


@pytest.mark.parametrize(("length", "time"), [(20, 14), (2, 4)])
def test_a_lone_robot_speeds_up_and_slows_down_as_hard_as_it_may(length, time):
    # At 2 and 1/2, a long way takes L/v + v/a, and a short one 2√(L/a).
    scene = Scene([(0, 0)], [(length, 0)], speeds=[2], accelerations=[0.5])
    assert time <= soonest(scene).makespan < time * 1.01


def test_a_robot_on_its_target_steps_aside_for_a_walker_and_comes_back():
    walker = MovingDisk((-10, 0), 1, [(0, -10, 0), (20, 10, 0)])
    outcome = soonest(Scene([(0, 0)], [(0, 0)], obstacles=[walker]))
    assert 12 <= outcome.makespan < 15  # The walker is clear of the target from 12 on.


def test_a_robot_that_cannot_move_is_an_obstacle():
    scene = Scene([(0, 0), (5, 0)], [(10, 0), (5, 0)], labeled=True, speeds=[1, 0])
    assert {move.robot for move in soonest(scene).plan.moves} == {0}


def test_unlabeled_robots_take_the_targets_that_they_fit_and_reach_soonest():
    wall = [[(15, 0), (15, 9.2)], [(15, 10.8), (15, 20)]]  # Only the small one fits its door.
    ends = {"starts": [(12, 10), (3, 10)], "targets": [(18, 10), (3, 15)]}
    plan = soonest(Scene(**ends, radii=[1, 0.5], boundary=HALL, obstacles=wall)).plan
    last = {move.robot: tuple(move.to) for move in plan.moves}
    assert last == {0: (3, 15), 1: (18, 10)}


@pytest.mark.parametrize("seed", range(30))
def test_a_leg_keeps_its_limits_and_its_slack(seed):
    rng = random.Random(seed)
    body = Body(1.0, rng.uniform(0.01, 1), 10 ** rng.uniform(-6, 0))
    length = 10 ** rng.uniform(-1, 5)
    lasts = duration(body, length, 1e-6)
    ramp = ramp_of(body, length, lasts)
    top = length / (lasts - ramp)
    assert top <= body.speed
    assert top / ramp <= body.acceleration
    # The leg is symmetric, so its first half will do.
    times = [lasts * k / 400 for k in range(201)]
    places = [top * (t * t / (2 * ramp) if t < ramp else t - ramp / 2) for t in times]
    behind = max(t - x / length * lasts for t, x in zip(times, places, strict=True))
    assert behind <= slack_of(body, length, lasts) <= most_slack(body)


def test_a_second_lattice_finds_the_door_that_the_first_one_misses():
    # So many walls put the plain lattice first. None of its rows is in line with the thick door.
    posts = [[(k / 11, 0)] for k in range(310)]
    blocks = [(3, 9.98), (11.02, 20)]
    wall = [[(10, low), (20, low), (20, high), (10, high)] for low, high in blocks]
    ends = {"starts": [(5.13, 17), (1, 2)], "targets": [(25.07, 17), (1, 5.3)]}
    scene = Scene(**ends, radii=[0.5, 0.6], labeled=True, boundary=HALL, obstacles=wall + posts)
    through_the_door = 2 * math.hypot(5, 6.5) + 10
    assert soonest(scene).makespan < 1.1 * through_the_door
