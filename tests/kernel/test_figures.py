"""Distances, common points and areas of rings and regions, by construction and against Shapely."""

import math
import random
from fractions import Fraction

import pytest
import shapely

from kernel import (
    Arc,
    Bend,
    Bezier,
    Circle,
    InputError,
    Point,
    Point3,
    Region,
    Ring,
    Segment,
    closest_point,
    closest_points,
    compare_distance,
    contains,
    distance,
    distance_squared,
    intersections,
    sqrt,
)


def box(low, high):
    return Ring([(low, low), (high, low), (high, high), (low, high)])


def random_corners(pick, shift=0):
    return [(pick(0, 6) + shift, pick(0, 6)) for _ in range(pick(3, 7))]


def test_a_ring_is_its_curve_and_a_region_has_an_inside():
    ring, point = box(0, 4), Point(1, 2)
    assert (distance(ring, point), distance(point, Region(ring))) == (1, 0)
    assert (closest_point(ring, point), closest_point(Region(ring), point)) == (Point(0, 2), point)
    assert not contains(ring, point) and contains(ring, Point(0, 2))
    assert contains(Region(ring), point) and not contains(Region(ring).interior(), Point(0, 2))
    assert [compare_distance(ring, Point(5, 5), d) for d in (1, "sqrt(2)", 2)] == [1, 0, -1]
    assert closest_points(Circle((7, 8), 1), ring) == (Point("32/5", "36/5"), Point(4, 4))
    assert distance_squared(Ring([(1, 1)]), Ring([(2, 3), (2, 3)])) == 5


@pytest.mark.parametrize(
    "inner",
    [Segment((4, 4), (5, 5)), Circle((5, 5), 1), box(4, 6), Region(box(4, 6)), Region(Point(4, 4))],
)
def test_inside_a_region_and_inside_its_hole(inner):
    solid = Region(box(0, 10))
    for region, gap in ((solid, 0), (solid - Region(box(1, 9)), 3), (~solid, 4), (~Region(), 0)):
        assert distance(region, inner) == distance(inner, region) == gap


def test_a_circle_round_a_region_is_a_curve():
    assert distance(Circle((0, 0), 5), Region(box(-1, 1))) == 5 - sqrt(2)


def test_only_a_later_part_is_inside():
    parts = Region.union([box(0, 1), box(3, 4), box(20, 21)])
    assert distance(parts, Region(box(10, 30))) == 0


def test_what_has_no_width_counts_and_what_is_missing_does_not():
    region = Region.union([box(0, 1), Segment((5, 0), (5, 9)), Point(9, 9)])
    assert (distance(region, Point(6, 3)), distance(region, Point(9, 7))) == (1, 2)
    assert distance(~Region(Point(1, 1)), Point(1, 1)) == distance(~Region(), ~Region()) == 0
    assert distance(Region(box(0, 1)).interior(), Region(box(1, 2)).interior()) == 0


def test_the_bulge_of_an_arc_is_found():
    ring = Ring([(24, 7), Bend((0, 0), "ccw"), (-24, 7), (-9, 24), (-9, 40), (9, 40), (9, 24)])
    assert distance(ring, Point(0, 26)) == 1
    assert intersections(ring, Segment((0, 20), (0, 30))) == [Point(0, 25)]
    assert distance(ring, Arc((-3, 30), (3, 30), (0, 34), "ccw")) == 4


@pytest.mark.parametrize("seed", range(40))
def test_distances_agree_with_shapely(seed):
    pick = random.Random(seed).randint
    a, b = random_corners(pick), random_corners(pick, shift=pick(0, 9))
    curves = [shapely.LineString([*corners, corners[0]]) for corners in (a, b)]
    p, q = closest_points(Ring(a), Ring(b))
    assert float((p - q).norm()) == pytest.approx(shapely.distance(*curves))
    assert contains(Ring(a), p) and contains(Ring(b), q)
    assert bool(intersections(Ring(a), Ring(b))) == shapely.intersects(*curves)
    filled = [shapely.make_valid(shapely.Polygon(corners)) for corners in (a, b)]
    assert float(distance(Region(a), Region(b))) == pytest.approx(shapely.distance(*filled))


@pytest.mark.parametrize("scale", ["10**-400", "sqrt(3)", "10**400"])
def test_any_scale(scale):
    a, b = (Ring(p * scale for p in ring.vertices) for ring in (box(0, 1), box(4, 5)))
    assert distance(a, b) == sqrt(18) * Point(scale, 0).x


def test_common_points_are_listed_once():
    assert intersections(box(0, 2), box(1, 3)) == [Point(1, 2), Point(2, 1)]
    assert intersections(box(0, 2), box(2, 3)) == [Point(2, 2)]
    assert intersections(Circle((1, 1), 1), box(0, 2)) == [
        Point(*p) for p in ((0, 1), (1, 0), (1, 2), (2, 1))
    ]
    assert intersections(box(0, 3), box(1, 2)) == []


def test_an_empty_region_has_no_distance():
    with pytest.raises(InputError, match="empty region"):
        distance(Point(0, 0), Region())
    assert not contains(Region(), Point(0, 0))


@pytest.mark.parametrize(
    "function",
    [distance, distance_squared, closest_point, closest_points, contains, intersections],
)
@pytest.mark.parametrize("wrong", [(1, 2), None, Bezier([(0, 0), (1, 1)]), shapely.Point(0, 0)])
def test_anything_else_is_a_type_error(function, wrong):
    for pair in ((wrong, Point(0, 0)), (Point(0, 0), wrong), (box(0, 1), wrong)):
        with pytest.raises(TypeError, match=f"expected a Point.*not {type(wrong).__name__}"):
            function(*pair)


def test_other_type_errors():
    with pytest.raises(TypeError, match="&"):
        intersections(Region(box(0, 1)), box(0, 1))
    with pytest.raises(TypeError, match="expected a Point, not Segment"):
        contains(Point(0, 0), Segment((0, 0), (0, 0)))
    for function in (distance, contains):
        for figure in (box(0, 1), Region(box(0, 1))):
            with pytest.raises(TypeError, match="height"):
                function(figure, Point3(0, 0, 1))


@pytest.mark.parametrize(
    ("corners", "area"),
    [
        ([(0, 0), (0, 1), (3, 0)], Fraction(3, 2)),  # clockwise
        ([(0, 0), (2, 2), (2, 0), (0, 2)], 2),  # a bow tie
        ([(0, 0), (1, 0), (1, 1)] * 2, 0),  # twice round
        ([(0, 0), (5, 5)], 0),
        ([(1, 1)], 0),
    ],
)
def test_a_ring_has_the_area_of_its_inside(corners, area):
    found = Ring(corners).area()
    assert found.low == found.high == area


def test_the_area_of_a_curved_ring():
    found = Ring([(0, 0), (0, 2), Bend((0, 0), "cw"), (2, 0)]).area(bits=200)
    assert float(found) == math.pi and found.width <= Fraction(1, 2**200)
