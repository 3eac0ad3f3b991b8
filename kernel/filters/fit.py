"""Whether the robots fit on their starts and targets, for the planner and the certifier alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from ..geometry.ring import Ring
from ..model.scene import Scene, Wall
from ..numbers.real import Real
from .batch import (
    ShapeArray,
    enclosing_obstacles,
    first_equal,
    frame_of,
    nearest,
    nearest_points,
    walls_of,
)


class Gap(NamedTuple):
    """The distance between two positions, and their names."""

    distance: Real
    pair: tuple[str, str]


class Clearance(NamedTuple):
    """The distance from a position to a wall, or 0 if the wall's ring `shuts_out` the position."""

    distance: Real
    position: str
    wall: Wall
    shuts_out: bool = False


class Misfit(NamedTuple):
    """The subject and the rest of a sentence about a position on which no robot fits."""

    position: str
    problem: str


def start_name(scene: Scene, k: int) -> str:
    """A start's place in the scene, with its robot's name if it has one."""
    return f"starts[{k}]" if scene.names is None else f"starts[{k}] ({scene.name_of(k)})"


def target_name(scene: Scene, k: int) -> str:
    """Like `start_name`. An unlabeled target belongs to no robot."""
    owned = scene.labeled and scene.names is not None
    return f"targets[{k}] ({scene.name_of(k)})" if owned else f"targets[{k}]"


class Fit:
    """Exact distances from the positions of a plain scene: its starts, and then its targets.

    `labels` gives each position the first one that equals it. A distance is None if there is no
    pair to measure.

    >>> [" ".join(x) for x in Fit(Scene([(0, 0), (3, 0)], [(0, 9), (1, 9)])).misfits()]
    ['targets[1] overlaps targets[0] (distance 1, needs 2)']
    """

    def __init__(self, scene: Scene) -> None:
        self.scene, self.frame = scene, frame_of(scene)
        self.places = [*scene.starts, *scene.targets]
        count = len(scene.starts)
        self.starts, self.targets = range(count), range(count, 2 * count)
        self.labels = first_equal(self.places, self.frame)
        self._distinct = sorted(set(self.labels))
        self._points = self._array(self._distinct)

    def _array(self, rows: Iterable[int]) -> ShapeArray:
        return ShapeArray([self.places[k] for k in rows], self.frame)

    def name(self, k: int) -> str:
        if k in self.starts:
            return start_name(self.scene, k)
        return target_name(self.scene, k - len(self.starts))

    @cached_property
    def gap(self) -> Gap | None:
        """The nearest two distinct positions."""
        if (found := nearest(self._points, self._points)) is None:
            return None
        first, second = self._distinct[found.first], self._distinct[found.second]
        return Gap(found.distance, (self.name(first), self.name(second)))

    def gap_within(self, kind: range) -> Gap | None:
        """The nearest two of the `starts`, or of the `targets`. They may be the same point."""
        points = self._array(kind)
        if (found := nearest(points, points)) is None:
            return None
        return Gap(found.distance, (self.name(kind[found.first]), self.name(kind[found.second])))

    def gap_between(self) -> Gap | None:
        """The nearest start and target. They may be the same point."""
        if (found := nearest_points(self._array(self.starts), self._array(self.targets))) is None:
            return None
        return Gap(found.distance, (self.name(found.first), self.name(self.targets[found.second])))

    @cached_property
    def overlaps(self) -> list[Gap]:
        """The nearest two starts if robots on them overlap, and the same for the targets."""
        needed = 2 * self.scene.radius
        is_tight = self.gap is not None and self.gap.distance < needed
        gaps = (
            self.gap_within(kind)
            for kind in (self.starts, self.targets)
            if is_tight or len({self.labels[k] for k in kind}) < len(kind)
        )
        return [gap for gap in gaps if gap is not None and gap.distance < needed]

    @cached_property
    def clearance(self) -> Clearance | None:
        """A position inside a polygon or outside the boundary, or else the nearest to a wall."""
        scene, walls = self.scene, walls_of(self.scene, self.frame)
        if enclosed := enclosing_obstacles(scene, walls, self._points):
            row = min(enclosed)
            k, wall = self._distinct[row], enclosed[row]
            ring = scene.boundary if wall.obstacle is None else scene.obstacles[wall.obstacle]
            # For a position on an edge, it is more telling to name that edge.
            if not (isinstance(ring, Ring) and ring.locate(self.places[k]) == 0):
                return Clearance(Real(0), self.name(k), wall, shuts_out=True)
        if (found := nearest(self._points, walls)) is None:
            return None
        position = self.name(self._distinct[found.first])
        return Clearance(max(found.distance, Real(0)), position, scene.walls[found.second])

    def misfits(self) -> Iterator[Misfit]:
        """The worst misfit with the walls, among the starts and among the targets, where any is."""
        radius, least = self.scene.radius, self.clearance
        if least is not None and least.shuts_out:
            obstacle = least.wall.obstacle
            where = "outside the boundary" if obstacle is None else f"inside obstacle {obstacle}"
            yield Misfit(least.position, f"lies {where}")
        elif least is not None and least.distance < radius:
            sizes = f"clearance {least.distance.decimal()}, needs {radius.decimal()}"
            yield Misfit(least.position, f"overlaps {least.wall} ({sizes})")
        for distance, (first, second) in self.overlaps:
            sizes = f"distance {distance.decimal()}, needs {(2 * radius).decimal()}"
            yield Misfit(second, f"overlaps {first} ({sizes})")
