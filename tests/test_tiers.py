"""The list of slow tests means what it says, and keeps up with the tests."""

import pytest

from tests.tiers import STALE, divide


def test_patterns_divide_the_tests():
    names = ["a.py::one", "a.py::two[x]", "a.py::two[y]", *(f"b.py::many[{k}]" for k in range(4))]
    text = "# A comment.\n\n*::two[x]\nb.py::*  keep 1 in 3\ngone.py::*\n"
    assert divide(names, text) == (
        {"a.py::two[x]", "b.py::many[1]", "b.py::many[2]"},
        ["gone.py::*"],
    )


def test_each_pattern_still_matches_a_test(pytestconfig):
    if STALE not in pytestconfig.stash:
        pytest.skip("only a run that collects every test can tell")
    assert pytestconfig.stash[STALE] == []
