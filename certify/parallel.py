"""Splits the search for overlaps into stretches of time, for an executor to run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice, pairwise

import numpy as np

from kernel import Scene
from kernel.batch import frame_of
from kernel.boxes import Array

from .columns import Columns
from .overlaps import overlaps
from .stints import Stint
from .sweep import Sweep
from .violations import Violation

_STINTS_PER_TASK = 2000


def overlaps_by_stretch(
    sweep: Sweep, lemmas: bool, every: bool, executor: Executor
) -> Iterator[Violation]:
    """What `overlaps` gives, in the same order.

    A pair belongs to the stretch in which it first shares some time, and each task gets all the
    stints that reach into its stretch. So every pair is decided exactly once.
    """
    size = max(_STINTS_PER_TASK, 4 * len(sweep.scene.starts), len(sweep.walls))
    s, tasks = sweep.stints, []
    bounds = np.unique([0, *np.sort(s.first)[::size], s.last.max(initial=0) + 1]).tolist()
    for span in pairwise(bounds):
        inside = np.flatnonzero((s.first < span[1]) & (s.last >= span[0])).tolist()
        stints = list(map(s.stint, inside))
        tasks.append(executor.submit(_search, sweep.scene, stints, s.times, span, lemmas, every))
    try:
        for task in tasks:
            yield from task.result()
    finally:
        for task in tasks:
            task.cancel()


def _search(
    scene: Scene,
    stints: Sequence[Stint],
    times: tuple[Array, Array],
    span: tuple[int, int],
    lemmas: bool,
    every: bool,
) -> list[Violation]:
    found = overlaps(Sweep(scene, Columns(stints, frame_of(scene), times)), lemmas, span)
    return list(found if every else islice(found, 1))
