"""The least distances and the top speed of a rational scene with no yields, with none missed.

A position is a quotient of polynomials in time. So an extreme lies where a move starts or ends, or
at a real root of a polynomial. SymPy isolates all of those, and the evaluator measures there.
"""

from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import comb

import numpy as np
from sympy import QQ
from sympy.polys.rings import ring

from tests.evaluator import PRECISE, Evaluator

RING, T = ring("t", QQ)
# Roots are found far more closely than this, and so are the values at them.
ERROR = 1e-45
_SHARES = (np.arange(4000) + 0.5) / 4000


def rational(x):
    return QQ(*x.to_fraction().as_integer_ratio())


def mpf(q):
    return PRECISE.mpf(int(q.numerator)) / int(q.denominator)


def fraction(x):
    return Fraction(int(x * 10**60), 10**60)


def still(p):
    """A point is (x, y, w), three polynomials that stand for (x/w, y/w)."""
    return RING(rational(p.x)), RING(rational(p.y)), RING(1)


def path(origin, move):
    u = (T - rational(move.start)) / (rational(move.end) - rational(move.start))
    points = [still(p) for p in (origin, *move.via, move.to)]
    if move.center is None or points[0] == points[1]:
        n = len(points) - 1
        weights = [comb(n, k) * u**k * (1 - u) ** (n - k) for k in range(n + 1)]
        x, y = (sum(w * p[i] for w, p in zip(weights, points, strict=True)) for i in (0, 1))
        return x, y, RING(1)
    cx, cy, _ = center = still(move.center)
    (ax, ay, _), (bx, by, _) = (minus(p, center) for p in points)
    k = u * (ax * by - ay * bx) / (ax * (ax + bx) + ay * (ay + by)).LC
    cos, sin, w = 1 - k * k, 2 * k, 1 + k * k
    return cx * w + ax * cos - ay * sin, cy * w + ay * cos + ax * sin, w


def minus(p, q):
    return p[0] * q[2] - q[0] * p[2], p[1] * q[2] - q[1] * p[2], p[2] * q[2]


def slope(top, bottom):
    """The numerator of the derivative of a quotient."""
    return top.diff(T) * bottom - top * bottom.diff(T)


def turning(p):
    """Zero wherever the distance from the origin is stationary."""
    x, y, w = p
    return x * slope(x, w) + y * slope(y, w)


def roots(f, low, high):
    if f.is_ground:
        return
    f = f.sqf_part()
    terms = [mpf(c) for c in f.to_dense()]
    for a, b in RING.dup_isolate_real_roots_sqf(f, QQ(1, 10**9), low, high, fast=True):
        t = mpf((a + b) / 2)
        for _ in range(4):
            value, rate = PRECISE.polyval(terms, t, derivative=True)
            t -= value / rate
        assert mpf(a) - ERROR <= t <= mpf(b) + ERROR and abs(value / rate) < ERROR
        yield t


class Extremes(Evaluator):
    def __init__(self, scene, plan):
        assert not plan.yields
        super().__init__(scene, plan)
        robots = range(len(scene.starts))
        tracks = [(scene.starts[k], [m for m in plan.moves if m.robot == k]) for k in robots]
        tracks += [(scene.obstacles[k].center, scene.obstacles[k].moves) for k in self.movers]
        self.pieces = [list(self._pieces(*track)) for track in tracks]
        pairs = [("robot-robot", *two) for two in combinations(robots, 2)]
        pairs += [("robot-obstacle", k, name) for k in robots for name in self.edges]
        self.least = {pair: min(self.room(pair, t) for t in self._times(pair)) for pair in pairs}
        self.entombed = {
            ("robot-obstacle", k, name)
            for k in robots
            for name in self.edges
            if (self.moves[k] or not scene.transient) and self.buried(name, self.starts[k])
        }

    def _pieces(self, here, moves):
        """(start, end, point) for each move and each rest, up to a time when all is still."""
        clock = QQ(0)
        for move in sorted(moves, key=lambda move: rational(move.start)):
            yield clock, rational(move.start), still(here)
            clock, origin = rational(move.end), here if move.from_ is None else move.from_
            yield rational(move.start), clock, path(origin, move)
            here = move.to
        yield clock, QQ(int(self.times[-1]) + 1), still(here)

    def _times(self, pair):
        kind, robot, other = pair
        yield from self.times
        for start, end, p in self.pieces[robot]:
            if kind == "robot-obstacle" and other not in self.movers:
                for f in self._wall_polynomials(other, p) if start < end else ():
                    yield from roots(f, start, end)
                continue
            for first, last, q in self.pieces[
                other if kind == "robot-robot" else self.movers[other]
            ]:
                if (low := max(start, first)) < (high := min(end, last)):
                    yield from roots(turning(minus(p, q)), low, high)

    def _wall_polynomials(self, name, p):
        shape = self.scene.boundary if name is None else self.scene.obstacles[name]
        items = [shape.center] if hasattr(shape, "radius") else list(shape.items)
        for a, b in pairwise(items + items[:1]):
            if hasattr(a, "turn"):
                continue
            x, y, w = offset = minus(p, still(a))
            yield turning(offset)
            if hasattr(b, "turn"):
                x, y, w = offset = minus(p, still(b.center))
                rx, ry, _ = minus(still(a), still(b.center))
                yield from (turning(offset), x * x + y * y - (rx * rx + ry * ry) * w * w)
            else:
                dx, dy, _ = minus(still(b), still(a))
                yield from (x * dy - y * dx, slope(x * dy - y * dx, w))

    def speeds(self, robot):
        """(start, end, velocity) for each move and rest."""
        for start, end, (x, y, w) in self.pieces[robot]:
            if start < end:
                yield start, end, (slope(x, w), slope(y, w), w * w)

    def speeds_at(self, robot, time):
        """Two, where one move ends and another starts."""
        return [_norm(v, time) for a, b, v in self.speeds(robot) if mpf(a) <= time <= mpf(b)]

    def top_speed(self):
        return max(
            _norm(v, t)
            for robot in range(len(self.starts))
            for start, end, v in self.speeds(robot)
            for t in (mpf(start), mpf(end), *roots(turning(v), start, end))
        )

    def longest_jump(self):
        leaps = (leap for k in range(len(self.starts)) for leap in self.leaps(k))
        return max((abs(a - b) for _, a, b in leaps), default=PRECISE.mpf(0))

    def goal_error(self):
        ends = [self.unpushed(k, self.times[-1]) for k in range(len(self.starts))]
        orders = [self.targets] if self.scene.labeled else permutations(self.targets)
        return min(max(abs(p - q) for p, q in zip(ends, order, strict=True)) for order in orders)

    def travel(self):
        """By the midpoint rule in doubles, good to about six digits."""
        total = 0.0
        for robot in range(len(self.starts)):
            for start, end, v in self.speeds(robot):
                local = [f.compose(T, start + (end - start) * T).to_dense() for f in v]
                x, y, w = (
                    np.polyval(
                        [0, *(int(c.p) / int(c.q) if hasattr(c, "p") else float(c) for c in f)],
                        _SHARES,
                    )
                    for f in local
                )
                total += float(Fraction(str(end - start))) * np.mean(np.hypot(x, y) / w)
        return total


def _norm(p, time):
    x, y, w = (PRECISE.polyval([mpf(c) for c in f.to_dense()], time) for f in p)
    return PRECISE.hypot(x, y) / w
