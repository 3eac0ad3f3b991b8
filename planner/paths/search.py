"""A* on the tangent graph, in floats, among the walls and a few disks."""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Collection
from heapq import heappop, heappush
from math import inf, tau
from typing import TypeAlias

import numpy as np

from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.runtime.limits import check_time

from .obstruction import ANGLE_ERROR
from .roadmap import Roadmap
from .sites import Tangent

# A tangent by its two sides, or an arc by the tangents before and after it.
Ban: TypeAlias = tuple[int, ...]
Trail: TypeAlias = "tuple[Tangent, Trail] | None"

_BACK = 2 * ANGLE_ERROR


def sweep(arrival: float, departure: float) -> float:
    """The angle from one key on to another. It is slightly negative where floats cannot tell."""
    return (departure - arrival + _BACK) % tau - _BACK


class Search:
    """The graph for one start and goal, with the disks about some positions as obstacles."""

    def __init__(self, roadmap: Roadmap, start: int, goal: int, disks: Collection[int]) -> None:
        self.roadmap, self.start, self.goal = roadmap, roadmap.side_of(start), roadmap.side_of(goal)
        sites = roadmap.sites
        extra = [*roadmap.direct(start, goal), *roadmap.arriving(goal)]
        self.disks: list[tuple[int, complex, float]] = []
        wanted = np.arange(len(sites.radius) if disks else 0) < roadmap.corner_count
        for disk in disks:
            wanted[self.start >> 1] = wanted[self.goal >> 1] = True
            extra += roadmap.around(disk, wanted)
            site = roadmap.first_disk + disk
            wanted[site] = True
            center, radius = complex(sites.center[site]), float(sites.radius[site])
            self.disks.append(
                (site, center, radius - SLACK * abs(center) - roadmap.obstruction.margin)
            )
        self.extra: dict[int, list[Tangent]] = defaultdict(list)
        for t in extra:
            if t.sink != self.start:
                self.extra[t.source].append(t)
        self._sides: dict[int, tuple[float, list[float], list[Tangent]]] = {}

    def shortest(self, bans: set[Ban], limit: float) -> tuple[float, list[Tangent] | None]:
        """The length and the tangents of a shortest path; past `limit`, a lower bound and None."""
        target = complex(self.roadmap.sites.center[self.goal >> 1])
        heap: list[tuple[float, float, Tangent, Trail]] = []
        best: dict[tuple[int, int], float] = {}
        seen: dict[int, list[tuple[float, float, float]]] = defaultdict(list)
        for t in self._side(self.start)[2]:
            heappush(heap, (t.length + abs(target - t.end), t.length, t, None))
        while heap:
            check_time()
            estimate, cost, t, trail = heappop(heap)
            if estimate > limit:
                return estimate, None
            if cost > best.get(t[:2], inf) or t[:2] in bans or (self.disks and self._hits_disk(t)):
                continue
            trail, key = (t, trail), t.sink_key
            if t.sink == self.goal:
                return cost, _unwind(trail)
            radius, cuts, onward = self._side(t.sink)
            # An earlier arrival that gets here along the circle as cheaply has done the work.
            if not bans and any(
                (turn := (key - before) % tau) <= free and paid + radius * turn <= cost
                for before, paid, free in seen[t.sink]
            ):
                continue
            room = min([(cut - key - _BACK) % tau for cut in cuts], default=tau) + 2 * _BACK
            seen[t.sink].append((key, cost, room - 4 * _BACK))
            for u in onward:
                turn = (u.source_key - key + _BACK) % tau - _BACK
                total = cost + u.length + (radius * turn if turn > 0 else 0)
                if turn <= room and total < best.get(u[:2], inf):
                    if bans and (t.source, t.sink, u.sink) in bans:
                        continue
                    best[u[:2]] = total
                    heappush(heap, (total + abs(target - u.end), total, u, trail))
        return inf, None

    def _side(self, side: int) -> tuple[float, list[float], list[Tangent]]:
        """The radius, the keys of the cuts, and the tangents that leave."""
        if side not in self._sides:
            roadmap, site = self.roadmap, side >> 1
            center, radius = complex(roadmap.sites.center[site]), float(roadmap.sites.radius[site])
            angles = roadmap.cuts(site) + [
                cmath.phase(other - center)
                for k, other, reach in self.disks
                if k != site and abs(abs(other - center) - radius) < reach
            ]
            onward = self.extra[side] + (roadmap.leaving(side) if site < roadmap.first_disk else [])
            self._sides[side] = radius, [-a if side & 1 else a for a in angles], onward
        return self._sides[side]

    def _hits_disk(self, t: Tangent) -> bool:
        error = SLACK * (abs(t.start) + t.length)
        for _, center, reach in self.disks:
            z = (center - t.start) * t.heading.conjugate()
            if -reach < z.imag < reach and abs(z - min(max(z.real, 0), t.length)) < reach - error:
                return True
        return False


def _unwind(trail: Trail) -> list[Tangent]:
    tangents = []
    while trail is not None:
        tangent, trail = trail
        tangents.append(tangent)
    return tangents[::-1]
