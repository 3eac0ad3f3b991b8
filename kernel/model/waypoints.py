"""Long traces as columns: exact, with no Python object for each move."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.shapes import Point
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.errors import InputError
from .moves import Move, MoveTable

# No two decimals of this many digits round to the same normal double.
SURE_DIGITS = 15


@dataclass(frozen=True, eq=False)
class Decimals:
    """Exact decimals, as their `text` in bytes, beside their nearest doubles.

    With no text, each double means its shortest decimal. Rounding keeps order, so doubles that
    differ settle a comparison.
    """

    floats: Array
    text: Array | None = None

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, row: int) -> Real:
        return Real(float(self.floats[row]) if self.text is None else self.text[row].decode())

    @staticmethod
    def joined(parts: Sequence[Decimals]) -> Decimals:
        if len(parts) == 1:
            return parts[0]
        floats = np.concatenate([part.floats for part in parts])
        if all(part.text is None for part in parts):
            return Decimals(floats)
        texts = [part.floats.astype(bytes) if part.text is None else part.text for part in parts]
        return Decimals(floats, np.concatenate(texts))

    def take(self, rows: Array) -> Decimals:
        return Decimals(self.floats[rows], None if self.text is None else self.text[rows])

    def short(self, rows: Any) -> Array:
        """Where the number is the shortest decimal of its double."""
        if self.text is None:
            return np.ones(len(self.floats[rows]), dtype=bool)
        text = self.text[rows]
        found: Array = np.strings.str_len(text) <= SURE_DIGITS
        tiny = np.flatnonzero(found & (abs(self.floats[rows]) < 1e-300))
        digits = np.strings.lstrip(np.strings.lower(text[tiny]), b" +-.0")
        found[tiny] = (digits == b"") | np.strings.startswith(digits, b"e")
        return found

    def is_short(self) -> bool:
        """Whether every number is the shortest decimal of its double."""
        return self.text is None or bool(self.short(...).all())

    def equal(self, i: Array, j: Array) -> Array:
        same: Array = self.floats[i] == self.floats[j]
        if self.text is not None:
            rows = np.flatnonzero(same)
            rows = rows[self.text[i[rows]] != self.text[j[rows]]]
            for k in rows[~(self.short(i[rows]) & self.short(j[rows]))].tolist():
                same[k] = self[i[k]] == self[j[k]]
        return same

    def distinct(self) -> tuple[Array, Array]:
        """Some rows that hold every value, few twice; and for each row, which of them equals it."""
        order = np.argsort(self.floats, kind="stable")
        new = np.concatenate([[True], ~self.equal(order[:-1], order[1:])])[: len(order)]
        which = np.empty(len(order), dtype=int)
        which[order] = np.cumsum(new) - 1
        return order[new], which


@dataclass(frozen=True, eq=False)
class Waypoints(MoveTable):
    """Straight moves between the timed points of each robot. The first point is where it starts.

    Rows are sorted by robot, then by times whose doubles differ. A step that goes nowhere is a
    move only with `waits`. The first step of each robot that `jumps` is a move with a `from`.

    >>> columns = ([0, 1, 3], [0, 0, 0.5], [0, 0, 0])
    >>> (move,) = Waypoints(np.zeros(3, int), *(Decimals(np.array(x, float)) for x in columns))
    >>> move.start, move.to
    (Real('1'), Point('1/2', '0'))
    """

    robot: Array
    time: Decimals
    x: Decimals
    y: Decimals
    waits: bool = False
    jumps: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        columns, steps = (self.time, self.x, self.y), np.diff(self.robot)
        if not all(len(c) == len(self.robot) and np.isfinite(c.floats).all() for c in columns):
            raise InputError("waypoints: the columns must be finite, and of one length")
        ordered = (steps > 0) | ((steps == 0) & (np.diff(self.time.floats) > 0))
        if not ordered.all() or any(self.time[k] < 0 for k in self.firsts.tolist()):
            raise InputError("waypoints: rows must be sorted by robot, then by times from 0 up")

    @cached_property
    def firsts(self) -> Array:
        """The first row of each robot that has one."""
        return np.flatnonzero(np.diff(self.robot, prepend=self.robot[:1] - 1))

    def goes(self, rows: Array) -> Array:
        """Whether the rows after these are at other places."""
        return ~(self.x.equal(rows, rows + 1) & self.y.equal(rows, rows + 1))

    @cached_property
    def rows(self) -> Array:
        """The row at which each move starts."""
        wanted = self.goes(np.arange(len(self.robot) - 1)) | self.waits
        wanted[[k for k in self.firsts if self.robot[k] in self.jumps and k < len(wanted)]] = True
        return np.flatnonzero(wanted & (np.diff(self.robot) == 0))

    def point(self, row: int) -> Point:
        return Point(self.x[row], self.y[row])

    def __len__(self) -> int:
        return len(self.rows)

    def move(self, k: int) -> Move:
        return self.between(self.rows[k], self.rows[k] + 1)

    def between(self, first: int, last: int) -> Move:
        robot, times = self.robot[first], (self.time[first], self.time[last])
        jumps = robot in self.jumps and (first == 0 or self.robot[first - 1] != robot)
        return Move(robot, *times, self.point(last), from_=self.point(first) if jumps else None)

    def step(self, row: int) -> tuple[Real, Real, Point, Point]:
        return self.time[row], self.time[row + 1], self.point(row), self.point(row + 1)

    def runs(self, starts: Sequence[Point]) -> dict[int, range] | None:
        for robot, row in zip(self.robot[self.firsts].tolist(), self.firsts.tolist(), strict=True):
            if not 0 <= robot < len(starts) or not (
                robot in self.jumps or self.point(row) == starts[robot]
            ):
                return None
        rows, robots = self.rows, self.robot[self.rows]
        first, last = rows[np.diff(robots, prepend=-1) != 0], rows[np.diff(robots, append=-1) != 0]
        return {int(self.robot[a]): range(a, b + 1) for a, b in zip(first, last, strict=True)}

    def last_moves(self) -> Sequence[Move]:
        robots = self.robot[self.rows]
        return [self.move(k) for k in np.flatnonzero(np.diff(robots, append=-1)).tolist()]
