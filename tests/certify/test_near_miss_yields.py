"""Two pushed robots that miss by 10^-12, wherever the scene lies."""

import pytest

from benchmarks.hard import near_miss_yields
from certify import certify_plan
from unitdisk._certify.exact import roots


@pytest.mark.parametrize(("growth", "valid"), [(0, True), (1, False)])
def test_the_filters_settle_it_without_isolating_roots(growth, valid, monkeypatch):
    monkeypatch.delattr(roots, "covering_roots")
    assert bool(certify_plan(*near_miss_yields(growth))) is valid
