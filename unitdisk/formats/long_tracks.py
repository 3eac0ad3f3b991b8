"""Tracks that are rows of shared columns, and the plan that they make with no `Move` for each."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from unitdisk._kernel import Point, Real

if TYPE_CHECKING:
    from unitdisk._kernel.model.waypoints import Decimals, Waypoints
    from unitdisk._kernel.runtime.arrays import Array

# Up to this many waypoints, objects cost little, and a plan's moves are a plain tuple.
FEW_ROWS = 2000


class Waypoint(NamedTuple):
    """`via` and `origin` are the `via` and `from` of the move that arrives here."""

    place: str
    time: Real
    point: Point
    via: tuple[Point, ...] = ()
    origin: Point | None = None


@dataclass(frozen=True, eq=False)
class Rows:
    """The waypoints of all robots, and the place of each row in its file."""

    time: Decimals
    x: Decimals
    y: Decimals
    place: Callable[[int], str]

    def tracks(self, labels: Array) -> dict[int, Sequence[Waypoint]]:
        """The track of each label, in the order in which the labels first appear."""
        import numpy as np

        order = np.argsort(labels, kind="stable")
        parts = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
        return {int(labels[x[0]]): _Track(self, x) for x in sorted(parts, key=lambda x: x[0])}


@dataclass(frozen=True, eq=False)
class _Track(Sequence[Waypoint]):
    source: Rows
    rows: Array
    prefix: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, k: Any) -> Any:
        if isinstance(k, slice):
            return replace(self, rows=self.rows[k])
        row, s = self.rows[k], self.source
        return Waypoint(self.prefix + s.place(row), s.time[row], Point(s.x[row], s.y[row]))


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
        return np.column_stack([column.floats[track.rows] for column in columns])
    rows = [[x.approximate()[0] for x in (w.time, *w.point)] for w in track]
    return np.array(rows, dtype=float).reshape(-1, 3)


def table_of(
    tracks: Mapping[int, Sequence[Waypoint]], waits: bool, astray: Collection[int]
) -> Waypoints | None:
    """The moves of long tracks as a table; None if they need to be looked at one by one."""
    own = {k: track for k, track in sorted(tracks.items()) if isinstance(track, _Track)}
    if len(own) < len(tracks) or sum(map(len, own.values())) <= FEW_ROWS:
        return None
    import numpy as np

    from unitdisk._kernel.model.waypoints import Decimals, Waypoints

    sources = list(dict.fromkeys(track.source for track in own.values()))
    sizes = np.cumsum([0, *(len(source.time) for source in sources)])
    offsets = dict(zip(sources, sizes, strict=False))
    rows = np.concatenate([track.rows + offsets[track.source] for track in own.values()])
    robot = np.repeat(list(own), [len(track) for track in own.values()])
    columns = [Decimals.joined([getattr(s, name) for s in sources]) for name in ("time", "x", "y")]
    # A row may repeat the one before it. Any other step that takes no time is a fault.
    k = np.flatnonzero((np.diff(robot) == 0) & ~(np.diff(columns[0].floats[rows]) > 0))
    if not all(column.equal(rows[k], rows[k + 1]).all() for column in columns):
        return None
    rows, robot = np.delete(rows, k + 1), np.delete(robot, k + 1)
    lone = np.flatnonzero(np.bincount(robot) == 1).tolist()
    if any(waits or k in astray for k in lone):
        return None
    time, x, y = (column.take(rows) for column in columns)
    return Waypoints(robot, time, x, y, waits, frozenset(astray))
