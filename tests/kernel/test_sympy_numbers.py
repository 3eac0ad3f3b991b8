"""sympy's numbers as `Real`, against closed forms and against sympy's own decimals."""

import random

import pytest
import sympy
from sympy import CRootOf, I, Rational, acos, atan, cbrt, cos, pi, sin, sqrt
from sympy.abc import x

from kernel import InputError, LimitError, Point, Real

THIRD = Rational(1, 3)
TINY = Rational(1, 10**300)
HIDDEN_ZERO = sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))


def held(function, *arguments):
    """The call as written, so that sympy does not do the work."""
    return function(*arguments, evaluate=False)


def agrees(expression):
    truth = sympy.re(expression.evalf(70))
    return abs(sympy.Float(Real(expression).to_mpmath(70), 70) - truth) < 1e-60


CLOSED_FORMS = [
    (sympy.GoldenRatio, "(1+sqrt(5))/2"),
    (held(cos, pi / 5), "(1+sqrt(5))/4"),
    (
        cos(2 * pi / 17),  # Gauss's formula
        "(-1+sqrt(17)+sqrt(34-2*sqrt(17))"
        "+2*sqrt(17+3*sqrt(17)-sqrt(34-2*sqrt(17))-2*sqrt(34+2*sqrt(17))))/16",
    ),
    (cos(pi / 17) ** 2 + sin(pi / 17) ** 2, "1"),
    (held(cos, atan(2)), "1/sqrt(5)"),
    (cos(acos(THIRD) / 2), "sqrt(2/3)"),
    (cos(acos(Rational(-22, 27)) / 3), "2/3"),
    (sympy.tan(4 * atan(Rational(1, 5)) - atan(Rational(1, 239))), "1"),  # Machin's formula
    (cos(atan(2) / 3 + atan(Rational(1, 2)) / 3), "sqrt(3)/2"),
    (cbrt(2 + sqrt(5)), "(1+sqrt(5))/2"),
    (sympy.real_root(2 - sqrt(5), 3), "(1-sqrt(5))/2"),
    (sympy.root(41 + 29 * sqrt(2), 5), "1+sqrt(2)"),
    (cbrt(2 + 11 * I) + cbrt(2 - 11 * I), "4"),  # Bombelli's cubic
    (cbrt(cbrt(2) - 1) * cbrt(9) + cbrt(2) - cbrt(4), "1"),  # Ramanujan's identity
    (cos(2 * pi / 7) + cos(4 * pi / 7) + cos(6 * pi / 7), "-1/2"),
    (cos(pi / 9) * cos(2 * pi / 9) * cos(4 * pi / 9), "1/8"),
    (sympy.tan(3 * pi / 11) + 4 * sin(2 * pi / 11), "sqrt(11)"),
    ((1 + sqrt(2) * I) * (1 - sqrt(2) * I), "3"),
    (sqrt(1 + I) * sqrt(1 - I), "sqrt(2)"),
    (sympy.exp(2 * pi * I / 5) + sympy.exp(-2 * pi * I / 5), "(sqrt(5)-1)/2"),
    ((-1) ** THIRD - (-1) ** (2 * THIRD), "1"),
    (sympy.cosh(sympy.log(2) / 2), "3/sqrt(8)"),
    (held(sympy.Abs, 1 + 2 * I), "sqrt(5)"),
    (held(sympy.Abs, HIDDEN_ZERO - TINY), "10**-300"),
    (held(sympy.sign, HIDDEN_ZERO), "0"),
    (held(sympy.floor, HIDDEN_ZERO - TINY), "-1"),
    (held(sympy.ceiling, HIDDEN_ZERO), "0"),
    (held(sympy.floor, 100 * cbrt(2)), "125"),
    (held(sympy.frac, -sqrt(2)), "2-sqrt(2)"),
    (held(sympy.Mod, 5, -sqrt(2)), "5-4*sqrt(2)"),
    (held(sympy.Min, cbrt(3), sqrt(2), 2), "sqrt(2)"),
    (held(sympy.Max, cbrt(2), sqrt(2), 1), "sqrt(2)"),
    (CRootOf(x**4 - 10 * x**2 + 1, 1), "sqrt(2)-sqrt(3)"),
    (CRootOf(x**4 - 2, 0), "-sqrt(sqrt(2))"),
    (CRootOf(x**2 + x + 3, 0) * CRootOf(x**2 + x + 3, 1), "3"),
    (sum(CRootOf(x**3 - x - 1, k) ** 2 for k in range(3)), "2"),
    (sympy.AlgebraicNumber(sqrt(2) + sqrt(3), [1, 0, -5]), "2*sqrt(6)"),
    (sympy.UnevaluatedExpr(sqrt(2)) * 2, "sqrt(8)"),
]


@pytest.mark.parametrize(("expression", "text"), CLOSED_FORMS, ids=range(len(CLOSED_FORMS)))
def test_closed_forms(expression, text):
    assert Real(expression) == Real(text)


@pytest.mark.parametrize("function", [cos, sin, sympy.tan, sympy.cot, sympy.sec, sympy.csc])
@pytest.mark.parametrize("turns", ["1/17", "-7/34", "1/10", "77/240", "13/64", "4/3"])
def test_functions_of_constructible_angles(function, turns):
    assert agrees(held(function, 2 * pi * Rational(turns)))


@pytest.mark.parametrize("n", [15, 17, 24, 51])
def test_every_corner_of_a_polygon(n):
    assert all(agrees(held(f, 2 * pi * k / n)) for k in range(n) for f in (cos, sin))


@pytest.mark.parametrize("angle", [pi / 257, 100 * pi / 257, pi / 255, pi / 2**40])
def test_large_polygons(angle):
    assert agrees(held(cos, angle)) and agrees(held(sin, angle))


@pytest.mark.parametrize("factor", ["1/2", "-3/4", "5"])
@pytest.mark.parametrize("side", [1, -1])
def test_inverse_functions_keep_their_branches(factor, side):
    small, large, factor = side * THIRD, side * 3, Rational(factor)
    angles = [f(small) for f in (acos, sympy.asin, atan, sympy.acot)]
    angles += [sympy.asec(large), sympy.acsc(large), held(sympy.atan2, small, -1)]
    assert all(agrees(held(f, factor * a + pi / 3)) for a in angles for f in (cos, sin))
    areas = [sympy.asinh(large), sympy.acosh(3), sympy.atanh(small)]
    functions = [sympy.cosh, sympy.sinh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch]
    assert all(agrees(held(f, factor * a)) for a in areas for f in functions)


@pytest.mark.parametrize("seed", range(8))
def test_a_tower_is_found_again_from_its_polynomial(seed):
    pick = random.Random(seed).randint
    tower = sympy.Integer(pick(2, 9))
    for _ in range(3):
        tower = pick(1, 9) + pick(1, 3) * sqrt(tower)
    f = sympy.minimal_polynomial(tower, x, polys=True)
    roots = [Real(root) for root in f.real_roots(radicals=False)]
    assert roots[-1] == Real(str(tower)) and roots == sorted(roots)


def test_roots_that_are_not_real_keep_their_numbers():
    for k in range(4):
        root = CRootOf(x**4 + x**3 + x**2 + x + 1, k)
        found = complex(*(float(Real(held(f, root))) for f in (sympy.re, sympy.im)))
        assert found == pytest.approx(complex(root.eval_approx(15)))


def test_points_take_them():
    assert Point(cos(2 * pi / 17), sin(2 * pi / 17)).norm_squared() == 1


REFUSALS = [
    (cbrt(2), "not constructible.*degree 3"),
    (cos(pi / 9), "not constructible.*degree 3"),
    (sin(pi / 180), "not constructible.*degree 48"),
    (cos(acos(THIRD) / 3), "not constructible.*degree 3"),
    (CRootOf(x**4 - x - 1, 0), "not constructible.*degree 4"),
    (cbrt(2 + sqrt(5) + TINY), "not constructible.*degree 6"),
    (sympy.TribonacciConstant, "not constructible.*degree 3"),
    (pi, "transcendental"),
    (1 + TINY * I, "not a real number"),
    (cbrt(2 - sqrt(5)), "not a real number"),
    (sympy.oo, "not a finite number"),
    (x + 1, "x is a variable"),
    (sin(1) ** 2 + cos(1) ** 2, "^could not write"),
    (sympy.log(2) + 10**5000, "^could not write"),
    (cos(acos(2) / 2), "^could not write"),
]


@pytest.mark.parametrize(("expression", "reason"), REFUSALS, ids=range(len(REFUSALS)))
def test_a_refusal_says_only_what_is_known(expression, reason):
    with pytest.raises(InputError, match=reason):
        Real(expression)


def test_a_quartic_that_passes_the_quick_test_is_still_refused(monkeypatch):
    from unitdisk._kernel.numbers.symbolic import algebraic

    monkeypatch.setattr(algebraic, "_may_be_constructible", lambda f: True)
    with pytest.raises(InputError, match="not constructible"):
        Real(CRootOf(x**4 - x - 1, 0))


def test_work_has_limits():
    huge = [cos(pi / 65537), cos(pi / 1000003), held(cos, pi / 2**500), sympy.root(3, 10**9 + 7)]
    for expression in (*huge, (1 + cbrt(2)) ** 10**9):
        with pytest.raises(LimitError, match=r"^could not write.*limit"):
            Real(expression)
