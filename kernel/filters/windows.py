"""Cuts a timeline into windows of time, so that a long trace is never copied whole."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

import numpy as np

from ..model.phases import Phase
from ..model.timeline import Timeline
from ..model.waypoints import Waypoints
from ..runtime.arrays import Array
from ..runtime.progress import progress
from ..runtime.threads import ordered_map
from .batch import frame_of
from .clock import Times
from .columns import Columns, Steps
from .yields import narrow

T = TypeVar("T")

# A window has about so many rows of a trace. The first ones are smaller, to find a fault early.
_FIRST_ROWS, _MOST_ROWS = 2**13, 2**16


class Window(NamedTuple):
    """Every phase that reaches into a stretch of time. Those that begin in it are `fresh`.

    Two phases that share some time are both in a window in which one of them is fresh.
    """

    columns: Columns
    fresh: Array


class Windows:
    """The windows of a timeline, in order. Only a long trace has more than one.

    Copying a window is most of the work of a cheap function of it. So the `extras` are worked out
    whenever a window is copied for another reason, and their results are kept.
    """

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.frame = timeline, frame_of(timeline.scene)
        narrow(timeline.groups, self.frame)
        self.listed = [phase for track in timeline.bodies for phase in track.listed]
        radii = {id(track.radius): track.radius for track in timeline.bodies}
        lengths = {key: self.frame.length(radius) for key, radius in radii.items()}
        self.radii = np.array([lengths[id(track.radius)] for track in timeline.bodies])
        rows = [(track.rows.start, track.rows.stop) for track in timeline.tracks]
        self._rows = np.array(rows, dtype=int).reshape(-1, 2).T
        self.table = timeline.table if isinstance(timeline.table, Waypoints) else None
        self.extras: list[Callable[[Window], object]] = []
        self._results: dict[tuple[object, int], object] = {}

    def __len__(self) -> int:
        return len(self.cuts) - 1

    def map(
        self, function: Callable[[Window], T], label: str, part: range | None = None
    ) -> Iterator[T]:
        """A function of each window, or of a `part` of them, in order. The work runs in threads."""
        if len(self) == 1:
            yield function(self._whole)
            return
        part = range(len(self)) if part is None else part

        def result(k: int) -> T:
            if (function, k) not in self._results:
                window = self.between(*self.cuts[k : k + 2])
                for extra in self.extras:
                    if (extra, k) not in self._results:
                        self._results[extra, k] = extra(window)
                if function not in self.extras:
                    return function(window)
            return cast(T, self._results[function, k])

        results = ordered_map(result, part)
        for done, found in enumerate(results, part.start + 1):
            progress(label, done, len(self))
            if self.table is not None:
                getattr(self.table, "release", int)()
            yield found

    @cached_property
    def cuts(self) -> list[float]:
        """The times that part the windows, from minus to plus infinity."""
        count, scene = int(np.diff(self._rows, axis=0).sum()), self.timeline.scene
        least = max(_FIRST_ROWS, 8 * len(scene.starts), len(self.listed))
        if self.table is None or count < 4 * least:
            return [-np.inf, np.inf]
        ends, most = [least], max(_MOST_ROWS, least)
        while (end := ends[-1] + min(ends[-1], most)) < count - most // 2:
            ends.append(end)
        sample = np.sort(self.table.time.floats[:: max(least // 64, 1) | 1])
        return [-np.inf, *np.unique(sample[np.array(ends) * len(sample) // count]), np.inf]

    def between(self, begin: float, end: float) -> Window:
        """The window from one time until just before another."""
        listed, fresh = self.listed_between(begin, end)
        if self.table is None:
            return Window(Columns(listed, self.frame, self.radii), fresh)
        # From the row before the first that is not surely earlier, since it may reach further.
        first = np.maximum(self._search(begin - self._error) - 1, self._rows[0])
        steps = self._steps(first, self._search(end))
        fresh = np.append(fresh, self.table.time.floats[steps.rows] >= begin)
        return Window(Columns(listed, self.frame, self.radii, steps), fresh)

    def listed_between(self, begin: float, end: float) -> tuple[list[Phase], Array]:
        start, finish = self._times
        rows = np.flatnonzero((start.value < end) & ~(finish.value < begin - self._error))
        return [self.listed[k] for k in rows.tolist()], start.value[rows] >= begin

    def of_robot(self, robot: int) -> tuple[Columns, Array]:
        """Columns that hold all the phases of a robot, and their rows there, in order of time."""
        track = self.timeline.tracks[robot]
        if len(self) == 1:
            columns, (listed, steps) = self._whole.columns, self._firsts[:, robot]
        else:
            first, stop = self._rows[0], self._rows[0].copy()
            stop[robot] = track.rows.stop
            own = self._steps(first, stop)
            columns = Columns(track.listed, self.frame, self.radii, own)
            listed, steps = 0, len(track.listed)
        rows = listed + np.arange(len(track.listed))
        return columns, np.insert(rows, track.split, steps + np.arange(len(track.rows)))

    @cached_property
    def _whole(self) -> Window:
        steps = None if self.table is None else self._steps(*self._rows)
        columns = Columns(self.listed, self.frame, self.radii, steps)
        return Window(columns, np.ones(len(columns), dtype=bool))

    @cached_property
    def _firsts(self) -> Array:
        """Where each robot's listed phases and its steps begin in the whole window."""
        sizes = np.array([(len(x.listed), len(x.rows)) for x in self.timeline.tracks]).T
        found: Array = np.cumsum(sizes, axis=1) - sizes + [[0], [len(self.listed)]]
        return found

    @cached_property
    def _times(self) -> tuple[Times, Times]:
        return Times.of([x.start for x in self.listed]), Times.of([x.end for x in self.listed])

    @cached_property
    def _error(self) -> float:
        """Twice the most by which the copies of two equal times can differ."""
        latest = Times.of([self.timeline.horizon]).error
        return 4 * float(np.concatenate([latest, *(x.error for x in self._times)]).max())

    def _search(self, time: float) -> Array:
        """For each robot, its first row whose double is at least this, or else its last."""
        assert self.table is not None
        low, high = self._rows.copy()
        while (open_ := low < high).any():
            middle = (low + high) // 2
            early = self.table.time.floats[middle] < time
            low, high = np.where(open_ & early, middle + 1, low), np.where(early, high, middle)
        found: Array = low
        return found

    def _steps(self, first: Array, stop: Array) -> Steps:
        assert self.table is not None
        counts, tracks = np.maximum(stop - first, 0), self.timeline.tracks
        body = np.repeat(np.arange(len(counts)), counts)
        rows = np.repeat(first + counts - np.cumsum(counts), counts) + np.arange(len(body))
        cut_off = self.timeline.scene.transient and rows + 1 == self._rows[1][body]
        return Steps(self.table, rows, body, cut_off, tracks)
