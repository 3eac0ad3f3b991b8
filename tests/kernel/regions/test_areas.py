"""Areas, outlines and Shapely geometries of random regions."""

import math
from fractions import Fraction
from functools import reduce

import pytest
import shapely

from kernel import Arc, Circle, Region, Ring

from .formulas import OPERATIONS, STRAIGHT, Cells, Closed, formula, some

pytestmark = pytest.mark.parametrize("seed", range(60))


def corners(piece):
    """The start of a segment, or an arc as 256 chords, less its end."""
    if not isinstance(piece, Arc):
        return [tuple(map(float, piece.start))]
    start, end, center = (complex(*map(float, p)) for p in (piece.start, piece.end, piece.center))
    step = ((end - center) / (start - center)) ** (1 / 256)
    return [(z.real, z.imag) for z in (center + (start - center) * step**k for k in range(256))]


def in_shapely(given):
    """The faces of a bounded formula. A ring's even-odd inside is the sum of a fan, modulo 2."""
    if not isinstance(given, Closed):
        return OPERATIONS[given.sign][0](in_shapely(given.left), in_shapely(given.right))
    if isinstance(given.shape, Circle):
        center = shapely.Point(*map(float, given.shape.center))
        return center.buffer(float(given.shape.radius), quad_segs=256)
    points = [p for edge in getattr(given.shape, "edges", ()) for p in corners(edge)]
    if len(points) < 3:
        return shapely.Polygon()
    if len(points) > 100:
        parts = shapely.get_parts(shapely.make_valid(shapely.Polygon(points)))
        return shapely.union_all([part for part in parts if part.area])
    fan = (shapely.Polygon([points[0], *points[k : k + 2]]) for k in range(1, len(points) - 1))
    return reduce(shapely.symmetric_difference, (t for t in fan if t.area), shapely.Polygon())


def overlap(a, b):
    return a.low <= b.high and b.low <= a.high


def test_inclusion_and_exclusion(rng):
    a, b = (formula(rng, 2, bounded=True).region() for _ in "ab")
    assert overlap((a | b).area() + (a & b).area(), a.area() + b.area())
    assert overlap(a.area(), a.closure().area()) and overlap(a.area(), a.interior().area())
    assert overlap(a.area(), sum((part.area() for part in a.components()), Region().area()))
    assert 0 in a.boundary().area()
    fine = a.area(bits=200)
    assert fine.width <= Fraction(1, 2**200) and overlap(fine, a.area())


def test_straight_areas_against_shapely(rng):
    given = formula(rng, 3, STRAIGHT, bounded=True)
    assert float(given.region().area()) == pytest.approx(in_shapely(given).area, abs=1e-9)


def test_curved_areas_against_shapely(rng):
    given = formula(rng, 2, bounded=True)
    assert float(given.region().area()) == pytest.approx(in_shapely(given).area, abs=1e-3)


def test_the_open_faces_of_a_polygon_against_shapely(rng):
    given = formula(rng, 1, STRAIGHT[2:3], bounded=True)
    edges = [shapely.LineString([corners(e)[0], [*map(float, e.end)]]) for e in given.shape.edges]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(edges)]))
    rest = ~given.region().boundary() - Region.union(map(Region, given.shape.edges))
    areas = sorted(float(part.area()) for part in rest.components() if part.is_bounded)
    assert areas == pytest.approx(sorted(face.area for face in faces))


def test_rings_go_once_round_each_point_of_a_face(rng):
    given = formula(rng, 3, bounded=True)
    region = given.region()
    rings = region.rings()
    assert all(isinstance(ring, Ring) for ring in rings)
    for _, (_, *sides) in some(rng, Cells(given).edges, 15):
        for p in sides:
            assert sum(ring.winding(p) for ring in rings) == (p in given), p
    rebuilt = reduce(Region.__xor__, map(Region, rings), Region())
    assert rebuilt.interior().closure() == region.interior().closure()


def test_shapely_gets_the_faces_within_the_deviation(rng):
    given, deviation = formula(rng, 2, bounded=True), 1e-3
    found, expected = given.region().to_shapely(deviation), in_shapely(given)
    assert found.is_valid, shapely.is_valid_reason(found)
    faces = shapely.union_all([part for part in shapely.get_parts(found) if part.area])
    assert faces.area == pytest.approx(found.area)
    if found.area or expected.area:
        assert (faces ^ expected).area <= deviation * max(expected.length, faces.length)


def test_whole_coordinates_come_back_from_shapely(rng):
    """Boxes cross at whole coordinates, so nothing is rounded on the way."""
    region = formula(rng, 4, STRAIGHT[:1], bounded=True).region().closure()
    geometry = region.to_shapely(1)
    assert geometry.is_valid, shapely.is_valid_reason(geometry)
    assert Region(geometry) == region
    assert math.isclose(geometry.area, float(region.area()), abs_tol=1e-12)
