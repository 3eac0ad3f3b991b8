"""Points that coincide, or that floats cannot tell apart, in great numbers."""

from fractions import Fraction as F
from itertools import combinations
from random import Random

import pytest

from kernel import Point, Segment, parse, sqrt
from kernel.batch import Frame, ShapeArray, counters, first_equal, nearest
from unitdisk._kernel.filters.crowds import closest_pair


@pytest.mark.parametrize("seed", range(30))
def test_closest_pair_against_all_pairs(seed):
    rng, unit = Random(seed), F(7, 3) ** (9 * seed - 200)
    places = list({(rng.randint(-99, 99), rng.randint(-99, 99)) for _ in range(40)})

    def square(pair):
        return sum((u - v) ** 2 for u, v in zip(*(places[k] for k in pair), strict=True))

    shift = sqrt(2) if seed % 3 == 0 else 1
    found = closest_pair([Point(x * unit + shift, y * unit) for x, y in places])
    assert square(found) == min(map(square, combinations(range(len(places)), 2)))


@pytest.mark.parametrize("gap", [0, F(1, 10**20)])
def test_a_crowd_is_not_paired_each_with_all(gap):
    points = [Point(1 + 3 * k * gap, 1) for k in range(1000)]
    array = ShapeArray([Point(50, 0), *points, Point(1 + gap, 1)], Frame())
    counters.clear()
    found = nearest(array, array)
    assert (found.first, found.second, found.distance) == (1, 1001 if gap else 2, gap)
    assert counters["asked"] < 5000


def test_a_crowd_that_nears_a_wall_step_by_step():
    frame = Frame()
    points = ShapeArray([Point(0, 2 - F(k, 10**30)) for k in range(300)], frame)
    counters.clear()
    assert nearest(points, ShapeArray([Segment((-1, 0), (1, 0))], frame)).first == 299
    assert counters["asked"] < 3000


def test_equal_points_in_a_crowd_however_they_are_written():
    roots = sqrt(2) + sqrt(3), parse("sqrt(5+2*sqrt(6))"), parse("sqrt(sqrt(49+20*sqrt(6)))")
    points = [Point(root, F(k, 10**30)) for root in roots for k in range(70)]
    assert first_equal(points, Frame()) == [*range(70)] * 3
