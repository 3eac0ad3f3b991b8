"""From a clear walk in floats to a short plan with short numbers."""

from __future__ import annotations

import numpy as np

from unitdisk._kernel import Plan, Point
from unitdisk._kernel.numbers.real import leading_place
from unitdisk._kernel.runtime.arrays import Array

from ..meshes.shorten import timed
from .pushing import Room

_PASSES, _MOST_DIGITS = 3, 12


def finished(room: Room, walk: Array) -> Plan:
    """The walk must begin on the starts and end on targets."""
    for _ in range(_PASSES):
        walk = _without_detours(room, _straightened(room, walk))
    return timed(_rounded(room, walk), room.scene.radius)


def _straightened(room: Room, walk: Array) -> Array:
    """Each robot in turn goes straight over ever shorter stretches, where the others let it."""
    walk, span = walk.copy(), len(walk) - 1
    while span > 1:
        shares = np.linspace(0, 1, span + 1)[1:-1]
        for first in range(0, len(walk) - span, (span + 1) // 2):
            stretch = walk[first : first + span + 1]
            for robot, (start, end) in enumerate(zip(stretch[0], stretch[-1], strict=True)):
                tried = stretch.copy()
                tried[1:-1, robot] = start + shares * (end - start)
                if room.is_clear(tried):
                    stretch[:] = tried
        span = (span + 1) // 2
    return walk


def _without_detours(room: Room, walk: Array) -> Array:
    """Goes from each row straight to a much later one, where that is clear."""
    kept, last = [0], len(walk) - 1
    while (here := kept[-1]) < last:
        later = (here + np.unique(np.geomspace(1, last - here, 40).round().astype(int)))[::-1]
        kept.append(next((k for k in later if room.is_clear(walk[[here, k]])), here + 1))
    return walk[kept]


def _rounded(room: Room, walk: Array) -> list[tuple[Point, ...]]:
    """Gives each centre the fewest decimals that keep the walk clear. Positions stay exact."""
    scene, frame, walk = room.scene, room.frame, walk.copy()
    unit = leading_place(scene.radius)
    origin = Point(*(int(x / unit) * unit for x in scene.starts[0]))
    zero, size = frame.point(origin), float(frame.scale * unit)
    floats = [*room.starts, *room.targets]
    exact = dict(zip(floats, [*scene.starts, *scene.targets], strict=True))
    for row, robot in np.ndindex(walk.shape):
        if (z := walk[row, robot]) in exact:
            continue
        # A robot that rests is moved for the whole of its rest.
        end = row + int(np.argmax(walk[row:, robot] != z))
        for digits in range(1, _MOST_DIGITS + 1):
            ticks = np.round((z - zero) / size * 10**digits)
            walk[row:end, robot] = zero + ticks * size / 10**digits
            if room.is_clear(walk[row - 1 : end + 1]):
                break
        offset = Point(int(ticks.real), int(ticks.imag)) * (unit / 10**digits)
        exact.setdefault(walk[row, robot], origin + offset)
    return [tuple(exact[z] for z in placement) for placement in walk]
