"""Shares out the search for overlaps among the workers of an executor, a window to each task."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import islice, pairwise

import numpy as np

from unitdisk._kernel import Scene
from unitdisk._kernel.filters.batch import frame_of
from unitdisk._kernel.filters.clock import Times
from unitdisk._kernel.filters.columns import Columns
from unitdisk._kernel.filters.windows import Window
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.runtime.arrays import Array

from ..exact.encounter import Encounter
from ..exact.overlaps import find_overlap
from .broad_phase import BroadPhase
from .stage import Stage
from .stretches import doubts
from .suspects import Filtered, doubtful_pairs, undecided

_PHASES_PER_TASK = 2000


class SharedOut(Filtered):
    """The workers leave only encounters that overlap: `every` one, or the first of each task."""

    def __init__(self, timeline: Timeline, lemmas: bool, every: bool, executor: Executor) -> None:
        super().__init__(timeline, lemmas)
        self._every, self._executor = every, executor

    def encounters(self) -> Iterator[Encounter]:
        scene, windows = self.timeline.scene, self.windows
        size = max(_PHASES_PER_TASK, 4 * len(scene.starts), len(self.walls))
        starts = np.sort(Times.of([phase.start for phase in windows.listed]).value)
        search = partial(_search, scene, windows.radii, self.lemmas, self._every)
        tasks = [
            self._executor.submit(search, *windows.listed_between(*stretch))
            for stretch in pairwise([-np.inf, *np.unique(starts[size::size]), np.inf])
        ]
        try:
            for task in tasks:
                yield from task.result()
        finally:
            for task in tasks:
                task.cancel()


def _search(
    scene: Scene, radii: Array, lemmas: bool, every: bool, phases: Sequence[Phase], fresh: Array
) -> list[Encounter]:
    frame = frame_of(scene)
    window = BroadPhase(Stage(scene, frame), Window(Columns(phases, frame, radii), fresh))
    pairs = doubtful_pairs(window, earliest=False)
    found = (e for e in undecided(window, pairs, lemmas) if find_overlap(e, lemmas, doubts))
    return list(found if every else islice(found, 1))
