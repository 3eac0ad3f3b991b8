"""Float copies of some phases of a timeline, in columns, with proven bounds on their errors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ..geometry.shapes import Point
from ..model.phases import Phase
from ..model.timeline import Track
from ..model.waypoints import Decimals, Waypoints
from ..runtime.arrays import Array
from .chords import OnDemand, Outlines, chord_of
from .clock import Times, order_keys
from .floats import SLACK, Floats, Frame, size_of
from .heights import Upright, squash_of


class Steps(NamedTuple):
    """Phases that are `rows` of a table. Each is of a `body`, which has one of the `tracks`."""

    table: Waypoints
    rows: Array
    body: Array
    cut_off: Array | bool
    tracks: Sequence[Track]

    def floats(self, frame: Frame) -> Floats:
        place = self.table.x, self.table.y, self.table.z
        ends = (_seen(frame, k, *place) for k in (self.rows, self.rows + 1))
        (a, more), (b, most) = (frame.points(*end) for end in ends)
        return Floats.of_segments(
            a, b, SLACK * (1 + np.maximum(size_of(a) + more, size_of(b) + most))
        )

    @np.errstate(all="ignore")
    def inner_controls(self, frame: Frame, chords: Floats) -> tuple[Array, Array] | None:
        """For a table with velocities: the inner control points of its cubics, and their errors.

        Each is an end, moved by a velocity times a third of the duration. The duration is off by
        the errors of its two times. The velocity and the roundings add under 2^-49 of the product.
        A duration past 10^100 has no copy, since it could make much of a velocity that underflowed.
        Nor has such a product, whose square could overflow.
        """
        vx, vy = self.table.vx, self.table.vy
        if vx is None or vy is None:
            return None
        ends = np.array([self.rows, self.rows + 1])
        time = Times.of_nearest(self.table.time.floats[ends])
        thirds = frame.vectors(*_seen(frame, ends, vx, vy, self.table.vz)) / 3
        duration = time.value[1] - time.value[0]
        legs = thirds * np.where(duration < 1e100, duration, np.nan)
        legs[size_of(legs) > 1e100] = np.nan
        error = (abs(thirds) * time.error.sum(axis=0) + abs(legs) * 2.0**-49).max(axis=0)
        return np.array([chords.a + legs[0], chords.b - legs[1]]), error


def _seen(
    frame: Frame, rows: Array, x: Decimals, y: Decimals, z: Decimals | None
) -> tuple[Array, Array]:
    """The two coordinates of some rows of a table that a frame copies."""
    if not isinstance(frame, Upright):
        return x.floats[rows], y.floats[rows]
    zero = np.zeros(rows.shape)
    return zero if z is None else z.floats[rows], zero


class Columns:
    """A row for each phase: first those that are `listed`, then the `steps` of a long trace.

    Lengths are in the frame's units. A body is within `stray` of its row in `paths.chords`; for a
    yielding robot, that row is its rest point. `radii` are those of all bodies, by number.

    `paths` are as seen from above. If any row has a z, `heights` are the same rows seen along the
    upright axis, and otherwise None. The true z at a share u is `heights.at(rows, u).real`, less
    the frame's shift, to within `heights.chords.floats.slack`. `speed`, `bend` and `slack` here
    hold in space. Between two bodies, heights count times the lesser `squash`: that is 1 over the
    downwash, or 0 for a body with no z.
    """

    def __init__(
        self, listed: Sequence[Phase], frame: Frame, radii: Array, steps: Steps | None = None
    ) -> None:
        self.listed, self.steps, self.frame = listed, steps, frame
        self.phase: Callable[[int], Phase] = listed.__getitem__

        def column(values: Iterable[Any], kind: type, more: Callable[[Steps], Any]) -> Array:
            own: Array = np.fromiter(values, kind, len(listed))
            if steps is None:
                return own
            return np.concatenate([own, np.broadcast_to(more(steps), len(steps.rows))])

        self.body = column((s.robot for s in listed), int, lambda x: x.body)
        self.cut_off = column((s.cut_off for s in listed), bool, lambda x: x.cut_off)
        self.mover = column((s.wall is not None for s in listed), bool, lambda _: False)
        self.yields = column((s.group is not None for s in listed), bool, lambda _: False)
        depth = cache(lambda group: float(group.depth_bound * frame.scale) if group else 0.0)
        self.stray = column((depth(s.group) for s in listed), float, lambda _: 0.0)
        if steps is not None:
            step = cache(lambda k: steps.tracks[int(steps.body[k])].step(int(steps.rows[k])))

            # No closure here may hold `self`: a cycle would keep every window in memory.
            def phase(k: int) -> Phase:
                return listed[k] if k < len(listed) else step(k - len(listed))

            self.phase = phase
        self.paths = self._outlines(frame)
        self.heights: Outlines | None = None
        if (steps is not None and steps.table.has_height) or any(s.has_height for s in listed):
            self.heights = self._outlines(Upright(frame))
        self.stray += self.paths.stray
        self.polynomial = ~self.yields & ~self.paths.chords.floats.curved
        self.straight = self.polynomial & (self.paths.degree == 0)
        self.radius = radii[self.body]

    def _outlines(self, frame: Frame) -> Outlines:
        found, phase = Outlines([s.shape for s in self.listed], frame), self.phase
        # Exact tests on the chords are against walls, which see them from above.
        chords = OnDemand(lambda k: chord_of(phase(k).from_above.shape), len(self))
        found.chords.shapes = chords
        if self.steps is not None:
            found.extend(floats := self.steps.floats(frame), chords)
            if (cubics := self.steps.inner_controls(frame, floats)) is not None:
                found.bend_last(*cubics)
        return found

    def __len__(self) -> int:
        return len(self.body)

    @cached_property
    def has_height(self) -> Array:
        found = np.full(len(self), self.steps is not None and self.steps.table.has_height)
        found[: len(self.listed)] = [phase.has_height for phase in self.listed]
        return found

    @cached_property
    def squash(self) -> Array:
        """All bodies that have a z have the scene's downwash."""
        rows = np.flatnonzero(self.has_height)
        return self.has_height * (squash_of(self.phase(rows[0]).downwash) if len(rows) else 0.0)

    @cached_property
    def speed(self) -> Array:
        """In space, a bound on the first derivative by the share. It is a segment's length."""
        flat = self.paths.speed
        return flat if self.heights is None else np.sqrt(flat**2 + self.heights.speed**2)

    @cached_property
    def bend(self) -> Array:
        flat = self.paths.bend
        return flat if self.heights is None else np.sqrt(flat**2 + self.heights.bend**2)

    @cached_property
    def slack(self) -> Array:
        flat = self.paths.chords.floats.slack
        return flat if self.heights is None else flat + self.heights.chords.floats.slack

    def handle(self, k: int) -> Callable[[], Phase]:
        """Makes a `phase` later on, without keeping these columns in memory."""
        if self.steps is None or (n := k - len(self.listed)) < 0:
            phase = self.listed[k]
            return lambda: phase
        return partial(self.steps.tracks[int(self.steps.body[n])].step, int(self.steps.rows[n]))

    @cached_property
    def moves(self) -> Array:
        own = np.array([not isinstance(phase.shape, Point) for phase in self.listed], dtype=bool)
        if self.steps is None:
            return own
        # Copies that differ are of points that differ.
        rows = self.steps.rows
        goes = (self.speed > 0)[len(own) :] & self.straight[len(own) :]
        goes[~goes] = self.steps.table.goes(rows[~goes])
        return np.append(own, goes)

    @cached_property
    def start(self) -> Times:
        return self._times(Times.of([phase.start for phase in self.listed]), 0)

    @cached_property
    def end(self) -> Times:
        return self._times(Times.of([phase.end for phase in self.listed]), 1)

    def _times(self, listed: Times, offset: int) -> Times:
        if self.steps is None:
            return listed
        more = Times.of_nearest(self.steps.table.time.floats[self.steps.rows + offset])
        return Times(*map(np.concatenate, zip(listed, more, strict=True)))

    @cached_property
    def span(self) -> Array:
        """Two rows of keys, for the starts and the ends, that compare exactly as the times do."""
        times = [phase.start for phase in self.listed] + [phase.end for phase in self.listed]
        column = Decimals(np.zeros(0))
        if self.steps is not None:
            column = self.steps.table.time.take(np.append(self.steps.rows, self.steps.rows + 1))
        keys = order_keys(times, column)
        return np.hstack([keys[: len(times)].reshape(2, -1), keys[len(times) :].reshape(2, -1)])
