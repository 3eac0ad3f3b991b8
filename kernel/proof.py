"""A proof that no plan of some kind exists, as a plain value. `certify` decides it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from .errors import InputError
from .ring import Ring
from .shapes import Point

__all__ = ["Annulus", "Claim", "NoPassing", "Proof", "Slab", "State"]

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
class Proof:
    """A claim and its evidence. A fence is a ring that no robot's centre can cross.

    `unsolvable` takes fences or `no_passing`. The other claims take states and fences.
    """

    claim: Claim
    fences: tuple[Ring, ...] = ()
    states: tuple[State, ...] = ()
    no_passing: NoPassing | None = None

    def __post_init__(self) -> None:
        if self.claim not in get_args(Claim):
            raise InputError(f"claim: expected one of {', '.join(get_args(Claim))}")
        if self.states and self.claim == "unsolvable":
            raise InputError("states: a proof of 'unsolvable' has none")
        if self.no_passing is not None and self.claim != "unsolvable":
            raise InputError("no_passing: only a proof of 'unsolvable' has one")
