"""The compiled search against a list of all encounters, each decided exactly."""

from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from kernel import Move, Real, Segment, distance_squared
from tests.certify.test_margins import laid_out
from tests.certify.test_rejection import case
from unitdisk._certify.exact.overlaps import closed_form_sign
from unitdisk._certify.filters import pair_search, stage
from unitdisk._certify.filters.bounds import share
from unitdisk._certify.filters.box_tree import FAN_OUT, tree_of
from unitdisk._certify.filters.ties import bodies_apart


@pytest.mark.parametrize("seed", range(3))
def test_each_overlap_with_a_fresh_phase_is_found_once_in_small_batches(seed, monkeypatch):
    monkeypatch.setattr(stage, "_MANY_PHASES", 0)
    monkeypatch.setattr(pair_search, "_PAIRS_AT_ONCE", 2)
    rng, count = Random(seed), 24
    spots = [(rng.randint(0, 14), rng.randint(0, 14)) for _ in range(2 * count)]
    moves = [Move(k, rng.randrange(3), rng.choice([3, 4]), spots[count + k]) for k in range(count)]
    window = laid_out(*case(spots[:count], moves, transient=True))
    window.fresh = fresh = np.array([rng.random() < 0.5 for _ in range(count)])
    expected = [
        (i, j)
        for i in range(count)
        for j in range(i + 1, count)
        if (fresh[i] or fresh[j]) and closed_form_sign(window.encounter(i, j, "robots")) < 0
    ]
    pairs = window.near("robots")
    found = sorted(zip(pairs.i.tolist(), pairs.j.tolist(), strict=True))
    assert expected and [pair for pair in found if pair in expected] == expected


@pytest.mark.parametrize(
    ("p", "q", "square"),
    [
        ([1e-7, 0, 0, 0, 0, 1], [5, 0, 0, 5, 0, 1], 1),
        ([0, 0, 1e-7, 0, 0, 1], [5, 0, 0, 5, 0, 2], 1),
        ([0, 0, 0, 0, 0, 1], [600, 0, 0, 600, 0, 1], 1),
        ([0, 0, 0, 1e-6, 0, 0.016385], [5e-6, 0, 1e-6, 5e-6, 0, 1], 1),
        ([0, 0, 0, 1, 0, 4], [5, 0, 1, 5, 0, 9], 2**60),
    ],
    ids=["place", "time", "size", "parts", "square"],
)
def test_integers_prove_nothing_of_numbers_that_do_not_fit(p, q, square):
    """The first four pairs are apart. The square of the last one would wrap round to zero."""
    first, second = np.array([p], dtype=float), np.array([q], dtype=float)
    same_times = np.array([p[2::3] == q[2::3]])
    assert not bodies_apart(first, second, same_times, np.array([square]), (1, 1))[0]


def test_each_pair_of_sizes_has_its_own_square():
    found = laid_out(*case([(0, 0), (9, 0)], radii=[1, 2])).stage
    squares = found.squares(np.array([0, 0, 1]), np.array([-1, 1, 1]), Real(0))
    assert squares.tolist() == [10**12, 9 * 10**12, 16 * 10**12]


def test_the_earliest_overlap_is_not_put_off_for_one_with_an_older_phase(monkeypatch):
    """Robot 0 is there from the first, and is hit at time 8. Robots 2 and 3 overlap at time 4."""
    monkeypatch.setattr(stage, "_MANY_PHASES", 0)
    for x in (-50, 50):
        spots, starts = [(0, 0), (1, 0), (x, 0), (x + 1, 0)], [0, 8, 4, 4]
        moves = [Move(k, starts[k], 9, spots[k]) for k in range(4)]
        window = laid_out(*case(spots, moves, transient=True))
        pairs = window.near("robots", earliest=True)
        assert 2 in window.columns.body[pairs.i]


def test_a_tree_merges_a_few_boxes_of_one_path_at_a_time():
    """A node with more children could overrun the stack of the search."""
    boxes = np.sort(np.random.default_rng(0).random((2, 3, 600)), axis=0)
    tree = tree_of(boxes, np.arange(600) // (FAN_OUT + 1))
    lowest = (tree.children > 0) & (tree.child < 600)
    assert tree.children.max() == FAN_OUT
    assert sorted(tree.children[lowest]) == [1] * 120 + [FAN_OUT] * 120


def test_a_share_is_exact_at_the_ends_of_its_phase_however_poor_the_copies():
    assert share(2.25, 2.0, 4.0, 0.25, True, False) == (0, 0)
    assert share(3.75, 2.0, 4.0, 0.25, False, True) == (1, 0)
    assert share(2.5, 2.0, 4.0, 0.25, False, False) == (0.25, 0.25)


@pytest.mark.usefixtures("either_search")
def test_a_margin_reaches_past_the_boxes():
    pairs = laid_out(*case([(0, 0), (4, 0), (99, 0)])).near("robots", 2.5)
    assert (pairs.i.tolist(), pairs.j.tolist()) == ([0], [1])


@pytest.mark.parametrize("slack", [0.01, 1.5])
def test_bounds_beside_a_wall_hold_the_exact_distance(slack):
    """The first pair crosses at so low an angle that the larger slack leaves its sides in doubt."""
    rng, zero = Random(0), np.zeros(1)
    ends = [[(-50, 1), (50, -1), (-50, -1), (50, 1)]]
    ends += [[(rng.randint(-9, 9), rng.randint(-9, 9)) for _ in "abcd"] for _ in range(100)]
    for points in ends:
        a, b, c, d = np.array([[complex(*point)] for point in points])
        path = SimpleNamespace(a=a, b=b, slack=[slack], stray=zero, radius=zero)
        with np.errstate(all="ignore"):
            low, high = pair_search._beside_wall(path, 0, pair_search.Walls(c, d, *[zero] * 3), 0)
        square = distance_squared(Segment(*points[:2]), Segment(*points[2:]))
        assert max(low, 0) ** 2 <= float(square) <= high**2
