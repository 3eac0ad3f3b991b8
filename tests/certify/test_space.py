"""Robots with a height, against constructions and against an evaluator in plain doubles."""

from fractions import Fraction as F
from math import comb
from random import Random

import numpy as np
import pytest

from certify import certify_plan, largest_safe_delay
from kernel import InputError, Move, MovingDisk, Plan, Point, Point3, Real, Scene, Yield

HAIR = Real("10**-90")
both_ways = pytest.mark.parametrize("exact", [False, True])


def ending(starts, moves, **options):
    ends = {move.robot: move.to for move in moves}
    targets = [ends.get(k, start) for k, start in enumerate(starts)]
    return Scene(starts, targets, labeled=True, **options), Plan(moves)


def over(kind, top):
    """Robot 0 passes over robot 1 at time 1, when it is `top` above it and at its lowest."""
    starts = [(-6, 0, top), (0, 0, 0)]
    if kind == "level":
        return starts, [Move(0, 0, 2, (6, 0, top))]
    if kind == "crossing":
        return [starts[0], (0, -6, 0)], [Move(0, 0, 2, (6, 0, top)), Move(1, 0, 2, (0, 6, 0))]
    if kind == "upright":
        return [(0, 0, top + 5), (0, 0, 0)], [Move(0, 0, 1, (0, 0, top))]
    dip = Move(0, 0, 2, (6, 0, top + 3), via=[(0, 0, top - 3)])
    if kind == "dip":
        return [(-6, 0, top + 3), (0, 0, 0)], [dip]
    rise = Move(1, 0, 2, (0, 6, -4), via=[(0, -2, F(4, 3)), (0, 2, F(4, 3))])
    return [(-6, 0, top + 3), (0, -6, -4)], [dip, rise]


@both_ways
@pytest.mark.parametrize("downwash", ["1", "5/2", "sqrt(2)"])
@pytest.mark.parametrize("kind", ["level", "crossing", "upright", "dip", "two curves"])
def test_a_contact_is_valid_and_its_twin_is_not(kind, downwash, exact):
    top = 2 * Real(downwash)
    assert certify_plan(*ending(*over(kind, top), downwash=downwash), exact=exact)
    scene, plan = ending(*over(kind, top - HAIR), downwash=downwash)
    fault = certify_plan(scene, plan, exact=exact).violation
    assert fault.kind == "robot-robot" and abs(fault.time - 1) < 1e-40
    assert abs(fault.positions[0].z - top) < 1e-40


@both_ways
@pytest.mark.parametrize("via", [None, [(1, 0, 500)]])
@pytest.mark.parametrize("moves", [[], [Move(0, 0, 2, (0, 9))]])
def test_walls_and_moving_disks_are_endless(moves, via, exact):
    def verdict(y):
        column = MovingDisk((0, y), 1, [Move(0, 5, 6, (0, 9))] if moves else [])
        flight = [Move(0, 0, 2, (6, 0, 99), via=via)]
        return certify_plan(*ending([(-6, 0, 50)], flight, obstacles=[column]), exact=exact)

    assert verdict(2) and verdict(2 - HAIR).violation.kind == "robot-obstacle"


@both_ways
def test_a_robot_with_no_height_is_a_column(exact):
    scene, plan = ending([(-6, 0, 50), (0, 1)], [Move(0, 0, 1, (6, 0, 60))])
    assert certify_plan(scene, plan, exact=exact).violation.kind == "robot-robot"


@both_ways
@pytest.mark.parametrize("labeled", [False, True])
def test_starts_and_targets_are_judged_in_space_only_if_they_have_a_height(labeled, exact):
    plan = Plan([Move(0, 0, 1, (6, 0, 3), from_=(0, 0, 1))])

    def kind(start, target):
        fault = certify_plan(Scene([start], [target], labeled=labeled), plan, exact=exact).violation
        return fault and fault.kind

    assert kind((0, 0), (6, 0)) is None and kind((0, 0, 1), (6, 0, 3)) is None
    assert kind((0, 0, 1 + HAIR), (6, 0)) == "jump"
    assert kind((0, 0), (6, 0, 3 + HAIR)) == "target-missed"


@both_ways
@pytest.mark.parametrize("via", [None, [(0, 0, 2)]])
def test_climbing_counts_as_speed_whatever_the_downwash(via, exact):
    scene, plan = ending([(0, 0, 0)], [Move(0, 0, 2, (0, 0, 4), via=via)], downwash=3)
    assert certify_plan(scene, plan, max_speed=2, exact=exact)
    assert certify_plan(scene, plan, max_speed=2 - HAIR, exact=exact).violation.kind == "speed"


def test_a_scene_that_is_level_takes_a_plan_with_no_height():
    scene = Scene([(0, 0, 1)], [(0, 2, 1)])
    assert certify_plan(scene, Plan([Move(0, 0, 1, (0, 2), center=(-1, 1), turn="ccw")]))


def test_no_height_is_made_up():
    climb = Plan([Move(0, 0, 1, (6, 0, 3))])
    with pytest.raises(InputError, match=r"moves\[0\]: the move has a z.*--from-above"):
        certify_plan(Scene([(0, 0)], [(6, 0)]), climb)
    with pytest.raises(InputError, match=r"moves\[0\]: the move has no z"):
        certify_plan(Scene([(0, 0, 0)], [(6, 0, 3)]), climb.from_above())
    with pytest.raises(InputError, match="some points"):
        Move(0, 0, 1, (6, 0, 3), via=[(1, 1)])
    with pytest.raises(TypeError, match="has a height"):
        Point(0, 0) - Point3(0, 0, 0)


def test_what_stays_in_the_plane_refuses_a_height():
    scene, plan = ending([(-6, 0, 0), (0, 9, 5)], [Move(0, 0, 1, (6, 0, 0))])
    for ask in (
        lambda: Move(0, 0, 1, (0, 1, 1), center=(0, 0), turn="ccw"),
        lambda: certify_plan(scene, Plan(plan.moves, [Yield(0, [1], 0, 1)])),
        lambda: certify_plan(scene, plan, delay=1),
        lambda: largest_safe_delay(scene, plan),
    ):
        with pytest.raises(InputError, match="--from-above"):
            ask()


def places(controls, start, end, times):
    u, n = np.clip((times - start) / (end - start), 0, 1)[:, None], len(controls) - 1
    return sum(comb(n, k) * u**k * (1 - u) ** (n - k) * controls[k] for k in range(n + 1))


@both_ways
@pytest.mark.parametrize("seed", range(20))
def test_the_least_distance_agrees_with_dense_samples(seed, exact):
    rng = Random(seed)
    downwash = rng.choice([1, 2, 2.5])
    flights = [
        (np.array([[rng.randint(-9, 9) for _ in "xyz"] for _ in range(rng.randint(2, 5))]), *span)
        for span in (sorted(rng.sample(range(6), 2)) for _ in range(2))
    ]
    times = np.linspace(0, 5, 50_001)
    gaps = (places(*flights[0], times) - places(*flights[1], times)) / [1, 1, downwash]
    least = float(np.linalg.norm(gaps, axis=1).min())
    starts = [points[0].tolist() for points, _, _ in flights]
    moves = [
        Move(k, start, end, points[-1].tolist(), via=points[1:-1].tolist())
        for k, (points, start, end) in enumerate(flights)
    ]
    for factor in (0.999, 1.001):
        scene, plan = ending(starts, moves, radius=round(least * factor / 2, 7), downwash=downwash)
        assert certify_plan(scene, plan, exact=exact).valid == (factor < 1)
