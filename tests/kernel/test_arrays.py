from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernel import InputError, Point, Segment, compare_distance
from kernel.arrays import compare_point_distances, compare_segment_distances, orientations

scales = st.sampled_from([1, 0.1, 1e-170, 3e160, 2**60])
offsets = st.sampled_from([0, 0, 1e9, 1e-17])


def rows(seed, scale, offset):
    return np.random.default_rng(seed).integers(-3, 4, (3, 60, 2)) * scale + offset


@given(st.integers(0, 999), scales, offsets)
def test_orientations_against_fractions(seed, scale, offset):
    points = rows(seed, scale, offset)
    exact = np.vectorize(
        lambda x: Fraction(repr(x.item() if hasattr(x, "item") else x)), otypes=[object]
    )(points)
    u, v = exact[1] - exact[0], exact[2] - exact[0]
    area = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
    assert orientations(*points).tolist() == [(x > 0) - (x < 0) for x in area]


@given(
    st.integers(0, 999),
    scales,
    offsets,
    st.sampled_from(["-1", "0", "1", "2", "sqrt(2)", "1+sqrt(2)"]),
)
def test_distances_against_the_plain_routine(seed, scale, offset, reach):
    points, reach = rows(seed, scale, offset), f"({reach})*{scale}"
    p, a, b = ([Point(*row) for row in x.tolist()] for x in points)
    assert compare_point_distances(*points[:2], reach).tolist() == [
        compare_distance(*x, reach) for x in zip(p, a, strict=True)
    ]
    expected = [
        compare_distance(x, Segment(*ends), reach) for x, *ends in zip(p, a, b, strict=True)
    ]
    assert compare_segment_distances(*points, reach).tolist() == expected


@pytest.mark.parametrize(
    "bad", [[[0, np.nan]], [[1, 2, 3]], [["1", "2"]], np.zeros((3, 2)), np.zeros((2, 2), "f4")]
)
def test_bad_arrays_are_refused(bad):
    with pytest.raises(InputError):
        orientations(np.zeros((2, 2)), [1, 1], bad)
