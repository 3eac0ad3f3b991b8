"""Signs and zeros of functions with square roots, on examples that are solved by hand."""

import pytest

from kernel import Polynomial, Real
from unitdisk._certify.exact.surds import Surd


@pytest.fixture
def surd():
    """Makes polynomials in s, lowest power first, that share one list of radicands."""
    zero = Surd({}, [])
    return lambda *coefficients: zero.constant(Polynomial(coefficients))


def test_the_norm_keeps_the_zero(surd):
    """3s = 2√(s + 1/3) at s = 2/3."""
    norm = (surd(0, 3) - surd(2) * surd("1/3", 1).sqrt()).vanishing()
    assert norm(Real("2/3")) == 0 != norm(Real("1/2"))


def test_a_multiple_of_a_root_is_zero_where_its_factor_is(surd):
    factor = (surd(-1, 3) * surd(2, 1).sqrt()).vanishing()
    assert factor(Real("1/3")) == 0 != factor(Real("1/2"))


@pytest.mark.parametrize("zeros", [["1/3"], ["1"], ["1", "1/2"], ["1/2", "1/3"]])
def test_a_function_whose_conjugate_is_zero_throughout(surd, zeros):
    """√((s + 1)²) is s + 1, so the norm is zero throughout for either sign."""
    factor = surd(1)
    for zero in zeros:
        factor = factor * surd(-Real(zero), 1)
    plain, root = factor * surd(1, 1), factor * surd(1, 2, 1).sqrt()
    assert (plain - root).vanishing() is None
    half = (plain + root).vanishing()
    assert half(Real(0)) != 0
    assert all(half(Real(zero)) == 0 for zero in zeros)


def test_a_function_whose_two_halves_are_zero_throughout(surd):
    zero = surd(1, 1) - surd(1, 2, 1).sqrt()
    assert (zero + zero * surd(2, 1).sqrt()).vanishing() is None


@pytest.mark.parametrize("a", [-7, -5, -1, 0, 1, 5, 7])
@pytest.mark.parametrize("b", [-3, -2, 0, 2, 3])
def test_signs_at_a_root_that_has_no_formula(surd, a, b):
    """Where s³ + s = 1, the root of s³ + s + 21/4 is 5/2."""
    (time,) = Polynomial([-1, 1, 0, 1]).roots(0, 1)
    value = surd(a) + surd(b) * surd("21/4", 1, 0, 1).sqrt()
    assert value.sign_at(time) == (2 * a + 5 * b > 0) - (2 * a + 5 * b < 0)


def test_a_sign_where_the_factor_of_the_root_is_zero(surd):
    (time,) = Polynomial([-1, 1, 0, 1]).roots(0, 1)
    assert (surd(-1) + surd(-1, 1, 0, 1) * surd(2, 1).sqrt()).sign_at(time) == -1


def test_only_times_from_0_to_1_tell_a_function_from_its_conjugate(surd):
    """√((3 − 2s)²) is 3 − 2s there, and its negative past 3/2."""
    plain, root = surd(3, -2), surd(9, -12, 4).sqrt()
    assert (plain - root).vanishing() is None
    assert (plain + root).vanishing() is not None
