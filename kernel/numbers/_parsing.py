"""From an expression to a sum of roots, with Python's precedence and without `eval`."""

from __future__ import annotations

import re

from gmpy2 import lcm, mpq, mpz

from ..runtime.errors import InputError, LimitError
from . import _sign, _terms
from ._terms import MAX_BITS, ONE, Terms, charge, charged_product

MAX_CHARACTERS = 100_000
MAX_LEVELS = 200
# The work limit for one expression (see `_terms.work_limit`): a few seconds at most.
MAX_STEPS = 2_500_000

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_LITERAL = re.compile(_NUMBER)
_TOKEN = re.compile(rf"{_NUMBER}|\*\*|[A-Za-z_]+|\S")
_PLAIN = re.compile(r"-?[0-9]{1,300}(?:\.[0-9]{1,300}(?:e[-+][0-9]{2})?|/[1-9][0-9]{0,300})?")
_ALIASES = {"^": "**", "−": "-"}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "negate": 3, "plus": 3, "**": 4, "√": 5}


def parse_terms(text: str) -> Terms:
    """See `kernel.parse`."""
    if _PLAIN.fullmatch(text):
        return _terms.rational(mpq(text))
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"an expression is past the limit of {MAX_CHARACTERS:,} characters")
    stack: list[Terms] = []
    with _terms.work_limit(MAX_STEPS):
        for token in _postfix(text):
            stack.append(_apply(token, stack))
    return stack.pop()


def _postfix(text: str) -> list[str]:
    """The tokens in postfix order. All syntax is checked before any arithmetic is done."""
    output: list[str] = []
    waiting: list[str] = []
    levels, want_value = 0, True
    tokens = [(_ALIASES.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
    for i, (token, place) in enumerate(tokens):
        if want_value and _LITERAL.fullmatch(token):
            output.append(token.replace("−", "-"))
            want_value = False
        elif want_value and token in ("(", "-", "+", "√", "sqrt"):
            if token == "sqrt" and [following for following, _ in tokens[i + 1 : i + 2]] != ["("]:
                raise InputError(f"sqrt at character {place + 1} needs brackets")
            waiting.append({"-": "negate", "+": "plus", "sqrt": "√"}.get(token, token))
            levels += token == "("
        elif not want_value and token == ")" and levels:
            while (operator := waiting.pop()) != "(":
                output.append(operator)
            levels -= 1
        elif not want_value and token in ("+", "-", "*", "/", "**"):
            least = _BINDING[token] + (token == "**")
            while waiting and _BINDING.get(waiting[-1], 0) >= least:
                output.append(waiting.pop())
            waiting.append(token)
            want_value = True
        else:
            expected = "a number" if want_value else "an operator"
            hint = "; the decimal mark is a point, and thousands have none" if token == "," else ""
            raise InputError(
                f"expected {expected} at character {place + 1}, found {token[:20]!r}{hint}"
            )
        if levels > MAX_LEVELS or len(waiting) > 6 * MAX_LEVELS:
            raise LimitError(f"an expression is past the limit of {MAX_LEVELS} levels")
    if not tokens:
        raise InputError("expected a number, found nothing")
    if want_value:
        raise InputError("the expression ends where a number is expected")
    if levels:
        raise InputError("a bracket is never closed")
    return output + waiting[::-1]


def _apply(token: str, stack: list[Terms]) -> Terms:
    """Pops the token's operands and returns its result, as a sum that is safe to modify."""
    if token not in _BINDING:
        return _checked(_literal(token))
    b = stack.pop()
    if token == "plus":
        return b
    if token == "negate":
        return charged_product(b, {1: -ONE})
    if token == "√":
        return _checked(_root(b))
    a = stack.pop()
    if token in ("+", "-"):
        # Only the terms that change are touched, so a long sum takes linear time.
        shared = {key: a.pop(key) for key in b if key in a}
        charge(2 * len(b) * _terms.weight(shared, b))
        a.update(_checked((_terms.add if token == "+" else _terms.subtract)(shared, b)))
        if len(a) > _terms.MAX_TERMS:
            raise LimitError(f"a sum is past the limit of {_terms.MAX_TERMS:,} terms")
        return a
    if token == "**":
        return _checked(_power(a, b))
    return _checked(charged_product(a, b if token == "*" else _inverse(b)))


def _checked(terms: Terms) -> Terms:
    if _terms.bits(terms) > MAX_BITS:
        raise LimitError("a number is past the limit of 10^7 bits in one integer")
    return terms


def _literal(token: str) -> Terms:
    mantissa, _, exponent = token.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = _terms.rational(mpq(mpz(whole + fraction, 10)))
    if not digits or not (exponent or fraction):
        return digits
    shift = _terms.rational(mpq(mpz(exponent.lstrip("+") or "0", 10) - len(fraction)))
    return charged_product(digits, _power({1: mpq(10)}, shift))


def _root(x: Terms) -> Terms:
    # The cost lies in clearing denominators and finding square factors under the root.
    common = mpz(1)
    for c in x.values():
        common = lcm(common, c.denominator)
        charge(10 + (common.bit_length() / 200) ** 1.25)
    charge(2 * len(x) * (_terms.bits(x) / 200) ** 1.25)
    result = _sign.square_root(x)
    if any(root.depth > MAX_LEVELS for root in _terms.roots_of(result)):
        raise LimitError(f"an expression is past the limit of {MAX_LEVELS} levels")
    return result


def _inverse(x: Terms) -> Terms:
    if _sign.sign(x) == 0:
        raise ZeroDivisionError("division by a number that is exactly zero")
    return _sign.inverse(x)


def _power(base: Terms, power: Terms) -> Terms:
    exponent = _sign.floor(power)
    if _sign.compare(power, mpq(exponent)):
        raise InputError("an exponent must be an integer; write roots with sqrt")
    if exponent < 0:
        base, exponent = _inverse(base), -exponent
    if exponent > 64 and not base.keys() <= {1}:
        # A base that equals 0, 1 or -1 has short powers, even if its terms have long ones.
        units = map(mpq, (0, 1, -1))
        base = next((_terms.rational(q) for q in units if not _sign.compare(base, q)), base)
    if base.keys() <= {1}:
        result = _terms.rational(_terms.rational_power(base.get(1, 0 * ONE), exponent))
        charge(_terms.bits(result) / 100)
        return result
    _terms.check_power(exponent // 4)
    result = {1: ONE}
    for digit in f"{exponent:b}":
        result = _checked(charged_product(result, result))
        if digit == "1":
            result = charged_product(result, base)
    return result
