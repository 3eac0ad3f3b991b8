"""Tracks that are rows of shared columns, and the plan that they make with no `Move` for each."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from unitdisk._kernel import LimitError, Point, Real
from unitdisk._kernel.geometry.space import Point3, flat, position_of
from unitdisk._kernel.model.moves import hermite_via

from .text.places import fault

if TYPE_CHECKING:
    from unitdisk._kernel.model.waypoints import Decimals, Waypoints
    from unitdisk._kernel.runtime.arrays import Array

# Up to this many waypoints, objects cost little, and a plan's moves are a plain tuple.
FEW_ROWS = 2000
# A pass over a track takes this many rows at a time.
_CHUNK = 2**18
# Columns that have to be copied go to disk past this many rows.
_MOST_COPIED = 4 * 10**6
_MOST_OBJECTS = 10**7


class Waypoint(NamedTuple):
    """`via` and `origin` are the `via` and `from` of the move that arrives here."""

    place: str
    time: Real
    point: Point
    via: tuple[Point, ...] = ()
    origin: Point | None = None


@dataclass(frozen=True, eq=False)
class Rows:
    """The waypoints of all robots, and the place of each row in its file.

    There are no `velocities`, or one for each coordinate.
    """

    time: Decimals
    x: Decimals
    y: Decimals
    place: Callable[[int], str]
    velocities: tuple[Decimals, ...] = ()
    z: Decimals | None = None

    @staticmethod
    def of(columns: Mapping[str, Decimals], place: Callable[[int], str]) -> Rows:
        """From columns by name. A missing vz is 0."""
        import numpy as np

        from unitdisk._kernel.model.decimals import Decimals

        time, z = columns["time"], columns.get("z")
        velocities = [columns[name] for name in ("vx", "vy") if name in columns]
        if velocities and z is not None:
            velocities.append(columns["vz"] if "vz" in columns else Decimals(np.zeros(len(time))))
        return Rows(time, columns["x"], columns["y"], place, tuple(velocities), z)

    @property
    def coordinates(self) -> tuple[Decimals, ...]:
        return (self.x, self.y) if self.z is None else (self.x, self.y, self.z)

    @property
    def columns(self) -> tuple[Decimals, ...]:
        return self.time, *self.coordinates, *self.velocities

    @property
    def names(self) -> tuple[str, ...]:
        """What `Waypoints` calls the `columns`."""
        axes = "xyz"[: len(self.coordinates)]
        return "time", *axes, *(f"v{axis}" for axis in axes if self.velocities)

    def point(self, row: int) -> Point:
        x, y = self.x[row], self.y[row]
        return Point(x, y) if self.z is None else Point3(x, y, self.z[row])

    @cached_property
    def from_above(self) -> Rows:
        return replace(self, z=None, velocities=self.velocities[:2])

    def track(self, rows: range) -> Sequence[Waypoint]:
        return _Track(self, rows)

    def tracks(self, labels: Array) -> dict[int, Sequence[Waypoint]]:
        """The track of each label, in the order in which the labels first appear."""
        import numpy as np

        order = np.argsort(labels, kind="stable")
        parts = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
        return {int(labels[x[0]]): _Track(self, x) for x in sorted(parts, key=lambda x: x[0])}


@dataclass(frozen=True, eq=False)
class _Track(Sequence[Waypoint]):
    source: Rows
    rows: Array | range
    prefix: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, k: Any) -> Any:
        if isinstance(k, slice):
            return replace(self, rows=self.rows[k])
        k = range(count := len(self))[k]
        return self._first if k == 0 else self._last if k == count - 1 else self._waypoint(k)

    # The ends are asked for many times.
    @cached_property
    def _first(self) -> Waypoint:
        return self._waypoint(0)

    @cached_property
    def _last(self) -> Waypoint:
        return self._waypoint(len(self) - 1)

    def _waypoint(self, k: int) -> Waypoint:
        s, row, via = self.source, self.rows[k], tuple[Point, ...]()
        time, point = s.time[row], s.point(row)
        if s.velocities and k:
            last = self.rows[k - 1]
            leaving, arriving = (position_of([c[n] for c in s.velocities]) for n in (last, row))
            via = hermite_via(s.point(last), leaving, point, arriving, time - s.time[last])
        return Waypoint(self.prefix + s.place(row), time, point, via)

    def column(self, column: Decimals) -> Decimals:
        """The track's part of one of its source's columns."""
        rows = self.rows
        return column.take(slice(rows.start, rows.stop) if isinstance(rows, range) else rows)

    def is_constant(self, column: Decimals) -> bool:
        parts = (part.column(column) for _, part in self.chunks(overlap=1))
        return all(part.equal(slice(-1), slice(1, None)).all() for part in parts)

    def chunks(self, overlap: int = 0) -> Iterator[tuple[int, _Track]]:
        for begin in range(0, len(self), _CHUNK):
            yield begin, self[begin : begin + _CHUNK + overlap]
            self.source.time.storage.release()


def placed_in(whole: str, track: Sequence[Waypoint]) -> Sequence[Waypoint]:
    """The track, with the name of the `whole` that holds it in front of each place."""
    if isinstance(track, _Track):
        return replace(track, prefix=f"{whole}: ")
    return [waypoint._replace(place=f"{whole}: {waypoint.place}") for waypoint in track]


def floats_of(track: Sequence[Waypoint]) -> Array:
    """Approximate rows of (time, x, y)."""
    import numpy as np

    if isinstance(track, _Track):
        columns = track.source.time, track.source.x, track.source.y
        return np.column_stack([track.column(column).floats for column in columns])
    rows = [[x.approximate()[0] for x in (w.time, w.point.x, w.point.y)] for w in track]
    return np.array(rows, dtype=float).reshape(-1, 3)


def prolonged(track: Sequence[Waypoint], duration: Real) -> Sequence[Waypoint]:
    """A track of one waypoint, with a second after a wait whose duration is a decimal."""
    first = track[0]
    if not isinstance(track, _Track):
        return [first, first._replace(time=first.time + duration)]
    import numpy as np

    from unitdisk._kernel.model.decimals import Decimals

    end = Fraction(str(first.time + duration))
    places = end.denominator.bit_length()
    later = Decimals.of_texts([f"{end * 10**places}e-{places}"])
    time = Decimals.joined([track.column(track.source.time), later], 2)
    x, y, *z = (track.column(c).take(np.zeros(2, int)) for c in track.source.coordinates)
    zeros = tuple(Decimals(np.zeros(2)) for _ in track.source.velocities)
    return Rows(time, x, y, lambda _: first.place, zeros, *z).track(range(2))


def rests(track: Sequence[Waypoint]) -> bool:
    """Whether all the waypoints are at one place."""
    if not isinstance(track, _Track):
        return all(waypoint.point == track[0].point for waypoint in track)
    return all(track.is_constant(column) for column in track.source.coordinates)


def is_level(tracks: Iterable[Sequence[Waypoint]]) -> bool:
    """Whether the tracks that have a z all stay at one and the same, also between waypoints."""
    return is_one_height(chain.from_iterable(map(_heights, tracks)))


def is_one_height(heights: Iterable[Real | None]) -> bool:
    """Whether these are all the same. None stands for a z that varies."""
    first = None
    for z in heights:
        first = z if first is None else first
        if z is None or z != first:
            return False
    return True


def _heights(track: Sequence[Waypoint]) -> Iterator[Real | None]:
    """Each z of a track, in which None stands for several."""
    if not isinstance(track, _Track):
        points = (point for waypoint in track for point in (waypoint.point, *waypoint.via))
        yield from (point.z for point in points if isinstance(point, Point3))
    elif (z := track.source.z) is not None and track:
        climbs = any(
            not part.column(vz).is_zero(slice(None)).all()
            for vz in track.source.velocities[2:]
            for _, part in track.chunks()
        )
        yield z[track.rows[0]] if not climbs and track.is_constant(z) else None


def has_height(track: Sequence[Waypoint]) -> bool:
    if isinstance(track, _Track):
        return track.source.z is not None
    return bool(track) and isinstance(track[0].point, Point3)


def from_above(track: Sequence[Waypoint]) -> Sequence[Waypoint]:
    """A track that was read from a table, with no z."""
    if isinstance(track, _Track):
        return replace(track, source=track.source.from_above)
    return [w._replace(point=flat(w.point), via=tuple(map(flat, w.via))) for w in track]


def table_of(
    tracks: Mapping[int, Sequence[Waypoint]],
    waits: bool,
    astray: Collection[int],
    check: Callable[[int, Sequence[Waypoint]], None],
) -> Waypoints | None:
    """The moves of long tracks as a table; None if they need to be looked at one by one.

    `check` is given a robot and a step of it that seems to take no time, and raises any fault.
    """
    own = {k: track for k, track in sorted(tracks.items()) if isinstance(track, _Track)}
    if len(own) < len(tracks) or (count := sum(map(len, own.values()))) <= FEW_ROWS:
        return None
    names, *other_names = {track.source.names for track in own.values()}
    if other_names:
        return None
    import numpy as np

    from unitdisk._kernel.model.waypoints import Owners, Waypoints

    sizes = []
    for robot, track in own.items():
        sizes.append(len(track))
        for begin, part in track.chunks(overlap=1):
            repeats, others = _stalls(part)
            for k in (begin + others).tolist():
                check(robot, track[k - 1 : k + 1])
                cause = "this time is too near the last for a double, or only the velocity changes"
                _require_few(count, track[k].place, cause)
                return None
            sizes[-1] -= len(repeats)
        if sizes[-1] == 1 and (waits or robot in astray):
            _require_few(count, track[0].place, "this robot only repeats one row")
            return None
    owners = Owners(np.array(list(own)), np.cumsum([0, *sizes]))
    columns = dict(zip(names, _columns(list(own.values()), owners.edges.tolist()), strict=True))
    return Waypoints(owners, waits=waits, jumps=frozenset(astray), **columns)


def _require_few(count: int, place: str, cause: str) -> None:
    if count > _MOST_OBJECTS:
        limit = f"such a table is read row by row, and is past the limit of {_MOST_OBJECTS:,} rows"
        raise fault(place, LimitError(f"{cause}; {limit}"))


def _stalls(track: _Track) -> tuple[Array, Array]:
    """The waypoints whose time's double does not rise: those that repeat the last, and the rest."""
    import numpy as np

    times = track.column(track.source.time).floats
    if not len(k := 1 + np.flatnonzero(times[1:] <= times[:-1])):
        return k, k
    same = np.all([track.column(column).equal(k - 1, k) for column in track.source.columns], axis=0)
    return k[same], k[~same]


def _columns(tracks: Sequence[_Track], edges: Sequence[int]) -> Sequence[Decimals]:
    """The tracks one after another, with no repeated rows. Rows that lie so are not copied."""
    import numpy as np

    from unitdisk._kernel.model.decimals import Decimals
    from unitdisk._kernel.model.storage import Storage

    source, count = tracks[0].source, edges[-1]
    if all(
        track.source is source and isinstance(track.rows, range) and track.rows == range(*ends)
        for track, ends in zip(tracks, pairwise(edges), strict=True)
    ):
        return [column.take(slice(count)) for column in source.columns]
    shared = all(track.source is source for track in tracks)
    if shared and count <= _CHUNK and count == sum(map(len, tracks)):
        rows = np.concatenate([np.asarray(track.rows) for track in tracks])
        return [column.take(rows) for column in source.columns]

    def parts(n: int) -> Iterator[Decimals]:
        for track, (first, end) in zip(tracks, pairwise(edges), strict=True):
            column = track.source.columns[n]
            yield track[:1].column(column)
            for _, part in track.chunks(overlap=1):
                if len(track) == end - first:
                    yield part[1:].column(column)
                else:
                    kept = np.delete(np.arange(1, len(part)), _stalls(part)[0] - 1)
                    yield part.column(column).take(kept)

    storage = Storage(count > _MOST_COPIED)
    return [Decimals.joined(parts(n), count, storage) for n in range(len(source.columns))]
