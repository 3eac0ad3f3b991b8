"""Common points and tangents against Shapely and constructions."""

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from kernel import Arc, Circle, Point, Real, Segment, common_tangents, intersections, sqrt, tangent

from .lattice import KINDS, PAIRS, SAG, circles, model

TOP = Arc((4, 3), (-4, 3), (0, 0), "ccw")


@pytest.mark.parametrize(("first", "second"), PAIRS)
@given(data=st.data())
def test_every_pair(first, second, data):
    a, b = data.draw(KINDS[first]), data.draw(KINDS[second])
    found, reverse = intersections(a, b), intersections(b, a)
    assert len(found) == len(reverse) and all(reverse.count(p) == 1 for p in found)
    # On this lattice, shapes that do not meet are much farther apart than the models err.
    assert bool(found) == (model(a).distance(model(b)) < 2 * SAG)
    assert all(model(shape).distance(model(p)) < SAG for p in found for shape in (a, b))
    crossings = shapely.get_parts(model(a).intersection(model(b)))
    if len(crossings) <= 2 and not any(part.length or part.is_empty for part in crossings):
        assert all(any(model(p).distance(c) < 0.1 for p in found) for c in crossings)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (TOP, Arc((0, 5), (5, 0), (0, 0), "cw"), [(0, 5), (4, 3)]),
        (TOP, Arc((4, 3), (5, 0), (0, 0), "cw"), [(4, 3)]),
        (TOP, Circle((0, 0), 5), [(4, 3), (-4, 3)]),
        (TOP, Circle((0, 8), 5), [(3, 4), (-3, 4)]),
        (TOP, Circle((0, 4), 1), [(0, 5)]),
        (TOP, Circle((0, 4), "1-10**-40"), []),
        (TOP, Segment((-9, 5), (9, 5)), [(0, 5)]),
        (TOP, Segment((-9, "5+10**-40"), (9, 5)), []),
        (Segment((0, 0), (4, 4)), Segment((6, 6), (1, 1)), [(1, 1), (4, 4)]),
        (Segment((0, 0), (4, 4)), Segment((2, 2), (2, 2)), [(2, 2)]),
    ],
)
def test_overlaps_and_tangencies(a, b, expected):
    found = intersections(a, b)
    assert len(found) == len(expected) and all(Point(*p) in found for p in expected)


@given(circles, circles)
def test_common_tangents(a, b):
    lines, gap = common_tangents(a, b), (a.center - b.center).norm()
    outer, inner = 1 + gap.compare(abs(a.radius - b.radius)), 1 + gap.compare(a.radius + b.radius)
    count = outer + inner if a.radius and b.radius else outer if a.radius or b.radius else 1
    assert len(lines) == (count if gap else 0)
    for line in lines:
        for circle, end in ((a, line.start), (b, line.end)):
            assert (end - circle.center).norm_squared() == circle.radius**2
            assert (end - circle.center).dot(line.vector) == 0


def test_the_sign_of_a_radius_picks_the_side():
    line = tangent(Point(0, 0), Real(1), Point(4, 0), Real(-1))
    assert line == Segment((0.5, -sqrt(3) / 2), (3.5, sqrt(3) / 2))
    assert tangent(Point(0, 0), Real(1), Point(1, 0), Real(-1)) is None
