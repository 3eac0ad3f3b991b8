"""A motion planning problem as a plain value."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .errors import InputError, LimitError
from .real import Number, Real
from .ring import Bend, Ring
from .shapes import Arc, Circle, Point, PointLike, Segment

__all__ = ["Scene", "Wall"]

MAX_ROBOTS = 100_000
MAX_VERTICES = 1_000_000


@dataclass(frozen=True, slots=True)
class Wall:
    """Everything within `thickness` of `shape`: an edge of a ring, a post, or a disk."""

    shape: Point | Segment | Arc
    thickness: Real
    obstacle: int | None  # None for the boundary
    edge: int | None  # counted along the ring; None for a post or a disk

    def __str__(self) -> str:
        owner = "the boundary" if self.obstacle is None else f"obstacle {self.obstacle}"
        return owner if self.edge is None else f"{owner} (edge {self.edge})"


@dataclass(frozen=True, init=False)
class Scene:
    """Robots of one radius, where they start and must end, and what is in their way.

    Points may be given as pairs and rings as lists of pairs. An obstacle is a ring or a `Circle`,
    which stands for a disk. With no boundary the plane is unbounded.

    >>> scene = Scene(starts=[(0, 0)], targets=[(9, 0)], obstacles=[[(4, -1), (5, 1)]])
    >>> [str(wall) for wall in scene.walls]
    ['obstacle 0 (edge 0)']
    """

    starts: tuple[Point, ...]
    targets: tuple[Point, ...]
    radius: Real
    labeled: bool
    boundary: Ring | None
    obstacles: tuple[Ring | Circle, ...]
    name: str | None

    def __init__(
        self,
        starts: Iterable[PointLike],
        targets: Iterable[PointLike],
        radius: Number = 1,
        labeled: bool = False,
        boundary: Ring | Iterable[PointLike | Bend] | None = None,
        obstacles: Iterable[Ring | Circle | Iterable[PointLike | Bend]] = (),
        name: str | None = None,
    ) -> None:
        vars(self).update(
            starts=tuple(map(Point.of, starts)),
            targets=tuple(map(Point.of, targets)),
            radius=Real(radius),
            labeled=bool(labeled),
            boundary=boundary if boundary is None or isinstance(boundary, Ring) else Ring(boundary),
            obstacles=tuple(o if isinstance(o, Ring | Circle) else Ring(o) for o in obstacles),
            name=name,
        )
        if self.radius <= 0:
            raise InputError(f"radius: must be positive, not {self.radius.decimal()}")
        if len(self.starts) != len(self.targets):
            raise InputError(f"targets: {len(self.targets)} given for {len(self.starts)} starts")
        if len(self.starts) > MAX_ROBOTS:
            raise LimitError(f"starts: past the limit of {MAX_ROBOTS:,} robots")
        rings = [o for o in (self.boundary, *self.obstacles) if isinstance(o, Ring)]
        if sum(len(ring.vertices) for ring in rings) > MAX_VERTICES:
            raise LimitError(f"obstacles: past the limit of {MAX_VERTICES:,} vertices")

    def replace(self, **changes: Any) -> Scene:
        """A copy with some fields changed."""
        return replace(self, **changes)

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """Every edge, post and disk, those of the boundary first."""
        walls, zero = [], Real(0)
        for index, shape in [(None, self.boundary), *enumerate(self.obstacles)]:
            if isinstance(shape, Circle):
                walls.append(Wall(shape.center, shape.radius, index, None))
            elif shape is not None and not shape.edges:
                walls.append(Wall(shape.vertices[0], zero, index, None))
            elif shape is not None:
                thin = len(shape.edges) == 2 and not any(isinstance(e, Arc) for e in shape.edges)
                edges = shape.edges[:1] if thin else shape.edges
                walls += [Wall(edge, zero, index, k) for k, edge in enumerate(edges)]
        return tuple(walls)

    def transformed(
        self, cos: Number = 1, sin: Number = 0, shift: PointLike = (0, 0), scale: Number = 1
    ) -> Scene:
        """The scene turned about the origin, then scaled (radius too), then shifted."""
        move, factor = similarity(cos, sin, shift, scale), Real(scale)

        def moved(ring: Ring) -> Ring:
            return Ring(
                move(x) if isinstance(x, Point) else Bend(move(x.center), x.turn)
                for x in ring.items
            )

        return self.replace(
            starts=map(move, self.starts),
            targets=map(move, self.targets),
            radius=self.radius * factor,
            boundary=None if self.boundary is None else moved(self.boundary),
            obstacles=[
                moved(o) if isinstance(o, Ring) else Circle(move(o.center), o.radius * factor)
                for o in self.obstacles
            ],
        )


def similarity(
    cos: Number, sin: Number, shift: PointLike, scale: Number
) -> Callable[[Point], Point]:
    turn, offset, factor = Point(cos, sin), Point.of(shift), Real(scale)
    if turn.norm_squared() != 1 or factor <= 0:
        raise InputError("a transformation needs cos² + sin² = 1 and a positive scale")
    turn = turn * factor
    return lambda point: point.rotated(turn.x, turn.y) + offset
