"""The area that closed chains of segments and arcs enclose."""

from __future__ import annotations

from collections.abc import Iterable

from ..numbers.balls import Ball, ToBall, enclose
from ..numbers.real import Enclosure, Real, sum_of
from ..numbers.sizes import count_terms
from .shapes import Arc, Piece, sweep

# A sum of more roots than this is not searched for a hidden rational value, which is slow.
_FEW_TERMS = 64


def area_within(pieces: Iterable[Piece], bits: int = 64) -> Enclosure:
    """Bounds on the signed area within closed chains, at most 2^-bits apart.

    The pieces may come in any order. Each point counts as often as the chains go counterclockwise
    round it. Without arcs, a rational area is given exactly.

    By Green's theorem, this is the area of the polygon that goes from each arc's start to its end
    by way of its centre, plus the sectors of the counterclockwise arcs, less those of the others.

    >>> from .ring import Ring
    >>> area_within(Ring([(0, 0), (3, 0), (0, 1)]).edges)
    Enclosure(low=Fraction(3, 2), high=Fraction(3, 2))
    """
    pieces = list(pieces)
    polygon = sum_of(map(_twice_swept, pieces)) / 2
    arcs = [piece for piece in pieces if isinstance(piece, Arc)]
    if not arcs:
        if count_terms(polygon) <= _FEW_TERMS and polygon.is_rational():
            polygon = Real(polygon.to_fraction())
        return polygon.enclosure(bits)

    def sectors(ball: ToBall) -> Ball:
        signs = {"ccw": 1, "cw": -1}
        return sum(ball(a.radius_squared) * sweep(a, ball) * signs[a.turn] for a in arcs) / 2

    return polygon.enclosure(bits + 1) + enclose(sectors, bits + 1)


def _twice_swept(piece: Piece) -> Real:
    """Twice the signed area that a segment, or an arc's two radii, sweep as seen from (0, 0)."""
    if isinstance(piece, Arc):
        return piece.center.cross(piece.end - piece.start)
    return piece.start.cross(piece.end)
