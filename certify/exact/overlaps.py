"""The search for overlaps."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from unitdisk._kernel import Real, compare_distance, distance
from unitdisk._kernel.filters.batch import ShapeArray, compare_distances, enclosing_obstacles
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ..filters.broad_phase import Against, BroadPhase
from . import general
from .encounter import Encounter
from .formulas import stretches
from .lemmas import safe_by_lemma
from .violations import Violation, witness


def buried_starts(motion: Timeline, sweep: BroadPhase) -> Iterator[Violation]:
    """Starts inside a polygon or outside the boundary.

    Later, a centre can get there only by crossing a wall on a move, which is an overlap. A jump
    cannot take it across: it begins a radius or more from every wall, and is shorter than that.
    The disk is not checked along a jump, so it may clip a corner or pass a narrow door.
    """
    scene, phases = motion.scene, sweep.phases
    starts = ShapeArray(scene.starts, motion.frame)
    for robot, wall in sorted(enclosing_obstacles(scene, sweep.walls, starts).items()):
        if not len(ranks := phases.first[phases.body == robot]):
            continue
        start, ring = scene.starts[robot], [w for w in scene.walls if w.obstacle == wall.obstacle]
        inside, wall = min(((distance(start, w.shape), w) for w in ring), key=lambda x: x[0])
        time, depth = motion.clock[int(ranks.min())], scene.radius_of(robot) + inside
        yield Violation("robot-obstacle", time, (robot,), (start,), depth, wall)


def overlaps(
    sweep: BroadPhase, lemmas: bool, span: tuple[float, float] | None = None
) -> Iterator[Violation]:
    """One witness for each pair of a phase and a phase or wall that overlap, by starting time.

    With a `span` of ranks, only for the pairs that start within it, before its end.
    """
    s, kinds, rows = sweep.phases, list[Against](("robots", "movers", "walls")), []
    for kind, against in enumerate(kinds):
        if against == "movers" and not sweep.scene.movers:
            continue
        i, j, _, high = sweep.near(against)
        when = s.first[i] if against == "walls" else np.maximum(s.first[i], s.first[j])
        if span is not None:
            i, j, high, when = (x[(span[0] <= when) & (when < span[1])] for x in (i, j, high, when))
        like = np.arange(len(i))
        ties = np.flatnonzero(~(high < 0))
        like[ties] = ties[sweep.alike(i[ties], j[ties], against)]
        heads = ties[like[ties] == ties]
        clear = np.zeros(len(i), dtype=bool)
        if against == "walls":
            clear[heads] = _clear_of_walls(sweep, i[heads], j[heads])
        else:
            # A shape that many pairs share is decided here, once. The others wait their turn.
            for k in heads[np.bincount(like, minlength=len(i))[heads] > 1].tolist():
                clear[k] = overlap_time(sweep.encounter(i[k], j[k], against), lemmas) is None
            # The earlier phase goes first.
            i, j = np.where(s.first[i] <= s.first[j], [i, j], [j, i])
        other = j if against == "walls" else s.first[j]
        rows.append(
            np.array([j, other, i, s.first[i], np.full(len(i), kind), when])[:, ~clear[like]]
        )
    table = np.concatenate(rows, axis=1)
    for k in np.lexsort(table):
        j, _, i, _, kind, _ = table[:, k].tolist()
        encounter = sweep.encounter(i, j, kinds[kind])
        if (time := overlap_time(encounter, lemmas)) is not None:
            yield witness(encounter, time)


def _clear_of_walls(sweep: BroadPhase, i: Array, j: Array) -> Array:
    """True where a rest, a segment or an arc keeps clear of its wall, decided exactly."""
    s, clear = sweep.phases, np.zeros(len(i), dtype=bool)
    rigid = ~s.yields[i] & (s.paths.degree[i] == 0)
    for size in np.unique(s.size[i[rigid]]).tolist():
        k = rigid & (s.size[i] == size)
        clear[k] = compare_distances(s.paths.chords, i[k], sweep.walls, j[k], s.radii[size]) >= 0
    return clear


def overlap_time(encounter: Encounter, lemmas: bool) -> Real | None:
    """A time of overlap, or None if there is none."""
    if (passage := encounter.as_passage()) is not None:
        clear = compare_distance(passage.path, passage.obstacle, encounter.reach) >= 0
        return None if clear else passage.nearest_time()
    if lemmas and safe_by_lemma(encounter):
        return None
    times = map(general.overlap_time, stretches(encounter))
    return next((time for time in times if time is not None), None)
