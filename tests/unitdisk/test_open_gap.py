"""The rooms of the search in the paper's open gap are what that search takes them for."""

from fractions import Fraction

import pytest

import unitdisk
from benchmarks.open_gap import FAMILIES, Shape, Tally, room


@pytest.mark.parametrize("name", FAMILIES)
def test_a_room_has_the_separations_asked_for(name):
    scene = room(FAMILIES[name], 1.505)
    found = unitdisk.check(scene)
    assert len(scene.starts) in (3, 4) and not scene.labeled
    assert 2 <= found.rho < Fraction("2.01")
    assert Fraction("1.505") <= found.omega < Fraction("1.51")


def test_robots_that_do_not_fit_are_no_counterexample():
    tally = Tally()
    assert not tally.is_proved(Shape((120, 120)), 1.505)
    assert not tally.ends
