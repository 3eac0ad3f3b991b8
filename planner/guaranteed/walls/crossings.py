"""Finds rings that cross themselves, which is legal but rarely meant."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cmp_to_key

from unitdisk._kernel import Piece, Point, Ring, Scene, Segment, intersections
from unitdisk._kernel.filters.batch import Frame, ShapeArray, distance_bounds, frame_of
from unitdisk._kernel.filters.boxes import meeting_pairs


def crossing_warnings(scene: Scene) -> Iterator[str]:
    frame = frame_of(scene)
    named = [("boundary", scene.boundary)]
    for name, ring in named + [
        (f"obstacles[{k}]", o) for k, o in enumerate(scene.obstacles) if isinstance(o, Ring)
    ]:
        if ring is not None and len(ring.edges) > 2 and (point := crossing(ring, frame)):
            where = f"({point.x.decimal()}, {point.y.decimal()})"
            yield f"{name}: the ring crosses itself at {where}; inside is by the even-odd rule"


def crossing(ring: Ring, frame: Frame) -> Point | None:
    edges = ShapeArray(ring.edges, frame)
    i, j = meeting_pairs(edges.boxes(), edges.boxes())
    apart = (j - i > 1) & (j - i < len(edges) - 1)
    kept = (i < j) & (apart | edges.floats.curved[i] | edges.floats.curved[j])
    i, j = i[kept], j[kept]
    near = distance_bounds(edges, i, edges, j)[0] <= 0
    for p, q in zip(i[near].tolist(), j[near].tolist(), strict=True):
        for point in intersections(ring.edges[p], ring.edges[q]):
            if _interleave(_rays(ring, p, point), _rays(ring, q, point)):
                return point
    return None


def _rays(ring: Ring, k: int, point: Point) -> tuple[Point, Point]:
    """The directions back and forward along the ring, from a point of edge k."""
    edges = ring.edges
    before = edges[k - 1] if point == edges[k].start else edges[k]
    after = edges[(k + 1) % len(edges)] if point == edges[k].end else edges[k]
    return -_heading(before, point), _heading(after, point)


def _heading(edge: Piece, point: Point) -> Point:
    if isinstance(edge, Segment):
        return edge.vector
    return (point - edge.center).left() * (1 if edge.turn == "ccw" else -1)


def _interleave(first: tuple[Point, Point], second: tuple[Point, Point]) -> bool:
    """Whether four different directions alternate between the pairs, going round."""

    def order(a: Point, b: Point) -> int:
        upper = [(v.y.sign() or v.x.sign()) > 0 for v in (a, b)]
        return upper[1] - upper[0] or -a.cross(b).sign()

    key = cmp_to_key(order)
    low, high = sorted(map(key, first))
    if any(key(ray) in (low, high) for ray in second):
        return False
    return (low < key(second[0]) < high) != (low < key(second[1]) < high)
