"""Which theorem covers a scene, and what is wrong if none does. Lengths are in radii."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal, TypeAlias

from unitdisk._kernel import Arc, Point, Real, Scene, Wall, distance
from unitdisk._kernel.filters.batch import ShapeArray, frame_of, nearest, walls_of
from unitdisk._kernel.filters.fit import start_name, target_name

from ...setting.problem import Positions
from ...setting.separation import (
    EPSILON_STAR,
    Separation,
    required_separation,
)
from .centres import Bar, batches, nearer, nearest_centre, rounded, slack, surroundings
from .crossings import crossing

Theorem: TypeAlias = Literal["separation", "revolving-areas", "simple-polygon"]

# Positions at fault are counted up to this many.
_MANY = 10


@dataclass(frozen=True)
class _Mend:
    """For one theorem: how many positions are at fault, and how one of them must move."""

    faults: int
    shift: Real
    theorem: Theorem
    how: str


class Cover:
    """The conditions of each theorem, decided exactly and on demand."""

    def __init__(self, scene: Scene, separation: Separation) -> None:
        self.scene, self.separation = scene, separation

    @cached_property
    def positions(self) -> Positions:
        return Positions.of(self.scene)

    @cached_property
    def _shapes(self) -> tuple[ShapeArray, ShapeArray]:
        frame = frame_of(self.scene)
        return ShapeArray(self.positions.points, frame), walls_of(self.scene, frame)

    @cached_property
    def theorem(self) -> Theorem | None:
        """The first whose conditions hold."""
        found = self.separation
        if found.guaranteed:
            return "separation"
        if found.fault or found.occupied:
            return None
        if self.centres is not None:
            return "revolving-areas"
        if self._is_simple and found.rho is not None and found.rho >= 4:
            return "simple-polygon"
        return None

    @cached_property
    def centres(self) -> list[Point] | None:
        """A centre for each of the `positions`, if all have one."""
        if self.separation.rho is not None and self.separation.rho < 2:
            return None
        points, radius = list(self.positions.points), self.scene.radius
        for k, bars in surroundings(self.scene, self.positions.points, *self._shapes):
            if (centre := nearest_centre(points[k], bars, radius)) is None:
                return None
            points[k] = rounded(points[k], centre, bars, radius)
        return points

    @cached_property
    def _is_simple(self) -> bool:
        """Unlabeled robots, none on a target, in one polygon that does not cross itself."""
        scene, ring = self.scene, self.scene.boundary
        if scene.labeled or scene.obstacles or ring is None:
            return False
        straight = not any(isinstance(edge, Arc) for edge in ring.edges)
        distinct = len(self.positions.points) == 2 * len(scene.starts)
        return straight and distinct and crossing(ring, frame_of(scene)) is None

    @property
    def suits_pebbles(self) -> bool:
        """Whether robots are unlabeled, with 4 between any two starts and any two targets."""
        scene = self.scene
        groups = (ShapeArray(points, frame_of(scene)) for points in (scene.starts, scene.targets))
        gaps = (nearest(group, group) for group in groups)
        return not scene.labeled and all(x and x.distance >= 4 * scene.radius for x in gaps)

    def advice(self) -> str | None:
        """For a scene that nothing covers: the theorem with the fewest positions at fault."""
        if self.theorem is not None or self.separation.fault is not None:
            return None
        if self.separation.occupied is not None:
            return f"{self.separation.occupied}; move either to a place of its own"
        best = min(self._mends(), key=lambda mend: (mend.faults, mend.shift))
        others = "" if best.faults == 1 else f"{'at least ' * (best.faults == _MANY)}{best.faults}"
        return f"for {best.theorem}, {best.how}" + (
            others and f" ({others} positions are at fault)"
        )

    def _mends(self) -> Iterator[_Mend]:
        omega = self.separation.omega
        levels = [Real(1)]
        if not self.scene.labeled:
            widest = [] if omega is None else [max(EPSILON_STAR, min(omega - 1, Real(1)))]
            rho = self.separation.rho or Real(4)
            levels += [*widest, max(EPSILON_STAR, min(2 - rho / 2, Real(1)))]
        for k, level in enumerate(levels):
            if level not in levels[:k]:
                yield self._spacing("separation", *required_separation(level))
        if self._is_simple:
            yield self._spacing("simple-polygon", Real(4), Real(1))
        radius, points = self.scene.radius, self.positions.points
        lacking = (
            (k, bars)
            for k, bars in surroundings(self.scene, points, *self._shapes)
            if nearest_centre(points[k], bars, radius) is None
        )
        if found := list(islice(lacking, _MANY)):
            yield self._room(len(found), *found[0])

    def _spacing(self, theorem: Theorem, rho: Real, omega: Real) -> _Mend:
        scene, found, (places, walls) = self.scene, self.separation, self._shapes
        moved: set[int] = set()
        for first, these in batches(places):
            moved.update(first + k for k, _ in nearer(these, walls, omega * scene.radius))
            close = nearer(these, places, rho * scene.radius)
            pairs = [(first + k, other) for k, other in close if first + k != other]
            degree = Counter(k for k, _ in pairs)
            for pair in pairs:
                if moved.isdisjoint(pair):
                    moved.add(max(pair, key=degree.__getitem__))
            if len(moved) >= _MANY:
                break
        needs: list[tuple[Real, str, object]] = []
        if found.rho is not None and found.pair is not None:
            needs.append((rho - found.rho, *found.pair))
        if found.omega is not None and found.cramped is not None:
            needs.append((omega - found.omega, *found.cramped))
        short, name, other = max(needs, key=lambda need: need[0])
        how = f"move {name} {(short * scene.radius).decimal(3)} farther from {other}"
        return _Mend(min(len(moved), _MANY), short * scene.radius, theorem, how)

    def _room(self, faults: int, k: int, bars: list[Bar]) -> _Mend:
        """Names the bars that are tightest at the best place for a centre that is in sight."""
        point, radius = self.positions.points[k], self.scene.radius
        centre = nearest_centre(point, bars, 2 * radius)
        spot = centre or point
        tight = sorted(bars, key=lambda bar: slack(spot, bar))
        names = " and ".join(self._name(bar.owner) for bar in tight[:2])
        how = f"{self._name(k)} has no revolving area; move it away from {names}"
        if centre is None:
            return _Mend(faults, radius, "revolving-areas", how)
        shift = distance(point, centre) - radius
        toward = f"({centre.x.decimal()}, {centre.y.decimal()})"
        return _Mend(
            faults, shift, "revolving-areas", f"{how}, {shift.decimal(3)} towards {toward}"
        )

    def _name(self, owner: Wall | int) -> str:
        if isinstance(owner, Wall):
            return str(owner)
        starts, targets = self.positions.starts, self.positions.targets
        return (
            start_name(self.scene, starts.index(owner))
            if owner in starts
            else target_name(self.scene, targets.index(owner))
        )
