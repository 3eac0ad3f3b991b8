"""Expression trees, and evaluators for them that share no code with the kernel."""

import operator
from fractions import Fraction

import flint
import mpmath
from flint.types import _gr
from hypothesis import strategies as st

from kernel import Real

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
QQBAR = _gr.gr_real_qqbar_ctx.new()


def fold(tree, number, root):
    if isinstance(tree, Fraction | int):
        return number(Fraction(tree))
    values = [fold(child, number, root) for child in tree[1:]]
    return root(*values) if tree[0] == "sqrt" else OPERATORS[tree[0]](*values)


def real(tree):
    return fold(tree, Real, Real.sqrt)


def mpf(tree):
    """The value at mpmath's working precision."""
    return fold(tree, lambda q: mpmath.mpf(q.numerator) / q.denominator, mpmath.sqrt)


def ball(tree):
    return fold(tree, lambda q: flint.arb(flint.fmpq(q.numerator, q.denominator)), flint.arb.sqrt)


def exact_sign(tree):
    value = fold(tree, lambda q: QQBAR(q.numerator) / QQBAR(q.denominator), lambda x: x.sqrt())
    return 0 if value.is_zero() else 1 if value.sgn().is_one() else -1


def _positive(tree):
    sign = exact_sign(tree)
    return tree if sign > 0 else ("-", 0, tree) if sign else 2


def _root_count(tree):
    return (tree[0] == "sqrt") + sum(map(_root_count, tree[1:])) if isinstance(tree, tuple) else 0


def _grow(children):
    return st.one_of(
        st.tuples(st.sampled_from("+-*"), children, children),
        st.tuples(st.just("/"), children, children.map(_positive)),
        st.tuples(st.just("sqrt"), children.map(_positive)),
        st.tuples(st.just("+"), rationals, st.tuples(st.just("sqrt"), children.map(_positive))),
    )


def _few_roots(strategy):
    """The cost of qqbar doubles with each root."""
    return strategy.filter(lambda tree: _root_count(tree) <= 4)


rationals = st.fractions(-9, 9, max_denominator=4)
# 1009 is too large a prime for its square to be taken out of a root.
_roots = st.tuples(st.just("sqrt"), st.sampled_from([2, 3, 6, 8, 1013, 1013 * 1009**2]))
trees = st.recursive(_roots | rationals, lambda inner: _few_roots(_grow(inner)), max_leaves=5)
positive_trees = trees.map(_positive)


@st.composite
def hidden_zeros(draw):
    """Trees that are zero by an identity for positive a and b."""
    a, b = draw(positive_trees), draw(positive_trees)
    root_a, root_b, root_ab = ("sqrt", a), ("sqrt", b), ("sqrt", ("*", a, b))
    identities = [
        (("*", root_a, root_b), root_ab),
        (("+", root_a, root_b), ("sqrt", ("+", ("+", a, b), ("*", 2, root_ab)))),
        (("sqrt", ("*", a, a)), a),
        (("/", a, root_a), root_a),
    ]
    return ("-", *draw(st.sampled_from(identities)))
