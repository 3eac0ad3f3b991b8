"""Revolving areas. In radii, a position's centre is at most 1 from it, at least 2 from every wall,
and at least 3 from every other position.

The possible centres form a disk with some open sets removed. The nearest is the position itself,
or the point of one set's border that is nearest to it, or a crossing of two borders.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations

from unitdisk._kernel import (
    Arc,
    Circle,
    Piece,
    Point,
    Real,
    Scene,
    Segment,
    Wall,
    closest_point,
    compare_distance,
    distance_squared,
    intersections,
    orientation,
)
from unitdisk._kernel.filters.batch import ShapeArray, near_pairs

# A rounded centre lies this much farther out, on a grid with this many steps to a radius.
_ROUNDINGS = ((Real("1.02"), 200), (Real("1.001"), 10_000))


@dataclass(frozen=True)
class Bar:
    """No centre may be nearer than `reach` to `shape`, which is a wall or a numbered position."""

    shape: Point | Piece
    reach: Real
    owner: Wall | int


def surroundings(
    scene: Scene, points: Sequence[Point], places: ShapeArray, walls: ShapeArray
) -> Iterator[tuple[int, list[Bar]]]:
    """Each position that cannot be its own centre, with the walls and positions near it."""
    frame, radius = places.frame, scene.radius
    for first, these in batches(places):
        cramped = {k for k, _ in nearer(these, walls, 2 * radius)}
        cramped |= {k for k, other in nearer(these, places, 3 * radius) if first + k != other}
        batch, bars = sorted(first + k for k in cramped), defaultdict(list)
        these = ShapeArray([points[k] for k in batch], frame)
        for k, w in nearer(these, walls, 3 * radius):
            wall = scene.walls[w]
            bars[batch[k]].append(Bar(wall.shape, 2 * radius + wall.thickness, wall))
        for k, other in nearer(these, places, 4 * radius):
            if other != batch[k]:
                bars[batch[k]].append(Bar(points[other], 3 * radius, other))
        yield from ((k, bars[k]) for k in batch)


def batches(places: ShapeArray) -> Iterator[tuple[int, ShapeArray]]:
    """Growing batches, each with its first index, so that an early fault saves most of the work."""
    first = 0
    while first < len(places):
        last = 16 * first or 500
        yield first, ShapeArray(places.shapes[first:last], places.frame)
        first = last


def nearer(first: ShapeArray, second: ShapeArray, reach: Real) -> list[tuple[int, int]]:
    i, j, sign = near_pairs(first, second, reach)
    return list(zip(i[sign < 0].tolist(), j[sign < 0].tolist(), strict=True))


def nearest_centre(position: Point, bars: list[Bar], reach: Real) -> Point | None:
    """The nearest point within `reach` that no bar rules out, exactly.

    Bars are added one at a time, the most violated first. Usually a few are enough.
    """
    centre, taken = position, list[Bar]()
    while broken := [bar for bar in bars if not _serves(centre, [bar])]:
        taken.append(broken[0] if len(broken) == 1 else min(broken, key=partial(slack, centre)))
        near = [
            p
            for p in _candidates(position, taken, reach)
            if compare_distance(p, position, reach) <= 0
        ]
        near.sort(key=lambda p: float((p - position).norm_squared() / (reach * reach)))
        if (found := next((p for p in near if _serves(p, taken)), None)) is None:
            return None
        centre = found
    return centre


def slack(point: Point, bar: Bar) -> float:
    """Roughly how far the point is outside the bar, as a share of its reach."""
    return (
        math.sqrt(max(0.0, float(distance_squared(point, bar.shape) / (bar.reach * bar.reach)))) - 1
    )


def _candidates(position: Point, bars: list[Bar], reach: Real) -> Iterator[Point]:
    convex = len(bars) == 1 and not isinstance(bars[0].shape, Arc)
    if convex and (foot := closest_point(bars[0].shape, position)) != position:
        yield foot + (position - foot).with_norm_squared(bars[0].reach * bars[0].reach)
        return
    borders = (border for bar in bars for border in _borders(position, bar))
    close = [border for border in borders if compare_distance(position, border, reach) <= 0]
    yield from (closest_point(border, position) for border in close)
    for a, b in combinations(close, 2):
        yield from intersections(a, b)


def rounded(position: Point, centre: Point, bars: list[Bar], radius: Real) -> Point:
    """A centre with short numbers, if there is room for one just beyond this one."""
    step = (centre - position) / radius
    if step.x.is_rational() and step.y.is_rational():
        return centre
    for stretch, grid in _ROUNDINGS:
        short = Point(*(Fraction(round(float(x * stretch) * grid), grid) for x in step))
        if short.norm_squared() <= 1 and _serves(point := position + short * radius, bars):
            return point
    return centre


def _serves(point: Point, bars: list[Bar]) -> bool:
    return all(compare_distance(point, bar.shape, bar.reach) >= 0 for bar in bars)


def _borders(position: Point, bar: Bar) -> list[Segment | Circle]:
    """Curves that hold the bar's border, on the position's side of it."""
    shape, reach = bar.shape, bar.reach
    if isinstance(shape, Point):
        return [Circle(shape, reach)]
    found: list[Segment | Circle] = [Circle(shape.start, reach), Circle(shape.end, reach)]
    if isinstance(shape, Arc):
        radii = (shape.radius + reach, shape.radius - reach)
        return found + [Circle(shape.center, r) for r in radii if r >= 0]
    side = orientation(shape.start, shape.end, position)
    shift = shape.vector.left().with_norm_squared(reach * reach)
    ways = [side] if side else [1, -1]
    return found + [Segment(shape.start + shift * k, shape.end + shift * k) for k in ways]
