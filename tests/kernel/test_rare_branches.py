"""Exact branches that generated input seldom reaches."""

import math
from fractions import Fraction as F

import pytest

from kernel import Arc, Polynomial, Real, RealRoot, Segment, compare_distance, sqrt
from unitdisk._kernel.numbers import _sign
from unitdisk._kernel.numbers._isolation import _newton_part
from unitdisk._kernel.numbers.real import terms_of

X = Polynomial([0, 1])
PRIME, OTHER = 1_000_003, 1009
# Its square factor is too large to be taken out of the root.
HIDDEN = sqrt(OTHER * PRIME**2)


@pytest.mark.parametrize("way", [1, -1])
def test_a_zero_whose_enclosure_ends_at_zero(way):
    assert ((HIDDEN * sqrt(OTHER) - OTHER * PRIME) * way).sign() == 0


def test_a_sign_by_splitting_when_one_part_is_zero(monkeypatch):
    """Enclosures would settle these, so they are turned off for nested roots."""
    enclosed, nested = _sign._enclosed_sign, sqrt(1 + sqrt(3))

    def plain_only(terms, precision):
        return enclosed(terms, precision) if all(type(key) is int for key in terms) else 0

    monkeypatch.setattr(_sign, "_enclosed_sign", plain_only)
    zero = HIDDEN - PRIME * sqrt(OTHER)
    assert [_sign._close_sign(terms_of(x)) for x in (zero + nested, zero * nested - 1)] == [1, -1]


def test_a_product_past_the_doubles_has_no_approximation():
    assert (sqrt(10**150 + 1) * 10**250).approximate() == (0, math.inf)


@pytest.mark.parametrize("ends", [[(0, 0), (0, 9)], [(-4, 4.5), (4, 4.5)]], ids=str)
def test_a_segment_that_crosses_an_arc(ends):
    assert compare_distance(Segment(*ends), Arc((4, 3), (-4, 3), (0, 0), "ccw"), 0) == 0


def test_circles_that_are_nearest_where_one_arc_is_not():
    facing, away = Arc((4, 3), (-4, 3), (0, 0), "ccw"), Arc((4, 15), (-4, 15), (0, 12), "ccw")
    assert compare_distance(facing, away, 2) == compare_distance(away, facing, 2) == 1


def test_a_sign_a_hair_from_a_root_where_two_parts_agree():
    def root():
        return Polynomial([-2, 0, 0, 1]).roots()[0]

    below = Real(root().enclosure(200).low)
    assert root().sign_of((X - below) * Polynomial([1 + sqrt(2)])) == 1


def test_an_exact_root_is_not_traded_for_a_near_one():
    box = sqrt(2).enclosure(0)
    p = math.prod((X - Real(box.low + box.width * F(k, 4)) for k in (1, 2, 3)), start=X - sqrt(2))
    assert sqrt(2) in RealRoot(p, sqrt(2)).enclosure(200)


def test_roots_with_one_bound():
    p = (X + 5) * (X - 5)
    assert (p.roots(high=1), p.roots(low=1)) == ([-5], [5])


@pytest.mark.parametrize("root", [2, -2])
def test_newtons_guess_stays_in_its_interval(root):
    assert _newton_part(X - root, F(0), F(1), 1, 4) is None
