"""One robot's stamped positions: how they are checked, and how they become a trace."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from unitdisk._kernel.model.waypoints import Decimals
from unitdisk._kernel.runtime.arrays import Array

from ..long_tracks import Rows
from ..text.places import fault
from ..tracks import Trace

Note: TypeAlias = Callable[[str], None]

SECOND = 10**9
# A stamp after 1973 is taken as a date, and an earlier one as time since a simulation began.
_DATES = 10**8 * SECOND
# More late messages than this in a row, each late by over a second, mean that a clock was reset.
_MOST_LATE = 10


@dataclass(frozen=True, eq=False)
class Poses:
    """Row k is the position `points[k]` (x, y, z) in `frames[k]`, at `stamps[k]` nanoseconds.

    `source` is the topic or the frame that they come from. `child` is the frame that moves, if
    that is known, and `lag` is the usual time from a stamp to the arrival of its message.
    """

    source: str
    stamps: Array
    points: Array
    frames: Array
    child: str = ""
    lag: int | None = None

    def take(self, rows: Array) -> Poses:
        stamps, points, frames = self.stamps[rows], self.points[rows], self.frames[rows]
        return replace(self, stamps=stamps, points=points, frames=frames)

    def place(self, row: int) -> str:
        return f"{self.source}, stamp {seconds(self.stamps[row])}"

    def frame_names(self) -> list[str]:
        return list(dict.fromkeys(self.frames.tolist()))


def stamp_of(header: Any) -> int:
    return int(header.stamp.sec) * SECOND + int(header.stamp.nanosec)


def frame_name(name: str) -> str:
    """The frame's name with no leading slash, since tf2 treats /map and map as one frame."""
    return name.removeprefix("/")


def seconds(stamp: int) -> str:
    """The exact decimal of a time in nanoseconds.

    >>> seconds(1_500_000_000), seconds(20 * SECOND), seconds(-1)
    ('1.5', '20', '-0.000000001')
    """
    whole, part = divmod(abs(int(stamp)), SECOND)
    return f"{'-' if stamp < 0 else ''}{whole}.{part:09}".rstrip("0").rstrip(".")


def refuse_reset_clock(source: str, stamps: Array) -> None:
    """Refuses a clock that was reset, since sorting would interleave the runs before and after."""
    latest = np.maximum.accumulate(stamps)
    timely = np.flatnonzero(np.append(stamps >= latest - SECOND, True))
    for row in timely[:-1][np.diff(timely) > _MOST_LATE + 1][:1]:
        step = f"from {seconds(stamps[row])} to {seconds(stamps[row + 1])}"
        cause = f"the stamps go back {step}, as if the clock was reset"
        raise fault(source, f"{cause}; cut the bag there, and judge each run alone")


def in_order(poses: Poses, note: Note) -> Poses:
    """Sorts the poses by stamp and drops repeats. Refuses poses that cannot describe a motion."""
    stamps = poses.stamps
    if stamps[1:].size and not stamps.any():
        raise fault(poses.source, "every header stamp is 0, so the times of its poses are unknown")
    if stamps.max() > _DATES and not stamps.all():
        number = np.flatnonzero(stamps == 0)[0] + 1
        raise fault(f"{poses.source}, pose {number}", "its header stamp is 0, among dates")
    require_finite(poses)
    refuse_reset_clock(poses.source, stamps)
    if late := np.count_nonzero(stamps < np.maximum.accumulate(stamps)):
        note(f"{poses.source}: the poses are sorted by their stamps; {late} came out of order")
        poses = poses.take(np.argsort(stamps, kind="stable"))
    repeats = np.diff(poses.stamps) == 0
    differs = np.diff(poses.points, axis=0).any(axis=1) | (poses.frames[1:] != poses.frames[:-1])
    for row in np.flatnonzero(repeats & differs)[:1]:
        cause = "two different poses have this stamp; do several robots publish on this topic?"
        raise fault(poses.place(row), cause)
    return poses.take(np.append(True, ~repeats))


def require_finite(poses: Poses) -> None:
    for row in np.flatnonzero(~np.isfinite(poses.points).all(axis=1))[:1]:
        point = tuple(poses.points[row].tolist())
        raise fault(poses.place(row), f"the position {point} is not finite")


def trace_of(robots: Mapping[str, Poses], from_above: bool) -> Trace:
    """The tracks, as rows of shared columns. Each double means its shortest decimal."""
    each = list(robots.values())
    counts = [len(poses.stamps) for poses in each]
    robot, firsts = np.repeat(np.arange(len(each)), counts), np.cumsum([0, *counts])
    stamps = np.concatenate([poses.stamps for poses in each]).tolist()
    x, y, z = np.concatenate([poses.points for poses in each]).T.copy()

    def place(row: int) -> str:
        k = int(robot[row])
        return each[k].place(row - firsts[k])

    # Python divides integers with one rounding, which NumPy does not.
    floats = np.array([stamp / SECOND for stamp in stamps])
    time = Decimals.of_texts([seconds(stamp) for stamp in stamps], floats)
    heights = None if from_above else Decimals(z)
    tracks = Rows(time, Decimals(x), Decimals(y), place, z=heights).tracks(robot)
    return Trace({name: tracks[k] for k, name in enumerate(robots)})
