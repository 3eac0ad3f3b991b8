"""The formulas in FLINT's balls, at any precision: for near misses that doubles cannot settle."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from unitdisk._kernel import Enclosure, Point, Real
from unitdisk._kernel.numbers.balls import ball_of, enclosure_of

from ..exact.formulas import Case, Formulas, Live, Stretch

_MOST_TERMS, _ROOT_TERMS, _MOST_CELLS = 64, 7, 48


class Model:
    """A function of x in [-1, 1], as a polynomial with balls for coefficients.

    At each x, some choice from the balls gives the function's value. Sums and products keep that.
    """

    __slots__ = ("p",)

    def __init__(self, p: Any) -> None:
        self.p = p

    def __add__(self, other: Model) -> Model:
        return Model(self.p + other.p)

    def __sub__(self, other: Model) -> Model:
        return Model(self.p - other.p)

    def __neg__(self) -> Model:
        return Model(-self.p)

    def __mul__(self, other: Model) -> Model:
        p = self.p * other.p
        if p.length() > _MOST_TERMS:
            terms = p.coeffs()
            p = type(p)([terms[0] + _spread(terms[_MOST_TERMS:]), *terms[1:_MOST_TERMS]])
        return Model(p)

    def values(self) -> Any:
        """A ball that holds every value."""
        return self.p[0] + _spread(self.p.coeffs()[1:])

    def sqrt(self) -> Model:
        """For any q > 0, |√p − q| = |p − q²|/(√p + q) ≤ |p − q²|/q. Here q is a Taylor series."""
        p = self.p
        if p[0] > 0:
            q = [p[0].sqrt().mid()]
            for k in range(1, _ROOT_TERMS if p.length() > 1 else 1):
                q.append(((p[k] - sum(q[n] * q[k - n] for n in range(1, k))) / (2 * q[0])).mid())
            root = Model(type(p)(q))
            if (values := root.values()) > 0:
                error = _spread([(self - root * root).values() / values.lower()])
                return root + Model(type(p)([error]))
        return Model(type(p)([self.values().nonnegative_part().upper().sqrt().union(0)]))


def _spread(terms: list[Any]) -> Any:
    """A ball about zero that holds each sum of these terms times numbers in [-1, 1]."""
    from flint import arb

    return arb(0, sum(map(abs, terms), arb(0)).upper())


@contextmanager
def _formulas(stretch: Stretch, bits: int) -> Iterator[Callable[[Enclosure], Formulas[Model]]]:
    """The formulas on any cell. Balls enclose at whatever precision another thread may set."""
    import flint

    known: dict[Hashable, Model] = {}

    def lift(x: Real) -> Model:
        if (found := known.get(key := x.spelling())) is None:
            found = known[key] = Model(flint.arb_poly([ball_of(x.enclosure(bits))]))
        return found

    def on(cell: Enclosure) -> Formulas[Model]:
        line = (ball_of(Enclosure(x, x)) for x in ((cell.low + cell.high) / 2, cell.width / 2))
        return Formulas(stretch, Model(flint.arb_poly(list(line))), lift)

    with flint.ctx.workprec(bits):
        yield on


def narrow(stretch: Stretch, live: Live, bits: int) -> tuple[Live, Enclosure | None]:
    """The cases and times that are still in doubt, or else a cell that overlaps throughout."""
    whole = Enclosure(min(x.low for x in live.values()), max(x.high for x in live.values()))
    cells = [(whole, list(live))]
    with _formulas(stretch, bits) as on:
        for _ in range(bits - 16):
            doubtful: list[tuple[Enclosure, list[Case]]] = []
            for cell, cases in cells:
                formulas, kept = on(cell), []
                for case in cases:
                    measure = formulas.measure(case)
                    conditions = [condition.values() for condition in measure.conditions]
                    gap = formulas.gap(measure).values()
                    if gap < 0 and all(condition >= 0 for condition in conditions):
                        return {}, cell
                    if not (gap > 0 or any(condition < 0 for condition in conditions)):
                        kept.append(case)
                doubtful += [(cell, kept)] if kept else []
            cells = [(half, cases) for cell, cases in doubtful for half in _halves(cell)]
            if not 0 < len(doubtful) <= _MOST_CELLS + bits // 64 or stretch.is_instant:
                break
    left: Live = {}
    for cell, cases in cells:
        left |= {case: Enclosure(left.get(case, cell).low, cell.high) for case in cases}
    return left, None


def _halves(cell: Enclosure) -> tuple[Enclosure, Enclosure]:
    middle = (cell.low + cell.high) / 2
    return Enclosure(cell.low, middle), Enclosure(middle, cell.high)


def snapshot(stretch: Stretch, s: Fraction, bits: int) -> tuple[Enclosure, list[list[Enclosure]]]:
    """Bounds at one time on the distance, and on the coordinates of each body.

    Some case holds, and none that holds is nearer than the truth. So the truth is between the
    least of the cases that may hold, and the least that surely holds or else the greatest.
    """
    while True:
        with _formulas(stretch, bits) as on:
            formulas = on(Enclosure(s, s))
            balls: list[list[Any]] = [[], []]
            for case in stretch.cases():
                m = formulas.measure(case)
                if not any(c.values() < 0 for c in m.conditions):
                    root = (m.above.values() / m.below.values()).nonnegative_part().sqrt()
                    sure = all(c.values() >= 0 for c in m.conditions)
                    balls[sure].append(m.side * (root - formulas.lift(m.base).values()))
            places = [_place(formulas, phase, formulas.origin) for phase in stretch.bodies]
            if all(x.is_finite() for row in (*balls, *places) for x in row):
                maybe, surely = ([enclosure_of(x) for x in row] for row in balls)
                high = min(x.high for x in surely) if surely else max(x.high for x in maybe)
                distance = Enclosure(min(x.low for x in maybe + surely), high)
                return distance, [list(map(enclosure_of, place)) for place in places]
        bits *= 2


def _place(formulas: Formulas[Model], phase: Any, origin: Point) -> list[Any]:
    found: list[Any] = []
    for branch in formulas.stretch.branches(phase):
        (x, y, w), conditions = formulas.place(phase, branch)
        if not any(c.values() < 0 for c in conditions):
            parts = zip((x, y), origin, strict=True)
            here = [v.values() / w.values() + formulas.lift(a).values() for v, a in parts]
            if phase.has_height:
                here.append(formulas.height(phase).values() / w.values())
            found = [a.union(b) for a, b in zip(here, found or here, strict=True)]
    return found
