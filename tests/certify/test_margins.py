"""Each float bound of the certifier against exact numbers. `make mutants` removes them in turn."""

from fractions import Fraction as F
from itertools import product
from math import comb
from random import Random

import flint
import numpy as np
import pytest

from certify import certify_plan
from kernel import Bezier, Circle, Move, MovingDisk, Plan, Point, Real, Scene, Segment, Yield
from kernel.floats import Frame
from tests.certify.test_rejection import case
from tests.kernel.test_margins import blurred, decimals, fraction, holds, placed, root
from unitdisk._certify.exact.decision import speeders
from unitdisk._certify.exact.formulas import Stretch
from unitdisk._certify.filters import pair_search
from unitdisk._certify.filters import taylor_models as balls
from unitdisk._certify.filters.shifts import classes, millionths
from unitdisk._certify.filters.shifts import decimals as short_decimals
from unitdisk._certify.filters.suspects import Filtered
from unitdisk._certify.filters.taylor_models import Model
from unitdisk._kernel.filters.chords import Outlines
from unitdisk._kernel.filters.clock import Times, order_keys
from unitdisk._kernel.filters.windows import Window
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.model.waypoints import Waypoints
from unitdisk._kernel.numbers.balls import enclosure_of

HAIR = F(1, 10**30)
FAR = [1, 10**7, 10**13]
pytestmark = pytest.mark.usefixtures("either_search")


def filtered(scene, plan):
    return Filtered(Timeline(scene, plan))


def laid_out(scene, plan):
    found = filtered(scene, plan)
    (window,) = found.windows.map(found.broad_phase, "")
    return window


def bounds(scene, plan, against, margin):
    """Bounds on the least clearance of robot 1. Robot 0 only sets the origin of the frame."""
    sweep = laid_out(scene, plan)
    pairs = sweep.near(against, float(margin))
    pairs = pairs.take(sweep.columns.body[pairs.i] == 1)
    low, high = pairs.low.min(initial=np.inf), pairs.high.min(initial=np.inf)
    if not sweep.is_large(against) or not len(pairs.i):
        return low, high
    # The compiled search has bounds of its own, which it only uses to drop pairs.
    phases, (walls, _) = sweep._compiled[0], sweep.stage.compiled_walls
    with np.errstate(all="ignore"):
        own = [
            pair_search._beside_wall(phases, i, walls, j)
            if against == "walls"
            else pair_search._between_bodies(phases, i, j)
            for i, j in zip(pairs.i, pairs.j, strict=True)
        ]
    own_low, own_high = np.min(own, axis=0)
    return max(low, own_low), min(high, own_high)


def trace(rows, **options):
    """A scene and a table of waypoints, from rows of a robot and three decimals."""
    robot, *columns = zip(*rows, strict=True)
    table = Waypoints(np.array(robot), *(decimals([text(x) for x in c]) for c in columns))
    starts = [table.point(k) for k in table.firsts]
    ends = [table.point(k - 1) for k in [*table.firsts[1:], len(rows)]]
    return Scene(starts, ends, **options), Plan(table)


def text(x):
    whole, part = divmod(int(abs(x) * 10**40), 10**40)
    return f"{'-' * (x < 0)}{whole}.{part:040}".rstrip("0").rstrip(".")


def test_a_clock_orders_and_bounds_its_times():
    rng = Random(0)
    texts = ["0.1", "0.10000000000000000001", "0.3", "1e-400", "2e-400", "1700000000.7", "0.10"]
    truths = [F(x) + k * HAIR for x in texts[:-1] for k in (1, 2)] + [F(0), F(1, 10), F(10**10, 3)]
    times = [blurred(x, 10 ** rng.randrange(5), rng.choice([2, 3, 5])) for x in truths[:-3]]
    times += map(Real, truths[-3:])
    truths += map(F, texts)
    order = sorted(set(truths))
    assert order_keys(times, decimals(texts)).tolist() == [order.index(x) for x in truths]
    copies = np.hstack([Times.of(times), Times.of_nearest(decimals(texts).floats)])
    for truth, value, error in zip(truths, *copies, strict=True):
        assert abs(F(value) - truth) <= error


@pytest.mark.parametrize("odd", ["listed", "column"])
def test_doubles_are_keys_only_of_shortest_decimals(odd):
    texts = ["0.10000000000000000001" if odd == kind else "0.1" for kind in ("listed", "column")]
    keys = order_keys([Real(texts[0])], decimals(texts[1:]))
    assert keys.argmax() == ("listed", "column").index(odd) and keys[0] != keys[1]


def test_a_blurred_time_finds_its_place_among_sharp_ones():
    for n in (2, 3, 5, 7, 11, 13):
        sharp = [Real(F(1, 3) + F(k, 10**9)) for k in range(-3, 4) if k]
        assert order_keys([blurred(F(1, 3), 10**11, n), *sharp], decimals([])).tolist() == [
            3,
            0,
            1,
            2,
            4,
            5,
            6,
        ]


def test_millionths_are_exact_or_unknown():
    texts = ["0.1", "-7.000001", "0.0000005", "0.1000001", "0.10000000000000000001", "1e-400"]
    texts += ["4294967295.5", "9007199254.75", "123456789012.35", "1e22", "1e305"]
    known = {"0.1", "-7.000001", "4294967295.5"}
    column = decimals(texts)
    for found in (
        millionths(np.where(column.short(np.arange(len(texts))), column.floats, np.nan)).tolist(),
        millionths(np.array(short_decimals(*map(Real, texts)))).tolist(),
    ):
        assert {x: q for x, q in zip(texts, found, strict=True) if q == q} == {
            x: F(x) * 10**6 for x in known
        }


def test_classes_are_of_equal_rows():
    keys = np.random.default_rng(0).choice([0, 1, 2, np.nan], (300, 3)).repeat(2, axis=0)
    same = (keys[:, None] == keys).all(axis=2) | np.eye(len(keys), dtype=bool)
    assert classes(keys).tolist() == same.argmax(axis=1).tolist()


@pytest.mark.parametrize("far", [0, 10**6, 10**12])
def test_copies_of_a_trace_use_a_sixteenth_of_their_slack(far):
    rng = Random(0)
    xs = [far + F(rng.randrange(10**9), 10 ** rng.choice([1, 9, 20])) for _ in range(60)]
    scene, plan = trace([(0, k, x, 0) for k, x in enumerate([F(far), *xs])], radius="1/3")
    s = laid_out(scene, plan).columns
    f = s.paths.chords.floats[len(s.listed) :]
    for k, x in enumerate(xs):
        assert abs(F(f.b[k].real) - 3 * (x - far)) <= f.slack[k] / 16
        assert k == 0 or abs(F(f.a[k].real) - 3 * (xs[k - 1] - far)) <= f.slack[k] / 16


@pytest.mark.parametrize("degree", [2, 3, 15])
def test_outlines_of_curves(degree):
    """The ends are small, so only the inner control points can pay for the errors."""
    rng = Random(degree)
    for size in (1, 10**9, 10**40):
        ys = [0, *(fraction(rng, size) for _ in range(degree - 1)), 0]
        paths = Outlines([Bezier([(0, y) for y in ys])], Frame())
        slack = paths.chords.floats.slack[0]

        def at(u, ys=ys):
            return sum(
                y * comb(degree, k) * u**k * (1 - u) ** (degree - k) for k, y in enumerate(ys)
            )

        step = F(1, 2**20)
        for u in (step, 1 - step, *(F(rng.random()) for _ in range(5))):
            copy = paths.at(np.array([0]), np.array([float(u)]))[0]
            assert abs(F(copy.imag) - at(u)) <= slack / 2
            assert abs(at(u)) <= paths.stray[0] + slack
            assert abs(at(u + step) - at(u)) / step <= paths.speed[0] + slack
            assert (
                abs(at(u + step) - 2 * at(u) + at(u - step)) / step**2 <= paths.bend[0] + 9 * slack
            )


def parabola(at, gap, bend, nearest, drift=0):
    """Control points of a path that is nearest to (drift·u, 0), by `gap`, at u = `nearest`."""
    xs = [20 * (u - nearest) + drift * u for u in (0, F(1, 2), 1)]
    ys = [gap + bend * x for x in (nearest**2, nearest * (nearest - 1), (1 - nearest) ** 2)]
    return [at(x, y) for x, y in zip(xs, ys, strict=True)]


@pytest.mark.parametrize("far", FAR)
@pytest.mark.parametrize("bend", [0, 30, -30])
@pytest.mark.parametrize("other", ["post", "disk", "resting", "moving"])
def test_bounds_on_a_path_that_passes(far, bend, other):
    rng = Random(0)
    for clearance in (-HAIR, F(1, 3), F(-1, 3)):
        at, drift = placed(rng, far), 14 * (other == "moving")
        gap = clearance + (1 if other == "post" else 2)
        a, via, b = parabola(at, gap, bend, F(1, 2) + fraction(rng, F(1, 3)), drift)
        starts, moves = [(-(10**3), 0), a], [Move(1, 2, 9, b, via=[via] if bend else [])]
        walls = {"post": [[at(0, 0)]], "disk": [Circle(at(0, 0), 1)]}.get(other, [])
        if not walls:
            starts.append(at(F(-2, 7) * drift, 0))
            moves.append(Move(2, 0, 10, at(F(8, 7) * drift, 0)))
        scene, plan = case(starts, moves, obstacles=walls, transient=True)
        for margin in (1, 99) if clearance > 0 else (0,):
            low, high = bounds(scene, plan, "walls" if walls else "robots", margin)
            assert holds(low, clearance, high)


@pytest.mark.parametrize("blur", range(5))
def test_bounds_on_two_movers_when_one_time_is_blurred(blur):
    """Robot 1 gains on robot 2 until that leaves. The last case has one double for all times."""
    for n, size in product((2, 3, 5), (10**6, 10**11)):
        times = [F(1, 7) + t for t in (0, 12, 1, 11)]
        if blur < 4:
            times[blur] = blurred(times[blur], size, n)
        else:
            times = [t + 10**20 for t in times]
        for way in (1, -1):
            x = 11 if way > 0 else 1
            moves = [Move(1, *times[:2], (12, 0)), Move(2, *times[2:], (x + 3 * way, 0))]
            scene, plan = case([(0, 99), (0, 0), (x + 3 * way, 0)], moves, transient=True)
            low, high = bounds(scene, plan, "robots", 2)
            assert holds(low, 1 - F(1, 10**99), high) or holds(low, 1 + F(1, 10**99), high)


def test_the_doubt_in_a_share():
    """Each time in turn is as far from its double as the clock allows."""
    moves = [Move(0, 1, 9, (5, 0)), Move(1, 2, 8, (5, 9))]
    sweep = laid_out(*case([(0, 0), (0, 9)], moves))
    s, times = sweep.columns, [1.0, 2, 8, 9]
    row, other = np.flatnonzero(s.moves)[:, None]
    for end, wrong, way in product((0, 1), range(4), (1, -1)):
        value, error = np.array(times), np.zeros(4)
        value[wrong], error[wrong] = value[wrong] + way / 4, 1 / 4
        for copies, ours, theirs in ((s.start, 0, 1), (s.end, 3, 2)):
            for column, given in zip(copies, (value, error), strict=True):
                column[row], column[other] = given[ours], given[theirs]
        share, doubt = sweep._share(row, s.span[end, other], (s.start, s.end)[end], other)
        assert abs(F(share[0]) - F(times[1 + end] - 1) / 8) <= doubt[0]
        moment = [column[other[0]] for column in (s.span[end], *(s.start, s.end)[end])]
        share, doubt = pair_search._share(pair_search.Phases.of(Window(s, s.moves)), row[0], moment)
        assert abs(F(share) - F(times[1 + end] - 1) / 8) <= doubt


def test_bounds_on_a_curve_past_an_arc():
    """Only the curve's bulge comes near, and the arc's robot is then at its top."""
    for curve, arc in ((1, 2), (2, 1)):
        a, via, b = parabola(Point, 2 - HAIR, 40, F(1, 2))
        starts = {0: (0, 99), curve: a, arc: (0, 0)}
        moves = [Move(curve, 0, 2, b, via=[via]), Move(arc, 1, 2, (3, -1), (0, -5), "cw")]
        scene, plan = case([starts[k] for k in range(3)], moves, transient=True)
        assert bounds(scene, plan, "robots", 0)[0] <= -HAIR


def test_bounds_beside_a_mover_far_larger_than_its_path():
    rng = Random(0)
    for size in (abs(fraction(rng, 10**12)) for _ in range(12)):
        disk = MovingDisk((0, 0), size, [Move(0, 0, 1, (-1, 0))])
        scene, plan = case([(0, 9), (3, 0)], obstacles=[disk])
        low, high = bounds(scene, plan, "movers", 0)
        assert holds(low, 2 - size, high)


@pytest.mark.parametrize("far", FAR)
def test_a_push_is_within_its_bound(far):
    rng = Random(0)
    for depth in (HAIR, F(1, 3), 1, 2 - HAIR) * 2:
        at = placed(rng, far)
        starts = [(-(10**3), 0), at(0, 2 - depth), at(-6, 0)]
        moves, yields = [Move(2, 0, 12, at(6, 0))], [Yield(2, [1], 0, 12)]
        (group,) = filtered(*case(starts, moves, yields)).timeline.groups
        assert group.legs[0].near == [1] and group.depth_bound >= depth
        for y, clearance in ((3 - HAIR, -HAIR), (-3, 4 - depth)):
            scene, plan = case(starts, moves, yields, obstacles=[[at(0, y)]])
            low, high = bounds(scene, plan, "walls", 9 * (y < 0))
            assert holds(low, clearance, high)


def test_a_push_is_within_its_bound_when_the_radius_has_no_double():
    """Doubles cannot tell this curve from one through the rest point."""
    radius = Real(2).sqrt()
    moves = [Move(0, 0, 1, (6, 0), via=[(1, 0)])]
    scene, plan = case([(-6, 0), (0, F(1, 10**99))], moves, [Yield(0, [1], 0, 1)], radius=radius)
    (group,) = filtered(scene, plan).timeline.groups
    assert group.depth >= 2 * radius - F(1, 10**99)


@pytest.mark.parametrize("far", [0, 10**9])
def test_a_wall_that_only_the_corner_of_a_merged_box_reaches(far):
    """A tiny robot runs along the diagonals of its boxes, and ends just too near a post."""
    for k in range(4):
        rows = [(0, 0, 0, 0)] + [(1, t, far + 3 * t + F(k, 10), far + 4 * t) for t in range(2101)]
        tip = Point(*rows[-1][2:]) + Point(3, 4) * (F(1, 5) - HAIR) / 10**20
        scene, plan = trace([(0, 0, -9, 0), *rows[1:]], radii=[1, "1e-20"], obstacles=[[tip]])
        assert not certify_plan(scene, plan).valid


@pytest.mark.parametrize("large", ["box", "wall", "disk"])
def test_a_merged_box_keeps_a_wall_when_either_is_far_larger(large, monkeypatch):
    """The robot leaves along the diagonal of its box, from just too near the wall."""
    monkeypatch.setattr("unitdisk._kernel.filters.boxes._TOP_NODES", 1)
    rng, near = Random(0), Point(-3, -4) * (F(1, 5) - HAIR)
    for size in (abs(fraction(rng, 10**19)) for _ in range(12)):
        stops = (1, 2, 10**9, size) if large == "box" else (1, 2, 3, 4)
        moves = [Move(1, k, k + 1, (x, x)) for k, x in enumerate(stops)]
        walls = {
            "box": [near],
            "wall": [near + Point(4, -3) * size, near - Point(4, -3) * (size / 3)],
            "disk": Circle(near - Point(3, 4) * 9, 45),
        }
        assert not certify_plan(*case([(-5000, 3000), (0, 0)], moves, obstacles=[walls[large]]))


@pytest.mark.parametrize("mover", [1, 2, "curve"])
def test_bounds_on_a_long_path_past_something_small(mover):
    rng = Random(0)
    for _ in range(8):
        at, gap = placed(rng, 1), (1 if mover == "curve" else 2) - HAIR
        a, b, spot = at(-(10**15), gap), at(2 * 10**15, gap), at(0, 0)
        if mover == "curve":
            moves = [Move(1, 0, 1, b, via=[at(10**15 // 2, gap)])]
            found = bounds(*case([(0, 9), a], moves, obstacles=[[spot]]), "walls", 0)
        else:
            starts = [(0, 99), *([a, spot] if mover == 1 else [spot, a])]
            found = bounds(*case(starts, [Move(mover, 0, 1, b)]), "robots", 0)
        assert holds(found[0], -HAIR, found[1])


def test_the_slack_of_a_trace_covers_an_underflow():
    columns = (decimals(x) for x in (["0", "1"], ["0", "1e-400"], ["0", "0"]))
    s = laid_out(Scene([(0, 0)], [(0, 0)]), Plan(Waypoints(np.zeros(2, int), *columns))).columns
    f = s.paths.chords.floats
    assert abs(F(f.b[-1].real) - F(1, 10**400)) <= f.slack[-1] / 16


@pytest.mark.parametrize(
    ("far", "late", "blur"), [(1, 0, 0), (10**9, 0, 0), (1, 10**9, 0), (1, 0, 1)]
)
@pytest.mark.parametrize("curved", [False, True])
def test_a_hair_too_fast(far, late, blur, curved):
    rng = Random(0)
    for _ in range(12):
        at, start, span = placed(rng, far), abs(fraction(rng, late)), abs(fraction(rng))
        move = Move(
            1, start, blurred(start + span, blur * 10**7) if blur else start + span, at(5, 0)
        )
        if curved:
            move = Move(1, move.start, move.end, at(3, 0), via=[at(F(1, 2), 0)])
        motion = filtered(*case([(0, 99), at(0, 0)], [move]))
        assert list(speeders(motion, Real(5 / span - HAIR)))
        assert not list(speeders(motion, Real(5 / span + HAIR)))


def value_of(model, x):
    return enclosure_of(model.p(flint.arb(flint.fmpq(x.numerator, x.denominator))))


@pytest.mark.parametrize("terms", [[4, 1], [4, -1, 1], [5, 0, 0, 3], [1, 2, 1], [0, 0, 1], [9]])
def test_taylor_models_hold_their_functions(terms):
    model = Model(flint.arb_poly(terms))
    high = Model(flint.arb_poly([0] * 63 + [1]))
    for x in (F(k, 4) for k in range(-4, 5)):
        y = sum(c * x**k for k, c in enumerate(terms))
        for found, truth in ((model.sqrt(), root(y)), (model * high, y * x**63)):
            for box in (value_of(found, x), enclosure_of(found.values())):
                assert box.low <= truth <= box.high


def test_balls_hold_numbers_that_are_far_below_their_precision():
    x = Real(2).sqrt() / 10**60
    phase = Phase(0, Real(0), Real(1), Segment((0, 0), (0, 1)))
    stretch = Stretch(phase, Point(x, 0), Real(0), Real(1), Real(1))
    assert x in balls.snapshot(stretch, F(0), 64)[0]
