"""The spans of any encounter, by the roots of polynomials."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from unitdisk._kernel import Real, RealRoot, distance

from ...exact.encounter import Encounter
from ...exact.formulas import Stretch, stretches
from ...exact.overlaps import closed_form_sign
from ...exact.roots import between
from ...filters import taylor_models
from ...filters.stretches import precision
from ..approach import Passage, float_distances, sign_runs
from .spans import Depth, End, Span, as_float

_SAMPLES = 65
_GOLDEN = Fraction(382, 1000)


def spans_of(encounter: Encounter, margin: Real) -> Iterator[Span]:
    widened = replace(encounter, reach=encounter.reach + margin)
    if closed_form_sign(widened) in (0, 1):
        return
    for stretch in stretches(widened):
        length = stretch.end - stretch.start
        for first, last, holds_first, holds_last in sign_runs(stretch, -1):
            start, end = (
                _time(stretch, length, share, closed)
                for share, closed in ((first, holds_first), (last, holds_last))
            )
            yield Span(start, end, [_depth(encounter, stretch, first, last)])


def _time(stretch: Stretch, length: Real, share: RealRoot, closed: bool) -> End:
    if share.exact is not None or stretch.is_instant:
        return End.at(stretch.time(share.exact or Real(0)), closed)
    value = as_float(stretch.start) + as_float(length) * float(share)
    return End(value, value * 2.0**-48, closed, partial(share.mapped, stretch.start, length))


def _depth(encounter: Encounter, stretch: Stretch, first: RealRoot, last: RealRoot) -> Depth:
    """Samples find the lowest dips, and a search in high precision then finds their bottoms."""
    if encounter.is_straight and (found := exact_depth(encounter)) is not None:
        return Depth(found[0], 0.0, lambda: found)
    low = high = Fraction(0)
    if first < last:
        bits = 64 + between(first, last).denominator.bit_length()
        low, high = first.enclosure(bits).high, last.enclosure(bits).low
    gaps = float_distances(stretch, np.linspace(float(low), float(high), _SAMPLES))
    gaps = np.nan_to_num(gaps - as_float(encounter.reach), nan=np.inf)
    padded = np.pad(gaps, 1, mode="edge")
    dips = np.flatnonzero((gaps <= padded[:-2]) & (gaps <= padded[2:]))
    # Between two samples, a dip goes down by less than it rises to its neighbours.
    bottoms = 2 * gaps[dips] - np.maximum(padded[dips], padded[dips + 2])
    step, noise = (high - low) / (_SAMPLES - 1), 2.0**-40 * as_float(encounter.reach)
    if not np.ptp(gaps) > noise:
        brackets = [(low, high)]
    else:
        kept = dips[np.argsort(bottoms)][: np.count_nonzero(bottoms <= gaps.min())][:3].tolist()
        brackets = [(max(low, low + (k - 1) * step), min(high, low + (k + 1) * step)) for k in kept]

    def refine() -> tuple[float, float]:
        return min(_bottom(stretch, encounter.reach, *bracket) for bracket in brackets)

    return Depth(float(gaps.min()), float(gaps.min() - bottoms.min()) + noise, refine)


def exact_depth(encounter: Encounter) -> tuple[float, float] | None:
    """The least gap of a whole encounter and its time, if they have a closed form."""
    if (passage := Passage.of(encounter)) is None:
        return None
    gap = distance(passage.path, passage.obstacle) - encounter.reach
    return as_float(gap), as_float(passage.nearest_time())


def _bottom(stretch: Stretch, reach: Real, low: Fraction, high: Fraction) -> tuple[float, float]:
    """The least gap between two shares, and its time, by golden-section search."""
    bits = precision(stretch)

    def gap(share: Fraction) -> Fraction:
        return taylor_models.snapshot(stretch, share, bits)[0].high - reach.enclosure(bits).low

    width = high - low
    grid = Fraction(2) ** (width.numerator.bit_length() - width.denominator.bit_length() - 40)
    best = min((gap(x), x) for x in (low, (low + high) / 2, high))
    while high - low > 8 * grid:
        middle = best[1]
        far = high if high - middle > middle - low else low
        tried = middle + round((far - middle) * _GOLDEN / grid) * grid
        if (found := (gap(tried), tried))[0] < best[0]:
            best, tried = found, middle
        low, high = (low, tried) if tried > best[1] else (tried, high)
    is_zero = abs(best[0]) < Fraction(2) ** (32 - bits) * reach.enclosure(bits).high
    return 0.0 if is_zero else as_float(Real(best[0])), as_float(stretch.time(Real(best[1])))
