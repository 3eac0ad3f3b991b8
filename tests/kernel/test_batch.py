"""The float filters against the plain exact routines, where ties and near-ties are the rule."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernel import Arc, Bend, Point, Real, Ring, Scene, Segment, compare_distance, distance
from kernel.batch import (
    Frame,
    ShapeArray,
    compare_distances,
    counters,
    distance_bounds,
    enclosing_obstacles,
    first_equal,
    nearest,
    walls_of,
)
from kernel.boxes import meeting_pairs
from kernel.intervals import Intervals

hairs = st.sampled_from(["0", "0", "0", "10**-15", "-10**-17", "10**-40"]).map(Real)
points = st.builds(lambda x, y, e: Point(x + e, y), st.integers(-4, 4), st.integers(-4, 4), hairs)
SPOKES = [Point(*p) for p in [(5, 0), (4, 3), (3, 4), (0, 5), (-3, 4), (-4, 3)]]


@st.composite
def arcs(draw):
    center, size = draw(points), draw(st.sampled_from(["1/5", "2/5", "1", "10**-12", "10**7"]))
    first, last = sorted(draw(st.lists(st.integers(0, 5), min_size=2, max_size=2, unique=True)))
    turn = draw(st.sampled_from([(1, 0), (0, 1), (-1, 0), (0, -1)]))
    a, b = (center + SPOKES[k].rotated(*turn) * size for k in (first, last))
    return Arc(a, b, center, "ccw") if draw(st.booleans()) else Arc(b, a, center, "cw")


shapes = st.lists(
    st.one_of(points, st.builds(Segment, points, points), arcs()), min_size=1, max_size=7
)
frames = st.sampled_from(
    [Frame(), Frame(Point(10**9, 0)), Frame(None, Real("10**-120")), Frame(None, Real("sqrt(7)"))]
)


def grid(first, second):
    return [x.ravel() for x in np.indices((len(first), len(second)))]


@given(
    shapes,
    shapes,
    frames,
    st.sampled_from(["0", "1", "2", "sqrt(2)", "10**-20"]),
    st.integers(0, 1),
)
def test_filtered_signs_are_the_exact_signs(first, second, frame, reach, thickness):
    i, j = grid(first, second)
    a, b = ShapeArray(first, frame), ShapeArray(second, frame, [Real(thickness)] * len(second))
    expected = [
        compare_distance(first[p], second[q], Real(reach) + thickness)
        for p, q in zip(i, j, strict=True)
    ]
    assert compare_distances(a, i, b, j, reach).tolist() == expected


@given(shapes, shapes, frames)
def test_bounds_hold_the_exact_distance_and_nearest_is_least(first, second, frame):
    i, j = grid(first, second)
    a, b = ShapeArray(first, frame), ShapeArray(second, frame)
    exact = [distance(first[p], second[q]) for p, q in zip(i, j, strict=True)]
    for d, low, high in zip(exact, *distance_bounds(a, i, b, j), strict=True):
        assert low <= d * frame.scale <= high
    assert nearest(a, b).distance == min(exact)


def test_only_ties_need_exact_numbers_however_far_the_scene():
    far = 10**9
    frame = Frame(Point(far, far))
    path = ShapeArray([Segment((far, far), (far + 100, far))], frame)
    posts = ShapeArray([Point(far + k, far + 2 + Real(k) / 10**6) for k in range(50)], frame)
    counters.clear()
    assert compare_distances(path, [0] * 50, posts, range(50), 2).tolist() == [0] + [1] * 49
    assert counters == {"asked": 50, "exact": 1}


@pytest.mark.parametrize(("count", "dimensions"), [(30, 2), (700, 2), (1025, 3)])
def test_meeting_pairs_against_all_pairs(count, dimensions):
    rng = np.random.default_rng(count)
    low = rng.integers(0, 40, (2, dimensions, count)).astype(float)
    first, second = np.stack([low, low + rng.integers(0, 5, low.shape)], axis=1)
    first[0, :, 0], first[1, :, 0], second[1, 0, 1] = -np.inf, np.inf, np.inf
    meet = (
        (first[0, :, :, None] <= second[1, :, None]) & (second[0, :, None] <= first[1, :, :, None])
    ).all(axis=0)
    second[1, 0, 1] = np.nan
    assert np.array_equal(meeting_pairs(first, second), np.nonzero(meet))


@given(st.lists(points, min_size=3, max_size=7), st.lists(points, min_size=1, max_size=9), frames)
def test_enclosing_obstacles_agree_with_locate(vertices, queries, frame):
    lens = Ring([(3, 0), Bend((0, 0), "ccw"), (0, 3)])
    scene = Scene([], [], boundary=vertices, obstacles=[lens])
    buried = enclosing_obstacles(scene, walls_of(scene, frame), ShapeArray(queries, frame))
    for k, point in enumerate(queries):
        if (outer := scene.boundary.locate(point)) and (inner := lens.locate(point)):
            assert (k in buried) == (outer < 0 or inner > 0)


def test_first_equal_sees_through_spelling():
    xs = [
        "sqrt(2)+sqrt(3)",
        "1",
        "sqrt(2)+sqrt(3)+10**-60",
        "(sqrt(2)+sqrt(3))**2/sqrt(5+2*sqrt(6))",
        "sqrt(sqrt(2)+1)*sqrt(sqrt(2)-1)",
    ]
    assert first_equal([Point(x, 0) for x in xs], Frame()) == [0, 1, 2, 0, 1]


@given(st.fractions(), st.fractions(min_value="1/1000"))
def test_intervals_hold_the_exact_results(p, q):
    x, y = Real(p) * Real(2).sqrt(), Real(q)
    a, b = Intervals.of(x), Intervals.of(y)
    for box, value in [
        (a + b, x + y),
        (a - b, x - y),
        (a * b, x * y),
        (a * a, x * x),
        (a / b, x / y),
        (b.sqrt(), y.sqrt()),
    ]:
        assert float(box.low) <= value <= float(box.high)


@pytest.mark.parametrize("sign", [-1, 0, 1])
@pytest.mark.parametrize("tip", [(-3, 4), (0, 5), (2, 5), (4, 5), (7, 4)])
def test_a_tip_beside_a_segment_or_past_its_ends(tip, sign):
    """Each tip is 5 from the base. Both orders are asked in one batch, and share their ends."""
    tip = Point(*tip)
    both = [Segment(tip, tip + Point(0, 9)), Segment((0, 0), (4, 0))]
    both, reach = ShapeArray(both, Frame()), 5 - sign * Real("10**-40")
    for i, j in (([0, 1], [1, 0]), ([1, 0], [0, 1])):
        assert compare_distances(both, i, both, j, reach).tolist() == [sign, sign]
    assert compare_distances(ShapeArray([tip], both.frame), [0], both, [1], reach) == [sign]
