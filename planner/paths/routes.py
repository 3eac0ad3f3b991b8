"""Exact shortest paths between positions, around the walls and the disks that are closed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from unitdisk._kernel import Arc, Piece, Point, Turn
from unitdisk._kernel.filters.batch import ShapeArray, near_pairs
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.runtime.limits import check_time

from .roadmap import Roadmap
from .search import Ban, Search, sweep
from .sites import Tangent

Pair = tuple[int, int]

_ROUTES_AT_ONCE = 64


@dataclass(frozen=True)
class Route:
    """A path that is exactly free, and its length in radii.

    `blockers` maps each position whose open disk the path enters to the last piece that does.
    """

    pieces: tuple[Piece, ...]
    length: float
    blockers: dict[int, int]


class Router:
    """Finds routes. Setting `closed[k]` makes the disk about position k an obstacle.

    A search starts with no disks and takes one in only when its path hits it.
    """

    def __init__(self, roadmap: Roadmap) -> None:
        self.roadmap = roadmap
        self.closed = np.zeros(len(roadmap.positions), dtype=bool)

    def routes(self, pairs: Sequence[Pair], limits: Sequence[float]) -> list[Route | float]:
        """For each pair its shortest route, or else a lower bound past the pair's limit."""
        parts = (slice(k, k + _ROUTES_AT_ONCE) for k in range(0, len(pairs), _ROUTES_AT_ONCE))
        return [found for part in parts for found in self._batch(pairs[part], limits[part])]

    def _batch(self, pairs: Sequence[Pair], limits: Sequence[float]) -> list[Route | float]:
        found: dict[int, Route | float] = {
            k: Route((), 0.0, {}) for k, (start, goal) in enumerate(pairs) if start == goal
        }
        disks: dict[int, set[int]] = defaultdict(set)
        bans: dict[int, set[Ban]] = defaultdict(set)
        while waiting := [k for k in range(len(pairs)) if k not in found]:
            self.roadmap.look([pairs[k] for k in waiting])
            drafts = {}
            for k in waiting:
                length, tangents = self._draft(*pairs[k], disks[k], bans[k], limits[k])
                if tangents is None:
                    found[k] = length
                else:
                    # A ban must name a tangent of the graph, so after one the chains stay apart.
                    path = tangents if bans[k] else self.roadmap.lines.joined(tangents)
                    drafts[k] = length, self._build(path)
            verdicts = self._check([(steps, disks[k], bans[k]) for k, (_, steps) in drafts.items()])
            for (k, (length, steps)), blockers in zip(drafts.items(), verdicts, strict=True):
                if blockers is not None:
                    found[k] = Route(tuple(piece for piece, _ in steps), length, blockers)
        return [found[k] for k in range(len(pairs))]

    def route(self, start: int, goal: int) -> Route | None:
        (found,) = self.routes([(start, goal)], [math.inf])
        return found if isinstance(found, Route) else None

    def _draft(
        self, start: int, goal: int, disks: set[int], bans: set[Ban], limit: float
    ) -> tuple[float, list[Tangent] | None]:
        """A shortest path as far as floats can tell. Adds the disks that get in its way."""
        closed = np.flatnonzero(self.closed)
        centers, radii = self.roadmap.disks.floats.a[closed], self.roadmap.disks.pad[closed]
        while True:
            check_time(10)
            tangents: list[Tangent] | None = self.roadmap.direct(start, goal)
            if tangents and not disks and not bans:
                length = tangents[0].length
            else:
                length, tangents = Search(self.roadmap, start, goal, disks).shortest(bans, limit)
            if tangents is None or not len(closed):
                return length, tangents
            ends = np.array([(t.start, t.end) for t in tangents]).T[:, :, None]
            hit = (float_segment_distance(centers, ends[0], ends[1]) < radii - 1e-6).any(axis=0)
            if not (new := set(closed[hit].tolist()) - disks):
                return length, tangents
            disks |= new

    def _build(self, tangents: list[Tangent]) -> list[tuple[Piece, Ban]]:
        """The exact pieces, each with the ban that would rule it out."""
        sites = self.roadmap.sites
        segments = [sites.exact(t.source, t.sink) for t in tangents]
        steps: list[tuple[Piece, Ban]] = [(segments[0], tangents[0][:2])]
        for (t, before), (u, after) in pairwise(zip(tangents, segments, strict=True)):
            center, angle = sites.circles[t.sink >> 1].center, sweep(t.sink_key, u.source_key)
            arcs = _arcs(before.end, after.start, center, "cw" if t.sink & 1 else "ccw", angle)
            steps += [*((arc, (t.source, t.sink, u.sink)) for arc in arcs), (after, u[:2])]
        return [(piece, ban) for piece, ban in steps if piece.start != piece.end]

    def _check(
        self, drafts: list[tuple[list[tuple[Piece, Ban]], set[int], set[Ban]]]
    ) -> list[dict[int, int] | None]:
        """Each draft's blockers if it is exactly free. Otherwise None, and it will not recur."""
        roadmap = self.roadmap
        steps = [(d, n, *step) for d, draft in enumerate(drafts) for n, step in enumerate(draft[0])]
        pieces = ShapeArray([step[2] for step in steps], roadmap.frame)
        blockers: list[dict[int, int]] = [{} for _ in drafts]
        failed, learnt = set(), set()
        i, j, sign = near_pairs(pieces, roadmap.walls, roadmap.scene.radius)
        for k, wall in zip(i[sign < 0].tolist(), j[sign < 0].tolist(), strict=True):
            d, _, piece, ban = steps[k]
            failed.add(d)
            if isinstance(piece, Arc):
                drafts[d][2].add(ban)
                if (ban[1], wall) not in learnt:
                    roadmap.learn_cut(ban[1] >> 1, piece, wall)
            elif (-1, wall) not in learnt:
                roadmap.learn_wall(wall)
            learnt.add((ban[1] if isinstance(piece, Arc) else -1, wall))
        check_time(200 + 10 * len(steps))
        known = [set(disks) for _, disks, _ in drafts]
        i, j, sign = near_pairs(pieces, roadmap.disks, 0)
        for k, position in zip(i[sign < 0].tolist(), j[sign < 0].tolist(), strict=True):
            d, number, _, ban = steps[k]
            blockers[d][position] = number
            if self.closed[position]:
                failed.add(d)
                drafts[d][1].add(position)
                if position in known[d]:
                    drafts[d][2].add(ban)
        return [None if d in failed else found for d, found in enumerate(blockers)]


def _arcs(start: Point, end: Point, center: Point, turn: Turn, angle: float) -> list[Arc]:
    """The way round from one point of a circle to another, in parts of under a third of a turn."""
    if angle < 0.1:
        side = (start - center).cross(end - center).sign()
        return [Arc(start, end, center, "ccw" if side > 0 else "cw")] if side else []
    if angle < 2:
        return [Arc(start, end, center, turn)]
    spoke = (start - center).left()
    middle = center + (spoke if turn == "ccw" else -spoke)
    return [
        Arc(start, middle, center, turn),
        *_arcs(middle, end, center, turn, angle - math.pi / 2),
    ]
