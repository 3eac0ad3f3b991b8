"""The sign of an expression by sympy and by FLINT's `qqbar`."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpq
from flint.types._gr import gr_real_qqbar_ctx

_QQBAR = gr_real_qqbar_ctx.new()
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


def qqbar_sign(text: str) -> int:
    def sign(x: Any) -> int:
        return int(_QQBAR.cmp(x, _QQBAR(0)))

    return _sign(text, lambda q: _QQBAR(fmpq(*q.as_integer_ratio())), _QQBAR.sqrt, sign)


def sympy_sign(text: str) -> int:
    """Strict evaluation; for zero, expansion or the minimal polynomial. `is_positive` errs."""

    def sign(x: Any) -> int:
        digits = 100
        while True:
            try:
                return int(sympy.sign(x.evalf(5, maxn=digits, strict=True)))
            except sympy.PrecisionExhausted:
                if digits == 100 and sympy.expand(x) == 0:
                    return 0
                if digits == 10_000 and sympy.minimal_polynomial(x).is_Symbol:
                    return 0
                digits *= 10

    sympy.core.cache.clear_cache()
    return _sign(text, sympy.Rational, sympy.sqrt, sign)


def _sign(
    text: str, number: Callable[[Fraction], Any], root: Callable[..., Any], sign: Callable[..., int]
) -> int:
    def inverse(x: Any) -> Any:
        if sign(x) == 0:
            raise ZeroDivisionError
        return number(Fraction(1)) / x

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant():
                return number(Fraction(text[node.col_offset : node.end_col_offset]))
            case ast.UnaryOp(op, operand):
                return -value(operand) if isinstance(op, ast.USub) else value(operand)
            case ast.Call(_, [argument]):
                if sign(x := value(argument)) < 0:
                    raise ValueError("negative root")
                return root(x)
            case ast.BinOp(left, ast.Pow(), right):
                n = ast.literal_eval(right)
                return value(left) ** n if n >= 0 else inverse(value(left)) ** -n
            case ast.BinOp(left, ast.Div(), right):
                return value(left) * inverse(value(right))
            case ast.BinOp(left, op, right):
                return _OPERATORS[type(op)](value(left), value(right))
        raise SyntaxError(ast.dump(node))

    return sign(value(ast.parse(text, mode="eval").body))
