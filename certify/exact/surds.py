"""Functions of time made from polynomials and their square roots."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import prod

from unitdisk._kernel import Polynomial, Real, RealRoot


@dataclass(frozen=True, eq=False)
class Surd:
    """A sum of polynomials, each times a product of roots of the polynomials in `radicands`.

    `terms` maps a set of indices into `radicands` to its polynomial. Surds that are combined share
    one list. Every radicand is positive on [0, 1], so a surd is analytic there: it is either zero
    throughout, or at finitely many times.
    """

    terms: dict[frozenset[int], Polynomial]
    radicands: list[Polynomial]

    def _with(self, terms: dict[frozenset[int], Polynomial]) -> Surd:
        return Surd({key: p for key, p in terms.items() if p.parts}, self.radicands)

    def constant(self, p: Polynomial) -> Surd:
        return self._with({frozenset(): p})

    def __add__(self, other: Surd) -> Surd:
        total = dict(self.terms)
        for key, p in other.terms.items():
            total[key] = total[key] + p if key in total else p
        return self._with(total)

    def __neg__(self) -> Surd:
        return self._with({key: -p for key, p in self.terms.items()})

    def __sub__(self, other: Surd) -> Surd:
        return self + -other

    def __mul__(self, other: Surd) -> Surd:
        total: dict[frozenset[int], Polynomial] = {}
        for these, p in self.terms.items():
            for those, q in other.terms.items():
                product, key = p * q, these ^ those
                for k in these & those:
                    product = product * self.radicands[k]
                total[key] = total[key] + product if key in total else product
        return self._with(total)

    def sqrt(self) -> Surd:
        """The root of a surd that is a polynomial, positive on [0, 1]."""
        (radicand,) = self.terms.values()
        if radicand not in self.radicands:
            self.radicands.append(radicand)
        return self._with({frozenset([self.radicands.index(radicand)]): Polynomial([1])})

    def _split(self) -> tuple[Surd, Surd, Surd] | None:
        """(a, b, q) with self = a + b√q, or None if it is a polynomial."""
        last = max((k for key in self.terms for k in key), default=None)
        if last is None:
            return None
        a = {key: p for key, p in self.terms.items() if last not in key}
        b = {key - {last}: p for key, p in self.terms.items() if last in key}
        return self._with(a), self._with(b), self.constant(self.radicands[last])

    def sign_at(self, time: RealRoot) -> int:
        if (t := time.exact) is not None:
            roots = {k: self.radicands[k](t).sqrt() for k in set[int]().union(*self.terms)}
            terms = (prod((roots[k] for k in key), start=p(t)) for key, p in self.terms.items())
            return sum(terms, Real(0)).sign()
        if (parts := self._split()) is None:
            return sum(time.sign_of(p) for p in self.terms.values())
        a, b, q = parts
        sign_a, sign_b = a.sign_at(time), b.sign_at(time)
        if sign_a * sign_b >= 0:
            return sign_a or sign_b
        return sign_a * (a * a - b * b * q).sign_at(time)

    def vanishing(self) -> Polynomial | None:
        """A nonzero polynomial that is zero wherever this is; None if this is zero throughout.

        Each zero of x = a + b√q is one of the norm a² − b²q. If the norm is zero throughout, then
        so is x or its conjugate, and in the second case x = 2a. Any time at which a is not zero
        tells the two apart.
        """
        if (parts := self._split()) is None:
            return next((p for p in self.terms.values() if p), None)
        a, b, q = parts
        if not a.terms:
            return b.vanishing()
        if (norm := (a * a - b * b * q).vanishing()) is not None:
            return norm
        if (half := a.vanishing()) is None:
            return None
        time = next(t for k in range(1, half.degree + 2) if half(t := Real(Fraction(1, k))))
        return half if self.sign_at(RealRoot.of(time)) else None
