"""Overlaps of two moves, each at a time of its own, that no side of their polygon of times shows.

The distance is then least at a critical point: the paths cross, or both are normal to the line
between the two robots.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise, product

from unitdisk._kernel import Arc, Bezier, LimitError, Piece, Point, Real, Segment
from unitdisk._kernel.geometry.distance import compare_distance
from unitdisk._kernel.model.phases import Phase

# Only a tie keeps cells alive for so long.
_MOST_CELLS, _MOST_HALVINGS = 20_000, 700


def paths_stay_apart(first: Phase, second: Phase) -> bool:
    """Whether shapes that hold the two paths prove that they are clear at any times."""
    a, b = _cover(first), _cover(second)
    if a is None or b is None:
        return False
    return compare_distance(a, b, first.radius + second.radius) >= 0


def _cover(phase: Phase) -> Point | Piece | None:
    """A curve lies within the hull of its control points, which may be a segment."""
    if not isinstance(phase.shape, Bezier):
        return phase.shape
    low, *inner, high = sorted(phase.shape.points, key=tuple)
    return None if any((high - low).cross(p - low) for p in inner) else Segment(low, high)


def inner_overlap(late: Phase, other: Phase, delay: Real) -> tuple[Real, Real] | None:
    """Times (s, t) at which two moves overlap, with 0 ≤ t − s ≤ delay, given that no side does."""
    if not (isinstance(late.shape, Segment) and isinstance(other.shape, Segment)):
        return _by_halving(late, other, delay)
    a, b, gap = late.shape.vector, other.shape.vector, other.shape.start - late.shape.start
    # The critical points of parallel moves fill a line, which reaches a side.
    if not (turn := a.cross(b)):
        return None
    u, v = gap.cross(b) / turn, gap.cross(a) / turn
    s, t = _time(late, u), _time(other, v)
    return (s, t) if 0 <= u <= 1 and 0 <= v <= 1 and 0 <= t - s <= delay else None


def _by_halving(late: Phase, other: Phase, delay: Real) -> tuple[Real, Real] | None:
    """Halves the cells of shares (u, v) that may hold a critical point with an overlap."""
    reach, cells, count = late.radius + other.radius, [(Fraction(0), Fraction(0))], 0
    for halvings in range(_MOST_HALVINGS):
        width, kept = Fraction(1, 2**halvings), list[tuple[Fraction, Fraction]]()
        for u, v in cells:
            if _time(other, v + width) < _time(late, u):
                continue
            if _time(other, v) - _time(late, u + width) > delay:
                continue
            p, q = _hull(late, u, u + width), _hull(other, v, v + width)
            s, t = _time(late, u), _time(other, v)
            if (p[0] - q[0]).norm_squared() < reach * reach and 0 <= t - s <= delay:
                return s, t
            if not (_are_apart(p, q, reach) or _is_monotone(p, q) or _is_monotone(q, p)):
                kept += product((u, u + width / 2), (v, v + width / 2))
        if not (cells := kept):
            return None
        if (count := count + len(cells)) > _MOST_CELLS:
            break
    raise LimitError(
        f"the curved paths of bodies {late.robot} and {other.robot} seem just to touch, "
        "at times that the delay can bring together; try a slightly smaller radius"
    )


def _time(phase: Phase, share: Real | Fraction) -> Real:
    return phase.start + (phase.end - phase.start) * share


def _hull(phase: Phase, first: Fraction, last: Fraction) -> list[Point]:
    """A polygon from end to end of a part of a move, whose hull holds that part.

    The velocity is everywhere a sum of the polygon's edges, with weights that are not negative and
    not all zero.
    """
    shape = phase.shape
    assert not isinstance(shape, Point)
    if isinstance(shape, Bezier):
        return list(shape.part(first, last).points)
    a, b = shape.at(first), shape.at(last)
    if not isinstance(shape, Arc):
        return [a, b]
    middle = (a + b) / 2 - shape.center
    return [a, shape.center + middle * (shape.radius_squared / middle.norm_squared()), b]


def _are_apart(p: list[Point], q: list[Point], reach: Real) -> bool:
    """Whether the two hulls are `reach` apart along the line between their middles."""
    normal = p[0] + p[-1] - q[0] - q[-1]
    gap = min(map(normal.dot, p)) - max(map(normal.dot, q))
    return gap > 0 and gap * gap >= reach * reach * normal.norm_squared()


def _is_monotone(p: list[Point], q: list[Point]) -> bool:
    """Whether the first body only nears, or only leaves, wherever the second is."""
    edges = [b - a for a, b in pairwise(p)]
    heights = [(list(map(edge.dot, p)), list(map(edge.dot, q))) for edge in edges]
    leaves = all(min(mine) > max(theirs) for mine, theirs in heights)
    return leaves or all(max(mine) < min(theirs) for mine, theirs in heights)
