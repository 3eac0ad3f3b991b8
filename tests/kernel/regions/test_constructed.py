"""Regions whose answers are known by construction, at the very point where they change."""

from fractions import Fraction

import mpmath
import pytest
import shapely

import unitdisk
from kernel import Arc, Bend, Circle, InputError, Point, Real, Region, Ring, Scene, Segment, sqrt

GAP = Fraction(1, 10**50)
PLACES = {
    "plain": (1, 0, (0, 0), 1),
    "turned": (sqrt(3) / 2, Fraction(1, 2), (10**9, 10**9), 1),
    "huge": (1, 0, (0, 0), 10**400),
    "tiny": (1, 0, (0, 0), Fraction(1, 10**400)),
}


class Place:
    """A similarity, to apply to scenes and to what is expected of them."""

    def __init__(self, cos, sin, shift, scale):
        self.cos, self.sin, self.shift, self.scale = cos, sin, shift, scale

    def __call__(self, x, y):
        return Point(x, y).rotated(self.cos, self.sin) * self.scale + Point(*self.shift)

    def free_space(self, **scene):
        moved = Scene([], [], **scene).transformed(self.cos, self.sin, self.shift, self.scale)
        return unitdisk.free_space(moved)

    def has_area(self, region, plain, times_pi):
        """Whether the area before scaling is `plain + times_pi * π`, to 25 digits."""
        box = region.area(bits=3000 if self.scale < 1 else 100)
        with mpmath.workdps(50):
            expected = Real(plain).to_mpmath(50) + Real(times_pi).to_mpmath(50) * mpmath.pi
            ends = (Real(end / self.scale**2).to_mpmath(50) for end in (box.low, box.high))
            return all(abs(end - expected) < 1e-25 for end in ends)


@pytest.fixture(params=PLACES)
def place(request):
    return Place(*PLACES[request.param])


def box(left, low, right, high):
    return Ring([(left, low), (right, low), (right, high), (left, high)])


def round_room(radius):
    bend = Bend((0, 0), "ccw")
    rim = [(radius, 0), (0, radius), (-radius, 0), (0, -radius)]
    return Ring([item for p in rim for item in (p, bend)])


@pytest.mark.parametrize("spare", [-GAP, 0, GAP], ids=["less", "equal", "more"])
def test_a_door_one_robot_wide(place, spare):
    posts = [box(4, 0, 6, 2), box(4, 4 + spare, 6, 6)]
    free = place.free_space(boundary=box(0, 0, 10, 6), obstacles=posts)
    assert len(free.components()) == (2 if spare < 0 else 1)
    assert len(free.interior().components()) == (1 if spare > 0 else 2)
    assert (place(5, 3) in free) == (spare >= 0)
    assert place(5, 3 - GAP) not in free
    if spare == 0:
        assert free - free.interior().closure() == Region(Segment(place(4, 3), place(6, 3))) - (
            Region(place(4, 3)) | Region(place(6, 3))
        )
        assert place.has_area(free, 20, -1)


def test_a_door_between_two_points(place):
    walls = [[(4, 0), (4, 2)], [(4, 4), (4, 6)]]
    free = place.free_space(boundary=box(0, 0, 8, 6), obstacles=walls)
    assert len(free.components()) == 1
    assert len((free - Region(place(4, 3))).components()) == 2
    assert place.has_area(free, 20, -1)


@pytest.mark.parametrize(
    "room",
    [box(-1, -1, 1, 1), round_room(1), Ring([(-sqrt(3), -1), (sqrt(3), -1), (0, 2)])],
    ids=["square", "round", "triangle"],
)
def test_a_room_that_fits_one_robot(place, room):
    assert place.free_space(boundary=room) == Region(place(0, 0))
    assert not place.free_space(boundary=room, radius=1 + GAP)
    assert place.free_space(boundary=room, radius=1 - GAP).interior()


def test_an_annulus_one_robot_wide(place):
    scene = {"boundary": round_room(3), "obstacles": [Circle((0, 0), 1)]}
    free = place.free_space(**scene)
    assert free == Region(Circle(place(0, 0), 2 * place.scale)).boundary()
    assert place("6/5", "8/5") in free and place("6/5", Fraction(8, 5) + GAP) not in free
    assert len(free.components()) == 1 and len((~free).components()) == 2
    assert free.rings() == [] and 0 in free.area()
    assert not place.free_space(**scene, radius=1 + GAP)
    assert place.has_area(place.free_space(**scene, radius="1/2"), 0, 4)


def test_a_robot_caged_by_four_posts(place):
    free = place.free_space(obstacles=[[p] for p in [(1, 0), (0, 1), (-1, 0), (0, -1)]])
    assert not free.is_bounded
    assert [part for part in free.components() if part.is_bounded] == [Region(place(0, 0))]


@pytest.mark.parametrize("gap", [-GAP, 0, GAP], ids=["overlap", "touch", "apart"])
def test_two_disks(place, gap):
    a, b = (Region(Circle(place(x, 0), place.scale)) for x in (0, 2 + gap))
    assert len((a | b).components()) == (2 if gap > 0 else 1)
    assert len((a | b).interior().components()) == (1 if gap < 0 else 2)
    assert (a & b == Region(place(1, 0))) == (gap == 0)
    assert place.has_area(a | b, 0, 2)


def test_circles_that_touch_from_inside_at_one_point(place):
    small, middle, large = (Region(Circle(place(r, 0), r * place.scale)) for r in (1, 2, 3))
    assert small <= middle <= large and not small <= large.interior()
    assert large.boundary() & small == Region(place(0, 0))
    assert len((~(small.boundary() | middle.boundary() | large.boundary())).components()) == 4
    assert place.has_area(large ^ middle ^ small, 0, 6)


def test_equal_numbers_with_different_spellings():
    assert Region(Circle((0, 0), sqrt(3 + 2 * sqrt(2)))) == Region(Circle((0, 0), 1 + sqrt(2)))
    corner = sqrt(5 + 2 * sqrt(6)), 0
    assert Region(Segment((0, 0), corner)) == Region(Segment((sqrt(2) + sqrt(3), 0), (0, 0)))


def test_a_slit_parts_a_square_only_if_it_goes_right_through():
    square = Region(box(0, 0, 2, 2))
    assert len((square - Region(Segment((1, 0), (1, 2)))).components()) == 2
    cut = square - Region(Segment((1, 0), (1, 2 - GAP)))
    assert len(cut.components()) == 1 and cut != square and cut.closure() == square
    assert cut.offset("-1/2") == Region.union(
        Region(Segment((x, "1/2"), (x, "3/2"))) for x in ("1/2", "3/2")
    )


def test_a_ring_that_goes_round_twice_is_only_its_edges():
    once = box(0, 0, 1, 1)
    assert Region(Ring(once.items * 2)) == Region(once).boundary()
    assert Region(Ring(once.items * 3)) == Region(once)


def test_an_arc_grown_by_its_radius_and_more():
    quarter = Region(Arc((1, 0), (0, 1), (0, 0), "ccw"))
    assert Point(0, 0) in quarter.offset(1).boundary()
    assert Point(0, 0) not in quarter.offset(1 - GAP)
    assert Point(0, 0) in quarter.offset(1 + GAP).interior()
    rim = Region(Circle((0, 0), 1)).boundary()
    assert rim.offset(1) == Region(Circle((0, 0), 2))
    assert (~rim).offset(-1) == Region(Point(0, 0)) | ~Region(Circle((0, 0), 2)).interior()


def test_nothing_and_everything():
    nothing, plane = Region(), ~Region()
    for d in (-1, 0, 1):
        assert nothing.offset(d) == nothing and plane.offset(d) == plane
    assert nothing.components() == [] and plane.components() == [plane]
    assert not nothing.boundary() and not plane.boundary()
    assert nothing.to_shapely(1).is_empty and Region(shapely.Polygon()) == nothing
    assert unitdisk.free_space(Scene([], [])) == plane
    with pytest.raises(InputError):
        plane.area()


def test_shapely_geometries():
    frame = shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 3, 3)
    expected = Region(box(0, 0, 4, 4)) - Region(box(1, 1, 3, 3)).interior()
    assert Region(frame) == expected
    bent = shapely.LineString([(5, 0), (6, 0), (6, 1)])
    everything = shapely.GeometryCollection([frame, bent, shapely.Point(2, 2)])
    rest = [Segment((5, 0), (6, 0)), Segment((6, 0), (6, 1)), Point(2, 2)]
    assert Region(everything) == expected | Region.union(map(Region, rest))
    assert Region(frame.exterior) == Region(box(0, 0, 4, 4)).boundary()
    island = shapely.MultiPolygon([frame, shapely.box(1.5, 1.5, 2.5, 2.5)])
    assert 13 in Region(island).area()


def test_no_robot_fits_inside_a_disk_that_touches_a_wall(place):
    """The point is exactly a radius from both the wall and the rim, but on the wrong side."""
    free = place.free_space(obstacles=[Circle((0, 0), 2), [(2, -2), (2, 2)]])
    assert place(1, 0) not in free
    assert len(free.components()) == 1


def test_shapely_points_can_be_located():
    square = Region([(0, 0), (4, 0), (4, 4), (0, 4)])
    assert shapely.Point(4, 1) in square
    assert square.component_of([shapely.Point(1, 1), shapely.Point(5, 1)]) == [0, None]
    with pytest.raises(InputError, match="one point"):
        square.component_of([shapely.box(1, 1, 2, 2)])
