"""A million batched tests, 1% of them exact ties, beside plain NumPy and CGAL's exact kernel."""

from __future__ import annotations

import statistics
import subprocess

import numpy as np

from kernel.batch import counters
from unitdisk._kernel.filters import arrays
from unitdisk._kernel.runtime.arrays import Array

from .harness import Data, Rows, duration, measure, ratio
from .peers import cgal

_ROWS, _TIES, _SIZE, _REACH = 1_000_000, 10_000, 10**6, 250_000


def rows(_data: Data) -> Rows:
    for test in ("orientation", "point", "segment"):
        points, ties = _points(test)
        for _ in range(2):  # The second large batch loads the compiled loop.
            _ours(test, *points)
        ours = measure(lambda p, test=test: _ours(test, *p), lambda p=points: p)
        plain = measure(lambda p, test=test: _numpy(test, *p), lambda p=points: p)
        signs, exact = ours.value
        runs = [_cgal(test, points) for _ in range(5)]
        assert (signs == runs[0][0]).all() and not signs[ties].any()
        seconds = statistics.median(taken for _, taken in runs)
        yield {
            "test": test if test == "orientation" else f"distance to a {test}",
            "unitdisk": ours,
            "left by the filter": exact,
            "NumPy": plain,
            "NumPy wrong": int((plain.value != signs).sum()),
            "ours / NumPy": ratio(ours.seconds, plain.seconds),
            "CGAL": duration(seconds),
            "ours / CGAL": ratio(ours.seconds, seconds),
        }


def _points(test: str) -> tuple[Array, Array]:
    """Whole coordinates, which mean the same as decimals and as doubles, and the tied rows."""
    rng = np.random.default_rng(0)
    a, b, c = points = rng.integers(-_SIZE, _SIZE, (3, _ROWS, 2)).astype(float)
    ties = rng.choice(_ROWS, _TIES, replace=False)
    normal, along = np.array([3, 4]) * (_REACH // 5), np.array([-4, 3])
    if test == "orientation":
        c[ties] = 3 * b[ties] - 2 * a[ties]
    elif test == "point":
        b[ties] = a[ties] + normal
    else:
        b[ties] = a[ties] + normal - along * rng.integers(1, 10**5, (_TIES, 1))
        c[ties] = a[ties] + normal + along * rng.integers(1, 10**5, (_TIES, 1))
    return points, ties


def _ours(test: str, a: Array, b: Array, c: Array) -> tuple[Array, int]:
    counters.clear()
    if test == "orientation":
        signs = arrays.orientations(a, b, c)
    elif test == "point":
        signs = arrays.compare_point_distances(a, b, _REACH)
    else:
        signs = arrays.compare_segment_distances(a, b, c, _REACH)
    return signs, counters["exact"]


def _numpy(test: str, a: Array, b: Array, c: Array) -> Array:
    (ax, ay), (bx, by), (cx, cy) = a.T, b.T, c.T
    dx, dy = ax - bx, ay - by
    if test == "orientation":
        return np.sign(dy * (cx - ax) - dx * (cy - ay))
    if test == "segment":
        vx, vy = cx - bx, cy - by
        share = np.clip((vx * dx + vy * dy) / (vx * vx + vy * vy), 0, 1)
        dx, dy = dx - share * vx, dy - share * vy
    return np.sign(dx * dx + dy * dy - _REACH**2)


def _cgal(test: str, points: Array) -> tuple[Array, float]:
    command = [cgal.compiled("cgal_predicates"), test, str(_REACH)]
    table = points.transpose(1, 0, 2).tobytes()
    done = subprocess.run(command, input=table, capture_output=True, check=True)
    return np.frombuffer(done.stdout, dtype=np.int8), float(done.stderr)
