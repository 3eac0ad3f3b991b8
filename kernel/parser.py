"""Reads exact numbers from text, with Python's precedence and without `eval`."""

from __future__ import annotations

import re

from gmpy2 import mpq, mpz

from . import _terms
from .errors import InputError, LimitError
from .real import MAX_BITS, Real, terms_of

__all__ = ["parse"]

MAX_CHARACTERS = 100_000
MAX_LEVELS = 200
# One step is about the cost of one product of short terms. This many take a second or two.
MAX_STEPS = 2_500_000

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|\*\*|[A-Za-z_]+|\S")
_PLAIN = re.compile(r"-?[0-9]{1,300}(?:\.[0-9]{1,300}|/[1-9][0-9]{0,300})?")
_ALIASES = {"^": "**", "−": "-"}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "negate": 3, "plus": 3, "**": 4, "√": 5}


def parse(text: str) -> Real:
    """The number that an expression denotes.

    Expressions hold integers, decimals, `+ - * /`, brackets, `sqrt(...)` and `**` with an integer
    exponent; `^`, `√` and `−` are accepted too. Division by zero raises `ZeroDivisionError`. A
    negative root, bad syntax or a limit raises `ValueError`.

    >>> parse("sqrt(13 - 6*sqrt(3))").decimal(5)
    '1.6148'
    >>> parse("√8 − 2^1 * √2").sign()
    0
    """
    if _PLAIN.fullmatch(text):
        return Real(mpq(text))
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"an expression is past the limit of {MAX_CHARACTERS:,} characters")
    evaluator = _Evaluator()
    for token in _postfix(text):
        evaluator.apply(token)
    return evaluator.stack.pop()


def _postfix(text: str) -> list[str]:
    """The tokens in postfix order. All syntax is checked before any arithmetic is done."""
    output: list[str] = []
    waiting: list[str] = []
    levels, want_value = 0, True
    tokens = [(_ALIASES.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
    for i, (token, place) in enumerate(tokens):
        if want_value and re.fullmatch(_NUMBER, token):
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
            raise InputError(f"expected {expected} at character {place + 1}, found {token[:20]!r}")
        if levels > MAX_LEVELS or len(waiting) > 6 * MAX_LEVELS:
            raise LimitError(f"an expression is past the limit of {MAX_LEVELS} levels")
    if want_value:
        raise InputError("the expression ends where a number is expected")
    if levels:
        raise InputError("a bracket is never closed")
    return output + waiting[::-1]


class _Evaluator:
    """A stack machine that refuses an operation before it grows too costly."""

    def __init__(self) -> None:
        self.stack: list[Real] = []
        self.steps = 0.0

    def apply(self, token: str) -> None:
        if token not in _BINDING:
            result = self._literal(token)
        elif token in ("negate", "plus"):
            result = self._product(self.stack.pop(), Real(-1 if token == "negate" else 1))
        elif token == "√":
            self._charge(20 * len(terms_of(self.stack[-1])), self.stack[-1])
            result = self.stack.pop().sqrt()
            if any(root.depth > MAX_LEVELS for root in _terms.roots_of(terms_of(result))):
                raise LimitError(f"an expression is past the limit of {MAX_LEVELS} levels")
        else:
            b, a = self.stack.pop(), self.stack.pop()
            if token == "**":
                result = self._power(a, b)
            elif token in "*/":
                result = self._product(a, b if token == "*" else self._inverse(b))
            else:
                self._charge(len(terms_of(a)) / 4 + len(terms_of(b)), a, b)
                result = a + b if token == "+" else a - b
        if _terms.bits(terms_of(result)) > MAX_BITS:
            raise LimitError("a number is past the limit of 10^7 bits in one integer")
        self.stack.append(result)

    def _literal(self, token: str) -> Real:
        mantissa, _, exponent = token.lower().partition("e")
        whole, _, fraction = mantissa.partition(".")
        digits = Real(mpq(mpz(whole + fraction)))
        if not digits or not (exponent or fraction):
            return digits
        shift = Real(mpq(mpz(exponent.lstrip("+") or "0") - len(fraction)))
        return self._product(digits, self._power(Real(10), shift))

    def _product(self, a: Real, b: Real) -> Real:
        self._charge(len(terms_of(a)) * len(terms_of(b)), a, b)
        return a * b

    def _inverse(self, x: Real) -> Real:
        result = 1 / x
        self._charge(len(terms_of(result)) ** 2, result)
        return result

    def _power(self, base: Real, power: Real) -> Real:
        if not power.is_rational() or power.to_fraction().denominator != 1:
            raise InputError("an exponent must be an integer; write roots with sqrt")
        exponent = int(power)
        if exponent < 0:
            base, exponent = self._inverse(base), -exponent
        if terms_of(base).keys() <= {1}:
            result = base**exponent
            self.steps += _terms.bits(terms_of(result)) / 100
            return result
        if exponent > 4 * MAX_BITS:
            raise LimitError("a power is past the limit of 10^7 bits in one integer")
        result = Real(1)
        for digit in f"{exponent:b}":
            result = self._product(result, result)
            if digit == "1":
                result = self._product(result, base)
        return result

    def _charge(self, products: float, *operands: Real) -> None:
        sums = [terms_of(x) for x in operands]
        bits = max(map(_terms.bits, sums))
        # Reducing a long fraction, or finding the squares under a root, is what costs.
        slow = len(sums) == 1 or any(c.denominator > 2**64 for s in sums for c in s.values())
        each = 1 + (bits / 200) ** 1.25 if slow else 1 + bits / 200
        self.steps += products * each + sum(map(len, sums))
        if self.steps > MAX_STEPS:
            raise LimitError(
                f"an expression is past the work limit of {MAX_STEPS:,} steps: its integers are "
                f"too long (limit 10^7 bits) or its terms too many (limit {_terms.MAX_TERMS:,})"
            )
