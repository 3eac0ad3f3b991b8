"""The compiled search against a list of all encounters, each decided exactly."""

from random import Random

import numpy as np
import pytest

from kernel import Move
from tests.certify.test_margins import laid_out
from tests.certify.test_rejection import case
from unitdisk._certify.exact.overlaps import closed_form_sign
from unitdisk._certify.filters import pair_search, stage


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
