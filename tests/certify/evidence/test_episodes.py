"""Episodes, against constructions and a closed form that shares nothing with the product."""

from fractions import Fraction as F
from itertools import combinations, pairwise
from math import isclose, pi, sqrt
from random import Random

import mpmath
import pytest

from certify import certify_plan
from kernel import Bend, Circle, InputError, Move, MovingDisk, Plan, Real, Scene, Yield
from tests.certify.test_margins import HAIR, trace
from tests.certify.test_rejection import case
from unitdisk._certify.filters import stage
from unitdisk._kernel.filters import windows


def figures(scene, plan, margin=0):
    found = certify_plan(scene, plan).episodes(margin)
    return [(x.robots, x.obstacle, x.start, x.end, x.time, x.gap) for x in found]


def assert_same(found, expected):
    """A time of ... may be any."""
    assert len(found) == len(expected), found
    for ours, truth in zip(found, expected, strict=True):
        assert ours[:2] == truth[:2]
        for x, y in zip(ours[2:], truth[2:], strict=True):
            assert y is ... or x == y or isclose(x, y, rel_tol=1e-9), (ours, truth)


def place(track, time):
    time = min(max(time, track[0][0]), track[-1][0])
    (t0, *a), (t1, *b) = next(x for x in pairwise(track) if x[1][0] >= time)
    return [p + (q - p) * (time - t0) / (t1 - t0) for p, q in zip(a, b, strict=True)]


def root(x):
    return mpmath.sqrt(mpmath.mpf(x.numerator) / x.denominator)


@mpmath.workdps(60)
def closed_form(tracks, reach, margin):
    """Between any two rows, the squared distance is a quadratic in time."""
    last, found = max(track[-1][0] for track in tracks) + 1, []
    for (i, first), (j, second) in combinations(enumerate(tracks), 2):
        is_open = False
        for t0, t1 in pairwise(sorted({0, last, *(row[0] for row in first + second)})):
            d, e = (
                [p - q for p, q in zip(place(first, t), place(second, t), strict=True)]
                for t in (t0, t1)
            )
            v = [q - p for p, q in zip(d, e, strict=True)]
            a, b, c = (F(x[0] * y[0] + x[1] * y[1]) for x, y in ((v, v), (d, v), (d, d)))
            u, level = min(max(-b / a, 0), 1) if a else 0, (reach + margin) ** 2
            if (least := a * u * u + 2 * b * u + c) >= level:
                continue
            ends = [t0, t1]
            for k, inside in enumerate((c < level, a + 2 * b + c < level)):
                if not inside:
                    share = (
                        (2 * k - 1) * root(b * b - a * (c - level))
                        - b.numerator / mpmath.mpf(b.denominator)
                    ) / root(a * a)
                    ends[k] = float(t0) + float(share) * float(t1 - t0)
            depth = float(root(least) - root(reach * reach)), t0 + u * (t1 - t0)
            if not is_open:
                found.append([(i, j), None, ends[0], None, depth])
            found[-1][3:] = ends[1], min(found[-1][4], depth)
            is_open = a + 2 * b + c < level
    rows = (
        (*x[:2], float(x[2]), None if x[3] == last else float(x[3]), ..., x[4][0]) for x in found
    )
    return sorted(rows, key=lambda x: (round(x[2], 9), x[0]))


@pytest.mark.parametrize("seed", range(24))
def test_random_traces_match_a_closed_form(seed, monkeypatch):
    """Even seeds are on a lattice, where ties abound. Some take many windows, or compiled code."""
    rng, fine, tracks = Random(seed), 997 if seed % 2 else 1, []
    for _ in range(4):
        times = sorted(rng.sample(range(60 * fine), 36))
        points = ([F(rng.randint(0, 4 * fine), fine) for _ in "xy"] for _ in times)
        rows = ((F(t, fine), *p) for t, p in zip(times, points, strict=True))
        tracks.append([tuple(round(x, 3) for x in row) for row in rows])
    if seed % 3 == 0:
        monkeypatch.setattr(windows, "_FIRST_ROWS", 1)
        monkeypatch.setattr(windows, "_MOST_ROWS", 1)
    monkeypatch.setattr(stage, "_MANY_PHASES", 0 if seed % 4 < 2 else 10**9)
    margin = F(rng.choice([0, 0, 1, 2]), 2)
    scene, plan = trace([(k, *row) for k, track in enumerate(tracks) for row in track], radius=0.5)
    found = sorted(figures(scene, plan, margin), key=lambda x: (round(x[2], 9), x[0]))
    assert_same(found, closed_form(tracks, F(1), margin))
    for (i, j), _, _, _, time, gap in found:
        apart = zip(place(tracks[i], F(time)), place(tracks[j], F(time)), strict=True)
        assert sqrt(sum((p - q) ** 2 for p, q in apart)) - 1 == pytest.approx(gap, abs=1e-9)


PASS, SQUARE = Move(0, 0, 12, (6, 0)), [(-2, -3), (2, -3), (2, 3), (-2, 3)]
CASES = {
    "a post": (case([(-6, 0)], [PASS], obstacles=[[(0, 0.6)]]), [((0,), 0, 5.2, 6.8, 6, -0.4)]),
    "a disk": (case([(-6, 0)], [PASS], obstacles=[Circle((0, 3), 4)]), [((0,), 0, 2, 10, 6, -2)]),
    "through a polygon": (case([(-6, 0)], [PASS], obstacles=[SQUARE]), [((0,), 0, 3, 9, 6, -3)]),
    "through a wall one robot thick": (
        case([(-6, 0)], [PASS], obstacles=[[(-1, -9), (1, -9), (1, 9), (-1, 9)]]),
        [((0,), 0, 4, 8, 6, -2)],
    ),
    "through a thin wall": (
        case([(-6, 0)], [PASS], obstacles=[[(0, -9), (0, 9)]]),
        [((0,), 0, 5, 7, 6, -1)],
    ),
    "along two edges": (
        case([(-6, 0)], [PASS], obstacles=[[(-3, 0.6), (0, 0.6), (3, 0.6), (0, 9)]]),
        [((0,), 0, 2.2, 9.8, ..., -0.4)],
    ),
    "past two corners, clear for an instant": (
        case([(-6, 0)], [PASS], obstacles=[[(-0.8, 0.6), (0, 9), (0.8, 0.6), (0, 99)]]),
        [((0,), 0, 4.4, 6, 5.2, -0.4), ((0,), 0, 6, 7.6, 6.8, -0.4)],
    ),
    "buried for ever": (case([(0, 0)], obstacles=[SQUARE]), [((0,), 0, 0, None, ..., -3)]),
    "out of the room": (case([(0, 0)], [PASS], boundary=SQUARE), [((0,), None, 2, None, 12, -5)]),
    "a jump into a polygon": (
        case([(-6, 0)], [Move(0, 1, 7, (6, 0), from_=(0, 0))], obstacles=[SQUARE]),
        [((0,), 0, 1, 4, 1, -3)],
    ),
    "through a lens": (
        case(
            [(-6, 0)],
            [PASS],
            obstacles=[[(0, -4), Bend((-3, 0), "ccw"), (0, 4), Bend((3, 0), "ccw")]],
        ),
        [((0,), 0, 3, 9, 6, -3)],
    ),
    "parted by one instant": (
        case(
            [(0, 0), (1, 0)],
            [Move(1, 0, 1, (2, 0)), Move(1, 1, 3, (0.5, 0)), Move(1, 3, 4, (3.5, 0))],
        ),
        [((0, 1), None, 0, 1, 0, -1), ((0, 1), None, 1, 3.5, 3, -1.5)],
    ),
    "not parted, by a hair": (
        case(
            [(0, 0), (1, 0)],
            [Move(1, 0, 1, (2 - HAIR, 0)), Move(1, 1, 3, (0.5, 0)), Move(1, 3, 4, (3.5, 0))],
        ),
        [((0, 1), None, 0, 3.5, 3, -1.5)],
    ),
    "a curve, parted by one instant": (
        case([(0, 0), (1, 0)], [Move(1, 0, 2, (1, 0), via=[(3, 0)])]),
        [((0, 1), None, 0, 1, 0, -1), ((0, 1), None, 1, None, 2, -1)],
    ),
    "a hair deep": (case([(-6, 0), (0, 2 - HAIR)], [PASS]), [((0, 1), None, 6, 6, 6, -1e-30)]),
    "a curve a hair deep": (
        case([(-6, 5), (0, -2 + HAIR)], [Move(0, 0, 2, (6, 5), via=[(0, -5)])]),
        [((0, 1), None, 1, 1, 1, -1e-30)],
    ),
    "an arc": (
        case([(3, -4), (6, 0)], [Move(0, 0, 1, (3, 4), (0, 0), "ccw")]),
        # It is 2 from (6, 0) where cos φ = 0.95, and u = tan((φ + φ₀)/2)/tan φ₀ with tan φ₀ = 4/3.
        [
            (
                (0, 1),
                None,
                *((0.5 + t) / (1 - t / 2) * 0.75 for t in (-(39**-0.5), 39**-0.5)),
                0.375,
                -1,
            )
        ],
    ),
    "a moving disk": (
        case([(0, 0)], obstacles=[MovingDisk((-6, 1.2), 1, [Move(0, 0, 12, (6, 1.2))])]),
        [((0,), 0, 4.4, 7.6, 6, -0.8)],
    ),
    "a transient robot that leaves": (
        case([(-6, 0), (0, 0)], [PASS, Move(1, 5, 5.5, (0, 0))], transient=True),
        [((0, 1), None, 5, 5.5, 5.5, -1.5)],
    ),
    "one shared instant": (
        case([(-6, 0), (6, 1)], [PASS, Move(1, 12, 13, (6, 9))], transient=True),
        [((0, 1), None, 12, 12, 12, -1)],
    ),
    "a push into a post": (
        case([(-6, 0), (0, 1)], [PASS], [Yield(0, [1], 0, 12)], obstacles=[[(0, 3 - HAIR)]]),
        [((1,), 0, 6, 6, 6, -1e-30)],
    ),
}


@pytest.mark.parametrize("far", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_constructed_cases(name, far):
    (scene, plan), expected = CASES[name]
    if far:
        frame = Real(3).sqrt() / 2, F(1, 2), (10**9, 0)
        scene, plan = scene.transformed(*frame), plan.transformed(*frame)
    assert_same(figures(scene, plan), expected)


def test_near_misses_and_the_least_gap():
    verdict = certify_plan(*case([(-6, 0), (0, 3)], [PASS]))
    assert verdict.episodes() == verdict.episodes(1) == () and verdict.least_gap == 1
    assert_same(figures(*case([(-6, 0), (0, 3)], [PASS]), 3), [((0, 1), None, 2, 10, 6, 1)])
    curved = certify_plan(*case([(-6, 5), (0, -3)], [Move(0, 0, 2, (6, 5), via=[(0, -5)])]))
    assert curved.least_gap == pytest.approx(1, 1e-10)
    assert certify_plan(*case([(-6, 0), (0, 1)], [PASS])).least_gap == -1
    assert certify_plan(Scene([(0, 0)], [(0, 0)]), Plan()).least_gap is None
    with pytest.raises(InputError, match="margin"):
        verdict.episodes(-1)


def test_each_robots_journey():
    moves = [Move(0, 1, 3, (3, 4)), Move(0, 3, 9, (3, 4)), Move(1, 0, 1, (20, 5), (20, 0), "ccw")]
    moves.append(Move(2, 0, 4, (0, 26), via=[(0, 21)]))
    found = certify_plan(*case([(0, 0), (25, 0), (0, 20), (9, 9)], moves)).journeys
    expected = [(5, 3, 2.5), (2.5 * pi, 1, 10), (6, 4, 2.5), (0, 0, 0)]
    assert [(x.length, x.arrival, x.top_speed) for x in found] == list(map(pytest.approx, expected))


@pytest.mark.parametrize("exact", [False, True])
def test_a_verdict_names_the_overlap_that_comes_first(exact):
    """Two long moves begin together. The one that is listed second meets its robot sooner."""
    starts = [(0, 0), (90, 0), (0, 9), (10, 9)]
    scene = Scene(starts, [(100, 0), (90, 0), (100, 9), (10, 9)])
    plan = Plan([Move(0, 0, 100, (100, 0)), Move(2, 0, 100, (100, 9))])
    fault = certify_plan(scene, plan, exact=exact).violation
    assert (fault.robots, fault.time) == ((2, 3), 10)
