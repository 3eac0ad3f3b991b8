"""Polynomials and their real roots, against construction, sympy and FLINT."""

import math
import pickle
from fractions import Fraction

import flint
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from kernel import InputError, Polynomial, Real, RealRoot, parse
from unitdisk._kernel.numbers.polynomial import covering_roots

X = Polynomial([0, 1])
HAIR = parse("10**-200")
ZERO = parse("sqrt(2)+sqrt(3)-sqrt(5+2*sqrt(6))")
NUMBERS = ["0", "1", "-1/2", "7/3", "sqrt(2)", "-sqrt(2)", "1-sqrt(3)", "sqrt(1+sqrt(2))"]

numbers = st.sampled_from(NUMBERS).map(parse)
polynomials = st.lists(numbers, max_size=4).map(Polynomial)
integers = st.lists(st.integers(-9, 9), min_size=2, max_size=8).filter(lambda c: c[-1])


def with_roots(*roots):
    return math.prod((X - Real(root) for root in roots), start=Polynomial([1]))


def cube_root(x):
    (root,) = (X * X * X - Real(x)).roots()
    return root


@given(polynomials, polynomials, numbers)
def test_arithmetic_commutes_with_evaluation(p, q, x):
    assert p(x) == sum(c * x**k for k, c in enumerate(p.coefficients))
    assert [(p + q)(x), (p - q)(x), (p * q)(x)] == [p(x) + q(x), p(x) - q(x), p(x) * q(x)]
    assert [(-p)(x), (2 - p)(x), (3 * p + 1)(x)] == [-p(x), 2 - p(x), 3 * p(x) + 1]
    assert p.compose(q)(x) == p(q(x))
    assert (p * q).derivative() == p.derivative() * q + p * q.derivative()


@given(polynomials, polynomials.filter(bool))
def test_pseudo_division(p, divisor):
    quotient, rest = p.pseudo_divide(divisor)
    multiple = quotient * divisor + rest
    assert rest.degree < divisor.degree and multiple.degree == p.degree
    if p:
        assert multiple * p.coefficients[-1] == p * multiple.coefficients[-1]


def test_the_gcd_has_the_common_roots():
    common = with_roots("sqrt(2)", "sqrt(2)", 1, 5).gcd(with_roots("sqrt(2)", "-sqrt(2)", 1))
    assert common == with_roots("sqrt(2)", 1) * common.coefficients[-1]
    assert with_roots("sqrt(2)").gcd(with_roots("-sqrt(2)")).degree == 0


def test_the_zero_polynomial_however_it_is_written():
    hidden = Polynomial([ZERO, ZERO])
    assert (hidden.degree, hidden.coefficients, bool(hidden)) == (-1, (), False)
    assert hidden == Polynomial() and Polynomial([3]).roots() == []
    with pytest.raises(InputError, match="zero polynomial"):
        hidden.roots()
    with pytest.raises(ZeroDivisionError):
        X.pseudo_divide(hidden)


@pytest.mark.parametrize("count", range(1, 7))
def test_leading_coefficients_that_are_secretly_zero(count):
    roots = [parse("sqrt(2)") * k for k in range(count)]
    p = with_roots(*roots) + Polynomial([*[0] * (count + 1), ZERO, ZERO])
    assert (p.degree, p.roots()) == (count, roots)


def test_a_conjugate_that_is_secretly_zero():
    factor = parse("sqrt(2)+sqrt(3)+sqrt(5+2*sqrt(6))")
    p = with_roots(1, 2, 3, 4, 5) * factor
    assert p.rational_multiple() and p.roots() == [1, 2, 3, 4, 5]


@given(st.lists(st.sampled_from(NUMBERS), min_size=1, max_size=6), numbers, numbers)
def test_known_roots_with_repeats_and_on_the_bounds(texts, low, high):
    p, expected = with_roots(*texts) * (X * X + 1), sorted(map(parse, set(texts)))
    assert p.roots() == expected
    assert p.roots(low, high) == [x for x in expected if low <= x <= high]


@given(st.lists(st.sampled_from(NUMBERS), min_size=1, max_size=4))
def test_covering_roots_miss_none(texts):
    found = covering_roots(with_roots(*texts), Fraction(-1, 2), Fraction(7, 3))
    assert all(x in found for x in map(parse, texts) if x >= -0.5)
    assert all(Fraction(-1, 2) <= x <= Fraction(7, 3) for x in found)


@pytest.mark.parametrize("center", ["1/3", "sqrt(2)", "sqrt(1+sqrt(2))"])
@pytest.mark.parametrize("others", [[], [5], [5, 6, 7]])
def test_roots_a_hair_apart(center, others):
    x = parse(center)
    assert with_roots(x, x + HAIR, *others).roots() == [x, x + HAIR, *others]
    assert (with_roots(*others) * (with_roots(x, x) + HAIR)).roots() == others
    assert with_roots(x, *others).roots(x + HAIR) == others


def test_mignottes_close_roots():
    """x^20 − 2(10^20·x − 1)² has two roots within 10^-219 of 10^-20."""
    p = Polynomial([*[0] * 20, 1]) - 2 * with_roots("1e-20", "1e-20") * 10**40
    _, before, after, _ = p.roots()
    middle, reach = parse("1e-20"), parse("1e-219")
    assert middle - reach < before < middle < after < middle + reach


def test_high_degree():
    chebyshev = Polynomial(int(c) for c in flint.fmpz_poly.chebyshev_t(40).coeffs())
    expected = [math.cos(math.pi * (k + 0.5) / 40) for k in reversed(range(40))]
    assert [float(x) for x in chebyshev.roots()] == pytest.approx(expected, abs=1e-14)
    assert with_roots(*range(30)).roots() == list(range(30))


@given(integers, integers)
def test_roots_and_signs_against_flint(first, second):
    p, q = flint.fmpz_poly(first), flint.fmpz_poly(second)
    with flint.ctx.workprec(300):
        balls = sorted(z.real for z, _ in p.complex_roots() if z.imag == 0)
        values = [flint.arb_poly(q)(x) for x in balls]
        # Both polynomials are so small that a value within 2^-250 of zero is zero.
        signs = [(v > 2.0**-250) - (v < -(2.0**-250)) for v in values]
    roots = Polynomial(first).roots()
    assert [float(x) for x in roots] == pytest.approx([float(x) for x in balls], rel=1e-14)
    assert [x.sign_of(Polynomial(second)) for x in roots] == signs
    multiple = Polynomial(first) * Polynomial(second) * parse("1+sqrt(2)")
    assert all(x.sign_of(multiple) == 0 for x in roots)


@given(integers, st.integers(-3, 0), st.integers(0, 3))
def test_the_count_between_bounds_against_sympy(coefficients, low, high):
    expected = sympy.Poly(coefficients[::-1], sympy.Symbol("x")).sqf_part().count_roots(low, high)
    assert len(Polynomial(coefficients).roots(low, high)) == expected


def test_comparison():
    root = cube_root(2)
    assert root == (with_roots(0, "sqrt(3)") * (X * X * X - 2)).roots()[1]
    assert cube_root(2 - HAIR) < root < cube_root(2 + HAIR)
    assert cube_root("sqrt(2)") == Polynomial([-2, 0, 0, 0, 0, 0, 1]).roots()[1]
    assert cube_root("2*sqrt(2)") == parse("sqrt(2)") == RealRoot.of("sqrt(2)")
    assert [root.compare(x) for x in (1, Fraction(5, 4), 1.26, "sqrt(2)")] == [1, 1, -1, -1]
    assert root != "text"
    with pytest.raises(TypeError):
        hash(root)


@pytest.mark.parametrize("cube", ["2", "sqrt(2)", "sqrt(1+sqrt(2))"])
def test_the_sign_of_another_polynomial(cube):
    root, cube = cube_root(cube), parse(cube)
    zero = (X * X * X - cube) * (X + parse("sqrt(3)"))
    assert [root.sign_of(zero + k * HAIR) for k in (-1, 0, 1)] == [-1, 0, 1]
    assert [root.sign_of(p) for p in (zero * zero, Polynomial(), Polynomial([ZERO]))] == [0, 0, 0]


@pytest.mark.parametrize("bits", [0, 10, 2000])
def test_an_enclosure(bits):
    box = cube_root(2).enclosure(bits)
    assert box.low**3 < 2 < box.high**3 and box.width <= Fraction(1, 2**bits)


@pytest.mark.parametrize("shift", [0, "-7/3", "sqrt(2)"])
@pytest.mark.parametrize("factor", [1, "1e-40", "sqrt(3)"])
def test_a_mapped_root(shift, factor):
    shift, factor = Real(shift), Real(factor)
    image = cube_root(2).mapped(shift, factor)
    assert image.sign_of(with_roots(shift, shift, shift) - 2 * factor**3) == 0
    assert RealRoot.of("sqrt(5)").mapped(shift, factor) == shift + factor * parse("sqrt(5)")


def test_pickling():
    p = with_roots("sqrt(1+sqrt(2))", 3) * (X * X * X - 2)
    assert pickle.loads(pickle.dumps((p, p.roots()))) == (p, p.roots())
