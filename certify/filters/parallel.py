"""Splits the search for overlaps into stretches of time, for an executor to run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice, pairwise

import numpy as np

from unitdisk._kernel import Scene
from unitdisk._kernel.filters.batch import frame_of
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.runtime.arrays import Array

from ..exact.overlaps import overlaps
from ..exact.violations import Violation
from .broad_phase import BroadPhase

_PHASES_PER_TASK = 2000


def overlaps_by_stretch(
    sweep: BroadPhase, lemmas: bool, every: bool, executor: Executor
) -> Iterator[Violation]:
    """What `overlaps` gives, in the same order.

    A pair belongs to the stretch in which it first shares some time, and each task gets all the
    phases that reach into its stretch. So every pair is decided exactly once.
    """
    size = max(_PHASES_PER_TASK, 4 * len(sweep.scene.starts), len(sweep.walls))
    s, tasks = sweep.phases, []
    bounds = np.unique([0, *np.sort(s.first)[::size], s.last.max(initial=0) + 1]).tolist()
    for span in pairwise(bounds):
        inside = np.flatnonzero((s.first < span[1]) & (s.last >= span[0])).tolist()
        phases = list(map(s.phase, inside))
        tasks.append(executor.submit(_search, sweep.scene, phases, s.times, span, lemmas, every))
    try:
        for task in tasks:
            yield from task.result()
    finally:
        for task in tasks:
            task.cancel()


def _search(
    scene: Scene,
    phases: Sequence[Phase],
    times: tuple[Array, Array],
    span: tuple[int, int],
    lemmas: bool,
    every: bool,
) -> list[Violation]:
    found = overlaps(BroadPhase(scene, Columns(phases, frame_of(scene), times)), lemmas, span)
    return list(found if every else islice(found, 1))
