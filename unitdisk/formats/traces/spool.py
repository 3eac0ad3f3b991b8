"""Collects a large table's rows in the order of the file, and then sorts them by robot."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

import numpy as np

from unitdisk._kernel.model.decimals import Decimals
from unitdisk._kernel.model.storage import Storage, temporary_space
from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.progress import progress
from unitdisk._kernel.runtime.threads import ordered_map

from ..text.compiled_rows import next_places

# Columns of more bytes than this are kept on disk.
MEMORY_BUDGET = 300 * 10**6
_ROWS_PER_RELEASE = 2**21


class Batch(NamedTuple):
    """Some rows: the number of each one's robot, its line, and its numbers by column."""

    robots: Array
    lines: Array
    floats: Sequence[Array]
    tails: dict[int, Array]


class Spool:
    """Holds the batches in a temporary `file`. All their tails refer to the one list of `texts`."""

    def __init__(self, file: IO[bytes]) -> None:
        self.texts: list[str] = []
        self.counts = np.zeros(0, int)
        self._file, self._batches, self._tailed = file, 0, set[int]()

    def add(self, batch: Batch) -> None:
        counts = np.bincount(batch.robots, minlength=len(self.counts))
        counts[: len(self.counts)] += self.counts
        self.counts, self._batches = counts, self._batches + 1
        self._tailed.update(batch.tails)
        with temporary_space():
            pickle.dump(batch, self._file, protocol=5)
            self._file.flush()

    def __iter__(self) -> Iterator[Batch]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._batches))

    def sorted(self, firsts: Array, width: int) -> tuple[list[Decimals], Array]:
        """The first `width` columns and the lines, with each robot's rows from its `firsts` on."""
        count, free = int(self.counts.sum()), firsts.copy()
        tailed = [k for k in self._tailed if k < width]
        storage = Storage(count * (8 * width + 4 * len(tailed) + 4) > MEMORY_BUDGET)
        floats = [storage.zeros(count, float) for _ in range(width)]
        tails = {k: storage.zeros(count, np.int32) for k in tailed}
        lines = storage.zeros(count, np.uint32)

        def store(work: tuple[Batch, Array]) -> int:
            batch, places = work
            lines[places] = batch.lines
            for k in range(width):
                floats[k][places] = batch.floats[k]
                if k in batch.tails:
                    tails[k][places] = batch.tails[k]
            return len(places)

        done = released = 0
        for rows in ordered_map(store, ((x, next_places(x.robots, free)) for x in self)):
            progress("sorting by robot", done := done + rows, count)
            if done - released >= _ROWS_PER_RELEASE or done == count:
                storage.release()
                released = done
        return [Decimals(x, tails.get(k), self.texts, storage) for k, x in enumerate(floats)], lines
