"""Sums of rational multiples of products of square roots: the data inside a `Real`.

A sum is a dict from monomials to nonzero coefficients. The monomial `n` stands for √n, so `1`
holds the rational part, and `(n, roots)` stands for √n times a set of nested roots. Every monomial
is positive. Sums are never changed once built. The form is not canonical: a sum with terms can
still be zero, which `_sign` finds out.

Only `+` and `*` are asked of coefficients, so polynomials use these routines as well.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

from gmpy2 import gcd, is_square, isqrt, lcm, mpq, mpz, primorial, remove

from ..runtime.errors import LimitError
from ..runtime.limits import check_time

MAX_BITS = 10_000_000
MAX_TERMS = 65_536
MAX_PRODUCT_WORK = 2_000_000

Monomial: TypeAlias = "int | tuple[int, frozenset[Root]]"
Terms: TypeAlias = "dict[Monomial, Any]"

ONE = mpq(1)
_MPQ = type(ONE)
_SMALL_PRIMES = primorial(1000)
_NO_ROOTS: frozenset[Root] = frozenset()
# The steps taken and allowed in this thread's open `work_limit`, if there is one.
_work: ContextVar[list[float] | None] = ContextVar("work", default=None)


class Root:
    """The square root of a positive sum with integer coefficients. `==` compares written forms."""

    __slots__ = ("_hash", "_key", "approximation", "depth", "enclosure", "integers", "radicand")

    def __init__(self, radicand: Terms) -> None:
        self.radicand = radicand
        # Plain integers multiply FLINT's polynomials as well as rationals.
        self.integers: Terms = {key: int(c) for key, c in radicand.items()}
        self.depth: int = 1 + max((root.depth for root in roots_of(radicand)), default=0)
        self._key = frozenset(radicand.items())
        self._hash = hash(self._key)
        # Caches for `_sign`, each replaced whole, so that threads cannot see half of one.
        self.approximation: float | None = None
        self.enclosure: tuple[int, Any, Any] = (-1, 0, 0)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Root) or self._hash != other._hash:
            return False
        if self._key is not other._key:
            if not (self._key == other._key if self.depth < 8 else _written_alike(self, other)):
                return False
            # Sharing the key makes the next comparison of these two immediate.
            self._key = other._key
        return True

    def __reduce__(self) -> tuple[type[Root], tuple[Terms]]:
        return Root, (self.radicand,)


def parts(monomial: Monomial) -> tuple[int, frozenset[Root]]:
    """The integer under the plain root, and the nested roots."""
    return (monomial, _NO_ROOTS) if isinstance(monomial, int) else monomial


def _monomial(n: int, roots: frozenset[Root]) -> Monomial:
    return (n, roots) if roots else n


def roots_of(terms: Terms) -> set[Root]:
    """The nested roots that are factors of the sum's terms, but not the roots inside those."""
    return {root for key in terms if not isinstance(key, int) for root in key[1]}


def all_roots(*sums: Terms) -> list[Root]:
    """Every nested root at any depth, inner ones first. Equal copies are listed separately."""
    found: dict[int, Root] = {}
    waiting = list(sums)
    while waiting:
        for root in (root for key in waiting.pop() for root in parts(key)[1]):
            if id(root) not in found:
                found[id(root)] = root
                waiting.append(root.radicand)
    return sorted(found.values(), key=lambda root: root.depth)


def _written_alike(a: Root, b: Root) -> bool:
    """Whether two roots are written alike. Inner roots are numbered first, to avoid recursion."""
    spellings: dict[object, int] = {}
    number: dict[int, int] = {}
    for root in [*all_roots(a.radicand, b.radicand), a, b]:
        spelling = frozenset(
            (parts(key)[0], frozenset(number[id(inner)] for inner in parts(key)[1]), c)
            for key, c in root.radicand.items()
        )
        charge(4 * len(spelling))
        number[id(root)] = spellings.setdefault(spelling, len(spellings))
    return number[id(a)] == number[id(b)]


@contextmanager
def work_limit(steps: float) -> Iterator[None]:
    """Bounds the total of `charge` within the block, unless an outer block does already.

    One step is about the cost of one product of short terms.
    """
    token = _work.set(_work.get() or [0, steps])
    try:
        yield
    except RecursionError:
        raise LimitError("a number's roots are nested past the limit of levels") from None
    finally:
        _work.reset(token)


def charge(steps: float) -> None:
    """Counts work that is about to be done, and raises if it exceeds the current `work_limit`."""
    if (work := _work.get()) is not None:
        work[0] += steps
        if work[0] > work[1]:
            raise LimitError(
                f"a number is past the work limit of {work[1]:,} steps: its integers are too "
                f"long (limit 10^7 bits) or its terms too many (limit {MAX_TERMS:,})"
            )


def weight(*sums: Terms) -> float:
    """The cost, in steps, of one operation on a term from each sum."""
    length = max(map(bits, sums))
    # A long fraction or a long plain root costs a gcd, which is slower than a product.
    slow = length > 64 and any(
        c.denominator >> 64 or parts(key)[0] >> 64 for terms in sums for key, c in terms.items()
    )
    return 1 + float((length / 400) ** 1.25 if slow else length / 200)


def charged_product(a: Terms, b: Terms) -> Terms:
    """`multiply`, counted against the open `work_limit`."""
    if _work.get() is not None:
        charge(len(a) * len(b) * weight(a, b) + len(a) + len(b) + 4)
    return multiply(a, b)


def bits(terms: Terms) -> int:
    """The length of the longest integer among the coefficients and the plain roots."""
    every = 0
    for key, c in terms.items():
        every |= abs(c.numerator) | c.denominator | parts(key)[0]
    return every.bit_length()


def rational(q: Any) -> Terms:
    return {1: q} if q else {}


def rational_power(q: Any, exponent: int) -> Any:
    """A power of a rational, for an exponent that is not negative."""
    if q in (0, 1, -1):
        return q ** (exponent and 2 - exponent % 2)
    check_power((bits({1: q}) - 1) * exponent)
    check_power(bits({1: (power := q**exponent)}))
    return power


def check_power(length: int) -> None:
    if length > MAX_BITS:
        raise LimitError("a power is past the limit of 10^7 bits in one integer")


def add(a: Terms, b: Terms) -> Terms:
    total = a.copy()
    for key, c in b.items():
        if key not in total or (c := total[key] + c):
            total[key] = c
        else:
            del total[key]
    return total if len(total) <= MAX_TERMS else _too_many_terms()


def subtract(a: Terms, b: Terms) -> Terms:
    total = a.copy()
    for key, c in b.items():
        if key not in total:
            total[key] = -c
        elif c := total[key] - c:
            total[key] = c
        else:
            del total[key]
    return total if len(total) <= MAX_TERMS else _too_many_terms()


def scale(terms: Terms, factor: Any) -> Terms:
    return {key: c * factor for key, c in terms.items()} if factor else {}


def multiply(a: Terms, b: Terms) -> Terms:
    total: Terms = {}
    _add_product(total, a, b)
    return {key: c for key, c in total.items() if c}


def sum_of_products(a: Terms, b: Terms, c: Terms, d: Terms) -> Terms:
    """a·b + c·d in one pass."""
    total: Terms = {}
    _add_product(total, a, b)
    _add_product(total, c, d)
    return {key: value for key, value in total.items() if value}


def _add_product(total: Terms, a: Terms, b: Terms) -> None:
    if long := len(a) * len(b) > 256:
        _check_work(a, b)
    key: Monomial
    for m, x in a.items():
        if long:
            check_time(0)
        for n, y in b.items():
            c = x * y
            if m == 1:
                key = n
            elif n == 1:
                key = m
            else:
                p, these = (m, _NO_ROOTS) if isinstance(m, int) else m
                q, those = (n, _NO_ROOTS) if isinstance(n, int) else n
                if (common := p if p == q else 1 if p == 1 or q == 1 else int(gcd(p, q))) > 1:
                    p, q, c = p // common, q // common, c * common
                if these and those:
                    _add_nested_product(total, p * q, these, those, c)
                    continue
                key = (p * q, these or those) if these or those else p * q
            total[key] = total[key] + c if key in total else c
        if len(total) > MAX_TERMS:
            _too_many_terms()


def _add_nested_product(
    total: Terms, n: int, these: frozenset[Root], those: frozenset[Root], c: Any
) -> None:
    """Adds c·√n times two sets of nested roots. A root in both gives its radicand."""
    product: Terms = {_monomial(n, these ^ those): c}
    limited = _work.get() is not None
    if limited:
        charge(2 + (len(these) + len(those)) / 8)
    for root in these & those:
        if root.depth > 2:
            check_time(0)
        if limited:
            length = bits(root.radicand) + (c.numerator.bit_length() if type(c) is _MPQ else 0)
            charge((len(product) + 1) * len(root.radicand) * (1 + length / 200))
        product = multiply(product, root.integers)
    for key, value in product.items():
        total[key] = total[key] + value if key in total else value


def _check_work(a: Terms, b: Terms) -> None:
    rational = all(isinstance(next(iter(side.values())), _MPQ) for side in (a, b))
    words = 1 + (bits(a) + bits(b)) // 1024 if rational else 1
    if len(a) * len(b) * words > MAX_PRODUCT_WORK:
        raise LimitError(
            f"a product of {len(a):,} terms by {len(b):,} is past the limit of "
            f"{MAX_PRODUCT_WORK:,} steps for one operation"
        )


def _too_many_terms() -> Terms:
    raise LimitError(f"a number needs more than the limit of {MAX_TERMS:,} terms")


def rational_root(q: Any) -> Terms:
    """√q for a positive rational, with the square factors that are cheap to find taken out."""
    rest, outside, inside = q.numerator * q.denominator, 1, 1
    # At step k, `primes` is the product of the small primes that divide the number k times or more.
    primes = gcd(rest, _SMALL_PRIMES)
    while primes > 1:
        rest, times = remove(rest, primes)
        outside *= primes ** (times // 2)
        if times % 2:
            twice = gcd(inside, primes)
            outside, inside = outside * twice, (inside // twice) * (primes // twice)
        primes = gcd(rest, primes)
    if is_square(rest):
        outside, rest = outside * isqrt(rest), 1
    return {int(inside * rest): mpq(outside, q.denominator)}


def square_root(terms: Terms) -> Terms:
    """The root of a sum that is known to be positive."""
    if terms.keys() == {1}:
        return rational_root(terms[1])
    if len(terms) == 2 and 1 in terms:
        # √(a + b√n) = √((a + s)/2) ± √((a − s)/2), where s² = a² − b²n.
        a = terms[1]
        ((n, b),) = ((key, c) for key, c in terms.items() if key != 1)
        norm = a * a - b * b * n if isinstance(n, int) else -1
        if norm > 0 and is_square(norm.numerator) and is_square(norm.denominator):
            s = mpq(isqrt(norm.numerator), isqrt(norm.denominator))
            combine = add if b > 0 else subtract
            return combine(rational_root((a + s) / 2), rational_root((a - s) / 2))
    factor = content(terms)
    nested: Terms = {(1, frozenset([Root(scale(terms, 1 / factor))])): ONE}
    return multiply(rational_root(factor), nested)


def content(terms: Terms) -> Any:
    """The positive rational by which to divide the sum to get coprime integer coefficients."""
    values = terms.values()
    return mpq(gcd(*(c.numerator for c in values)), lcm(*(c.denominator for c in values)))


def split(terms: Terms) -> tuple[Terms, Terms, Terms]:
    """(a, b, c) with the sum equal to a + b√c, where none of the three mentions that root.

    The sum must have a root. The outermost one is taken, so repeated splitting ends in rationals.
    Nothing says that √c is independent of the other roots, and no caller assumes it.
    """
    a: Terms = {}
    b: Terms = {}
    if roots := roots_of(terms):
        outermost = max(roots, key=lambda root: (root.depth, hash(root)))
        for key, c in terms.items():
            n, factors = parts(key)
            if outermost in factors:
                b[_monomial(n, factors - {outermost})] = c
            else:
                a[key] = c
        return a, b, outermost.radicand
    p = _coprime_factor([parts(key)[0] for key in terms if key != 1])
    for key, c in terms.items():
        rest, times = remove(parts(key)[0], p)
        side, n, c = b if times % 2 else a, int(rest), c * int(p ** (times // 2))
        side[n] = side[n] + c if n in side else c
    return {n: c for n, c in a.items() if c}, {n: c for n, c in b.items() if c}, {1: mpq(p)}


def _coprime_factor(numbers: list[int]) -> Any:
    """A divisor p > 1 of the first number, such that each number is p^k times one coprime to p."""
    p = numbers[0]
    while True:
        smaller = next((g for n in numbers if (g := gcd(remove(n, p)[0], p)) > 1), None)
        if smaller is None:
            return p
        p = smaller


def norm(a: Terms, b: Terms, c: Terms) -> Terms:
    """a² − b²c, the product of a + b√c and its conjugate."""
    return subtract(charged_product(a, a), charged_product(charged_product(b, b), c))


def merge_plain_roots(terms: Terms) -> Terms:
    """The same sum of roots of integers, with no two roots that are multiples of each other.

    Such roots are linearly independent over the rationals (Besicovitch, 1940), so the sum is zero
    exactly when the result has no terms.
    """
    merged: dict[int, Any] = {}
    each = (1 + max((parts(key)[0].bit_length() for key in terms), default=0) / 200) / 4
    for n, c in sorted((parts(key)[0], c) for key, c in terms.items()):
        if len(merged) * len(terms) > 8 * MAX_PRODUCT_WORK:
            raise LimitError(f"a sum of {len(terms):,} roots is past the work limit")
        charge(len(merged) * each)
        for m in merged:
            if is_square(product := mpz(m) * n):
                merged[m] += c * mpq(isqrt(product), m)
                break
        else:
            merged[n] = c
    return {n: c for n, c in merged.items() if c}
