"""A motion plan as a plain value. What it means is decided in `certify`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import index

from ..geometry.shapes import PointLike
from ..geometry.space import flat
from ..numbers.real import Number, Real
from ..runtime.errors import InputError
from .display import Displayed
from .moves import Move as Move
from .moves import MoveTable, check_times, require_all
from .scene import similarity


@dataclass(frozen=True, init=False)
class Yield:
    """Between two times, `robots` give way to `leader`, each straight away from it.

    With R the radius, r the distance from the leader to a robot's rest point, c the taper and
    δ = max(0, 2R − the least r), that robot is pushed by max(0, c·(2R − r) + (1 − c)·δ).
    """

    leader: int
    robots: tuple[int, ...]
    start: Real
    end: Real
    taper: Real

    def __init__(
        self, leader: int, robots: Iterable[int], start: Number, end: Number, taper: Number = 1
    ) -> None:
        vars(self).update(leader=index(leader), robots=tuple(map(index, robots)))
        vars(self).update(start=Real(start), end=Real(end), taper=Real(taper))
        check_times(self.start, self.end)
        if not 0 <= self.taper <= 1:
            raise InputError(f"the taper must be from 0 to 1, not {self.taper.decimal()}")


@dataclass(frozen=True, init=False)
class Plan(Displayed):
    """Moves and yields, in any order. A robot rests whenever it has neither.

    >>> Plan([Move(robot=0, start=0, end="sqrt(2)", to=(1, 1))]).makespan
    Real('sqrt(2)')
    """

    moves: tuple[Move, ...] | MoveTable
    yields: tuple[Yield, ...]

    def __init__(self, moves: Iterable[Move] = (), yields: Iterable[Yield] = ()) -> None:
        if not isinstance(moves, MoveTable):
            advice = "; give waypoints to `certify` or `load` as they are, in place of a Plan"
            require_all(Move, moves := tuple(moves), "moves", advice)
        require_all(Yield, yields := tuple(yields), "yields")
        vars(self).update(moves=moves, yields=yields)

    @property
    def makespan(self) -> Real:
        """The time at which the last move or yield ends."""
        moves = self.moves.last_moves() if isinstance(self.moves, MoveTable) else self.moves
        return max([m.end for m in moves] + [y.end for y in self.yields], default=Real(0))

    @cached_property
    def has_height(self) -> bool:
        if isinstance(self.moves, MoveTable):
            return self.moves.has_height
        return any(move.has_height for move in self.moves)

    def from_above(self) -> Plan:
        """The plan with every z dropped."""
        return Plan([m.mapped(flat) for m in self.moves], self.yields) if self.has_height else self

    def transformed(
        self, cos: Number = 1, sin: Number = 0, shift: PointLike = (0, 0), scale: Number = 1
    ) -> Plan:
        """The same motion, at the same times, in the scene that `Scene.transformed` gives."""
        place = similarity(cos, sin, shift, scale)
        return Plan([move.mapped(place) for move in self.moves], self.yields)

    def require_plain(self, task: str) -> None:
        """Refuses, by name, what `unitdisk-plan/1` cannot hold. `task` begins the sentence."""
        if self.has_height:
            raise InputError(f"moves: {task} is for plans with no z; --from-above drops it")
        plain = isinstance(self.moves, MoveTable) and not (self.moves.jumps or self.moves.curved)
        for k, move in enumerate(() if plain else self.moves):
            if move.via or move.from_ is not None:
                key, what = ("via", "curves") if move.via else ("from", "jumps")
                raise InputError(f"moves[{k}].{key}: {task} is not for plans with {what}")
