"""Exact predicates on many shapes at once: a float filter first, `Real` for what it leaves.

>>> frame = Frame()
>>> path = ShapeArray([Segment((0, 0), (9, 0))], frame)
>>> posts = ShapeArray([Point(3, "2-10**-30"), Point("sqrt(2)", 2), Point(5, 7)], frame)
>>> compare_distances(path, [0, 0, 0], posts, [0, 1, 2], 2).tolist()
[-1, 0, 1]
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.distance import compare_beside, compare_interiors, compare_point, distance
from ..geometry.ring import Ring, crossings
from ..geometry.shapes import Arc, Point, Segment
from ..model.scene import Scene, Wall
from ..numbers.real import Number, Real
from ..runtime.arrays import Array
from .boxes import meeting_pairs
from .crowds import closest_pair, equal_runs, is_crowded
from .floats import SLACK, interior_bounds, point_bounds, side
from .floats import Frame as Frame
from .floats import ShapeArray as ShapeArray

counters: Counter[str] = Counter()
"""How many batched tests were `asked`, and how many needed `exact` numbers. For benchmarks."""

_PAIRS_AT_ONCE = 20_000


def frame_of(scene: Scene) -> Frame:
    """A frame in radii, about the first start."""
    return Frame(scene.starts[0] if scene.starts else None, scene.radius)


def walls_of(scene: Scene, frame: Frame) -> ShapeArray:
    return ShapeArray([w.shape for w in scene.walls], frame, [w.thickness for w in scene.walls])


def _bounds(first: ShapeArray, i: Array, second: ShapeArray, j: Array) -> tuple[Array, Array]:
    """Lower bounds, a row for each way the distance can be attained, and one upper bound.

    Rows 0 and 1 are the ends of the first shape, 2 and 3 those of the second, 4 the interiors.
    """
    lows, high = np.full((5, len(i)), np.inf), np.full(len(i), np.inf)
    for begin in range(0, len(i), _PAIRS_AT_ONCE):
        part = slice(begin, begin + _PAIRS_AT_ONCE)
        f, g = first.floats[i[part]], second.floats[j[part]]
        slack = f.slack + g.slack
        ends = ((f.a, g), (f.b, g), (g.a, f), (g.b, f))
        for row in (0,) if first.only_points else (2,) if second.only_points else range(5):
            bounds = point_bounds(*ends[row], slack) if row < 4 else interior_bounds(f, g, slack)
            lows[row, part], high[part] = bounds[0], np.minimum(high[part], bounds[1])
    pad = first.pad[i] + second.pad[j]
    return lows - pad, high - pad


def distance_bounds(
    first: ShapeArray, i: ArrayLike, second: ShapeArray, j: ArrayLike
) -> tuple[Array, Array]:
    """Proven bounds on the distances from first[i] to second[j], in the frame's units."""
    lows, high = _bounds(first, np.asarray(i, dtype=int), second, np.asarray(j, dtype=int))
    return np.nan_to_num(lows.min(axis=0), nan=-np.inf), np.nan_to_num(high, nan=np.inf)


def compare_distances(
    first: ShapeArray, i: ArrayLike, second: ShapeArray, j: ArrayLike, reach: Number
) -> Array:
    """The exact signs of distance(first[i], second[j]) − reach, for index arrays i and j."""
    i, j, reach = np.asarray(i, dtype=int), np.asarray(j, dtype=int), Real(reach)
    limit = first.frame.length(reach)
    # The limit is off by 2^-48·(1 + |limit|). The shapes' slack pays for the 1.
    error = SLACK * abs(limit)
    lows, high = _bounds(first, i, second, j)
    nearer = high < limit - error
    signs = np.where(nearer, -1, 1).astype(np.int8)
    pairs, rows = np.nonzero((~(lows > limit + error) & ~nearer).T)
    counters.update(asked=len(i), exact=len(set(pairs.tolist())))
    # Consecutive pieces share ends, and so do walls: each end is held against a shape once.
    known: dict[Hashable, int] = {}
    plain = first.thickness is None and second.thickness is None and reach.sign() >= 0
    square = reach * reach
    for k, row, p, q in zip(*(x.tolist() for x in (pairs, rows, i[pairs], j[pairs])), strict=True):
        if signs[k] < 0:
            continue
        if not plain:
            total = reach + _thickness(first, p) + _thickness(second, q)
            if total.sign() < 0:
                continue
            square, known = total * total, {}
        a, b = first.shapes[p], second.shapes[q]
        if row < 2 and isinstance(b, Segment) and not first.only_points:
            # If an end of b is what is nearest, then row 2 or 3 finds a distance that is no more.
            point = _end(a, row)
            if (sign := known.get(key := (id(point), id(b), "beside"))) is None:
                sign = known[key] = compare_beside(point, b, square)
        elif row < 4:
            point, other = (_end(a, row), b) if row < 2 else (_end(b, row - 2), a)
            if (sign := known.get((id(point), id(other)))) is None:
                sign = known[id(point), id(other)] = compare_point(point, other, square)
        elif isinstance(a, Point) or isinstance(b, Point):
            continue
        else:
            sign = compare_interiors(a, b, square)
        signs[k] = min(signs[k], sign)
    return signs


def _thickness(array: ShapeArray, index: int) -> Real:
    return Real(0) if array.thickness is None else array.thickness[index]


def _end(shape: Point | Segment | Arc, which: int) -> Point:
    if isinstance(shape, Point):
        return shape
    reverse = isinstance(shape, Arc) and shape.turn == "cw"
    return shape.end if which != reverse else shape.start


def near_pairs(first: ShapeArray, second: ShapeArray, reach: Number) -> tuple[Array, Array, Array]:
    """(i, j, sign) for exactly the pairs at most `reach` apart; the sign is 0 at `reach`."""
    i, j = meeting_pairs(first.boxes(first.frame.length(Real(reach))), second.boxes())
    if first is second:
        i, j = i[i < j], j[i < j]
    signs = compare_distances(first, i, second, j, reach)
    return i[signs <= 0], j[signs <= 0], signs[signs <= 0]


@dataclass(frozen=True, slots=True)
class Nearest:
    """Two shapes, by index, and the distance between them."""

    first: int
    second: int
    distance: Real


def nearest(first: ShapeArray, second: ShapeArray) -> Nearest | None:
    """A nearest pair, or None if there is no pair. One array twice means two different rows."""
    i, j = np.meshgrid(*(np.arange(0, len(x), 1 + len(x) // 64) for x in (first, second)))
    i, j = (i[i < j], j[i < j]) if first is second else (i.ravel(), j.ravel())
    if not len(i):
        return None
    # Some pair is within `enough`. Among many shapes the nearest is far nearer, so start below it.
    enough = max(0.0, float(distance_bounds(first, i, second, j)[1].min()))
    reach = enough / (1 + max(len(first), len(second)) // 256)
    plain_points = first is second and first.only_points and first.thickness is None
    while True:
        if plain_points and is_crowded(first, reach):
            return _nearest_in_crowd(first)
        i, j = meeting_pairs(first.boxes(reach), second.boxes())
        if first is second:
            i, j = i[i < j], j[i < j]
        low, high = distance_bounds(first, i, second, j)
        if (enough := min(enough, high.min(initial=np.inf))) <= reach:
            break
        reach = min(4 * reach or enough, enough)
    return _nearest_of(first, i, second, j, low, high)


def nearest_points(first: ShapeArray, second: ShapeArray) -> Nearest | None:
    """`nearest` for two sets of points, which stays quick where the sets lie far apart.

    Boxes wide enough to reach from one such set to the other would pair each point with all.
    """
    a, b = first.floats.a, second.floats.a
    if len(a) * len(b) <= _PAIRS_AT_ONCE or np.isnan(a).any() or np.isnan(b).any():
        return nearest(first, second)
    from scipy.spatial import KDTree

    tree, xy = KDTree(np.column_stack([b.real, b.imag])), np.column_stack([a.real, a.imag])
    gaps, partners = map(np.asarray, tree.query(xy))
    enough = distance_bounds(first, np.arange(len(a)), second, partners)[1].min()
    # A partner within `enough` is at most that much larger than its point, so this is their slack.
    reach = enough + 2 * (first.floats.slack + SLACK * enough)
    rows = np.flatnonzero(gaps <= reach)
    near = tree.query_ball_point(xy[rows], reach[rows])
    i, j = np.repeat(rows, list(map(len, near))), np.concatenate(list(near)).astype(int)
    return _nearest_of(first, i, second, j, *distance_bounds(first, i, second, j))


def _nearest_of(
    first: ShapeArray, i: Array, second: ShapeArray, j: Array, low: Array, high: Array
) -> Nearest:
    """The nearest of these pairs, whose distances lie from `low` to `high`."""
    order = np.argsort(high, kind="stable")
    order = order[low[order] <= high.min()]
    i, j = i[order], j[order]
    while True:
        p, q = int(i[0]), int(j[0])
        least = distance(first.shapes[p], second.shapes[q])
        least = least - _thickness(first, p) - _thickness(second, q)
        nearer = compare_distances(first, i, second, j, least) < 0
        if not nearer.any():
            return Nearest(p, q, least)
        # Floats could not rank these. In a shuffled order, each round halves them on average.
        rest = np.random.default_rng(0).permutation(np.flatnonzero(nearer))
        i, j = i[rest], j[rest]


def _nearest_in_crowd(array: ShapeArray) -> Nearest:
    points = cast(Sequence[Point], array.shapes)
    repeats = [(p, q) for q, p in enumerate(first_equal(points, array.frame)) if p != q]
    p, q = min(repeats) if repeats else closest_pair(points)
    return Nearest(p, q, distance(points[p], points[q]))


def first_equal(points: Sequence[Point], frame: Frame) -> list[int]:
    """For each point, the index of the first point that equals it."""
    spelt: dict[Hashable, int] = {}
    first = [spelt.setdefault(point.spelling(), k) for k, point in enumerate(points)]
    kept = list(spelt.values())
    if all(x._q is not None for k in kept for x in points[k]):
        return first  # A rational has only one spelling.
    array = ShapeArray([points[k] for k in kept], frame)
    if is_crowded(array):
        leader = {k: run[0] for run in equal_runs(points, kept) for k in run}
        return [leader[k] for k in first]
    boxes = array.boxes()
    i, j = meeting_pairs(boxes, boxes)
    for p, q in zip(i[i < j].tolist(), j[i < j].tolist(), strict=True):
        if first[kept[q]] == kept[q] and points[kept[p]] == points[kept[q]]:
            first[kept[q]] = kept[p]
    return [first[k] for k in first]


def ray_crossings(points: ShapeArray, edges: ShapeArray) -> tuple[Array, Array, Array]:
    """(point, edge, count) wherever `crossings` is not zero. Rows that are points count nothing."""
    rays = points.boxes()
    rays[1, 0] = np.inf
    i, j = meeting_pairs(rays, edges.boxes())
    p, f = points.floats.a[i], edges.floats[j]
    slack = f.slack + points.floats.slack[i]
    # Settled in floats: a straight edge with no end level with the point, and a side for sure.
    heights = f.a.imag - p.imag, f.b.imag - p.imag
    rises, left = (heights[1] > 0).astype(int) - (heights[0] > 0), side(f.a, f.b, p, slack)
    sure = ~f.curved & (np.minimum(abs(heights[0]), abs(heights[1])) > slack)
    sure &= (left != 0) | (rises == 0)
    count = np.where(rises * left > 0, rises, 0)
    for k in np.flatnonzero(~sure).tolist():
        edge, point = edges.shapes[j[k]], points.shapes[i[k]]
        assert isinstance(point, Point)
        count[k] = 0 if isinstance(edge, Point) else crossings(edge, point)
    return i[count != 0], j[count != 0], count[count != 0]


def windings(ring: Ring, points: ShapeArray) -> list[int | None]:
    """`Ring.winding` for each point."""
    edges = ShapeArray(ring.edges or ring.vertices, points.frame)
    i, _, count = ray_crossings(points, edges)
    totals = np.bincount(i, count, minlength=len(points)).astype(int).tolist()
    on_ring = set(near_pairs(points, edges, 0)[0].tolist())
    return [None if k in on_ring else total for k, total in enumerate(totals)]


def enclosing_obstacles(scene: Scene, walls: ShapeArray, points: ShapeArray) -> dict[int, Wall]:
    """Maps each point that is inside a polygon, or outside the boundary, to a wall of that ring.

    `walls` is `walls_of(scene)`. A point on a wall may go either way. Disks are not looked at.
    """
    rings = 1 + len(scene.obstacles)
    owners = np.array([0 if w.obstacle is None else w.obstacle + 1 for w in scene.walls], dtype=int)
    i, j, count = ray_crossings(points, walls)
    # A thin wall is listed once, and has no inside.
    odd = (count % 2 == 1) & (np.bincount(owners, minlength=rings) > 1)[owners[j]]
    keys, counts = np.unique(i[odd] * rings + owners[j[odd]], return_counts=True)
    inside = {divmod(key, rings) for key in keys[counts % 2 == 1].tolist()}
    if scene.boundary is not None:
        inside ^= {(k, 0) for k in range(len(points))}
    first_wall = np.searchsorted(owners, np.arange(rings))
    return {k: scene.walls[first_wall[ring]] for k, ring in sorted(inside, reverse=True)}
