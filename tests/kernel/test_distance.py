"""The two exact routes to a distance against each other, and against Shapely."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernel import (
    Arc,
    Circle,
    Point,
    Real,
    Segment,
    closest_points,
    compare_distance,
    contains,
    distance,
    distance_squared,
)

from .lattice import KINDS, PAIRS, SAG, model

TINY = Real(10) ** -30
TOP = Arc((3, 4), (-3, 4), (0, 0), "ccw")


@pytest.mark.parametrize(("first", "second"), PAIRS)
@given(data=st.data())
def test_every_pair(first, second, data):
    one, other = data.draw(KINDS[first]), data.draw(KINDS[second])
    expected = model(one).distance(model(other))
    for a, b in ((one, other), (other, one)):
        p, q = closest_points(a, b)
        d, square = distance(a, b), distance_squared(a, b)
        assert float(d) == pytest.approx(expected, abs=2 * SAG)
        assert contains(a, p) and contains(b, q)
        assert max(model(a).distance(model(p)), model(b).distance(model(q))) < SAG
        assert (p - q).norm_squared() == square == d * d
        assert [compare_distance(a, b, d + n * TINY) for n in (-1, 0, 1)] == [1, 0, -1]
        for reach in (0, 1, 2):
            assert compare_distance(a, b, reach) == square.compare(reach**2)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (Point(0, 0), 5),
        (Segment((0, 1), (0, 1)), 4),
        (Segment((-9, 5), (9, 5)), 0),
        (Segment((-9, 7), (9, 7)), 2),
        (Segment((-9, 0), (9, 0)), 4),
        (Arc((0, 5), (5, 0), (0, 0), "cw"), 0),
        (Arc((0, 2), (2, 0), (0, 0), "cw"), 3),
        (Arc((3, -4), (-3, -4), (0, 0), "cw"), 8),
        (Arc((3, 8), (-3, 8), (0, 12), "cw"), 2),
        (Circle((0, 3), 1), 1),
        (Circle((0, 3), 2), 0),
        (Circle((0, -1), 9), 3),
        (Circle((0, 0), 7), 2),
    ],
)
def test_constructed_distances_from_an_arc(other, expected):
    for a, b in ((TOP, other), (other, TOP)):
        assert distance(a, b) == expected
        assert [compare_distance(a, b, expected + n * TINY) for n in (-1, 0, 1)] == [1, 0, -1]
