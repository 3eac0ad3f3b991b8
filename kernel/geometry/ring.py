"""Closed curves of segments and arcs, with inside by the even-odd rule."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..numbers.real import Enclosure
from ..runtime.errors import InputError
from .intersect import contains
from .shapes import Arc, Piece, Point, PointLike, Segment, Turn


@dataclass(frozen=True, slots=True, init=False)
class Bend:
    """Between two vertices of a ring, makes that edge an arc about `center`."""

    center: Point
    turn: Turn

    def __init__(self, center: PointLike, turn: Turn) -> None:
        object.__setattr__(self, "center", Point.of(center))
        object.__setattr__(self, "turn", turn)


@dataclass(frozen=True, slots=True, init=False)
class Ring:
    """Vertices in order, either way round, with a `Bend` between the ends of each curved edge.

    Vertices may repeat, and edges may cross. One point is a post, and two are a thin wall.

    >>> Ring([(0, 0), (4, 0), Bend((0, 0), "ccw"), (0, 4)]).locate(Point(2, 3))
    1
    """

    items: tuple[Point | Bend, ...]
    # The closed chain, with no edge of length zero. A post has none.
    edges: tuple[Piece, ...] = field(repr=False, compare=False)

    def __init__(self, items: Iterable[PointLike | Bend]) -> None:
        kept = tuple(item if isinstance(item, Bend) else Point.of(item) for item in items)
        if not any(isinstance(item, Point) for item in kept):
            raise InputError("a ring needs at least one vertex")
        edges: list[Piece] = []
        for i, item in enumerate(kept):
            before, after = kept[i - 1], kept[(i + 1) % len(kept)]
            if isinstance(item, Point):
                if isinstance(after, Point) and item != after:
                    edges.append(Segment(item, after))
            elif isinstance(before, Point) and isinstance(after, Point):
                try:
                    edges.append(Arc(before, after, item.center, item.turn))
                except InputError as error:
                    raise type(error)(f"item {i}: {error}") from None
            else:
                raise InputError(f"item {i}: an arc needs a vertex on each side")
        object.__setattr__(self, "items", kept)
        object.__setattr__(self, "edges", tuple(edges))

    @property
    def vertices(self) -> tuple[Point, ...]:
        return tuple(item for item in self.items if isinstance(item, Point))

    def area(self, bits: int = 64) -> Enclosure:
        """Bounds on the area of the inside, at most 2^-bits apart, whichever way the ring runs.

        >>> float(Ring([(0, 0), (2, 2), (2, 0), (0, 2)]).area())
        2.0
        """
        # Where edges cross, the inside takes an arrangement to find. Regions are built on rings.
        from ..regions.region import Region

        return Region(self).area(bits)

    def winding(self, point: Point) -> int | None:
        """How many times the ring goes counterclockwise round the point; None on the ring."""
        if any(contains(edge, point) for edge in self.edges or self.vertices):
            return None
        return sum(crossings(edge, point) for edge in self.edges)

    def locate(self, point: Point) -> int:
        """1 inside, 0 on an edge or a post, -1 outside."""
        turns = self.winding(point)
        return 0 if turns is None else 1 if turns % 2 else -1


def crossings(edge: Piece, point: Point) -> int:
    """How often the edge crosses a ray to the right: upwards counts 1, and downwards -1.

    The ray starts at point + (δ, δ²) for an infinitesimal δ > 0, so it meets no vertex and starts
    on no chord. An arc counts as its chord, plus one turn if the ray starts between the two.
    """
    chord = edge.end - edge.start
    side = chord.cross(point - edge.start).sign() or -chord.y.sign() or chord.x.sign()
    rises = (edge.end.y > point.y) - (edge.start.y > point.y)
    count = rises if rises * side > 0 else 0
    if isinstance(edge, Arc) and side == (-1 if edge.turn == "ccw" else 1):
        count -= side * ((point - edge.center).norm_squared() < edge.radius_squared)
    return count
