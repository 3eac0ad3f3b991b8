"""Gathers the spans of every pair, and joins them into episodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from unitdisk._kernel import InputError, Real, Ring, UndecidedError
from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.filters.windows import Window

from ...exact.limits import jumps
from ...filters.broad_phase import BroadPhase, Pairs
from ...filters.stage import Against
from ...filters.suspects import Filtered
from . import inside
from .by_roots import spans_of
from .spans import Pair, Span, as_float, joined
from .straight import straight_spans


@dataclass(frozen=True)
class Episode:
    """From `start` to `end`, two robots or a robot and an obstacle have a gap below the margin.

    `obstacle` is None for the boundary, and between robots. `end` is None if it never ends. The
    `gap` is least at `time`, and negative for an overlap. For a robot whose centre is inside an
    obstacle, it is minus the radius and the distance to the nearest edge. Between robots with a z,
    the difference in height is divided by the scene's downwash.
    """

    kind: Literal["robot-robot", "robot-obstacle"]
    robots: tuple[int, ...]
    obstacle: int | None
    start: float
    end: float | None
    time: float
    gap: float


def episodes(filtered: Filtered, margin: Real) -> list[Episode]:
    """All of them, in order of their starts."""
    if margin < 0:
        raise InputError(f"margin: cannot be negative, as {margin.decimal()} is")
    spans: dict[Pair, list[Span]] = defaultdict(list)
    for pair, span in _spans(filtered, margin):
        spans[pair].append(span)
    entered = _entered(filtered, spans)
    timeline, found = filtered.timeline, []
    for pair in spans.keys() | entered.keys():
        whole, robot = joined(spans[pair]), pair.robots[0]
        if (solid := entered.get(pair)) is not None:
            whole = joined([*whole, *inside.stays(solid, timeline, robot, whole)])
        for span in whole:
            gap, time = span.deepest() if span.depths else (np.inf, 0.0)
            if solid is not None and (
                span.is_inside or _may_enter(gap, timeline.tracks[robot].radius)
            ):
                gap, time = min((gap, time), inside.deepest(solid, timeline, robot, span))
            found.append(_episode(filtered, pair, span, time, gap))
    return sorted(found, key=lambda x: (x.start, len(x.robots) == 1, x.robots, x.obstacle or 0))


def _may_enter(gap: float, radius: Real) -> bool:
    """To cross an edge, by a small jump or not, a centre must come within half a radius of it."""
    return not gap > -0.49 * as_float(radius)


def _episode(filtered: Filtered, pair: Pair, span: Span, time: float, gap: float) -> Episode:
    timeline, start, end = filtered.timeline, span.start.figure(), span.end.figure()
    rests = span.end.closed and not timeline.scene.transient
    endless = rests and end >= as_float(timeline.horizon) and span.end.exact > timeline.horizon
    time = min(max(time, start), end, max(start, as_float(timeline.horizon)))
    kind: Literal["robot-robot", "robot-obstacle"] = (
        "robot-robot" if pair.robots[1:] else "robot-obstacle"
    )
    return Episode(kind, pair.robots, pair.obstacle, start, None if endless else end, time, gap)


def _spans(filtered: Filtered, margin: Real) -> Iterator[tuple[Pair, Span]]:
    # The copy of the margin is off by 2^-48·(1 + itself). Each pair's bounds pay for the 1.
    level, kinds = filtered.frame.length(margin) * (1 + SLACK), filtered.kinds
    leaps = jumps(filtered.timeline, Real(0)) if filtered.timeline.groups else ()
    if any(jump.robots[1:] for jump in leaps):
        raise UndecidedError("a push jumps, so its robots have no motion in which to find episodes")

    def search(window: Window) -> tuple[BroadPhase, list[Pairs]]:
        found = filtered.broad_phase(window)
        return found, [found.near(against, level, enough=margin) for against in kinds]

    for window, all_pairs in filtered.windows.map(search, "finding episodes") if kinds else ():
        for against, pairs in zip(kinds, all_pairs, strict=True):
            if not len(pairs.i):
                continue
            sure, left = straight_spans(window, against, pairs, margin)
            yield from ((_pair(window, i, j, against), span) for i, j, span in sure)
            like, clear = window.alike(left.i, left.j, against).tolist(), set()
            for k, (i, j) in enumerate(zip(left.i.tolist(), left.j.tolist(), strict=True)):
                if like[k] not in clear:
                    own = list(spans_of(window.encounter(i, j, against), margin))
                    clear |= set() if own else {k}
                    yield from ((_pair(window, i, j, against), span) for span in own)


def _pair(window: BroadPhase, i: int, j: int, against: Against) -> Pair:
    robot = int(window.columns.body[i])
    if against == "robots":
        return Pair((robot, int(window.columns.body[j])))
    wall = window.scene.walls[j] if against == "walls" else window.columns.phase(j).wall
    assert wall is not None
    return Pair((robot,), wall.obstacle)


def _entered(filtered: Filtered, spans: dict[Pair, list[Span]]) -> dict[Pair, inside.Solid]:
    """The solids that a robot may be in: it starts or lands there, or overlaps an edge deeply."""
    timeline, scene = filtered.timeline, filtered.timeline.scene
    rings: list[tuple[int | None, object]] = [(None, scene.boundary), *enumerate(scene.obstacles)]
    solids = {
        k: inside.Solid(ring, k is None, filtered.frame)
        for k, ring in rings
        if isinstance(ring, Ring) and (k is None or len(ring.edges) > 1)
    }
    found = {
        pair: solids[pair.obstacle]
        for pair, own in spans.items()
        if len(pair.robots) == 1 and pair.obstacle in solids
        if _may_enter(
            min(x.gap - x.doubt for span in own for x in span.depths),
            scene.radius_of(pair.robots[0]),
        )
    }
    places = [(robot, scene.starts[robot]) for robot, _ in filtered.starts()]
    for robot, _, before, after in timeline.leaps:
        if 4 * (after - before).norm_squared() >= scene.radius_of(robot) ** 2:
            places.append((robot, after))
    places = [(robot, point) for robot, point in places if timeline.tracks[robot]]
    for k, solid in solids.items() if places else ():
        for (robot, _), holds in zip(places, solid.holds([x for _, x in places]), strict=True):
            if holds:
                found[Pair((robot,), k)] = solid
    return found
