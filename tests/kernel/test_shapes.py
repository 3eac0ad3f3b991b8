"""Points, segments and arcs against trigonometry."""

import cmath
import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernel import Arc, Circle, InputError, Point, Real, orientation

from .lattice import arcs, segments, sweep, z

shares = st.fractions(0, 1, max_denominator=9)


@given(arcs, shares)
def test_points_along_an_arc(arc, u):
    point, angle = arc.at(u), 2 * math.atan(u * math.tan(sweep(arc) / 2))
    spoke = z(arc.start) - z(arc.center)
    assert z(point) == pytest.approx(z(arc.center) + spoke * cmath.exp(1j * angle))
    assert (point - arc.center).norm_squared() == arc.radius**2
    assert (arc.at(0), arc.at(1), arc.parameter(point)) == (arc.start, arc.end, u)
    assert float(arc.between(arc.start, point).length()) == pytest.approx(abs(spoke * angle))


@given(segments, shares)
def test_points_along_a_segment(segment, u):
    start, end = z(segment.start), z(segment.end)
    assert z(segment.at(u)) == pytest.approx(start + float(u) * (end - start))
    assert segment.parameter(segment.at(u)) == (u if start != end else 0)
    assert float(segment.length()) == pytest.approx(abs(end - start))


@pytest.mark.parametrize("radius", [Fraction(1, 10**90), Fraction(1), Fraction(10**90)])
@pytest.mark.parametrize("k", [Fraction(1, 10**60), Fraction(1), Fraction(10**60)])
def test_arc_length_is_enclosed(radius, k):
    end = Point(1 - k * k, 2 * k) * (radius / (1 + k * k))
    box = Arc((radius, 0), end, (0, 0), "ccw").length(100)
    assert box.low >= 0 and box.width <= Fraction(1, 2**100)
    with mpmath.workdps(600):
        assert Real(2 * mpmath.atan(mpmath.mpmathify(k)) * mpmath.mpmathify(radius)) in box


def test_orientation_of_nearly_collinear_points_far_out():
    a, b = Point(10**18, 10**18), Point("10**18+sqrt(2)", "10**18+2")
    thirds = [Point("10**18+1", f"10**18+sqrt(2)+{n}*10**-40") for n in (-1, 0, 1)]
    assert [orientation(a, b, c) for c in thirds] == [-1, 0, 1]


@pytest.mark.parametrize(
    ("end", "turn", "message"),
    [
        ((0, 2), "ccw", "equally far"),
        ((1, 0), "ccw", "no length"),
        ((-1, 0), "ccw", "half a turn"),
        ((0, 1), "cw", "half a turn"),
        ((0, 1), "left", "turn is"),
    ],
)
def test_bad_arcs(end, turn, message):
    with pytest.raises(InputError, match=message):
        Arc((1, 0), end, (0, 0), turn)


@pytest.mark.parametrize("value", ["12", b"12", {1, 2}, {1: 0, 2: 0}, (1,), (1, 2, 3), 5, None])
def test_bad_points(value):
    with pytest.raises(InputError, match="pair"):
        Point.of(value)


def test_negative_radius():
    with pytest.raises(InputError, match="negative"):
        Circle((0, 0), "1-sqrt(2)")
