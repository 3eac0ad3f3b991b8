"""The float sweep must not drop a pair that meets, however badly floats hold its numbers."""

import pytest

from certify import certify_plan
from kernel import Move, Point, Real, Yield
from tests.certify.test_rejection import HAIR, case

# A time t becomes offset + unit·t.
CLOCKS = [
    ("0", "1"),
    ("10**15", "1/3"),
    ("10**13+1/7", "1/3"),
    ("10**9*sqrt(2)", "1/1000"),
    ("1", "10**-40"),
    ("0", "10**-400"),
    ("0", "10**400"),
]


def pairs(scene, plan):
    return {fault.robots for fault in certify_plan(scene, plan, every=True).violations}


@pytest.mark.parametrize(("offset", "unit"), CLOCKS)
@pytest.mark.parametrize("spans", [(0, 12, 1, 11), (3, 13, 0, 7), (0, 9, 5, 13), (5, 8, 0, 14)])
def test_two_straight_movers_on_any_clock(offset, unit, spans):
    """One goes right and one up. At time 6 they are nearest, at (0, 0) and ±(√2, √2)."""
    a, b, c, d = spans
    times = [Real(offset) + Real(unit) * t for t in spans]
    for side in (1, -1):
        for h, expected in ((HAIR, {(0, 1)}), (0, set())):
            near = (Real("sqrt(2)") - h) * side
            moves = [Move(0, *times[:2], (b - 6, 0)), Move(1, *times[2:], (near, near + d - 6))]
            scene, plan = case([(a - 6, 0), (near, near + c - 6)], moves)
            assert pairs(scene, plan) == expected


@pytest.mark.parametrize("blurred", range(4))
@pytest.mark.parametrize(("unit", "speed"), [(Real(1), 10**6), (Real("10**-6"), 1)])
def test_one_time_that_floats_blur(blurred, unit, speed):
    """The same crossing, with one time off by under 10^-60 and written as a large difference."""
    for n in (2, 3, 5):
        large = Real(n).sqrt() * 10**11
        times = [unit * t for t in (0, 12, 1, 11)]
        times[blurred] += (large - large.enclosure(200).low) * unit + Real("10**-70")
        times = [t + unit * Real(n).sqrt() / 7 for t in times]
        for side in (1, -1):
            near = (Real("sqrt(2)") - HAIR) * side
            moves = [
                Move(0, *times[:2], (6 * speed, 0)),
                Move(1, *times[2:], (near, near + 5 * speed)),
            ]
            assert pairs(*case([(-6 * speed, 0), (near, near - 5 * speed)], moves)) == {(0, 1)}


@pytest.mark.parametrize("far", ["10**7/3", "10**15/7", "10**17*sqrt(2)", "10**120", "10**400"])
@pytest.mark.parametrize("neighbour", ["post", "resting", "mover", "arc"])
@pytest.mark.parametrize("yielding", [False, True])
def test_a_hair_far_from_the_first_start(far, neighbour, yielding):
    """Robot 1 reaches (0, 2) at time 6, where something waits or passes just too near."""

    def at(x, y):
        return Point(Real(far) + x, Real(far) + y)

    starts, moves, yields, walls = [(0, 0), at(-6, 2)], [Move(1, 0, 12, at(6, 2))], [], []
    if yielding:
        starts, yields = [(0, 0), at(0, 1), at(-6, 0)], [Yield(2, [1], 0, 12)]
        moves = [Move(2, 0, 12, at(6, 0))]
    other, y = len(starts), 4 - HAIR
    if neighbour == "post":
        walls = [[at(0, y - 1)]]
    elif neighbour == "resting":
        starts.append(at(0, y))
    elif neighbour == "mover":
        starts.append(at(6, y))
        moves.append(Move(other, 0, 12, at(-6, y)))
    else:
        starts.append(at(3, y + 1))
        moves.append(Move(other, 0, 6, at(0, y), at(0, y + 5), "cw"))
    assert pairs(*case(starts, moves, yields, obstacles=walls)) == {(1,) if walls else (1, other)}


def test_times_that_floats_cannot_order():
    """Robot 1 darts into the way and back, all within 10^-40 of time 1."""
    tick = Real("10**-40")
    moves = [
        Move(1, 1 + tick, 1 + 2 * tick, (0, 9)),
        Move(0, 0, 2, (6, 0)),
        Move(1, "sqrt(3+2*sqrt(2))-sqrt(2)", 1 + tick, (0, 1)),
    ]
    scene, plan = case([(-6, 0), (0, 9)], moves)
    assert pairs(scene.replace(targets=[(6, 0), (0, 9)]), plan) == {(0, 1)}


def test_one_pair_among_many():
    starts = [(10 * (k % 20), 10 * (k // 20)) for k in range(400)]
    moves = [Move(k, k % 7, 7 + k % 5, (x + 1, y)) for k, (x, y) in enumerate(starts)]
    moves.append(Move(207, 12, 13, (79 + HAIR, 100)))
    assert pairs(*case(starts, moves)) == {(207, 208)}
