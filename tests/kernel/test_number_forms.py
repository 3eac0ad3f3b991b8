"""Numbers and polynomials whose written form could be mistaken for that of another."""

import pytest

from kernel import InputError, Polynomial, Real, parse, sqrt
from unitdisk._kernel.numbers._terms import roots_of
from unitdisk._kernel.numbers.real import terms_of

X = Polynomial([0, 1])


def hidden_zero():
    return parse("sqrt(5+2*sqrt(6)) - sqrt(sqrt(49+20*sqrt(6)))") + parse(
        "sqrt(1+sqrt(2)) * sqrt(sqrt(2)-1) - 1"
    )


@pytest.mark.parametrize("levels", [1, 12])
def test_roots_that_share_a_hash_are_still_told_apart(levels):
    """Python hashes -1 and -2 alike."""

    def tower(k):
        return parse("sqrt(1+" * levels + f"sqrt(9-{k}*sqrt(2))" + ")" * levels)

    assert tower(1) > tower(2)
    assert str(tower(1) - tower(1)) == "0"


def test_common_factors_leave_a_product_of_roots():
    assert str(sqrt(6) * sqrt(10)) == "2*sqrt(15)"


def test_a_root_is_denested_only_if_the_norm_is_a_square():
    x = 1 + sqrt(2) / 2
    assert sqrt(x) * sqrt(x) == x
    assert str(sqrt(3 - 2 * sqrt(2))) == "-1+sqrt(2)"


@pytest.mark.parametrize("text", ["(2*)3", "(1+)2", "()1"])
def test_a_bracket_cannot_close_where_a_number_is_expected(text):
    with pytest.raises(InputError, match="expected a number"):
        parse(text)


def test_the_degree_counts_every_root_and_no_hidden_zero():
    assert Polynomial([1, 0, sqrt(2)]).degree == 2
    assert Polynomial([1, hidden_zero()]).degree == 0
    assert Polynomial([hidden_zero()]).degree == -1
    assert Polynomial([1]) and not Polynomial([hidden_zero()])


def test_a_rational_multiple_keeps_the_roots_and_is_not_zero():
    one = hidden_zero() + 1
    for p, root in ((X - sqrt(2), sqrt(2)), ((X - 3) * sqrt(2), 3), ((X - 3) * (one + 1), 3)):
        multiple = p.rational_multiple()
        assert multiple.is_written_rational() and multiple and multiple(root) == 0
    # √(1009²·1013) keeps its square factor, so the conjugate of this sum is zero.
    twice = sqrt(1009**2 * 1013) + 1009 * sqrt(1013)
    assert ((X - 3) * twice).rational_multiple().degree > 0


def test_descartes_bound_with_parts_of_different_degrees():
    low, high = Real(0).to_fraction(), Real(2).to_fraction()
    assert (X * X * X - sqrt(2)).sign_changes(low, high) == 1
    assert (X * X * X - sqrt(65)).sign_changes(low, high) == 0


def test_common_divisors_see_the_irrational_parts():
    assert (X - 1).gcd(X - 1 + sqrt(2)).degree == 0
    assert (X - 1 + sqrt(2)).gcd(X - 1 + 2 * sqrt(2)).degree == 0


@pytest.mark.parametrize(("exponent", "value"), [(2, "3+2*sqrt(2)"), (5, "41+29*sqrt(2)")])
def test_powers_of_sums(exponent, value):
    assert str(parse(f"(1+sqrt(2))**{exponent}")) == value


def test_a_root_lies_deeper_than_every_root_within_it():
    """Splitting takes the deepest root first, so that the parts cannot mention it."""
    x = parse("sqrt(sqrt(1+sqrt(2)) + sqrt(2+sqrt(3+sqrt(2))))")
    assert [root.depth for root in roots_of(terms_of(x))] == [3]


def test_a_root_with_a_hidden_zero_for_its_factor_drops_out():
    p = X - 3 + hidden_zero() * parse("sqrt(7+sqrt(7+sqrt(7+sqrt(7+sqrt(2)))))")
    assert p.rational_multiple().degree > 0
