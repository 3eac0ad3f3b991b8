"""Evaluates a sympy expression exactly, from its leaves up.

sympy is only asked what the expression is made of. Its simplifications and its minimal polynomials
are not used, because they may decide by floats and have no bound on their time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

import flint
import sympy

from ...runtime.errors import InputError, LimitError
from ...runtime.limits import check_time
from .._parsing import MAX_STEPS
from .._terms import work_limit
from ..balls import Ball
from ..real import Real, sum_of
from . import conjugates
from .algebraic import Value, only, real_roots, root_of
from .complexes import IMAGINARY_UNIT, ONE, ZERO, Complex

Expression: TypeAlias = Any

# sympy numbers the roots that are not real by a search of its own, which is slow past this degree.
_MAX_COMPLEX_DEGREE = 8
_HALF = Fraction(1, 2)


class _NoRuleError(Exception):
    """No rule here evaluates this part. The whole expression may be constructible even so."""


def to_real(expression: Expression) -> Real:
    """The number as a `Real`. A refusal says whether there is none, or none was found."""
    try:
        with work_limit(MAX_STEPS):
            z = _evaluate(expression)
            is_real = z.is_real()
    except _NoRuleError as error:
        raise InputError(_why_not(expression, error.args[0])) from None
    except LimitError as error:
        raise LimitError(
            f"could not write {_text(expression)} with square roots: {error}"
        ) from None
    if not is_real:
        raise InputError(f"{_text(expression)} is not a real number")
    if not isinstance(z.re, Real):
        raise InputError(
            f"{_text(expression)} is not constructible: no square roots spell this algebraic "
            f"number of degree {z.re.minimal.degree()}"
        )
    return z.re


def _why_not(whole: Expression, part: Expression) -> str:
    if whole in (sympy.pi, sympy.E):
        return f"{whole} is not constructible: it is transcendental"
    if whole in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        return f"{whole} is not a finite number"
    refusal = f"could not write {_text(whole)} with square roots"
    if part.is_Symbol:
        return f"{refusal}: {part} is a variable"
    return refusal if part is whole else f"{refusal}, because of {_text(part)}"


def _text(expression: Expression) -> str:
    try:
        text = str(sympy.sstr(expression, order="none"))
    except (ValueError, RecursionError):  # Python refuses to print very long integers.
        return "a long expression"
    return text if len(text) <= 80 else f"{text[:77]}..."


def _evaluate(e: Expression) -> Complex:
    check_time()
    if e.is_Rational or e.is_Float:
        return Complex(Real(e))
    if e.func in _OF_VALUES:
        return _OF_VALUES[e.func](*map(_evaluate, e.args))
    if e.func in _OF_REALS:
        return Complex(_OF_REALS[e.func](*map(_real, e.args)))
    if e.func in _OF_DIRECTION:
        direction = _direction(e.args[0])
        return _OF_DIRECTION[e.func](Complex(direction.re), Complex(direction.im))
    if e.func in _OF_EXPONENTIAL:
        return _OF_EXPONENTIAL[e.func](_exponential(e.args[0]))
    if e.is_Pow:
        return _exponential(e.exp) if e.base is sympy.E else _evaluate(e.base) ** _rational(e.exp)
    if isinstance(e, sympy.AlgebraicNumber):
        generator, total = _evaluate(e.root), ZERO
        for coefficient in e.coeffs():
            total = total * generator + _evaluate(coefficient)
        return total
    if isinstance(e, sympy.CRootOf):
        return _indexed_root(e)
    if e in _CONSTANTS:
        return _CONSTANTS[e]()
    raise _NoRuleError(e)


def _real(e: Expression) -> Value:
    if not (z := _evaluate(e)).is_real():
        raise _NoRuleError(e)
    return z.re


def _rational(e: Expression) -> Fraction:
    if not (isinstance(x := _real(e), Real) and x.is_rational()):
        raise _NoRuleError(e)
    return x.to_fraction()


def _sum(*terms: Complex) -> Complex:
    return Complex(_total([z.re for z in terms]), _total([z.im for z in terms]))


def _total(terms: list[Value]) -> Value:
    """Adds the unconstructible terms first, while the degrees are low."""
    hard: Value = sum((x for x in terms if not isinstance(x, Real)), Real(0))
    return hard + sum_of(x for x in terms if isinstance(x, Real))


def _product(*factors: Complex) -> Complex:
    return math.prod(factors, start=ONE)


def _floor(x: Value) -> Real:
    return Real(math.floor(x))


def _least(*values: Value) -> Value:
    return reduce(lambda a, b: b if (b - a).sign() < 0 else a, values)


def _greatest(*values: Value) -> Value:
    return -_least(*(-x for x in values))


# Angles and logarithms. They are transcendental, so only their exponentials are ever formed.


def _multiples(e: Expression) -> Iterator[tuple[Fraction, Expression]]:
    """The terms of a sum, each as a rational factor and the rest."""
    for term in sympy.Add.make_args(e):
        factor, rest = term.as_coeff_Mul()
        if rest.is_Add:
            yield from ((_rational(factor) * q, inner) for q, inner in _multiples(rest))
        elif factor:
            yield _rational(factor), rest


def _direction(e: Expression) -> Complex:
    """exp(i·e) for a real angle: a rational combination of π and of inverse functions."""
    return _product(*(_direction_of_multiple(*term) for term in _multiples(e)))


def _direction_of_multiple(factor: Fraction, e: Expression) -> Complex:
    if e is sympy.pi:
        return Complex.turned(factor / 2)
    if e.func not in _ANGLES:
        raise _NoRuleError(e)
    x, y = _ANGLES[e.func](*(Complex(_real(argument)) for argument in e.args))
    if not (x.is_real() and y.is_real() and (x.re.sign() or y.re.sign())):
        raise _NoRuleError(e)
    # The angle is above -π and at most π, so the principal power multiplies it by the factor.
    direction = Complex(x.re, y.re).direction() ** abs(factor)
    return direction if factor > 0 else direction.conjugate()


def _exponential(e: Expression) -> Complex:
    """exp(e) for a rational combination of logarithms, and of angles times i."""
    result = ONE
    for factor, rest in _multiples(e):
        if (angle := rest.as_coefficient(sympy.I)) is not None:
            result *= _direction(angle * sympy.Rational(factor))
        elif rest.func is sympy.log and len(rest.args) == 1:
            result *= _evaluate(rest.args[0]) ** factor
        elif rest.func in _AREAS:
            result *= _AREAS[rest.func](Complex(_real(rest.args[0]))) ** factor
        else:
            raise _NoRuleError(rest)
    return result


def _other_leg(x: Complex) -> Complex:
    return (ONE - x * x) ** _HALF


# Roots of polynomials


def _indexed_root(e: Expression) -> Complex:
    """A `CRootOf`. Its polynomial is irreducible, and its real roots come first, in order."""
    conjugates.check_size(e.poly.degree())
    f = flint.fmpq_poly([flint.fmpq(int(c.p), int(c.q)) for c in reversed(e.poly.all_coeffs())])
    if e.index < len(reals := real_roots(f)):
        return Complex(root_of(f, reals[e.index]))
    if f.degree() > _MAX_COMPLEX_DEGREE:
        raise LimitError(
            f"a root that is not real is past the limit of degree {_MAX_COMPLEX_DEGREE}"
        )
    # A root z and its mirror image have the sum 2·re(z), and the squared difference −4·im(z)².
    x = conjugates.X
    of_re, of_im = conjugates.pair_sums(f)(2 * x), conjugates.squared_differences(f)(-4 * x * x)

    def box() -> tuple[Ball, Ball]:
        # sympy bisects, which is slow, so it is asked for far fewer bits than FLINT works with.
        bits = flint.ctx.prec // 16
        step, error = sympy.Rational(1, 2**bits), flint.arb(0, 1) / 2**bits
        re, im = e.eval_rational(step, step).as_real_imag()
        return tuple(flint.arb(flint.fmpq(int(q.p), int(q.q))) + error for q in (re, im))

    re = only(real_roots(of_re), lambda root: root().overlaps(box()[0]))
    im = only(real_roots(of_im), lambda root: root().overlaps(box()[1]))
    return Complex(root_of(of_re, re), root_of(of_im, im))


def _tribonacci() -> Complex:
    f = flint.fmpq_poly([-1, -1, -1, 1])
    return Complex(root_of(f, *real_roots(f)))


_CONSTANTS: dict[Expression, Callable[[], Complex]] = {
    sympy.I: lambda: IMAGINARY_UNIT,
    sympy.GoldenRatio: lambda: Complex(Real("(1+sqrt(5))/2")),
    sympy.TribonacciConstant: _tribonacci,
}
_OF_VALUES: dict[Any, Callable[..., Complex]] = {
    sympy.Add: _sum,
    sympy.Mul: _product,
    sympy.UnevaluatedExpr: lambda z: z,
    sympy.re: lambda z: Complex(z.re),
    sympy.im: lambda z: Complex(z.im),
    sympy.conjugate: Complex.conjugate,
    sympy.Abs: lambda z: Complex(z.modulus()),
    sympy.sign: Complex.direction,
    sympy.floor: lambda z: Complex(_floor(z.re), _floor(z.im)),
    sympy.ceiling: lambda z: Complex(-_floor(-z.re), -_floor(-z.im)),
}
_OF_REALS: dict[Any, Callable[..., Value]] = {
    sympy.Min: _least,
    sympy.Max: _greatest,
    sympy.frac: lambda x: x - _floor(x),
    sympy.Mod: lambda x, y: x - y * _floor(x * y**-1),
}
# Each function of an angle, from its cosine and sine.
_OF_DIRECTION: dict[Any, Callable[[Complex, Complex], Complex]] = {
    sympy.cos: lambda cos, sin: cos,
    sympy.sin: lambda cos, sin: sin,
    sympy.tan: lambda cos, sin: sin / cos,
    sympy.cot: lambda cos, sin: cos / sin,
    sympy.sec: lambda cos, sin: ONE / cos,
    sympy.csc: lambda cos, sin: ONE / sin,
}
# Each function of x, from exp(x).
_OF_EXPONENTIAL: dict[Any, Callable[[Complex], Complex]] = {
    sympy.exp: lambda w: w,
    sympy.cosh: lambda w: (w * w + ONE) / (w + w),
    sympy.sinh: lambda w: (w * w - ONE) / (w + w),
    sympy.tanh: lambda w: (w * w - ONE) / (w * w + ONE),
    sympy.coth: lambda w: (w * w + ONE) / (w * w - ONE),
    sympy.sech: lambda w: (w + w) / (w * w + ONE),
    sympy.csch: lambda w: (w + w) / (w * w - ONE),
}
# For each inverse function, a vector at that angle.
_ANGLES: dict[Any, Callable[..., tuple[Complex, Complex]]] = {
    sympy.acos: lambda x: (x, _other_leg(x)),
    sympy.asin: lambda x: (_other_leg(x), x),
    sympy.atan: lambda x: (ONE, x),
    sympy.acot: lambda x: (ONE, ONE / x) if x.re.sign() else (ZERO, ONE),
    sympy.asec: lambda x: (ONE / x, _other_leg(ONE / x)),
    sympy.acsc: lambda x: (_other_leg(ONE / x), ONE / x),
    sympy.atan2: lambda y, x: (x, y),
}
# For each inverse hyperbolic function, its exponential.
_AREAS: dict[Any, Callable[[Complex], Complex]] = {
    sympy.asinh: lambda x: x + (x * x + ONE) ** _HALF,
    sympy.acosh: lambda x: x + (x + ONE) ** _HALF * (x - ONE) ** _HALF,
    sympy.atanh: lambda x: (ONE + x) ** _HALF / (ONE - x) ** _HALF,
}
