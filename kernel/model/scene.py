"""A motion planning problem as a plain value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, TypeAlias

from ..geometry.geo import is_geometry, parts_of, solids
from ..geometry.ring import Bend, Ring
from ..geometry.shapes import Arc, Circle, Point, PointLike, Segment
from ..geometry.space import Point3, flat, position_of
from ..numbers.real import Number, Real
from ..runtime.errors import InputError, LimitError
from .display import Displayed
from .moves import MovingDisk

MAX_ROBOTS = 100_000
MAX_VERTICES = 1_000_000

Obstacle: TypeAlias = Ring | Circle | MovingDisk


class Geometry(Protocol):
    """A Shapely geometry, or anything else that can describe itself as GeoJSON."""

    @property
    def __geo_interface__(self) -> Any: ...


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
class Scene(Displayed):
    """Robots, where they start and must end, and what is in their way.

    Points may be given as pairs and rings as lists of pairs. An obstacle is a ring, a `Circle`,
    which stands for a disk, or a `MovingDisk`. With no boundary the plane is unbounded.

    `radii` gives each robot a radius of its own, and then `radius` is the largest. If they are all
    equal, `radii` becomes None. A `transient` robot exists only from its first move to its last.
    `names` are what messages and pictures call the robots. They play no part in comparing scenes.
    `speeds` and `accelerations` give each robot a limit of its own.

    Starts and targets may have a z, and robots that have one are spheres. With a `downwash` K, the
    difference in height between two robots counts only 1/K times.

    Shapely geometries serve too. The holes of a polygon given as the boundary become the last
    obstacles. As obstacles, polygons are solid, lines are thin walls and points are posts. Starts
    and targets may be points or one multipoint.

    >>> scene = Scene(starts=[(0, 0)], targets=[(9, 0)], obstacles=[[(4, -1), (5, 1)]])
    >>> [str(wall) for wall in scene.walls]
    ['obstacle 0 (edge 0)']
    """

    starts: tuple[Point, ...]
    targets: tuple[Point, ...]
    radius: Real
    labeled: bool
    boundary: Ring | None
    obstacles: tuple[Obstacle, ...]
    name: str | None
    radii: tuple[Real, ...] | None = None
    transient: bool = False
    names: tuple[str, ...] | None = field(default=None, compare=False)
    speeds: tuple[Real, ...] | None = None
    accelerations: tuple[Real, ...] | None = None
    downwash: Real = field(default_factory=lambda: Real(1))

    def __init__(
        self,
        starts: Geometry | Iterable[PointLike | Geometry],
        targets: Geometry | Iterable[PointLike | Geometry],
        radius: Number = 1,
        labeled: bool = False,
        boundary: Ring | Geometry | Iterable[PointLike | Bend] | None = None,
        obstacles: Geometry | Iterable[Obstacle | Geometry | Iterable[PointLike | Bend]] = (),
        name: str | None = None,
        radii: Iterable[Number] | None = None,
        transient: bool = False,
        names: Iterable[str] | None = None,
        speeds: Iterable[Number] | None = None,
        accelerations: Iterable[Number] | None = None,
        downwash: Number = 1,
    ) -> None:
        shell, holes = _room(boundary)
        vars(self).update(
            starts=tuple(_points(starts, "starts")),
            targets=tuple(_points(targets, "targets")),
            radius=Real(radius),
            labeled=bool(labeled),
            boundary=shell,
            obstacles=(*_obstacles(obstacles), *holes),
            name=name,
            radii=None,
            transient=bool(transient),
            names=None if names is None else _names(names),
            downwash=Real(downwash),
        )
        for key, given in (("speeds", speeds), ("accelerations", accelerations)):
            vars(self)[key] = None if given is None else _limits(key, given, len(self.starts))
        if self.downwash < 1:
            raise InputError(f"downwash: must be at least 1, not {self.downwash.decimal()}")
        if self.names is not None and len(self.names) != len(self.starts):
            raise InputError(f"names: {len(self.names)} given for {len(self.starts)} robots")
        if radii is not None:
            self._set_radii(tuple(map(Real, radii)))
        if self.radius <= 0:
            raise InputError(f"radius: must be positive, not {self.radius.decimal()}")
        if len(self.starts) != len(self.targets):
            raise InputError(f"targets: {len(self.targets)} given for {len(self.starts)} starts")
        if len(self.starts) > MAX_ROBOTS:
            raise LimitError(f"starts: past the limit of {MAX_ROBOTS:,} robots")
        rings = [o for o in (self.boundary, *self.obstacles) if isinstance(o, Ring)]
        if sum(len(ring.vertices) for ring in rings) > MAX_VERTICES:
            raise LimitError(f"obstacles: past the limit of {MAX_VERTICES:,} vertices")

    def _set_radii(self, radii: tuple[Real, ...]) -> None:
        if len(radii) != len(self.starts):
            given = f"{len(radii)} given for {len(self.starts)} robots"
            raise InputError(f"radii: {given}; give one for each, or one radius for all")
        for k, radius in enumerate(radii):
            if radius <= 0:
                raise InputError(f"radii[{k}]: must be positive, not {radius.decimal()}")
        largest = max(radii, default=self.radius)
        if self.radius not in (1, largest):
            raise InputError("radii: give either radius or radii, not both")
        equal = all(radius == largest for radius in radii)
        vars(self).update(radius=largest, radii=None if equal else radii)

    def replace(self, **changes: Any) -> Scene:
        """A copy with some fields changed.

        A new `radius` replaces all the `radii`. With another number of robots, the `names` go.
        """
        if self.names is not None and "starts" in changes and "names" not in changes:
            changes["starts"] = starts = tuple(_points(changes["starts"], "starts"))
            changes["names"] = self.names if len(starts) == len(self.names) else None
        if "radius" in changes:
            changes.setdefault("radii", None)
        elif changes.get("radii") is not None:
            changes["radius"] = 1
        return replace(self, **changes)

    @cached_property
    def has_height(self) -> bool:
        return any(isinstance(point, Point3) for point in (*self.starts, *self.targets))

    def without_constant_z(self) -> Scene:
        """The scene from above if all its starts and targets have the same z, or else itself."""
        if not self.has_height:
            return self
        heights = [p.z for p in (*self.starts, *self.targets) if isinstance(p, Point3)]
        return self.from_above() if all(z == heights[0] for z in heights) else self

    def from_above(self) -> Scene:
        """The scene with every z dropped."""
        if not self.has_height:
            return self
        return self.replace(starts=map(flat, self.starts), targets=map(flat, self.targets))

    def radius_of(self, robot: int) -> Real:
        return self.radius if self.radii is None else self.radii[robot]

    def name_of(self, robot: int) -> str:
        """What a sentence calls a robot: `tug_7`, or `robot 3` if all it has is a number."""
        return called(robot if self.names is None else self.names[robot])

    @cached_property
    def movers(self) -> dict[int, MovingDisk]:
        """The obstacles that move, by index. They are not among the `walls`."""
        return {k: o for k, o in enumerate(self.obstacles) if isinstance(o, MovingDisk)}

    def require_plain(self, task: str) -> None:
        """Refuses, by name, what `unitdisk-scene/1` cannot hold. `task` begins the sentence."""
        if self.radii is not None:
            raise InputError(f"radii: {task} is for robots of one radius; give one with --radius")
        if self.has_height:
            raise InputError(f"starts: {task} is for robots with no z; --from-above drops it")
        for key in ("speeds", "accelerations"):
            if getattr(self, key) is not None:
                raise InputError(f"{key}: {task} is for robots with no limits of their own")
        if self.transient:
            raise InputError(f"transient: {task} is for robots that are there at all times")
        for k in self.movers:
            raise InputError(f"obstacles[{k}].disk.moves: {task} is for obstacles that stand still")

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """Every edge, post and disk that stands still, those of the boundary first."""
        walls, zero = [], Real(0)
        for index, shape in [(None, self.boundary), *enumerate(self.obstacles)]:
            if isinstance(shape, Circle):
                walls.append(Wall(shape.center, shape.radius, index, None))
            elif isinstance(shape, Ring) and not shape.edges:
                walls.append(Wall(shape.vertices[0], zero, index, None))
            elif isinstance(shape, Ring):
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

        def obstacle(o: Obstacle) -> Obstacle:
            if isinstance(o, MovingDisk):
                moves = (m.mapped(move) for m in o.moves)
                return MovingDisk(move(o.center), o.radius * factor, moves)
            return moved(o) if isinstance(o, Ring) else Circle(move(o.center), o.radius * factor)

        return self.replace(
            starts=map(move, self.starts),
            targets=map(move, self.targets),
            radius=self.radius * factor,
            boundary=None if self.boundary is None else moved(self.boundary),
            obstacles=map(obstacle, self.obstacles),
            radii=self.radii and [radius * factor for radius in self.radii],
            speeds=self.speeds and [x * factor for x in self.speeds],
            accelerations=self.accelerations and [x * factor for x in self.accelerations],
        )


def called(name: int | str) -> str:
    """A robot's name or number, as it stands in a sentence."""
    return str(name) if any(map(str.isalpha, str(name))) else f"robot {name}"


def _limits(key: str, given: Iterable[Number], count: int) -> tuple[Real, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{key}: expected a limit for each robot, found {given!r:.60}")
    if len(limits := tuple(map(Real, given))) != count:
        raise InputError(f"{key}: {len(limits)} given for {count} robots")
    for k, limit in enumerate(limits):
        if limit < 0:
            raise InputError(f"{key}[{k}]: cannot be negative, as {limit.decimal()} is")
    return limits


def _names(given: Iterable[str]) -> tuple[str, ...]:
    if isinstance(given, str):
        raise InputError("names: expected a name for each robot, found one text")
    first: dict[str, int] = {}
    for k, name in enumerate(given):
        if not isinstance(name, str) or not name:
            raise InputError(f"names[{k}]: expected some text, found {name!r}")
        if first.setdefault(name, k) != k:
            raise InputError(f"names[{k}]: {name[:60]!r} is also names[{first[name]}]")
    return tuple(map(str, first))


def _points(given: Any, name: str) -> Iterator[Point]:
    for k, item in enumerate([given] if is_geometry(given) else given):
        if isinstance(item, Point | tuple | list) or not is_geometry(item):
            yield position_of(item)
            continue
        parts = list(parts_of(item, place := name if item is given else f"{name}[{k}]"))
        if not parts and item is not given:
            raise InputError(f"{place}: expected a point, found an empty geometry")
        for part in parts:
            if part.kind != "Point":
                raise InputError(f"{part.place}: expected a point, found a {part.kind}")
            yield part.chains[0][0]


def _room(boundary: Any) -> tuple[Ring | None, list[Ring]]:
    """The boundary, and the holes that came with it."""
    if not is_geometry(boundary):
        return boundary if boundary is None or isinstance(boundary, Ring) else Ring(boundary), []
    parts = list(parts_of(boundary, "boundary"))
    if not parts:
        raise InputError("boundary: expected one polygon, found an empty geometry")
    if len(parts) != 1 or parts[0].kind not in ("Polygon", "LinearRing"):
        found = f"a {parts[0].kind}" if len(parts) == 1 else f"{len(parts)} parts"
        raise InputError(f"boundary: expected one polygon, found {found}")
    shell, *holes = map(Ring, parts[0].chains)
    return shell, holes


def _obstacles(given: Any) -> Iterator[Obstacle]:
    for k, item in enumerate([given] if is_geometry(given) else given):
        if isinstance(item, MovingDisk) and not item.moves:
            yield Circle(item.center, item.radius)
        elif isinstance(item, Obstacle):
            yield item
        elif is_geometry(item):
            yield from (s for part in parts_of(item, f"obstacles[{k}]") for s in solids(part))
        else:
            yield Ring(item)


def similarity(
    cos: Number, sin: Number, shift: PointLike, scale: Number
) -> Callable[[Point], Point]:
    turn, offset, factor = Point(cos, sin), Point.of(shift), Real(scale)
    if turn.norm_squared() != 1 or factor <= 0:
        raise InputError("a transformation needs cos² + sin² = 1 and a positive scale")
    turn = turn * factor

    def place(point: Point) -> Point:
        moved = flat(point).rotated(turn.x, turn.y) + offset
        return Point3(moved.x, moved.y, point.z * factor) if isinstance(point, Point3) else moved

    return place
