from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from unitdisk._kernel.runtime.limits import Limit, TimeUpError
from unitdisk._planner.fleet import matching


@pytest.mark.parametrize("columns", [3, 4, 6])
def test_against_all_assignments(columns):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        cost = np.where(rng.random((4, columns)) < 0.4, np.inf, rng.integers(0, 9, (4, columns)))
        choices = [cost[range(4), order] for order in permutations(range(columns), 4)]
        largest = min(map(max, choices), default=np.inf)
        assert matching.bottleneck(cost) == largest
        assert matching.least_sum(cost) == min(map(sum, choices), default=np.inf)
        if (chosen := matching.assign(cost)) is None:
            assert largest == np.inf
        else:
            assert len(set(chosen)) == 4 and cost[range(4), chosen].max() == largest < np.inf


def test_the_least_sum_against_scipy():
    cost = np.random.default_rng(0).random((150, 170))
    assert matching.least_sum(cost) == pytest.approx(cost[linear_sum_assignment(cost)].sum())


@pytest.mark.parametrize("solve", [matching.bottleneck, matching.cheapest, matching.assign])
def test_a_limit_ends_it_between_two_rows(solve):
    with Limit(steps=10), pytest.raises(TimeUpError):
        solve(np.ones((12, 12)))
