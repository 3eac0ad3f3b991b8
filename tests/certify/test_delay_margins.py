"""The filter of late pairs keeps every pair that overlaps by a hair, wherever floats round."""

from fractions import Fraction as F
from random import Random

import pytest

from certify import certify_plan
from kernel import Move, Real
from tests.certify.test_delays import HAIR, ending

SEEDS = range(20, 50)


def unround(seed):
    return F(Random(seed).randrange(1, 70_001), 70_001)


def is_late(starts, moves, delay, **options):
    fault = certify_plan(*ending(starts, moves, **options), delay=delay).violation
    return fault is not None and fault.kind == "delay"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("epoch", [0, 10**12])
def test_a_convoy_whose_times_round(seed, epoch):
    """At speed 1 and 3 apart, the leader may be 1 late."""
    start, after = epoch + unround(seed), unround(seed + 99)
    moves = [Move(0, start, start + 7, (7, 0)), Move(1, start + after, start + after + 7, (4, 0))]
    assert is_late([(0, 0), (-3, 0)], moves, 1 + after + HAIR, transient=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_convoy_whose_places_round(seed):
    """Robots that never appear keep the origin of the floats far away."""
    x, room = 10**12 + unround(seed), unround(seed + 99)
    moves = [Move(3, 0, 7, (x + 7, 0)), Move(4, 0, 7, (x + 5 - room, 0))]
    starts = [(0, 0), (0, 0), (0, 0), (x, 0), (x - 2 - room, 0)]
    assert is_late(starts, moves, room + HAIR, transient=True)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("epoch", [0, 10**12])
def test_one_appears_just_a_delay_after_another_left(seed, epoch):
    left, delay = epoch + unround(seed), unround(seed + 99)
    moves = [Move(0, epoch, left, (9, 0)), Move(1, left + delay, left + delay + 1, (9, 9))]
    assert is_late([(0, 0), (9, 0)], moves, delay, transient=True)


@pytest.mark.parametrize("shape", [{"via": [(0, 20)]}, {"center": (0, -1), "turn": "cw"}])
def test_a_bent_path_is_not_where_its_chord_is(shape):
    """Both paths pass within 1 of (0, 10), where another robot parks later."""
    moves = [Move(0, 0, 1, (10, 0), **shape), Move(1, 2, 3, (0, 10))]
    assert is_late([(-10, 0), (0, 30)], moves, Real(5))
