"""SciPy's piecewise polynomials. Their coefficients become control points with no rounding."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap
from typing import Any

from unitdisk._kernel import Point, Real
from unitdisk._kernel.geometry.bezier import Bezier, check_degree, controls_of_powers
from unitdisk._kernel.geometry.space import Point3

from ..text.places import at, fault
from ..text.values import expected
from ..tracks import Trace, curve_track

# Fitting a constant height leaves this much noise at most, as a share of the largest coefficient.
_NOISE = 1e-12
# Reading breakpoints as decimals may move them by this share of the shortest piece, at most.
_DRIFT = 1e-13


def spline_trace(given: object, from_above: bool = False) -> Trace | None:
    """The trace of one spline, or of a list with one for each robot; None for anything else.

    `from_above` drops z. So does a z that is the same everywhere.
    """
    listed: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
    if "scipy.interpolate" not in sys.modules or not any(map(_kind, listed)):
        return None
    places = [f"splines[{k}]" for k in range(len(listed))] if listed is given else ["spline"]
    for spline, place in zip(listed, places, strict=True):
        _check(spline, place)
    axes = 2 if from_above or _is_level(listed) else 3
    level = None
    if axes == 2 and not from_above and all(spline.c.shape[-1] == 3 for spline in listed):
        level = Real(float(listed[0].c[-1 if _kind(listed[0]) == "PPoly" else 0].flat[2]))
    tracks = (curve_track(_pieces(*pair, axes)) for pair in zip(listed, places, strict=True))
    return Trace(dict(enumerate(tracks)), indexed=True, curves=True, level=level, inexact=True)


def _kind(value: object) -> str | None:
    module = sys.modules["scipy.interpolate"]
    kinds = ("PPoly", "BPoly", "BSpline")
    return next((kind for kind in kinds if isinstance(value, getattr(module, kind))), None)


def _check(spline: Any, place: str) -> None:
    import numpy as np

    if (kind := _kind(spline)) is None:
        raise expected("a PPoly, BPoly or BSpline like the others", spline, place)
    shape = spline.c.shape[1 if kind == "BSpline" else 2 :]
    if shape not in ((2,), (3,)) or np.iscomplexobj(spline.c):
        cause = (
            f"its values must be points (x, y) or (x, y, z), not {spline.c.dtype} of shape {shape}"
        )
        raise fault(place, f"{cause}; fit one spline to each robot's array of shape (n, 2)")
    if not np.isfinite(spline.c).all():
        raise fault(place, "a coefficient is not a finite number")
    times = spline.t[spline.k : len(spline.t) - spline.k] if kind == "BSpline" else spline.x
    if (np.diff(times) < 0).any() or not times[0] < times[-1]:
        raise fault(place, "its breakpoints are times, so they must increase; reverse them")
    if times[0] < 0:
        raise fault(place, f"it begins at a negative time, {times[0]:g}; shift it to 0 or later")
    if kind != "PPoly":
        with at(place):
            check_degree(spline.k if kind == "BSpline" else len(spline.c) - 1)


def _is_level(splines: Sequence[Any]) -> bool:
    """Whether all the splines stay at one height, which is judged from their coefficients."""
    import numpy as np

    first = None
    for spline in splines:
        if spline.c.shape[-1] == 2:
            continue
        z = spline.c[..., 2]
        if _kind(spline) == "BSpline":
            z = z[: len(spline.t) - spline.k - 1]
        elif _kind(spline) == "PPoly":
            powers = np.arange(len(z))[::-1, None]
            z = np.cumsum((z * np.diff(spline.x) ** powers)[::-1], axis=0)
        first = z.flat[0] if first is None else first
        if np.abs(z - first).max() > _NOISE * np.abs(spline.c).max():
            return False
    return True


def _breakpoints(given: Any) -> Any:
    """The times as rationals: their shortest decimals if those serve, or else their binary values.

    SciPy fits the coefficients to the binary values. In Unix time a shortest decimal is up to
    10^-7 s from its double, and a piece that ran for so much longer would miss the next one.
    """
    import numpy as np
    from gmpy2 import mpq

    from unitdisk._kernel.filters.arrays import rationals

    times = np.asarray(given, dtype=float)
    decimal, binary = rationals(times), np.fromiter(map(mpq, times.tolist()), dtype=object)
    shortest = np.diff(np.unique(times)).min()
    return decimal if abs(decimal - binary).max() <= _DRIFT * float(shortest) else binary


def _pieces(spline: Any, place: str, axes: int) -> Iterator[tuple[str, Real, Real, Bezier]]:
    """All pieces at once, in arrays of rationals: by control point, piece and axis."""
    import numpy as np

    from unitdisk._kernel.filters.arrays import rationals

    kind, given = _kind(spline), np.asarray(spline.c[..., :axes], dtype=float)
    c = rationals(given.ravel()).reshape(given.shape)
    point = Point3 if given.shape[-1] == 3 else Point
    knots = _breakpoints(spline.t if kind == "BSpline" else spline.x)[:, None]
    degree = spline.k if kind == "BSpline" else 0
    times = knots[degree : len(knots) - degree]
    kept = np.flatnonzero(times[:-1] < times[1:])
    if kind == "BSpline":
        spans = [[x[kept + k] for k in range(n * (degree + 1))] for n, x in ((1, c), (2, knots))]
        points = _span(*spans)
    elif kind == "PPoly":
        powers = list(c[::-1, kept])
        while len(powers) > 1 and not powers[-1].any():
            powers.pop()
        with at(place):
            points = controls_of_powers(powers, times[kept + 1] - times[kept])
    else:
        points = list(c[:, kept])
    ends = [Real(time) for time in times[:, 0]]
    for k, row in zip(kept.tolist(), np.stack(points, axis=1).tolist(), strict=True):
        yield f"{place}, piece {k}", ends[k], ends[k + 1], Bezier(starmap(point, row))


def _span(controls: Sequence[Any], knots: Sequence[Any]) -> list[Any]:
    """One span of a B-spline, from the control points and the knots that bear on it.

    Bézier point j is the blossom at the span's end j times and at its start for the rest. De Boor's
    algorithm gives a blossom when each of its rounds takes the next argument.
    """
    degree = len(controls) - 1
    start, end = knots[degree : degree + 2]

    def round_at(row: Sequence[Any], time: Any) -> list[Any]:
        lows, highs = knots[degree + 2 - len(row) : degree + 1], knots[degree + 1 :]
        return [
            a + (b - a) * ((time - low) / (high - low))
            for (a, b), low, high in zip(pairwise(row), lows, highs, strict=False)
        ]

    found = []
    while controls:
        row = controls
        while len(row) > 1:
            row = round_at(row, start)
        found.append(row[0])
        controls = round_at(controls, end)
    return found
