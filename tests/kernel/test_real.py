"""`Real` against mpmath, FLINT and identities."""

import copy
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from kernel import InputError, LimitError, Real, parse, sqrt
from unitdisk._kernel.numbers import _sign
from unitdisk._kernel.runtime.limits import Limit, TimeUpError

from .oracles import ball, exact_sign, hidden_zeros, mpf, real, trees

ZERO = "sqrt(2)+sqrt(3)-sqrt(5+2*sqrt(2)*sqrt(3))+sqrt(1+sqrt(2))*sqrt(sqrt(2)-1)-1"


def nested(depth, core="2"):
    return "sqrt(1+" * depth + core + ")" * depth


@given(trees, trees)
def test_order_agrees_with_qqbar(a, b):
    x, y, sign = real(a), real(b), exact_sign(("-", a, b))
    assert x.sign() == exact_sign(a)
    assert x.compare(y) == sign
    assert (x < y, x <= y, x == y) == (sign < 0, sign <= 0, sign == 0)
    assert (x > y, x >= y, x != y) == (sign > 0, sign >= 0, sign != 0)


@given(hidden_zeros(), st.sampled_from([1, 15, 17, 57, 59, 300, 2000]))
def test_hidden_zeros_and_their_neighbours(tree, k):
    zero, step = real(tree), Fraction(1, 10**k)
    assert [(zero + n * step).sign() for n in (-1, 0, 1)] == [-1, 0, 1]
    assert (zero + step).to_fraction() == step
    assert (math.floor(zero + 3), math.ceil(zero + 3), math.floor(zero - step)) == (3, 3, -1)
    assert (float(zero), zero.decimal(), zero.sqrt()) == (0.0, "0", 0)
    with pytest.raises(ZeroDivisionError):
        1 / zero
    with pytest.raises(ValueError, match="negative"):
        (zero - step).sqrt()


@given(hidden_zeros(), st.sampled_from([-1, 1]))
def test_splitting_decides_when_enclosures_do_not(tree, sign):
    x = real(tree) + Fraction(sign, 1000)
    shown = _sign._enclosed_sign
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_sign, "approximate", lambda terms: (0.0, math.inf))
        patch.setattr(
            _sign,
            "_enclosed_sign",
            lambda terms, bits: all(type(key) is int for key in terms) and shown(terms, bits),
        )
        assert x.sign() == sign


@given(trees, trees, trees)
def test_field_laws(a, b, c):
    x, y, z = map(real, (a, b, c))
    assert (x + y) + z == x + (y + z)
    assert (x * y) * z == x * (y * z)
    assert x * (y - z) == y * x + -(z * x)
    assert x**3 == x * x * x
    assert (x * x).sqrt() == abs(x)
    if exact_sign(a):
        assert y / x * x == y
        assert x**-2 * x * x == 1


def test_inverse_when_the_conjugate_is_a_hidden_zero():
    a = 1 + sqrt(2) + sqrt(3)
    assert 1 / (a + (a * a).sqrt()) == (2 + sqrt(2) - sqrt(6)) / 8
    assert 1 / (sqrt(1013 * 1009**2) + 1009 * sqrt(1013)) == sqrt(1013) / (2 * 1009 * 1013)
    assert 1 / (sqrt(1009**2 * 1013) * sqrt(1013) + 1009 * 1013) == Fraction(1, 2 * 1009 * 1013)


@given(trees, st.sampled_from([-400, -320, -190, -101, -20, 0, 20, 101, 305, 400]), st.booleans())
def test_bounds_hold_at_any_magnitude(tree, exponent, under_root):
    scale = Fraction(10) ** exponent
    if under_root:
        scale = ("sqrt", ("*", scale * scale + scale**3, ("+", 1, ("sqrt", 2))))
    tree = ("*", tree, scale)
    x = real(tree)
    box, (value, error) = x.enclosure(300), x.approximate()
    assert 0 <= box.width <= Fraction(1, 2**300)
    with flint.ctx.workprec(6000):
        truth = ball(tree)
        assert truth.rad() < flint.arb(2) ** -2000
        assert not (truth < ball(box.low) or truth > ball(box.high))
        assert error == math.inf or abs(truth - value) <= error


@given(trees.filter(exact_sign), st.integers(1, 30))
def test_rounded_forms_agree_with_mpmath(tree, digits):
    x = real(tree)
    with mpmath.workdps(300):
        truth = mpf(tree)
        assert float(x) == float(mpmath.nstr(truth, 100))
        assert abs(x.to_mpmath(100) / truth - 1) < mpmath.mpf(10) ** -99
        assert Decimal(x.decimal(digits)) == Context(digits).plus(Decimal(mpmath.nstr(truth, 100)))
        assert abs(x.to_sympy().evalf(60) / truth - 1) < 1e-50


def test_rounding_at_and_beside_ties():
    zero, tiny = parse(ZERO), Real(10) ** -80
    assert [(zero + 1.25 + n * tiny).decimal(2) for n in (-1, 0, 1)] == ["1.2", "1.2", "1.3"]
    assert [(zero - 1.35 + n * tiny).decimal(2) for n in (-1, 0, 1)] == ["-1.4", "-1.4", "-1.3"]
    middle = zero + 1 + Fraction(1, 2**53)
    assert [float(middle + n * tiny) for n in (-1, 0, 1)] == [1.0, 1.0, 1 + 2.0**-52]
    assert [repr(float(sqrt(2) * n / 10**400)) for n in (-1, 1)] == ["-0.0", "0.0"]
    with pytest.raises(OverflowError):
        float(sqrt(2) * 10**400)


@given(trees)
def test_text_pickle_and_copies_keep_the_value(tree):
    x = real(tree)
    assert parse(str(x)) == x
    assert pickle.loads(pickle.dumps(x)).spelling() == x.spelling()
    assert copy.copy(x) == copy.deepcopy(x) == x


def test_deep_roots_compare_print_and_pickle():
    x = parse(nested(200))
    assert x == parse(nested(200)) == parse(str(x)) == pickle.loads(pickle.dumps(x))
    assert copy.deepcopy(x) == x
    # hash(-1) == hash(-2), so these two collide at every level.
    assert parse(nested(190, "5-sqrt(3)")) > parse(nested(190, "5-2*sqrt(3)"))


def test_pickle_in_another_process():
    code = (
        "import pickle as p, sys; x = p.load(sys.stdin.buffer); print(x.sign(), (x + 2) ** 2 == 4)"
    )
    sent = pickle.dumps(parse(ZERO))
    done = subprocess.run([sys.executable, "-c", code], input=sent, capture_output=True, check=True)
    assert done.stdout.split() == [b"0", b"True"]


def test_threads_share_a_value():
    zero = parse(ZERO)
    cases = [(k, sign) for k in range(20, 900, 40) for sign in (-1, 0, 1)]
    with ThreadPoolExecutor(6) as pool:
        signs = pool.map(lambda case: (zero + Fraction(case[1], 10 ** case[0])).sign(), cases)
    assert list(signs) == [sign for _, sign in cases]


def test_a_sign_past_the_work_limit_is_refused(monkeypatch):
    zero = parse(ZERO)
    with monkeypatch.context() as patch, pytest.raises(LimitError, match="work limit"):
        patch.setattr(_sign, "MAX_STEPS", 10)
        zero.sign()
    assert zero.sign() == 0


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_means_its_shortest_decimal(value):
    meant = Fraction(repr(value))
    for form in (value, np.float64(value), repr(value), Decimal(repr(value)), meant):
        assert Real(form).to_fraction() == meant
    x = Real(value)
    assert (float(x), int(x), math.floor(x)) == (value, int(meant), math.floor(meant))


def test_foreign_numbers():
    for kind in (np.float16, np.float32, np.longdouble, mpmath.mpf, sympy.Float, gmpy2.mpfr):
        assert (Real(kind("-0.375")), Real(kind(0))) == (Fraction(-3, 8), 0)
    for kind in (np.int8, np.uint64, sympy.Integer, gmpy2.mpz):
        assert Real(kind(100)) * 10**30 == 10**32
    assert np.float64(0.1) + sqrt(2) == Fraction(1, 10) + sqrt(2)
    assert Real(1 / sympy.sqrt(1 + sympy.sqrt(2)) + sympy.root(5, 4)) == parse(
        "sqrt(sqrt(2)-1)+sqrt(sqrt(5))"
    )
    assert type(Real("2/3").to_fraction().numerator) is int
    assert [int(sqrt(2) * n) for n in (-1, 1)] == [-1, 1]
    assert math.floor(sqrt(2) * 10**50) == math.isqrt(2 * 10**100)
    assert not sqrt(2).is_rational()


@pytest.mark.parametrize("kind", [float, Decimal, np.float32])
def test_infinities_and_nan_compare(kind):
    x = sqrt(2)
    assert x < kind("inf") and x > kind("-inf") and x != kind("inf") and x != kind("nan")
    assert not (x <= kind("nan") or x >= kind("nan"))


def test_what_is_not_an_exact_number_is_refused():
    floats = (float, Decimal, np.float32, mpmath.mpf, gmpy2.mpfr)
    special = [kind(text) for kind in floats for text in ("inf", "nan")]
    for value in (*special, mpmath.pi, sympy.pi, sympy.oo, sympy.I, sympy.root(2, 3)):
        with pytest.raises(InputError):
            Real(value)
    for value in (None, True, 1j, [1]):
        with pytest.raises(TypeError):
            Real(value)
    with pytest.raises(TypeError):
        hash(Real(1))


def test_repeated_addition_stays_one_term():
    assert str(sum([sqrt(3) / 4] * 30_000)) == "7500*sqrt(3)"


def test_a_product_of_deeply_nested_roots_answers_to_the_time_limit():
    x = Real(2)
    for k in range(5):
        x = (x + k + 1).sqrt()
    cube = (1 + x) ** 3
    with pytest.raises(TimeUpError), Limit(0):
        cube * cube
