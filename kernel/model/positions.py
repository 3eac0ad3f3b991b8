"""The laws of motion in floats, for many times at once. A point is a complex number.

`Timeline.position` is the exact counterpart. These serve pictures and exports, and decide nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, factorial

import numpy as np

from ..geometry.bezier import Bezier, Path
from ..geometry.shapes import Arc, Point
from ..numbers.real import Real
from ..runtime.arrays import Array


def to_complex(point: Point) -> complex:
    return complex(float(point.x), float(point.y))


def control_points(shape: Point | Path) -> Sequence[Point]:
    """The control points of a curve, or the two ends of any other shape."""
    if isinstance(shape, Bezier):
        return shape.points
    return (shape, shape) if isinstance(shape, Point) else (shape.start, shape.end)


def float_bezier(controls: Array, u: Array, order: int = 0) -> Array:
    """A Bézier curve, or a derivative of it, at each u. `controls` is one row, or one for each."""
    for _ in range(order):
        controls = (controls.shape[-1] - 1) * np.diff(controls)
    k, u = np.arange(controls.shape[-1]), u[:, None]
    weights = np.array([comb(len(k) - 1, n) for n in range(len(k))])
    return np.asarray((u**k * (1 - u) ** k[::-1] * weights * controls).sum(axis=1))


def float_push(away: Array, taper: Array | float, diameter: float) -> Array:
    """The law of yielding: how far each member of a yield is pushed from its rest point.

    `away` goes from the leader to the rest points, with a row a member and a column a time.
    """
    r = abs(away)
    push = np.maximum(0, diameter - taper * r - (1 - taper) * r.min(axis=0))
    return np.asarray(away * push / np.where(r > 0, r, 1))


class FloatPaths:
    """Rests, segments, arcs or curves with equally many control points, measured in `unit`s.

    At the share u of its time, each is B(u)·(1 − ik)/(1 − iku) from its start. B is the Bézier
    curve of its control points, and k is tan(σ/2) for an arc that turns by σ, and otherwise 0.
    In the methods, `which` gives the index of the path for each u.
    """

    def __init__(self, shapes: Sequence[Point | Path], unit: Real) -> None:
        scale, rows = 1 / unit, []
        self.k = np.zeros(len(shapes))
        for n, shape in enumerate(shapes):
            start, *others = control_points(shape)
            rows.append([0j, *(to_complex((p - start) * scale) for p in others)])
            if isinstance(shape, Arc):
                # The chord and the sum of the spokes are 2r·sin(σ/2) and 2r·cos(σ/2) long.
                across = abs(to_complex((shape.spokes[0] + shape.spokes[1]) * scale))
                self.k[n] = abs(rows[n][1]) / max(across, 1e-300) * (-1) ** (shape.turn == "cw")
        self.controls = np.array(rows)
        # A point of a curve is a mean of the control points, found in under 64 roundings.
        self.rounding = abs(self.controls).max(axis=1) * 2.0**-47 * (len(rows[0]) > 2)

    def at(self, which: Array, u: Array) -> Array:
        ik = 1j * self.k[which]
        return np.asarray(float_bezier(self.controls[which], u) * ((1 - ik) / (1 - ik * u)))

    def rates(self, which: Array, u: Array, step: Array | float) -> tuple[Array, Array]:
        """Upper bounds on the speed and the acceleration between u and u + step.

        B is bounded by its Taylor series about the middle. On an arc, both are greatest at u.
        """
        controls, k, half = self.controls[which], abs(self.k[which]), step / 2
        sizes = [abs(float_bezier(controls, u + half, n)) for n in range(1, controls.shape[1])]
        speed, acceleration = (
            sum((x * half**n / factorial(n) for n, x in enumerate(sizes[skipped:])), 0 * u)
            for skipped in (0, 1)
        )
        root = np.hypot(1, k * u)
        speed = speed * np.hypot(1, k) / root**2
        return speed, acceleration + speed * 2 * k / root
