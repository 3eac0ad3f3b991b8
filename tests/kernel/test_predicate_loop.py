"""The compiled path of `kernel.arrays`, on batches of any size, against Fractions."""

import subprocess
import sys
from fractions import Fraction as F
from itertools import repeat

import numpy as np
import pytest

from kernel import InputError, Real
from kernel.arrays import compare_point_distances, compare_segment_distances, orientations
from kernel.batch import counters
from unitdisk._kernel.filters import arrays, predicate_loop
from unitdisk._kernel.filters.predicates import TO_SEGMENT, UNKNOWN


@pytest.fixture(autouse=True)
def always_compiled(monkeypatch):
    monkeypatch.setattr(arrays, "_LARGE", 0)
    monkeypatch.setattr(arrays, "_HUGE", 0)
    monkeypatch.setattr(predicate_loop, "_ROWS_AT_ONCE", 32)
    counters.clear()


def sign(x):
    return (x > 0) - (x < 0)


def square_to_segment(p, a, b):
    u, v, w = p - a, p - b, b - a
    return min(u @ u, v @ v) if u @ w <= 0 or v @ w >= 0 else u @ u - (u @ w) ** 2 / (w @ w)


def hold_against_fractions(points, reach):
    exact = np.array([F(repr(x)) for x in points.ravel().tolist()]).reshape(points.shape)
    rows, level = list(zip(*exact, strict=True)), reach * abs(reach)
    turns = [sign((b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0]) for a, b, c in rows]
    assert orientations(*points).tolist() == turns
    apart = [sign((a - b) @ (a - b) - level) for a, b, _ in rows]
    assert compare_point_distances(*points[:2], reach).tolist() == apart
    beside = [sign(square_to_segment(*row) - level) for row in rows]
    assert compare_segment_distances(*points, reach).tolist() == beside


def lattice(unit, offset=0, rows=80):
    steps = np.random.default_rng(0).integers(-2, 3, (3, rows, 2))
    return ((steps.astype(object) + offset) * unit).astype(float)


@pytest.mark.parametrize("unit", ["1", "0.1", "12.345", "1e-21", "1e-170", "3e8", "7e13", "3e160"])
@pytest.mark.parametrize("offset", [0, 10**7, 10**14, 9 * 10**15])
def test_ties_and_their_neighbouring_doubles(unit, offset):
    points = lattice(F(unit), offset)
    nudges = np.random.default_rng(1).choice([-1, 0, 0, 0, 1], points[:, 50:].shape)
    points[:, 50:] += nudges * np.spacing(points[:, 50:])
    hold_against_fractions(points, 2 * F(unit))


@pytest.mark.parametrize("reach", ["-1", "0", "1/3", "1.000000000000000001", "1e10"])
def test_reaches_that_are_no_short_positive_decimal(reach):
    hold_against_fractions(lattice(1), F(reach))
    hold_against_fractions(lattice(1, 10**12), F(reach))


@pytest.mark.parametrize("offset", [0, 2**53, 2**62, -(2**63) + 2**45])
@pytest.mark.parametrize("unit", [1, 2**27, 2**29, 2**31, 2**43])
def test_large_integers(offset, unit):
    steps, nudges = np.random.default_rng(2).integers(-2, 3, (2, 3, 60, 2))
    hold_against_fractions(steps * unit + nudges // 2 + offset, F(2 * unit))


def test_areas_of_one_among_products_that_pass_64_bits():
    a, b, rows = 1, 1, []
    while b < 10**14:
        rows += [[(0, 0), (a * s, b * t), (b * s, (a + b) * t)] for s in (1, -1) for t in (1, -1)]
        a, b = b, a + b
    hold_against_fractions(np.array(rows).transpose(1, 0, 2), F(1))


def test_far_points_whose_squares_would_wrap_around():
    assert compare_point_distances([9 * 10**14, 0], [9 * 10**14, 2**32 // 4], 2**30) == 0
    assert compare_segment_distances([0, 0], [-(2**40), 2**30], [2**40, 2**30], 2**30 - 1) == 1
    assert compare_segment_distances([0, 0], [-(2**40), 3], [2**40, 3], 2) == 1


@pytest.mark.parametrize("unit", ["1", "0.1", "12.345", "1e-12"])
def test_ties_among_short_decimals_need_no_rationals(unit):
    hold_against_fractions(lattice(F(unit), 1000), 2 * F(unit))
    assert counters == {"asked": 240, "exact": 0}


def test_a_decimal_of_16_digits_is_not_taken_for_another_with_the_same_double():
    for x in (9.000000000000002 + k * 2.0**-49 for k in range(20)):
        assert compare_point_distances([9, 0], [x, 0], F(repr(x)) - 9) == 0


@pytest.mark.parametrize("threads", ["1", "3"])
def test_many_blocks_in_any_layout(threads, monkeypatch):
    monkeypatch.setenv("UNITDISK_THREADS", threads)
    monkeypatch.setattr(predicate_loop, "_ROWS_AT_ONCE", 1500)
    points = np.asfortranarray(np.random.default_rng(3).integers(-2, 3, (4000, 2)) / 10)[::-1]
    assert np.array_equal(orientations([0, 0], [1, 1], points), np.sign(np.diff(points)[:, 0]))
    assert points.flags.writeable


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("column", range(6))
def test_the_first_row_that_is_not_finite_is_named(bad, column):
    points = lattice(1)
    points[column // 2, [41, 70], column % 2] = bad
    with pytest.raises(InputError, match="row 41"):
        compare_segment_distances(*points, 1)


def test_small_batches_and_a_single_large_one_import_no_numba():
    program = (
        "import sys, numpy; from kernel.arrays import orientations\n"
        "for n in 9, 9, 10**5: orientations([0, 0], [1, 0], numpy.ones((n, 2)))\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_powers_of_ten_that_are_no_doubles_are_not_trusted():
    """Quotients by an inexact power of ten are not the short decimals that they resemble."""
    for places in range(23, 30):
        scale = np.cumprod(np.full(places, 10.0))[-1]
        hold_against_fractions(lattice(1, 7, rows=30) / scale, F(1))


def test_no_integer_wraps_around():
    """Python's integers never wrap, so the limits are checked where `wide` is called."""
    levels = predicate_loop._whole_levels(Real(1))
    assert levels.tolist() == [100**k for k in range(10)] + [-1] * 13
    row = 0.0, 0.0, -(2.0**40), 1.0, 2.0**40, 1.0
    assert predicate_loop._decimal_sign(TO_SEGMENT, row, levels) == UNKNOWN


def test_a_first_batch_with_many_ties_changes_to_the_loop(monkeypatch):
    monkeypatch.setattr(arrays, "_HUGE", 10**9)
    monkeypatch.setattr(arrays, "_large_batches", repeat(0))
    hold_against_fractions(lattice(F("0.1")), F("0.2"))
    assert counters["exact"] == 0
    hold_against_fractions(lattice(F("1e-170")), F("2e-170"))


@pytest.mark.parametrize("large", [0, 10**9], ids=["compiled", "numpy"])
def test_the_largest_coordinate_sets_the_bound(large, monkeypatch):
    monkeypatch.setattr(arrays, "_LARGE", large)
    assert orientations([0, 0], [0.1, 0.3], [0.3, 0.9]) == 0
    assert compare_segment_distances([-9e153, 0], [-1e154, 0], [1e154, 0], 1) == -1
    assert compare_point_distances([0, 0], [3, 4], "sqrt(25+sqrt(2)/10**30)") == -1
    with pytest.raises(InputError, match="of shape"):
        orientations(np.zeros((2, 2, 2)), [1, 0], [0, 1])
