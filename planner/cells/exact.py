"""From a cover in floats to the exact cells of a proof. The certifier trusts none of this."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import shapely

from unitdisk._kernel import Point
from unitdisk._kernel.runtime.limits import check_time

from .cover import HAIR, Cell, Cover, Cut
from .walls import Walls, points

Corner = tuple[Fraction, Fraction]
Edge = tuple[Corner, Corner]

_EIGHTHS = [Fraction(k, 8) for k in (4, 2, 6, 3, 5, 1, 7)]
_MOST_HALVINGS = 14


def exact_cells(cover: Cover) -> tuple[tuple[Point, ...], ...]:
    """Cells that share their cuts exactly, and whose other edges are each held by one wall."""
    walls = cover.space.walls
    rings = [_rounded(cell, walls.digits(cell.level)) for cell in cover.cells]
    rings = [ring for ring in rings if len(ring) > 2]
    pieces = _pieces([edge for ring in rings for edge in _edges(ring)])
    present = {piece for found in pieces.values() for piece in found}
    shift, scale = Point(*walls.frame.shift), walls.frame.scale
    cells = []
    for ring in rings:
        corners = []
        for edge in _edges(ring):
            corners.append(edge[0])
            for a, b in pieces[edge]:
                on_rim = any(_height(x, a) == _height(x, b) == 0 for x in cover.space.rim)
                if (b, a) not in present and not on_rim:
                    corners += _stops(walls, a, b, _MOST_HALVINGS)
        cells.append(tuple((shift + Point(*corner)) / scale for corner in corners))
    return tuple(cells)


def _rounded(cell: Cell, digits: int) -> list[Corner]:
    """The corners as short decimals. One that is on a cut stays exactly on it."""
    check_time(30 * len(cell.corners))
    lines = np.array(cell.cuts, dtype=float)
    depths = lines[:, 2:] - lines[:, :1] * cell.corners.real - lines[:, 1:2] * cell.corners.imag
    corners = [
        _on_cuts(z, [cell.cuts[k] for k in np.flatnonzero(on)], digits)
        for z, on in zip(cell.corners.tolist(), depths.T < HAIR, strict=True)
    ]
    ring = _hull(corners)
    for k in np.flatnonzero(depths.min(axis=1) < 10.0 ** (1 - digits)):
        ring = list(_clipped(ring, cell.cuts[k]))
    return _hull(ring)


def _on_cuts(z: complex, cuts: Sequence[Cut], digits: int) -> Corner:
    for p, q in combinations(cuts, 2):
        if det := p.a * q.b - p.b * q.a:
            return (p.c * q.b - p.b * q.c) / det, (p.a * q.c - p.c * q.a) / det
    x, y = (round(Fraction(value), digits) for value in (z.real, z.imag))
    if not cuts:
        return x, y
    a, b, c = cuts[0]
    return ((c - b * y) / a, y) if abs(a) == 1 else (x, (c - a * x) / b)


def _height(cut: Cut, corner: Corner) -> Fraction:
    return cut.a * corner[0] + cut.b * corner[1] - cut.c


def _clipped(ring: list[Corner], cut: Cut) -> Iterator[Corner]:
    for a, b in _edges(ring):
        before, after = _height(cut, a), _height(cut, b)
        if before <= 0:
            yield a
        if before * after < 0:
            yield _between(a, b, before / (before - after))


def _hull(corners: list[Corner]) -> list[Corner]:
    """Andrew's monotone chain, counterclockwise."""
    ordered, ring = sorted(set(corners)), list[Corner]()
    for run in (ordered, ordered[::-1]):
        chain: list[Corner] = []
        for corner in run:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], corner) <= 0:
                chain.pop()
            chain.append(corner)
        ring += chain[:-1]
    return ring


def _pieces(edges: list[Edge]) -> dict[Edge, list[Edge]]:
    """Each edge, cut at the corners that lie on it."""
    corners = sorted({a for a, _ in edges})
    tree = shapely.STRtree(points(np.array([complex(*corner) for corner in corners])))
    lines = shapely.linestrings(np.array(edges, dtype=float))
    stops: dict[Edge, set[Corner]] = {edge: set(edge) for edge in edges}
    for line, k in tree.query(lines, "dwithin", HAIR).T.tolist():
        check_time(2)
        a, b = edges[line]
        if min(a, b) < corners[k] < max(a, b) and not _turn(a, b, corners[k]):
            stops[a, b].add(corners[k])
    return {(a, b): list(pairwise(sorted(on, reverse=b < a))) for (a, b), on in stops.items()}


def _stops(walls: Walls, a: Corner, b: Corner, halvings: int) -> list[Corner]:
    """The corners to add between two, so that one wall holds each stretch."""

    def held(p: Corner, q: Corner) -> bool:
        check_time(15)
        return walls.holds(complex(*p), complex(*q))

    if not halvings or held(a, b) or not (held(a, a) and held(b, b)):
        return []
    for share in _EIGHTHS:
        if held(a, stop := _between(a, b, share)) and held(stop, b):
            return [stop]
    stop = _between(a, b, _EIGHTHS[0])
    return [*_stops(walls, a, stop, halvings - 1), stop, *_stops(walls, stop, b, halvings - 1)]


def _between(a: Corner, b: Corner, share: Fraction) -> Corner:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def _turn(a: Corner, b: Corner, c: Corner) -> Fraction:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _edges(ring: list[Corner]) -> list[Edge]:
    return list(pairwise([*ring, *ring[:1]]))
