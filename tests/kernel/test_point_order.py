"""Points sort as the tuples of their coordinates do."""

import operator
from itertools import product

import pytest

from kernel import Point, Point3

COMPARISONS = [operator.lt, operator.le, operator.gt, operator.ge]


@pytest.mark.parametrize("compare", COMPARISONS)
@pytest.mark.parametrize(("kind", "size"), [(Point, 2), (Point3, 3)])
def test_points_compare_as_tuples(compare, kind, size):
    for a, b in product(product((0, 1), repeat=size), repeat=2):
        assert compare(kind(*a), kind(*b)) is compare(a, b)


def test_ties_and_near_ties_are_exact():
    low, high = Point("sqrt(5+2*sqrt(6))", 1), Point("sqrt(2)+sqrt(3)", 2)
    right = Point("sqrt(2)+sqrt(3)+10**-400", 0)
    assert sorted([right, high, low]) == [low, high, right]


@pytest.mark.parametrize("compare", COMPARISONS)
@pytest.mark.parametrize("other", [Point3(5, 5, 5), (5, 5), 5])
def test_a_point_has_no_order_with_anything_else(compare, other):
    for pair in ((Point(0, 0), other), (other, Point(0, 0))):
        with pytest.raises(TypeError):
            compare(*pair)
