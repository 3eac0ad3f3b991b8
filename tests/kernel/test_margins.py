"""Each float bound of the kernel against exact numbers. `make mutants` removes them one by one."""

import math
import operator
from copy import deepcopy
from fractions import Fraction as F
from itertools import product
from random import Random

import numpy as np
import pytest

from kernel import Arc, Enclosure, InputError, Point, Real, Ring, Segment
from kernel.batch import compare_distances, distance_bounds, windings
from kernel.boxes import meeting_pairs
from kernel.floats import Frame, ShapeArray
from kernel.intervals import Intervals
from unitdisk._kernel.filters import arrays
from unitdisk._kernel.filters.boxes import Runs, descend
from unitdisk._kernel.filters.floats import Floats, interior_bounds, point_bounds, side
from unitdisk._kernel.model.waypoints import Decimals
from unitdisk._kernel.numbers import _sign
from unitdisk._kernel.numbers.balls import ball_of, enclosure_of
from unitdisk._kernel.numbers.real import terms_of

SCALES = [F(10) ** k for k in (-400, -320, -200, -30, 0, 8, 17, 99, 200, 400)]
FINE = 2**4000


def root(x):
    """The square root of a fraction, short by under 2^-4000."""
    return F(math.isqrt(math.floor(x * FINE * FINE)), FINE)


def fraction(rng, size=1):
    return F(rng.randint(-(10**9), 10**9), 10**9 + 7) * size


def blurred(x, size, n=2):
    """x and under 10^-1000 more, written as a difference of two numbers of this size."""
    return x + (Real(n).sqrt() - root(n)) * size


def numbers(seed):
    """Pairs of a `Real` and a fraction within 10^-700 of it."""
    rng = Random(seed)
    for scale in SCALES:
        a, b, n = fraction(rng, scale), fraction(rng, scale), rng.choice([2, 3, 5, 7])
        nested, inner = (1 + Real(n).sqrt()).sqrt(), root(1 + root(n))
        yield Real(a), a
        yield a * Real(n).sqrt() + b, a * root(n) + b
        yield a * nested + b, a * inner + b
        yield from ((blurred(a, scale * 10**k, n), a) for k in (1, 3, 18, 40))
    for digits in (20, 31, 170):
        short = F(math.floor(root(2) * 10**digits), 10**digits)
        yield (Real(2).sqrt() - short).sqrt(), root(root(2) - short)
    # A coefficient that underflows, on a root that is large.
    yield Real(10**300 + 1).sqrt() / 10**330, root(10**300 + 1) / 10**330
    large, truth = Real(F(1, 10**330)), F(1, 10**330)
    for n in (2, 3):
        large *= (10**160 + Real(n).sqrt()).sqrt()
        truth *= root(10**160 + root(n))
    yield large, truth


def holds(low, truth, high):
    """NaN is no bound. Python compares a float with a fraction exactly."""
    return not (float(low) > truth or float(high) < truth)


def turned(rng):
    """A random rotation with rational entries."""
    k = fraction(rng, 3)
    cos, sin = (1 - k * k) / (1 + k * k), 2 * k / (1 + k * k)
    return lambda x, y: (cos * x - sin * y, sin * x + cos * y)


def placed(rng, far):
    """A random rigid motion that takes the origin about this far."""
    turn, shift = turned(rng), Point(fraction(rng, far), fraction(rng, far))
    return lambda x, y: shift + Point(*turn(x, y))


@pytest.mark.parametrize("seed", range(3))
def test_the_floats_of_a_number(seed):
    for x, truth in numbers(seed):
        value, error = x.approximate()
        assert error == math.inf or abs(F(value) - truth) <= error
        if abs(truth) < 10**99:
            assert abs(F(Frame.number(x)) - truth) <= (1 + abs(truth)) / 2**48
        elif abs(truth) > 10**100:
            assert math.isnan(Frame.number(x))
        box = Intervals.of(x)
        assert holds(box.low, truth, box.high)


def test_a_product_of_roots_that_underflows():
    """Each factor is the root of a unit, about 10^-65."""
    x, truth = Real(10**300), F(10**300)
    for n, power in ((1, 341), (2, 207), (3, 165), (4, 143), (5, 129)):
        x *= ((Real(n * n + 1).sqrt() - n) ** power).sqrt()
        truth *= F((math.sqrt(n * n + 1) - n) ** (power / 2))
    value, error = x.approximate()
    assert error == math.inf or abs(F(value) - truth) <= truth / 10**9


def test_an_interval_holds_a_number_that_has_lost_a_few_bits():
    rng = Random(0)
    for x in (fraction(rng) for _ in range(30)):
        box = Intervals.of(blurred(x, 30))
        assert holds(box.low, x, box.high)


def test_the_sign_of_a_hair():
    for n, hair in product((2, 3, 5, 7, 11), (F(1, 10**30), F(-1, 10**30))):
        assert (blurred(hair, 7, n) + blurred(0, F(1, 3), 13)).sign() == (1 if hair > 0 else -1)


@pytest.mark.parametrize("order", [1, -1])
def test_fixed_point_enclosures_at_any_precision(order):
    """Coarse ones show a rounding in the wrong direction. Roots cache their finest one."""
    rng = Random(order)
    for k in range(40):
        a, n, m = rng.randint(1, 9) + 10 * k, rng.choice([2, 3, 5]), rng.choice([1, 7, 1013])
        c = rng.choice([-1000, 1000, F(1, 7), F(-1, 7)])
        samples = [
            (c * Real(n).sqrt(), c * root(n)),
            (c * Real(m).sqrt() * (a + Real(n).sqrt()).sqrt(), c * root(m) * root(a + root(n))),
        ]
        for (x, truth), bits in product(samples, range(12)[::order]):
            low, high = _sign.enclose(terms_of(x), bits)
            assert int(low) <= truth * 2**bits <= int(high)


def test_a_product_of_small_roots_is_rounded_upwards():
    x = (Real(2).sqrt() - 1).sqrt() * (Real(5).sqrt() - 2).sqrt()
    truth = root(root(2) - 1) * root(root(5) - 2)
    for bits in range(60, 0, -1):
        low, high = _sign.enclose(terms_of(x), bits)
        assert int(low) <= truth * 2**bits <= int(high)


def test_a_ball_holds_both_ends():
    box = enclosure_of(ball_of(Enclosure(F(1, 3), F(22, 7))))
    assert box.low <= F(1, 3) < F(22, 7) <= box.high


@np.errstate(all="ignore")
def test_interval_arithmetic():
    rng = Random(0)

    def sample():
        scale = rng.choice([1e-320, 1e-170, 1, 1, 1, 1e150])
        ends = sorted(rng.uniform(-1, 1) * scale for _ in range(2))
        return Intervals(*map(np.float64, ends)), [F(x) for x in ends]

    for _ in range(300):
        (a, xs), (b, ys) = sample(), sample()
        truths = [
            (op(a, b), op(x, y))
            for op in (operator.add, operator.sub, operator.mul)
            for x, y in product(xs, ys)
        ]
        truths += [(a * a, x * x) for x in xs] + [(a * a, 0)] * (xs[0] < 0 < xs[1])
        truths += [(a / b, x / y) for x, y in product(xs, ys) if y > 0]
        truths += [(a.sqrt(), root(x)) for x in xs if x > 0]
        truths += [(Intervals.around(a.low, abs(b.low)), xs[0] + k * ys[0]) for k in (1, -1)]
        assert all(holds(box.low, truth, box.high) for box, truth in truths)


def test_a_unit_is_one_in_its_frame():
    for scale in SCALES:
        assert Frame(None, Real(2).sqrt() * scale).scale * root(2) * scale + F(1, 10**99) >= 1
        assert Frame(None, Real(2).sqrt() * scale).scale * root(2) * scale <= 1 + F(1, 2**69)


def test_copies_use_a_sixteenth_of_their_slack():
    rng = Random(0)
    for size in [F(1, 10**9), 1, 10**9, 10**90] * 8:
        x, y = fraction(rng, size), abs(fraction(rng, size))
        spot, zero, thin = Point(blurred(x, F(1, 4)), 0), Point(0, 0), Real(0)
        arc = Arc((0, 1), (0, -1), (abs(x), 0), "ccw")
        shapes = [spot, Segment(zero, spot), Segment(spot, zero), arc, zero]
        array = ShapeArray(shapes, Frame(), [thin] * 4 + [Real(y)])
        f = array.floats
        copies = f.a[0].real, f.b[1].real, f.a[2].real, f.center[3].real, array.pad[4]
        for copy, truth, slack in zip(copies, (x, x, x, abs(x), y), f.slack, strict=True):
            assert abs(F(copy) - truth) <= slack / 16


@pytest.mark.parametrize("unit", ["1", "1/3", "10**-90/7", "10**90/7", "10**-310", "10**320"])
def test_copies_of_doubles_far_from_the_origin(unit):
    rng, radius = Random(0), Real(unit).to_fraction()
    for far in (1, 10**6, 10**15, 10**120):
        if not (origin := min(far * radius, F(10**308))) > 10**-323:
            continue
        frame = Frame(Point(origin, 0), Real(unit))
        xs = [origin * (1 + fraction(rng, F(1, 10**5))) for _ in range(20)]
        points, more = frame.points(np.array([float(x) for x in xs]), np.zeros(20))
        for x, z, size in zip(xs, points, more, strict=True):
            truth = x / radius - frame.shift[0].to_fraction()
            assert np.isnan(z) or abs(F(z.real) - truth) <= (1 + abs(z) + size) / 2**47


def test_a_double_whose_square_may_overflow_has_no_copy():
    points, _ = Frame().points(np.array([1e99, 1e155, 0]), np.array([0, 0, -1e155]))
    assert np.isnan(points).tolist() == [False, True, True]


def test_a_short_arc_whose_copied_ends_have_changed_places():
    """The arc is at 1 on the unit circle, so it is 4 from the point."""
    arc = Floats(*(np.array([x]) for x in (1 + 1e-9j, 1 - 1e-9j, 0j, True, 1.0, 0.0, 1e-6)))
    low, high = point_bounds(np.array([-3 + 0j]), arc, arc.slack)
    assert holds(low[0], 4, high[0])


@pytest.mark.parametrize("slack", [1e-9, 1])
def test_bounds_from_a_point_to_an_arc(slack):
    """A wide slack leaves many points on neither side of a spoke."""
    arc = ShapeArray([Arc((10, 0), (0, 10), (0, 0), "ccw")], Frame()).floats
    p = np.random.default_rng(0).uniform(-15, 15, (4000, 2)) @ [1, 1j]
    to_end = np.minimum(abs(p - 10), abs(p - 10j))
    truth = np.where((p.real > 0) & (p.imag > 0), abs(abs(p) - 10), to_end)
    low, high = point_bounds(p, arc[np.zeros(len(p), dtype=int)], np.full(len(p), slack))
    assert (low <= truth).all() and (truth <= high).all()


def interiors(first, second):
    """With a slack of 1, in both orders."""
    f, g = (ShapeArray(x, Frame()).floats for x in ([first, second], [second, first]))
    return interior_bounds(f, g, np.ones(2))


def test_an_end_on_neither_side_of_a_chord_shows_nothing():
    assert (interiors(Segment((0, 0), (100, 0)), Segment((90, 1.5), (90, 50)))[1] >= 1.5).all()
    arc, ends = Arc((50, 0), (-50, 0), (0, -(10**4)), "ccw"), [(0, -50), (0, 1.4)]
    for way in (1, -1):
        assert (interiors(arc, Segment(*ends[::way]))[0] <= 0).all()


def test_a_copied_frame_does_not_take_a_new_point_for_an_old_one():
    frame = Frame()
    assert [frame.point(Point(k, 0)) for k in range(99)] == list(range(99))
    frame = deepcopy(frame)
    assert [frame.point(Point(k, 1)) for k in range(99)] == [k + 1j for k in range(99)]


def test_boxes_hold_all_within_reach():
    rng = Random(0)
    for far, reach in [(1, 0), (10**9, 0), (10**17, 1), (1, 10**9), (1, 10**18)] * 6:
        x, pad, reach = fraction(rng, far), abs(fraction(rng)), abs(fraction(rng, reach))
        shapes = [Point(x, 0), Arc((x + 3, -4), (x + 3, 4), (x, 0), "ccw")]
        array = ShapeArray(shapes, Frame(), [Real(pad)] * 2)
        low, high = array.boxes(float(reach))[:, 0]
        assert holds(low[0], x - pad - reach, high[0]) and holds(low[0], x + pad + reach, high[0])
        assert holds(low[1], x + 5 + pad + reach, high[1])


def lattice(seed, count, sizes, error):
    """Points with whole coordinates, whose products are exact, and copies within an error."""
    rng = np.random.default_rng(seed)
    shape = count, 40_000
    size = rng.choice(sizes, shape)
    exact = rng.integers(-size, size + 1) + 1j * rng.integers(-size, size + 1)
    return exact, exact + error * np.exp(2j * np.pi * rng.random(shape))


def turn_of(a, b, p):
    return np.sign(((b - a).conj() * (p - a)).imag)


def test_a_sure_side_is_the_true_side():
    exact, copies = lattice(0, 3, [1, 3, 60], 1.99)
    found = side(*copies, 4.0)
    assert found.any() and (found == turn_of(*exact))[found != 0].all()
    # Copies that are nearly one point say nothing.
    assert side(*(np.array([z]) for z in (0j, 1e-9 + 0j, 1e-9j)), 1e-8) == 0
    assert side(*(np.array([z]) for z in (0j, 1e-9 + 0j, 1e-9j)), 4e-10) == 1


def test_copies_of_segments_that_cross_are_never_apart():
    (a, b, c, d), copies = lattice(0, 4, [1, 3, 60], 1)
    cross = (turn_of(a, b, c) * turn_of(a, b, d) < 0) & (turn_of(c, d, a) * turn_of(c, d, b) < 0)
    slack = np.full(len(a), 8.0)
    first, second = (Floats.of_segments(*copies[k : k + 2], slack) for k in (0, 2))
    low, high = interior_bounds(first, second, 2 * slack)
    assert cross.any() and (low[cross] <= 0).all() and (high[cross] >= 0).all()


def facing_shapes(gap):
    """Pairs of shapes that are exactly this gap apart, as functions of a rigid motion."""

    def arc(at, y, way, spread=(3, 4)):
        """A cap that reaches the height y, and bends away downwards if `way` is 1."""
        (s, c), r = spread, math.isqrt(spread[0] ** 2 + spread[1] ** 2)
        ends = at(s * way, y - (r - c) * way), at(-s * way, y - (r - c) * way)
        return Arc(*ends, at(0, y - r * way), "ccw")

    below = [
        lambda at: at(0, 0),
        lambda at: Segment(at(-7, 0), at(2, 0)),
        lambda at: Segment(at(0, 0), at(1, -3)),
        lambda at: arc(at, 0, 1),
        lambda at: arc(at, 0, 1, (24, 7)),
        lambda at: Arc(at(0, 0), at(-1, -3), at(-5, 0), "cw"),
    ]
    above = [
        lambda at: at(0, gap),
        lambda at: Segment(at(-30, gap), at(50, gap)),
        lambda at: Segment(at(-1, gap + 9), at(0, gap)),
        lambda at: arc(at, gap, -1),
        lambda at: arc(at, gap, -1, (2 * 10**4, 10**8 - 1)),
    ]
    return product(below, above)


@pytest.mark.parametrize("far", [1, 10**7, 10**14, 10**99, 10**200])
@pytest.mark.parametrize("gap", [F(1, 10**20), F(1, 3), F(10**9, 7)])
def test_distance_bounds(far, gap):
    rng, hair = Random(0), F(1, 10**40)
    rows = [(f(at), g(at)) for f, g in facing_shapes(gap) for at in [placed(rng, far)]]
    k, pad = np.arange(len(rows)), gap / 5
    for pads in (None, [Real(pad)] * len(rows)):
        arrays_ = [ShapeArray(shapes, Frame(), pads) for shapes in zip(*rows, strict=True)]
        truth = gap - 2 * pad if pads else gap
        for first, second in (arrays_, arrays_[::-1]):
            low, high = distance_bounds(first, k, second, k)
            assert all(map(holds, low, [truth] * len(k), high))
        for sign in (-1, 0, 1):
            assert (compare_distances(first, k, second, k, truth - sign * hair) == sign).all()


def compared(first, second, reach, thickness=None):
    frame = Frame()
    arrays_ = ShapeArray([first], frame, thickness), ShapeArray([second], frame)
    return compare_distances(arrays_[0], [0], arrays_[1], [0], reach)[0]


@pytest.mark.parametrize("way", [1, -1])
def test_each_end_is_compared_exactly(way):
    hair, floor = F(1, 10**30), Segment((-9, 0), (9, 0))
    assert compared(Segment(*[(0, 1), (5, 1 - hair)][::way]), floor, 1) == -1
    for x in (5, -5):
        turn = "cw" if x * way > 0 else "ccw"
        arc = Arc(*[(0, 1), (x / 5, 4)][::way], (x, 1), turn)
        assert [compared(arc, floor, 1 + k * hair) for k in (-1, 0, 1)] == [1, 0, -1]


def test_a_reach_of_zero_or_less():
    spot = Point(0, 0)
    assert compared(spot, spot, F(-1, 10**30)) == 1
    assert compared(spot, spot, -1, [Real(1)]) == 0


def test_bounds_on_any_two_arcs_or_segments_against_their_samples():
    """The least distance of n samples on each is too large by at most two half steps."""
    rng, u = Random(0), np.linspace(0, 1, 120)
    shapes, samples = [], []
    for k in range(60):
        x, y, r, turn = fraction(rng, 3), fraction(rng, 3), abs(fraction(rng, 4)), turned(rng)
        h = abs(fraction(rng, 8)) if k % 3 else F(1)
        ends = [turn(r, 0), turn(r * (1 - h * h) / (1 + h * h), r * 2 * h / (1 + h * h))]
        a, b = (complex(*p) for p in ends)
        p, q = (Point(x + dx, y + dy) for dx, dy in ends)
        shapes.append(Arc(p, q, (x, y), "ccw") if k % 3 else Segment(p, q))
        path = a * np.exp(2j * math.atan(h) * u) if k % 3 else a + (b - a) * u
        samples.append(complex(x, y) + path)
    array, (i, j) = ShapeArray(shapes, Frame()), np.triu_indices(len(shapes), 1)
    for p, q, low, high in zip(i, j, *distance_bounds(array, i, array, j), strict=True):
        least = abs(samples[p][:, None] - samples[q]).min()
        steps = sum(abs(samples[k][1] - samples[k][0]) for k in (p, q))
        assert low <= least and least - steps <= high


def test_a_ray_that_passes_a_hair_from_a_corner():
    """The corner and the point are blurred, so their copies may be in either order."""
    rng = Random(0)
    for y in (fraction(rng, F(1, 9)) for _ in range(30)):
        corner = Point(5, blurred(y, F(1, 2)))
        ring = Ring([(-5, -9), (5, -9), corner, (5, 9), (-5, 9)])
        points = [Point(0, y + k * F(1, 10**30)) for k in (1, -1)]
        flat = Ring([(-5, -9), (5, -9), corner, (-5, corner.y)])
        assert windings(ring, ShapeArray(points, Frame())) == [1, 1]
        assert windings(flat, ShapeArray(points, Frame())) == [0, 1]


def test_a_ray_that_starts_a_hair_from_an_edge():
    rng = Random(0)
    for at in (placed(rng, 9) for _ in range(12)):
        ring = Ring([at(-5, 0), at(7, 0), at(0, 9)])
        points = [at(0, F(k, 10**30)) for k in (1, -1)]
        assert windings(ring, ShapeArray(points, Frame())) == [1, 0]


def test_arrays_with_a_segment_whose_square_overflows():
    assert arrays.compare_segment_distances([-9e153, 0], [-1e154, 0], [1e154, 0], 1) == -1


@pytest.mark.parametrize("scale", ["1", "1e-161", "1e-200", "1e99", "1e153"])
def test_ties_in_arrays(scale):
    """Each point is exactly 5 from its mate, and from the middle of a segment."""
    rng, unit = Random(0), F(scale)
    for _ in range(10):
        x, y = (F(rng.randint(-999, 999), 1000) for _ in range(2))
        offsets = (0, 0), (3, 4), (11, -2), (-5, 10)
        p, q, a, b = ([float((x + dx) * unit), float((y + dy) * unit)] for dx, dy in offsets)
        assert arrays.orientations(a, q, b) == 0
        assert arrays.compare_point_distances(p, q, 5 * unit) == 0
        assert arrays.compare_segment_distances(p, a, b, 5 * unit) == 0
        assert arrays.compare_segment_distances(q, a, b, unit / 10**9) == -1


@pytest.mark.parametrize("points", [[[0, 0], [np.inf, 0]], np.zeros((2, 2, 2))])
def test_arrays_that_have_no_bound(points):
    with pytest.raises(InputError, match=r"not finite|of shape"):
        arrays.orientations(points, [1, 0], [0, 1])


def test_arrays_against_a_blurred_reach():
    for n, sign in product((2, 3, 5), (1, -1)):
        reach = blurred(5 - F(sign, 10**9), 10**6, n)
        assert arrays.compare_point_distances([0, 0], [3, 4], reach) == sign


def decimals(texts):
    return Decimals.of_texts(texts)


def test_decimals_that_share_a_double():
    texts = ["9007199254740993", "9007199254740992", "1e-400", "0", "-0.0", "0e5", "3e-324"]
    texts += ["5e-324", "0.1", "0.10", "0.10000000000000001", "0.10000000000000001000", "7"]
    column, (i, j) = decimals(texts), np.indices((len(texts),) * 2).reshape(2, -1)
    assert column.equal(i, j).tolist() == [F(a) == F(b) for a, b in product(texts, texts)]
    rows, which = column.distinct()
    assert [F(texts[k]) for k in rows[which]] == list(map(F, texts))


@pytest.mark.parametrize("margin", [0, 1])
def test_trees_of_boxes_find_those_that_only_touch(margin):
    rng = np.random.default_rng(0)
    low = np.cumsum(rng.integers(-2, 3, (2, 2600)), axis=1)
    boxes = np.array([low, low + rng.integers(0, 2, low.shape)], dtype=float)
    boxes[0, 0, 7] = boxes[1, 1, 2000] = np.nan
    gaps = boxes[0, :, :, None] - boxes[1, :, None, :]
    near = ~((gaps > margin) | (gaps.transpose(0, 2, 1) > margin)).any(axis=0)
    grown = np.array([-margin, margin])[:, None, None]
    assert np.array_equal(meeting_pairs(boxes + grown, boxes), near.nonzero())
    runs = Runs(boxes, np.arange(2600) // 301)
    tops = meeting_pairs(runs.levels[-1] + grown, runs.levels[-1])
    found = np.zeros_like(near)
    for i, j in descend(runs, runs, tops, (margin, margin)):
        found[i, j] = True
    assert runs.begins and np.array_equal(found, near)
