"""SciPy's piecewise polynomials. Their coefficients become control points with no rounding."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from kernel import Point, Real
from kernel.bezier import Bezier, check_degree

from ..text.cells import varying_z
from ..text.places import at, fault
from ..text.values import Numbers, expected
from ..tracks import Trace, curve_track

# Fitting a constant height leaves this much noise at most, as a share of the largest coefficient.
_NOISE = 1e-12


def spline_trace(given: object) -> Trace | None:
    """The trace of one spline, or of a list with one for each robot; None for anything else."""
    listed = given if isinstance(given, list | tuple) else [given]
    if "scipy.interpolate" not in sys.modules or not any(map(_kind, listed)):
        return None
    places = [f"splines[{k}]" for k in range(len(listed))] if listed is given else ["spline"]
    for spline, place in zip(listed, places, strict=True):
        _check(spline, place)
    _require_flat(listed, places)
    tracks = (curve_track(_pieces(*pair)) for pair in zip(listed, places, strict=True))
    return Trace(dict(enumerate(tracks)), indexed=True, curves=True, inexact=True)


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
        cause = f"its values must be points (x, y), not {spline.c.dtype} of shape {shape}"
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


def _require_flat(splines: Sequence[Any], places: Sequence[str]) -> None:
    """Bounds each height by its coefficients."""
    import numpy as np

    first = None
    for spline, place in zip(splines, places, strict=True):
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
            raise varying_z(place, f"it does not stay at {first:g}")


def _pieces(spline: Any, place: str) -> Iterator[tuple[str, Real, Real, Bezier]]:
    numbers, kind = Numbers(), _kind(spline)

    def points(rows: Any) -> list[Point]:
        return [numbers.point(row, place) for row in rows[:, :2].tolist()]

    knots = [
        numbers.number(t, place) for t in (spline.t if kind == "BSpline" else spline.x).tolist()
    ]
    degree, controls = (spline.k, points(spline.c)) if kind == "BSpline" else (0, [])
    for k, (start, end) in enumerate(pairwise(knots[degree : len(knots) - degree])):
        if start == end:
            continue
        with at(here := f"{place}, piece {k}"):
            if kind == "PPoly":
                curve = Bezier.of_powers(points(spline.c[::-1, k]), end - start)
            elif kind == "BPoly":
                curve = Bezier(points(spline.c[:, k]))
            else:
                curve = _span(controls[k : k + degree + 1], knots[k : k + 2 * degree + 2])
        yield here, start, end, curve


def _span(controls: Sequence[Point], knots: Sequence[Real]) -> Bezier:
    """One span of a B-spline, from the control points and the knots that bear on it.

    Bézier point j is the blossom at the span's end j times and at its start for the rest. De Boor's
    algorithm gives a blossom when each of its rounds takes the next argument.
    """
    degree = len(controls) - 1
    start, end = knots[degree : degree + 2]

    def round_at(row: Sequence[Point], time: Real) -> list[Point]:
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
    return Bezier(found)
