"""Areas, against the formulas of school geometry."""

from fractions import Fraction

import mpmath
import pytest

from kernel import Bend, Point, Real, Ring, sqrt
from unitdisk._kernel.geometry.area import area_within

PLACES = [(1, 0), (1, 10**9), (Real("10**400"), 0), (Real("10**-400"), 3)]


def placed(items, scale=1, shift=0):
    """The ring, turned by 30 degrees, scaled and moved."""

    def place(point):
        return Point.of(point).rotated("sqrt(3)/2", "1/2") * scale + Point(shift, -shift)

    return Ring(Bend(place(i.center), i.turn) if isinstance(i, Bend) else place(i) for i in items)


def holds(box, rational, times_pi, scale=1):
    with mpmath.workdps(4000):
        value = Real(rational + times_pi * mpmath.pi) * scale * scale
    return value in box


@pytest.mark.parametrize(("scale", "shift"), PLACES)
def test_a_polygon_has_its_exact_area_with_the_sign_of_its_direction(scale, shift):
    corners = [(0, 0), (4, 0), (4, 1), (1, 1), (1, 3), (0, 3)]
    for items, area in ((corners, 6), (corners[::-1], -6)):
        box = area_within(placed(items, scale, shift).edges)
        assert box.low == box.high == area * Real(scale) ** 2


@pytest.mark.parametrize(("scale", "shift"), PLACES)
@pytest.mark.parametrize("bits", [0, 64, 300])
def test_arcs_add_or_take_away(scale, shift, bits):
    quarter = [(0, 0), (2, 0), Bend((0, 0), "ccw"), (0, 2)]
    rest_of_square = [(2, 0), (2, 2), (0, 2), Bend((0, 0), "cw")]
    for items, rational, times_pi in ((quarter, 0, 1), (rest_of_square, 4, -1)):
        box = area_within(placed(items, scale, shift).edges, bits)
        assert holds(box, rational, times_pi, scale)
        assert box.width <= Fraction(1, 2**bits)


def test_a_rational_area_is_exact_however_it_is_written():
    one = Real("sqrt(2+sqrt(2))*sqrt(2-sqrt(2))/sqrt(2)")
    box = area_within(Ring([(0, 0), (one, 0), (0, "2/3")]).edges)
    assert box.low == box.high == Fraction(1, 3)


def test_many_different_roots():
    # Trapezoids of width one under the graph of the square root.
    n = 500
    box = area_within(Ring([(n, 0), *((k, sqrt(k)) for k in range(n, -1, -1))]).edges)
    with mpmath.workdps(80):
        assert mpmath.fsum(mpmath.sqrt(k) for k in range(n)) + mpmath.sqrt(n) / 2 in box
    assert 0 < box.width <= Fraction(1, 2**64)


def test_nothing_encloses_no_area():
    assert area_within([]).low == area_within([]).high == 0
