"""What a plan means, written from the format's description alone, in mpmath.

It reads the fields of a scene and a plan and turns each `Real` into an `mpf`. It uses nothing else
of the project. Points are complex numbers. It finds overlaps by sampling and golden sections, so it
may miss one, but each one that it finds is there at 120 digits.
"""

from bisect import bisect_right
from itertools import combinations, pairwise
from math import comb

import mpmath

PRECISE = mpmath.mp.clone()
PRECISE.dps = 120
# Far above the rounding of 120 digits, and far below any depth in the tests.
NOISE = 1e-90
SAMPLES = 8


def number(x):
    return PRECISE.mpf(x.to_mpmath(PRECISE.dps))


def point(p):
    return PRECISE.mpc(number(p.x), number(p.y))


class Curve:
    """A segment from a to b, or an arc of less than half a turn, which its ends settle."""

    def __init__(self, ctx, a, b, center=None):
        self.a, self.b, self.center = a, b, None if abs(a - b) < NOISE else center
        if self.center is not None:
            self.tangent = ctx.tan(ctx.arg((b - center) / (a - center)) / 2)

    def at(self, u):
        if self.center is None:
            return self.a + u * (self.b - self.a)
        half = 1 + 1j * u * self.tangent
        return self.center + (self.a - self.center) * half / half.conjugate()

    def share(self, p):
        """The u at which the whole line or circle is nearest to p."""
        if self.center is None:
            return ((p - self.a) / (self.b - self.a)).real if self.a != self.b else 0
        z = (p - self.center) / (self.a - self.center)
        return z.imag / (abs(z) + z.real) / self.tangent if abs(z) + z.real else 0

    def distance(self, p, first=0, last=1):
        u = self.share(p)
        return min(abs(p - self.at(v)) for v in ([u] if first < u < last else [first, last]))

    def crossings(self, p):
        """How often a ray from p, in a direction that no test is level with, meets the curve."""
        ray = 0.8377 + 0.5461j
        a, b = (self.a - p) / ray, (self.b - p) / ray
        if self.center is None:
            return (a.imag > 0) != (b.imag > 0) and (a.conjugate() * b).imag / (b - a).imag > 0
        c = (self.center - p) / ray
        square = abs(a - c) ** 2 - c.imag**2
        hits = [c.real + side * square**0.5 for side in (-1, 1)] if square > 0 else []
        return sum(x > 0 and 0 < self.share(p + x * ray) < 1 for x in hits)


class Bernstein:
    """A Bézier curve, as the sum that defines it."""

    def __init__(self, points):
        self.points, self.a, self.b = points, points[0], points[-1]

    def at(self, u):
        n = len(self.points) - 1
        return sum(comb(n, k) * u**k * (1 - u) ** (n - k) * p for k, p in enumerate(self.points))

    def share(self, p):
        """A u near p, by Newton steps from the best sample. They converge if the curve meets p."""
        slope = Bernstein([(len(self.points) - 1) * (b - a) for a, b in pairwise(self.points)])
        u = min((0 * p.real + k / 16 for k in range(17)), key=lambda u: abs(self.at(u) - p))
        for _ in range(9):
            u = min(max(u + ((p - self.at(u)) / (slope.at(u) or 1)).real, 0), 1)
        return u


class Evaluator:
    """Positions and gaps. An obstacle is named by its index, and the boundary by None.

    The bodies are the robots and then the moving disks; `movers` maps an obstacle to its body.
    """

    def __init__(self, scene, plan, ctx=PRECISE):
        self.scene, self.plan, self.ctx = scene, plan, ctx
        real = number if ctx is PRECISE else lambda x: float(number(x))
        place = point if ctx is PRECISE else lambda p: complex(point(p))
        self.radius = real(scene.radius)
        self.starts, self.targets = [*map(place, scene.starts)], [*map(place, scene.targets)]
        self.radii = [*map(real, scene.radii or [scene.radius] * len(self.starts))]
        self.origins, self.movers = list(self.starts), {}
        tasks = [(m.robot, m) for m in plan.moves]
        for name, shape in enumerate(scene.obstacles):
            if hasattr(shape, "moves"):
                self.movers[name] = len(self.origins)
                self.origins.append(place(shape.center))
                tasks += [(self.movers[name], m) for m in shape.moves]
        self.moves = [[] for _ in self.origins]
        for body, m in sorted(tasks, key=lambda task: number(task[1].start)):
            moves = self.moves[body]
            origin = moves[-1][2].b if moves else self.origins[body]
            origin = origin if m.from_ is None else place(m.from_)
            if m.via:
                curve = Bernstein([origin, *map(place, m.via), place(m.to)])
            else:
                curve = Curve(ctx, origin, place(m.to), m.center and place(m.center))
            moves.append((real(m.start), real(m.end), curve))
        self.yields = [
            (real(y.start), real(y.end), y.leader, y.robots, real(y.taper)) for y in plan.yields
        ]
        spans = [x[:2] for tasks in (*self.moves, self.yields) for x in tasks]
        self.times = sorted({ctx.mpf(0), *(t for span in spans for t in span)})
        self.edges, self.thickness = {}, {}
        for name, shape in [(None, scene.boundary), *enumerate(scene.obstacles)]:
            if hasattr(shape, "radius"):
                self.edges[name] = [Curve(ctx, place(shape.center), place(shape.center))]
                self.thickness[name] = real(shape.radius)
            elif shape is not None:
                self.edges[name], self.thickness[name] = [*self._ring(shape.items, place)], 0

    def _ring(self, items, place):
        for a, b, c in zip(items, items[1:] + items[:1], items[2:] + items[:2], strict=True):
            if hasattr(b, "turn"):
                yield Curve(self.ctx, place(a), place(c), place(b.center))
            elif not hasattr(a, "turn"):
                yield Curve(self.ctx, place(a), place(b))

    def unpushed(self, robot, time):
        moves = self.moves[robot]
        if not (k := bisect_right(moves, time, key=lambda move: move[0])):
            return self.origins[robot]
        start, end, curve = moves[k - 1]
        return curve.b if time >= end else curve.at((time - start) / (end - start))

    def push(self, group, robot, time):
        _, _, leader, robots, taper = group
        there = self.unpushed(leader, time)
        r = {k: abs(self.unpushed(k, time) - there) for k in robots}
        delta = max(0, 2 * self.radius - min(r.values()))
        return max(0, taper * (2 * self.radius - r[robot]) + (1 - taper) * delta)

    def position(self, robot, time):
        rest = self.unpushed(robot, time)
        for group in self.yields:
            if robot in group[3] and group[0] <= time <= group[1]:
                away = rest - self.unpushed(group[2], time)
                return rest + away / abs(away) * self.push(group, robot, time) if away else rest
        return rest

    def places(self, body, time):
        """Everywhere that the body counts as being: nowhere, at one point, or at both of a jump."""
        moves = self.moves[body]
        transient = self.scene.transient and body < len(self.starts)
        if transient and not (moves and moves[0][0] <= time <= moves[-1][1]):
            return []
        return [self.position(body, time), *(a for t, a, _ in self.leaps(body) if t == time)]

    def leaps(self, body):
        """(time, where it stood, where it goes on) for each move that begins somewhere else."""
        stands = [self.origins[body], *(curve.b for _, _, curve in self.moves[body])]
        moves = zip(self.moves[body], stands, strict=False)
        return [(start, here, curve.a) for (start, _, curve), here in moves if here != curve.a]

    def jumps(self):
        """(robot, leader, time) for each push that is not continuous."""
        for group in self.yields:
            start, end, leader, robots, _ = group
            for robot in robots:
                times = [t for t in (start, end) if self.push(group, robot, t) > NOISE]
                rest = self.unpushed(robot, start)
                for first, last, curve in self.moves[leader]:
                    t = first + curve.share(rest) * (last - first)
                    t = min(max(t, first), last)
                    if start <= t <= end and abs(self.unpushed(leader, t) - rest) < NOISE:
                        times.append(t)
                yield from ((robot, leader, t) for t in times)

    def buried(self, name, p):
        """Whether p is inside a polygon, or outside the boundary."""
        return sum(edge.crossings(p) for edge in self.edges[name]) % 2 != (name is None)

    def wall_gap(self, name, p):
        nearest = min(edge.distance(p) for edge in self.edges[name])
        return nearest - self.thickness[name] - self.radius

    def room(self, pair, time):
        """From a robot's centre to another's, or to an obstacle; infinite if either is absent.

        A pair is ("robot-robot", robot, robot) or ("robot-obstacle", robot, obstacle).
        """
        kind, robot, other = pair
        here, none = self.places(robot, time), self.ctx.inf
        thickness = 0 if kind == "robot-robot" else self.thickness[other]
        if kind == "robot-robot" or other in self.movers:
            there = self.places(other if kind == "robot-robot" else self.movers[other], time)
            return min((abs(p - q) for p in here for q in there), default=none) - thickness
        distances = (edge.distance(p) for p in here for edge in self.edges[other])
        return min(distances, default=none) - thickness

    def need(self, pair):
        kind, robot, other = pair
        return self.radii[robot] + (self.radii[other] if kind == "robot-robot" else 0)

    def gap(self, pair, time):
        return self.room(pair, time) - self.need(pair)

    def missed(self):
        """Whether the final positions differ from the targets."""
        ends = [self.unpushed(k, self.times[-1]) for k in range(len(self.starts))]
        if self.scene.labeled:
            return any(abs(p - q) > NOISE for p, q in zip(ends, self.targets, strict=True))
        return any(
            sum(abs(p - q) < NOISE for p in ends) != sum(abs(p - q) < NOISE for p in self.targets)
            for q in self.targets
        )

    def descend(self, pair, low, high, steps):
        """(gap, time) at a local minimum between two times, by golden sections."""
        ratio = (self.ctx.sqrt(5) - 1) / 2
        a, b = high - ratio * (high - low), low + ratio * (high - low)
        at_a, at_b = self.gap(pair, a), self.gap(pair, b)
        for _ in range(steps):
            if at_a < at_b:
                high, b, at_b, a = b, a, at_a, b - ratio * (b - low)
                at_a = self.gap(pair, a)
            else:
                low, a, at_a, b = a, b, at_b, a + ratio * (high - a)
                at_b = self.gap(pair, b)
        return min((at_a, a), (at_b, b))

    def overlaps(self):
        """The pairs that are seen to overlap. Floats say where to look, and 120 digits decide.

        This is for version 1 scenes. `tests/certify/extremes.py` searches the others.
        """
        rough, robots = Evaluator(self.scene, self.plan, mpmath.fp), range(len(self.starts))
        spans = pairwise(rough.times)
        grid = [0.0, *(a + (b - a) * (k + 1) / SAMPLES for a, b in spans for k in range(SAMPLES))]
        places = [[rough.position(k, t) for t in grid] for k in robots]
        gaps, found = {}, set()
        for i, j in combinations(robots, 2):
            apart = zip(places[i], places[j], strict=True)
            gaps["robot-robot", i, j] = [abs(p - q) - 2 * rough.radius for p, q in apart]
        for i in robots:
            for name in self.edges:
                known = {p: rough.wall_gap(name, p) for p in set(places[i])}
                gaps["robot-obstacle", i, name] = [known[p] for p in places[i]]
                if self.buried(name, self.starts[i]):
                    found.add(("robot-obstacle", i, name))
        return found | {
            pair
            for pair, row in gaps.items()
            if any(gap < -NOISE for gap in self._low_gaps(rough, pair, grid, row))
        }

    def _low_gaps(self, rough, pair, grid, row):
        mpf, tiny = self.ctx.mpf, 1e-9 * rough.radius
        yield self.gap(pair, mpf(grid[row.index(min(row))]))
        for k, gap in enumerate(row):
            before, after = max(k - 1, 0), min(k + 1, len(row) - 1)
            sides = row[before], row[after]
            if gap > min(*sides, 2 * rough.radius) + tiny:
                continue
            if max(sides) > gap + tiny:
                gap, time = rough.descend(pair, grid[before], grid[after], 30)
                width = (grid[after] - grid[before]) * 1e-5
                if gap < -tiny:
                    yield self.gap(pair, mpf(time))
                elif gap < tiny < min(sides):
                    yield self.descend(pair, max(mpf(time) - width, 0), mpf(time) + width, 60)[0]
            elif gap < tiny and k % SAMPLES == SAMPLES // 2:
                yield self.gap(pair, mpf(grid[k]))
