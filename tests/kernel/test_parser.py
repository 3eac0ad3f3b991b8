"""The grammar against Python's own, and the limits."""

import re
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import primerange

from kernel import InputError, LimitError, parse

PRIMES = list(primerange(17_390))
_literals = st.sampled_from(["0", "2", "3", "7", "0.09", ".5", "3.", "1e-02", "2.5E+1"])
_texts = st.recursive(
    _literals,
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner),
        st.builds("{}{}".format, st.sampled_from("+-"), inner),
        st.builds("({})".format, inner),
        st.builds("({})**{}".format, inner, st.sampled_from(["0", "2", "-1", "-2**2", "+3"])),
        st.builds("{}**{}".format, _literals, st.sampled_from(["2", "-3", "2**3", "--2"])),
    ),
    max_leaves=12,
)


def roots(count):
    return "(" + "+".join(f"sqrt({p})" for p in PRIMES[:count]) + ")"


@given(_texts)
def test_precedence_is_pythons(text):
    python = re.sub(r"[0-9.]+(?:[eE][-+][0-9]+)?", r"F('\g<0>')", text)
    try:
        expected = eval(python, {"F": Fraction})
    except ZeroDivisionError:
        with pytest.raises(ZeroDivisionError):
            parse(text)
    else:
        assert parse(text).to_fraction() == expected
        assert parse(text.replace("**", "^").replace("-", "−")).to_fraction() == expected


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-√4^2", -4),
        ("√√16*3", 6),
        ("2**sqrt(9)", 8),
        ("010+0e999999999", 10),
        ("-0.05", Fraction(-1, 20)),
        ("(-1)**(10**100+1)", -1),
        ("(sqrt(1+sqrt(2))*sqrt(sqrt(2)-1))**(10**30)", 1),
        ("sqrt(2)+1-sqrt(2)", 1),
        ("10**-200", Fraction(1, 10**200)),
        ("10**100000/10**99999", 10),
        ("(" * 200 + "1" + ")" * 200, 1),
        ("1" + "+1" * 49_999, 50_000),
        (f"1/{roots(6)}*{roots(6)}", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_values(text, value):
    assert parse(text) == value


def test_a_sum_of_two_thousand_roots():
    with mpmath.workdps(50):
        assert float(parse(roots(2000))) == float(mpmath.fsum(map(mpmath.sqrt, PRIMES[:2000])))


@pytest.mark.parametrize(
    "text",
    [
        *["", " ", "1+", "(1", "1)", "()", "1 2", "2(3)", "1//2", "1e", "0x10", "1_0", "٣", "nan"],
        *["sqrt 2", "sqrt", "negate 1", "__import__('os')", "sqrt(-1)", "4**0.5", "2**sqrt(2)"],
    ],
)
def test_bad_input(text):
    with pytest.raises(InputError):
        parse(text)


@pytest.mark.parametrize("text", ["1/0", "0**-1", "1/(sqrt(1013*1009**2)-1009*sqrt(1013))"])
def test_division_by_zero(text):
    with pytest.raises(ZeroDivisionError):
        parse(text)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("9**9**9**9", "10^7 bits"),
        ("1e999999999", "10^7 bits"),
        ("1e-999999999", "10^7 bits"),
        ("3**7000000", "10^7 bits"),
        ("2**9999999*4", "10^7 bits"),
        ("(1+sqrt(2))**(10**9)", "10^7 bits"),
        ("1" * 100_001, "100,000 characters"),
        ("(" * 50_000, "200 levels"),
        ("(" * 201 + "1" + ")" * 201, "200 levels"),
        ("√" * 300 + "2", "200 levels"),
        ("*".join(f"(1+sqrt({p}))" for p in PRIMES[:46]), "65,536 terms"),
        (f"1/{roots(30)}", "limit"),
        (f"{roots(40)}**8", "limit"),
        ("√(" + "+".join(f"√{p}/(10**3000+{p})" for p in PRIMES[:1500]) + ")", "work limit"),
        ("+".join(["10**1000000"] * 2000), "work limit"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_are_named(text, limit):
    with pytest.raises(LimitError, match=re.escape(limit)):
        parse(text)


_pieces = st.sampled_from([*"0129.e+-*/^()√−, _\n\0", "**", "sqrt(", "sqrt(2)", "1e99", "nan"])


@settings(max_examples=10 * settings().max_examples)
@given(st.lists(_pieces, max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_is_refused_or_prints_back_to_itself(text):
    try:
        value = parse(text)
    except (ValueError, ZeroDivisionError):
        return
    if len(printed := str(value)) < 10_000:
        assert parse(printed) == value


@pytest.mark.parametrize("mantissa", ["1.5", "-0.025", "00.0800", "0.0", "-9.999999999999999999"])
def test_exponents_as_printf_writes_them(mantissa):
    for text in (f"{mantissa}e{power:+03}" for power in range(-99, 100)):
        assert parse(text) == Fraction(text)
