"""Shapely geometries in a scene, with Shapely itself as the judge of what is inside."""

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from kernel import InputError, LimitError, Point, Ring, Scene

SHELL = [(0, 0), (20, 0), (20, 12), (0, 12), (0, 0)]
HOLE = [(8, 4), (12, 4), (10, 7.1), (8, 4)]


def obstacles(wkt):
    return Scene([], [], obstacles=shapely.from_wkt(wkt)).obstacles


def test_the_holes_of_the_boundary_are_the_last_obstacles():
    scene = Scene([], [], boundary=shapely.Polygon(SHELL, [HOLE]), obstacles=[[(1, 1)]])
    assert scene == Scene([], [], boundary=SHELL, obstacles=[[(1, 1)], HOLE])
    assert scene.obstacles[1].vertices[2] == Point(10, "71/10")
    assert scene.replace(radius=2).obstacles == scene.obstacles


def test_points_are_posts_and_lines_are_thin_walls():
    found = obstacles("GEOMETRYCOLLECTION (POINT (1 2), POINT EMPTY, LINESTRING (0 0, 4 0, 4 4))")
    assert found == (Ring([(1, 2)]), Ring([(0, 0), (4, 0)]), Ring([(4, 0), (4, 4)]))


def test_robots_may_stand_on_points():
    scene = Scene([shapely.Point(1, 2), (3, 4)], shapely.MultiPoint([(5, 6), (7, 0.1)]))
    assert scene == Scene([(1, 2), (3, 4)], [(5, 6), (7, "1/10")])


def test_flat_geometry_may_have_a_height():
    assert obstacles("LINESTRING Z (0 0 5, 4 0 5)") == (Ring([(0, 0), (4, 0)]),)


@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=12))
def test_a_solid_with_holes_keeps_its_inside_and_gains_no_wall_in_the_open(cells):
    diamonds = [shapely.Point(2 * x, 2 * y).buffer(1, quad_segs=1) for x, y in sorted(cells)]
    holes = shapely.set_precision(shapely.union_all(diamonds), 1)
    solid = shapely.box(-2, -2, 10, 10).difference(holes)
    rings = Scene([], [], obstacles=solid).obstacles
    for x in range(-2, 11, 2):
        for y in range(-2, 11):
            inside = any(ring.locate(Point(x + 0.25, y + 0.125)) > 0 for ring in rings)
            assert inside == solid.contains(shapely.Point(x + 0.25, y + 0.125))
    for edge in (edge for ring in rings for edge in ring.edges):
        ends = [(float(p.x), float(p.y)) for p in (edge.start, edge.end)]
        assert solid.covers(shapely.LineString(ends))


@pytest.mark.parametrize(
    ("key", "wkt", "message"),
    [
        ("boundary", "POLYGON EMPTY", "found an empty geometry"),
        ("boundary", "LINESTRING (0 0, 1 1)", "found a LineString"),
        ("boundary", "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((5 5, 6 5, 5 6, 5 5)))", "2 parts"),
        ("obstacles", "MULTIPOINT Z (0 0 0, 1 1 3)", "the Z coordinate varies"),
        ("obstacles", "POLYGON ((0 0, 1 0, 0 1, 0 0), (5 5, 6 5, 5 6, 5 5))", "lies outside"),
        ("starts", "LINESTRING (0 0, 1 1)", "expected a point, found a LineString"),
    ],
)
def test_refusals(key, wkt, message):
    with pytest.raises(InputError, match=f"^{key}.*{message}"):
        Scene(**{"starts": [], "targets": [], key: shapely.from_wkt(wkt)})


def test_an_empty_point_is_not_a_robot_less():
    with pytest.raises(InputError, match=r"starts\[1\]: .* an empty geometry"):
        Scene([(0, 0), shapely.Point()], [(4, 4)])


def test_a_collection_that_holds_itself():
    loop = {"type": "GeometryCollection", "geometries": []}
    loop["geometries"].append(loop)
    with pytest.raises(LimitError, match="20 levels"):
        Scene([], [], obstacles=loop)
