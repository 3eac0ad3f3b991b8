"""Crazyswarm's files and SciPy's splines."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import BPoly, BSpline, CubicSpline, PPoly, make_interp_spline

import unitdisk
from kernel import Bezier, Circle, InputError, Move, Plan, Point, Scene
from unitdisk.formats.native.splines import spline_trace

HEADER = "duration," + "".join(f"{axis}^{k}," for axis in ("x", "y", "z", "yaw") for k in range(8))


def row(duration, x, y, z=(1,)):
    powers = [c for axis in (x, y, z, (0, 5)) for c in [*axis, *[0] * 8][:8]]
    return "".join(f"{value}," for value in (duration, *powers))


def saved(*rows, name="t", header=HEADER):
    Path(name).write_text("\n".join([header, *rows]))
    return name


@pytest.mark.parametrize("header", [HEADER, "# " + HEADER[:-1], HEADER.title()])
def test_each_piece_is_in_its_own_time(header):
    saved(row(2, (0, 1), (0, 0, 1)), row(1, (2,), (4,)), row(3, (2, 1), (4.5,)), header=header)
    scene, plan = unitdisk.load("t", radius=1)
    assert scene == Scene([(0, 0)], [(5, 4.5)], labeled=True)
    assert plan == Plan(
        [Move(0, 0, 2, (2, 4), via=[(1, 0)]), Move(0, 3, 6, (5, 4.5), from_=(2, 4.5))]
    )
    assert len(unitdisk.load("t", radius=1, transient=True)[1].moves) == 3


def test_a_gap_is_a_jump(run):
    saved(row(1, (0, 1), (0,)), row(1, (1.001, 1), (0,)))
    result = run("certify", "t", "--radius", 1)
    assert result.code == 1 and "jump" in result.out and "--jump-tolerance" in result.out
    assert run("certify", "t", "--radius", 1, "--jump-tolerance", 0.001).code == 0


def test_a_folder_is_in_natural_order(caplog):
    Path("d").mkdir()
    for k in (10, 2, 1):
        saved(row(1, (k,), (0, 1)), name=f"d/pp{k}.csv")
    Path("d/README").write_text("three drones")
    assert unitdisk.load("d", radius=0.5)[0].starts == (Point(1, 0), Point(2, 0), Point(10, 0))
    assert "'README' is no trajectory" in caplog.text
    with pytest.raises(InputError, match="trajectories is 3, but that of robots is 1"):
        unitdisk.load(Scene([(1, 0)], [(1, 1)]), "d")
    saved(row(1, (5,), (0, 1), z=(2,)), name="d/pp5.csv")
    assert tuple(unitdisk.load("d", radius=0.5)[0].starts[2]) == (5, 0, 2)
    Path("d/pp5.csv").write_text("")
    with pytest.raises(InputError, match=r"^d: pp5.csv: no text with the header"):
        unitdisk.load("d", radius=0.5)


@pytest.mark.parametrize(
    ("header", "text", "message"),
    [
        (HEADER, row(0, (0,), (0,)), "line 2: the duration must be positive"),
        (HEADER, row(1, (0,), (0,))[:-4], "line 2: expected 33 values"),
        (HEADER, row(1, ("nan",), (0,)), r"line 2, x\^0"),
        (HEADER, "", "there are no pieces"),
        ("duration,x^0,x^1,y^0", "1,0,1,0", r"line 1: there is no column y\^1"),
        (
            "duration" + "".join(f",{axis}^{k}" for axis in "xy" for k in range(17)),
            "1" + ",1" * 34,
            "line 2: a curve of degree 16",
        ),
    ],
)
def test_bad_files(header, text, message):
    with pytest.raises(InputError, match=f"^t: {message}"):
        unitdisk.load(saved(text, header=header), radius=1)


TIMES = np.array([0.5, 1, 2.25, 3, 4.1, 5, 7, 7.5])
POINTS = np.random.default_rng(0).uniform(-9, 9, (8, 2))
LEVEL = np.column_stack([POINTS, np.full(8, 0.7)])
SPLINES = {
    "cubic": CubicSpline(TIMES, POINTS),
    "along axis 1": CubicSpline(TIMES, POINTS.T, axis=1),
    "bernstein": BPoly.from_power_basis(CubicSpline(TIMES, LEVEL)),
    "level": CubicSpline(TIMES, LEVEL),
    "repeated breakpoints": PPoly(np.ones((2, 3, 2)), [0, 0, 1, 1]),
    "unclamped": BSpline([0, 1, 2, 3, 4, 4, 6, 7, 8, 9, 10, 11], POINTS, 3),
    **{f"degree {k}": make_interp_spline(TIMES, LEVEL, k) for k in (1, 2, 3, 5)},
}


@pytest.mark.parametrize("name", SPLINES)
def test_a_spline_is_where_scipy_says(name):
    scene, plan = unitdisk.load(spline := SPLINES[name], radius=1)
    here = scene.starts[0]
    for move in plan.moves:
        curve = Bezier([move.from_ or here, *move.via, here := move.to])
        for u in (0, 0.3, 0.9):
            point, time = curve.at(u), float(move.start + (move.end - move.start) * u)
            assert [float(point.x), float(point.y)] == pytest.approx(spline(time)[:2], abs=1e-11)
    assert plan.moves and unitdisk.certify(scene, [spline])


def test_no_coefficient_is_rounded():
    spline = PPoly(np.array([[[1, 0]], [[0, 0]], [[1, 1]], [[0, 0]]]), [0, 1])
    expected = Move(0, 0, 1, (2, 1), via=[("1/3", "1/3"), ("2/3", "2/3")])
    assert unitdisk.load(spline, radius=1)[1] == Plan([expected])


def test_splines_are_allowed_a_billionth_of_the_least_radius_but_not_in_a_clearance():
    splines = [BPoly(np.array([[[0, y]], [[8, y]]]), [0, 1]) for y in (0, 9)]

    def verdict(gap, *obstacles, **options):
        starts, targets = [(gap, 0), (0, 9)], [(8, gap), (8, 9)]
        scene = Scene(starts, targets, radii=[2, 3], obstacles=obstacles)
        return unitdisk.certify(scene, splines, **options)

    assert verdict(2e-9)
    assert verdict(2.1e-9).violation.kind == "jump"
    assert verdict(2e-9, goal_tolerance=0).violation.kind == "target-missed"
    assert not verdict(0, Circle((4, -3), "1+10**-30"))


@pytest.mark.parametrize(
    ("splines", "message"),
    [
        ([CubicSpline(TIMES, x) for x in POINTS.T], r"splines\[0\]: its values must be points"),
        (CubicSpline(TIMES - 1, POINTS), "spline: it begins at a negative time"),
        (PPoly(np.ones((2, 1, 2)), [1, 0]), "must increase"),
        (PPoly(np.full((2, 1, 2), np.nan), [0, 1]), "not a finite number"),
        (PPoly(np.ones((17, 1, 2)), [0, 1]), "spline: a curve of degree 16"),
        (BPoly(np.ones((17, 1, 2)), [0, 1]), "degree 16"),
        ([SPLINES["cubic"], [(0, 0, 0)]], r"splines\[1\]: expected a PPoly"),
    ],
)
def test_bad_splines(splines, message):
    with pytest.raises(InputError, match=message):
        unitdisk.load(splines, radius=1)


@pytest.mark.parametrize("epoch", [1e5, 1.7e9])
@pytest.mark.parametrize(
    "fit",
    [CubicSpline, make_interp_spline, lambda *data: BPoly.from_power_basis(CubicSpline(*data))],
)
def test_a_spline_on_a_late_clock_is_where_scipy_says_and_does_not_jump(fit, epoch):
    times = epoch + TIMES / 7
    spline, moments = fit(times, POINTS), times[:-1] + 0.01
    scene, plan = unitdisk.load(spline, radius=0.1)
    assert unitdisk.certify(spline, radius=0.1)
    places = unitdisk.positions_at(scene, plan, map(Fraction, moments))
    found = np.array([[float(point.x), float(point.y)] for (point,) in places])
    assert found == pytest.approx(spline(moments), abs=1e-11)


def test_ordinary_breakpoints_stay_decimals():
    assert unitdisk.load(SPLINES["cubic"], radius=1)[1].moves[3].end == Fraction(41, 10)


@pytest.mark.parametrize(
    "fit",
    [CubicSpline, make_interp_spline, lambda *data: BPoly.from_power_basis(CubicSpline(*data))],
)
def test_a_climbing_spline_is_where_scipy_says(fit):
    spline, moments = fit(TIMES, np.column_stack([POINTS, TIMES**2])), TIMES[:-1] + 0.01
    places = unitdisk.positions_at(*unitdisk.load(spline, radius=0.1), map(Fraction, moments))
    found = np.array([list(map(float, point)) for (point,) in places])
    assert found == pytest.approx(spline(moments), abs=1e-11)


def test_a_polynomial_keeps_its_z():
    scene, plan = unitdisk.load(saved(row(2, (0, 1), (0,), z=(1, 0, 2))), radius=1)
    assert tuple(unitdisk.positions_at(scene, plan, [1])[0][0]) == (1, 0, 3)


@pytest.mark.parametrize("z", [1, 2])
def test_a_level_flight_is_compared_with_the_heights_of_the_scene(z):
    scene = Scene([(0, 0, z)], [(2, 0, z)])
    spline = CubicSpline([0, 1, 2], [(0, 0, 1), (1, 0, 1), (2, 0, 1)])
    for flight in (saved(row(2, (0, 1), (0,), z=(1,))), spline):
        assert bool(unitdisk.certify(scene, flight)) == (z == 1)
        assert unitdisk.certify(scene, flight, relative=True)


def test_z_may_be_dropped():
    climb = CubicSpline(TIMES, np.column_stack([POINTS, TIMES]))
    assert spline_trace(climb, from_above=True) == spline_trace(SPLINES["cubic"])
