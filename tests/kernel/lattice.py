"""Shapes on a small lattice, where ties are common, and float models of them in Shapely."""

import math

import numpy as np
import shapely
from hypothesis import strategies as st

from kernel import Arc, Circle, Point, Segment

# No chord of a model strays this far from its curve.
SAG = 2e-4

_GRID = [(x, y) for x in range(-2, 3) for y in range(-2, 3)]
_SPOKES = [
    (u, v)
    for u in _GRID
    for v in _GRID
    if u[0] ** 2 + u[1] ** 2 == v[0] ** 2 + v[1] ** 2 and u[0] * v[1] != u[1] * v[0]
]


def arc_about(center, u, v):
    turn = "ccw" if u[0] * v[1] > u[1] * v[0] else "cw"
    return Arc(center + Point(*u), center + Point(*v), center, turn)


points = st.sampled_from(_GRID).map(Point.of)
spokes = st.sampled_from(_SPOKES)
segments = st.builds(Segment, points, points)
arcs = st.builds(lambda center, pair: arc_about(center, *pair), points, spokes)
circles = st.builds(Circle, points, st.sampled_from([1, 2, 0, "sqrt(2)", "sqrt(5)"]))
KINDS = {"point": points, "segment": segments, "arc": arcs, "circle": circles}
PAIRS = [(a, b) for a in KINDS for b in KINDS if a <= b]


def z(point):
    return complex(float(point.x), float(point.y))


def sweep(arc):
    return np.angle((z(arc.end) - z(arc.center)) / (z(arc.start) - z(arc.center)))


def samples(shape):
    if isinstance(shape, Point):
        return np.array([z(shape)])
    if isinstance(shape, Segment):
        return np.array([z(shape.start), z(shape.end)])
    if isinstance(shape, Circle):
        spoke, angles = float(shape.radius), np.linspace(0, math.tau, 321)
    else:
        spoke, angles = z(shape.start) - z(shape.center), np.linspace(0, sweep(shape), 161)
    return z(shape.center) + spoke * np.exp(1j * angles)


def model(shape):
    path = samples(shape)
    if (path == path[0]).all():
        return shapely.Point(path[0].real, path[0].imag)
    return shapely.LineString(np.column_stack([path.real, path.imag]))
