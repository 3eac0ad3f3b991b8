"""The tree of frames in /tf and /tf_static, looked up as tf2 does.

The arithmetic is in doubles. Quaternions are rows of (x, y, z, w). They turn points directly, not
by way of a matrix, so that a turn about the vertical leaves z exactly as it was.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from unitdisk._kernel import InputError
from unitdisk._kernel.runtime.arrays import Array

from ..text.places import fault, quoted
from .poses import Note, frame_name, refuse_reset_clock, seconds, stamp_of

# tf2 rejects a quaternion whose squared length is further than this from 1.
_UNIT_SLACK = 0.01


@dataclass(eq=False)
class Published:
    """Every published pose of one frame in its parent. A row is a translation and a quaternion."""

    parents: dict[str, None] = field(default_factory=dict)
    static: set[bool] = field(default_factory=set)
    stamps: list[int] = field(default_factory=list)
    rows: list[tuple[float, ...]] = field(default_factory=list)

    def add(self, message: Any, static: bool) -> None:
        shift, turn = message.transform.translation, message.transform.rotation
        self.parents[frame_name(message.header.frame_id)] = None
        self.static.add(static)
        self.stamps.append(stamp_of(message.header))
        self.rows.append((shift.x, shift.y, shift.z, turn.x, turn.y, turn.z, turn.w))


class Link(NamedTuple):
    """A frame's pose in its parent, at increasing stamps. A static link has one pose, unstamped."""

    stamps: Array | None
    shifts: Array
    turns: Array

    def at(self, stamps: Array) -> tuple[Array, Array]:
        """The translations and rotations, interpolated evenly at stamps within the link's span."""
        if self.stamps is None:
            return self.shifts, self.turns
        before = np.searchsorted(self.stamps, stamps, side="right") - 1
        after = np.minimum(before + 1, len(self.stamps) - 1)
        step = np.maximum(self.stamps[after] - self.stamps[before], 1)
        share = ((stamps - self.stamps[before]) / step)[:, None]
        shifts = self.shifts[before] + share * (self.shifts[after] - self.shifts[before])
        return shifts, _slerp(self.turns[before], self.turns[after], share)


class Chain(NamedTuple):
    """The links from one frame `up` to an ancestor, and from there `down` to another frame."""

    up: list[Link]
    down: list[Link]

    def covers(self, stamps: Array) -> Array:
        """Which stamps need no extrapolation."""
        inside = np.ones(len(stamps), dtype=bool)
        for known in self._stamps():
            inside &= (known[0] <= stamps) & (stamps <= known[-1])
        return inside

    def stamps(self) -> Array:
        """Every stamp of every link, in order; none if all links are static."""
        return np.unique(np.concatenate([np.empty(0, np.int64), *self._stamps()]))

    def carry(self, points: Array, stamps: Array) -> Array:
        """Transforms points from the first frame to the last. `covers` must accept every stamp."""
        with np.errstate(all="ignore"):
            for link in self.up:
                shifts, turns = link.at(stamps)
                points = _turned(points, turns) + shifts
            for link in self.down:
                shifts, turns = link.at(stamps)
                points = _turned(points - shifts, turns * (-1, -1, -1, 1))
        return points

    def _stamps(self) -> list[Array]:
        return [link.stamps for link in (*self.up, *self.down) if link.stamps is not None]


class Tree:
    """Frames by name. A fault in a link matters only if a chain needs that link."""

    def __init__(self, published: dict[str, Published], note: Note) -> None:
        self._published, self._note = published, note
        self.frames = sorted({*published, *(p for x in published.values() for p in x.parents)})

    def root(self, frame: str) -> str:
        return self._ancestry(frame)[-1]

    def above(self, frame: str) -> set[Published]:
        """The links between a frame and its root."""
        return {self._published[name] for name in self._ancestry(frame)[:-1]}

    def chain(self, source: str, target: str) -> Chain:
        up, down = self._ancestry(source), self._ancestry(target)
        common = next((frame for frame in up if frame in down), None)
        if common is None:
            self._check_parents([*up, *down])
            cause = f"no transforms lead from the frame {quoted(source)} to {quoted(target)}"
            if not self.frames:
                raise InputError(f"{cause}; the bag has no /tf and no /tf_static")
            raise InputError(f"{cause}; the frames in /tf and /tf_static are {listed(self.frames)}")
        up, down = up[: up.index(common)], down[: down.index(common)]
        self._check_parents([*up, *down])
        return Chain([self._link(f) for f in up], [self._link(f) for f in reversed(down)])

    def _ancestry(self, frame: str) -> list[str]:
        """The frame, its parent, and so on up to a root."""
        line = [frame]
        while line[-1] in self._published:
            parent = next(iter(self._published[line[-1]].parents))
            if parent in line:
                raise InputError(f"the transforms form a loop: {listed([*line, parent])}")
            line.append(parent)
        return line

    def _check_parents(self, frames: Iterable[str]) -> None:
        for frame in frames:
            if frame in self._published and len(parents := self._published[frame].parents) > 1:
                raise InputError(
                    f"the frame {quoted(frame)} has several parents: {listed(parents)}"
                )

    def _link(self, frame: str) -> Link:
        published = self._published[frame]
        name = f"the transform from {quoted(next(iter(published.parents)))} to {quoted(frame)}"
        if len(published.static) > 1:
            raise InputError(f"{name} is in both /tf and /tf_static")
        stamps, rows = np.array(published.stamps), np.array(published.rows)
        with np.errstate(all="ignore"):
            squares = (rows[:, 3:] ** 2).sum(axis=1)
        sound = np.isfinite(rows).all(axis=1) & (abs(squares - 1) <= _UNIT_SLACK)
        for row in np.flatnonzero(~sound)[:1]:
            cause = "it is not finite, or its quaternion is not of length 1"
            raise fault(f"{name}, stamp {seconds(stamps[row])}", cause)
        shifts, turns = rows[:, :3], rows[:, 3:] / np.sqrt(squares)[:, None]
        if True in published.static:
            if (rows != rows[-1]).any():
                self._note(f"{name} is static but changes; its last value holds at all times")
            return Link(None, shifts[-1:], turns[-1:])
        refuse_reset_clock(name, stamps)
        stamps, firsts, which = np.unique(stamps, return_index=True, return_inverse=True)
        if (rows != rows[firsts[which]]).any():
            self._note(
                f"{name} has different values at one stamp, of which the first is used; "
                "do several robots publish it?"
            )
        return Link(stamps, shifts[firsts], turns[firsts])


def listed(names: Iterable[str], most: int = 12) -> str:
    """Some names from a bag, for a message."""
    every = list(names)
    rest = f" and {len(every) - most} more" if every[most:] else ""
    return ", ".join(map(quoted, every[:most])) + rest


def _turned(points: Array, turns: Array) -> Array:
    axis, w = turns[:, :3], turns[:, 3:]
    twice = 2 * np.cross(axis, points)
    turned: Array = points + w * twice + np.cross(axis, twice)
    return turned


def _slerp(first: Array, last: Array, share: Array) -> Array:
    """The rotations a `share` of the way from `first` to `last`, the short way round."""
    cosine = (first * last).sum(axis=1, keepdims=True)
    last = np.where(cosine < 0, -last, last)
    angle = np.arccos(np.minimum(abs(cosine), 1)) / np.pi
    # The weight sin(share * angle) / sin(angle), written with sinc so that it holds at angle 0.
    weights = [part * np.sinc(part * angle) / np.sinc(angle) for part in (1 - share, share)]
    between: Array = weights[0] * first + weights[1] * last
    return np.where((first == last).all(axis=1, keepdims=True), first, between)
