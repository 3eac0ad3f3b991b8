"""A proof that no plan of some kind exists, as a plain value. `certify` decides it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from ..geometry.ring import Ring
from ..geometry.shapes import Point
from ..runtime.errors import InputError

Claim: TypeAlias = Literal["unsolvable", "no-monotone-plan", "no-weakly-monotone-plan"]


@dataclass(frozen=True)
class State:
    """A stage of a plan that moves one robot at a time: the starts left, and the targets filled."""

    left: frozenset[int] = frozenset()
    filled: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Slab:
    """Orders robots by how far they are in the direction `along`."""

    along: Point


@dataclass(frozen=True)
class Annulus:
    """Orders robots by their angle about `center`, counterclockwise from the direction `cut`."""

    center: Point
    cut: Point


@dataclass(frozen=True)
class NoPassing:
    """Two robots in a cage that is too narrow, in each of `bands`, for them to change order.

    The cage is a ring that centres can cross only at its `doors`, which are vertices of it.
    """

    robots: tuple[int, int]
    cage: Ring
    bands: tuple[Slab | Annulus, ...]
    doors: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Mesh:
    """Convex cells that hold all that two robots can reach, and the pairs of vertices they reach.

    A cell lists vertices counterclockwise. With the first robot on vertex a, `pairs[a]` has the
    runs (low, high) of vertices for the second. The mesh may be open between `exits`, which neither
    robot reaches.
    """

    robots: tuple[int, int]
    vertices: tuple[Point, ...]
    cells: tuple[tuple[int, ...], ...]
    pairs: tuple[tuple[tuple[int, int], ...], ...]
    exits: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        count = len(self.vertices)
        if len(self.pairs) != count:
            raise InputError(f"pairs: {len(self.pairs)} lists for {count} vertices")
        runs = [[k for run in row for k in run] for row in self.pairs]
        for name, rows in (("cells", self.cells), ("pairs", runs), ("exits", [self.exits])):
            for number, row in enumerate(rows):
                if not all(0 <= k < count for k in row):
                    raise InputError(
                        f"{name}[{number}]: unknown vertex (there are {count}, from 0)"
                    )
                if name == "cells" and len(row) < 3:
                    raise InputError(f"cells[{number}]: a cell needs three vertices or more")


@dataclass(frozen=True)
class Cells:
    """Closed convex polygons, counterclockwise, that hold all that some robots' centres can reach.

    Without `robots`, all are meant. An `open` cover leaves the rest of the plane as one more cell.
    """

    polygons: tuple[tuple[Point, ...], ...]
    robots: tuple[int, ...] | None = None
    open: bool = False

    def __post_init__(self) -> None:
        polygons = tuple(tuple(map(Point.of, polygon)) for polygon in self.polygons)
        robots = None if self.robots is None else tuple(self.robots)
        vars(self).update(polygons=polygons, robots=robots, open=bool(self.open))
        if not polygons:
            raise InputError("cells: expected at least one")
        for number, polygon in enumerate(polygons):
            if len(polygon) < 3:
                raise InputError(f"cells[{number}]: a cell needs three corners or more")
        if robots is not None and (not robots or len(set(robots)) < len(robots) or min(robots) < 0):
            raise InputError("robots: expected one or more different robots, counted from 0")


@dataclass(frozen=True)
class Proof:
    """A claim and its evidence. A fence is a ring that no robot's centre can cross.

    `unsolvable` takes fences, `no_passing`, a `mesh` or `cells`. The other claims take states and
    fences.
    """

    claim: Claim
    fences: tuple[Ring, ...] = ()
    states: tuple[State, ...] = ()
    no_passing: NoPassing | None = None
    mesh: Mesh | None = None
    cells: Cells | None = None

    def __post_init__(self) -> None:
        if self.claim not in get_args(Claim):
            raise InputError(f"claim: expected one of {', '.join(get_args(Claim))}")
        if self.states and self.claim == "unsolvable":
            raise InputError("states: a proof of 'unsolvable' has none")
        if self.no_passing is not None and self.claim != "unsolvable":
            raise InputError("no_passing: only a proof of 'unsolvable' has one")
        if self.mesh is not None and (self.claim != "unsolvable" or self.no_passing or self.fences):
            raise InputError("mesh: it proves 'unsolvable' alone, with no fences or no_passing")
        others = self.fences or self.no_passing or self.mesh
        if self.cells is not None and (self.claim != "unsolvable" or others):
            raise InputError("cells: they prove 'unsolvable' alone, with no other argument")
