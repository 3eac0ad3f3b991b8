"""Long traces as columns: exact, with no Python object for each move."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.bezier import Bezier, Path
from ..geometry.shapes import Point, Segment
from ..geometry.space import position_of
from ..numbers.real import Real
from ..runtime.arrays import Array
from ..runtime.errors import InputError
from .decimals import Decimals as Decimals
from .moves import Move, MoveTable, hermite_via
from .storage import CHUNK


class Owners(NamedTuple):
    """Robot `robots[k]` has the rows from `edges[k]` up to `edges[k + 1]`, and at least one."""

    robots: Array
    edges: Array

    @staticmethod
    def of(robot: Array) -> Owners:
        """From the robot of each row."""
        firsts = np.flatnonzero(np.diff(robot, prepend=robot[:1] - 1))
        return Owners(robot[firsts], np.append(firsts, len(robot)))


class _Census(NamedTuple):
    """The number of moves before each chunk of rows, and the rows that each robot moves in."""

    before: Array
    runs: dict[int, range]


class Waypoints(MoveTable):
    """Moves between the timed points of each robot. The first point is where it starts.

    Rows are sorted by robot, then by times whose doubles differ. The steps are straight, or with
    `vx` and `vy` cubic Hermite curves; `z` and `vz` add a height. A step that goes nowhere is a
    move only with `waits`. The first step of each robot that `jumps` is a move with a `from`.

    >>> columns = ([0, 1, 3], [0, 0, 0.5], [0, 0, 0])
    >>> (move,) = Waypoints(np.zeros(3, int), *(Decimals(np.array(x, float)) for x in columns))
    >>> move.start, move.to
    (Real('1'), Point('1/2', '0'))
    """

    def __init__(
        self,
        robot: Array | Owners,
        time: Decimals,
        x: Decimals,
        y: Decimals,
        waits: bool = False,
        jumps: frozenset[int] = frozenset(),
        vx: Decimals | None = None,
        vy: Decimals | None = None,
        z: Decimals | None = None,
        vz: Decimals | None = None,
    ) -> None:
        self.robots, self.edges = robot if isinstance(robot, Owners) else Owners.of(robot)
        self.firsts = self.edges[:-1]
        self.time, self.x, self.y, self.vx, self.vy = time, x, y, vx, vy
        self.waits, self.jumps, self.curved = waits, jumps, vx is not None
        self._velocities = [column for column in (vx, vy, vz) if column is not None]
        self.z, self.vz, self.has_height = z, vz, z is not None
        self._places = [x, y] if z is None else [x, y, z]
        self._columns = [time, *self._places, *self._velocities]
        self._latest = -1, np.zeros(0, int)
        self._check()

    def _check(self) -> None:
        malformed = InputError("waypoints: the columns must be finite, and of one length")
        unsorted = InputError("waypoints: rows must be sorted by robot, then by times from 0 up")
        if any(len(c) != self.edges[-1] for c in self._columns):
            raise malformed
        if len(self._velocities) not in (0, len(self._places)):
            raise malformed
        for begin in self._chunks():
            rows = slice(begin, begin + CHUNK + 1)
            if not all(np.isfinite(column.floats[rows]).all() for column in self._columns):
                raise malformed
            times = self.time.floats[rows]
            stalls = begin + 1 + np.flatnonzero(times[1:] <= times[:-1])
            if (self.edges[np.searchsorted(self.edges, stalls)] != stalls).any():
                raise unsorted
        if (np.diff(self.robots) <= 0).any() or any(self.time[k] < 0 for k in self.firsts.tolist()):
            raise unsorted

    def release(self) -> None:
        """Frees the memory that reading has taken, if the columns are on disk."""
        for storage in {column.storage for column in self._columns}:
            storage.release()

    def _chunks(self) -> Iterator[int]:
        for begin in range(0, len(self.time), CHUNK):
            yield begin
            self.release()

    def goes(self, rows: Array) -> Array:
        """Whether the robot leaves its place in the steps from these rows."""
        return self._goes(rows, rows + 1)

    def _goes(self, rows: Array | slice, nexts: Array | slice) -> Array:
        still = self.x.equal(rows, nexts)
        for column in self._places[1:]:
            still &= column.equal(rows, nexts)
        for column in self._velocities:
            still &= column.is_zero(rows) & column.is_zero(nexts)
        return ~still

    def _moving(self, begin: int) -> Array:
        """The rows of a chunk at which moves start."""
        end = min(begin + CHUNK, len(self.time) - 1)
        wanted = self._goes(slice(begin, end), slice(begin + 1, end + 1)) | self.waits
        for rows, value in ((self._jump_rows, True), (self.edges[1:] - 1, False)):
            wanted[rows[(begin <= rows) & (rows < end)] - begin] = value
        return begin + np.flatnonzero(wanted)

    @cached_property
    def _jump_rows(self) -> Array:
        rows: Array = self.firsts[np.isin(self.robots, list(self.jumps))]
        return rows

    @cached_property
    def _census(self) -> _Census:
        counts, runs = [0], dict[int, range]()
        for begin in self._chunks():
            counts.append(len(rows := self._moving(begin)))
            cuts = np.searchsorted(rows, self.edges)
            for k in np.flatnonzero(np.diff(cuts)).tolist():
                robot = int(self.robots[k])
                first = runs[robot].start if robot in runs else rows[cuts[k]]
                runs[robot] = range(first, rows[cuts[k + 1] - 1] + 1)
        return _Census(np.cumsum(counts), runs)

    def point(self, row: int) -> Point:
        return position_of([column[row] for column in self._places])

    def __len__(self) -> int:
        return int(self._census.before[-1])

    def move(self, k: int) -> Move:
        before, (known, rows) = self._census.before, self._latest
        if (chunk := int(np.searchsorted(before, k, "right")) - 1) != known:
            self._latest = chunk, (rows := self._moving(chunk * CHUNK))
        return self._move_from(int(rows[k - before[chunk]]))

    def _move_from(self, row: int) -> Move:
        move = self.between(row, row + 1)
        return replace(move, via=via) if (via := self._via(row)) else move

    def _via(self, row: int) -> tuple[Point, ...]:
        if not self.curved or not self.goes(np.array([row]))[0]:
            return ()
        leaving, arriving = (position_of([c[k] for c in self._velocities]) for k in (row, row + 1))
        duration = self.time[row + 1] - self.time[row]
        return hermite_via(self.point(row), leaving, self.point(row + 1), arriving, duration)

    def between(self, first: int, last: int) -> Move:
        k = np.searchsorted(self.edges, first, "right") - 1
        robot, times = int(self.robots[k]), (self.time[first], self.time[last])
        jumps = robot in self.jumps and first == self.edges[k]
        return Move(robot, *times, self.point(last), from_=self.point(first) if jumps else None)

    def step(self, row: int) -> tuple[Real, Real, Point | Path]:
        start, end = self.time[row], self.time[row + 1]
        here, there = self.point(row), self.point(row + 1)
        if via := self._via(row):
            return start, end, Bezier([here, *via, there])
        return start, end, here if here == there else Segment(here, there)

    def runs(self, starts: Sequence[Point]) -> dict[int, range] | None:
        for robot, row in zip(self.robots.tolist(), self.firsts.tolist(), strict=True):
            if not 0 <= robot < len(starts):
                return None
            if robot not in self.jumps and self.point(row) != starts[robot]:
                return None
        return dict(self._census.runs)

    def last_moves(self) -> Sequence[Move]:
        return [self._move_from(rows[-1]) for rows in self._census.runs.values()]
