"""Room for long columns: in memory, or past a budget in a temporary file that is mapped into it."""

from __future__ import annotations

import mmap
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..runtime.arrays import Array
from ..runtime.errors import LimitError

# A pass over a long column takes this many rows at a time.
CHUNK = 2**18
# Reading one number may map many pages around it, so single reads are counted.
_READS_PER_RELEASE = 256


class Storage:
    """Hands out arrays of zeros. Those `on_disk` take memory only from their use to a `release`."""

    def __init__(self, on_disk: bool = False) -> None:
        self.on_disk, self._maps, self._reads = on_disk, list[mmap.mmap](), 0

    def zeros(self, count: int, kind: Any) -> Array:
        if not (self.on_disk and count):
            return np.zeros(count, kind)
        size = count * np.dtype(kind).itemsize
        with temporary_space(), tempfile.TemporaryFile() as file:
            # On a full disk, a write to a page that was not reserved would kill the process.
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(file.fileno(), 0, size)
            else:
                file.writelines(bytes(min(CHUNK, size - k)) for k in range(0, size, CHUNK))
                file.flush()
            self._maps.append(pages := mmap.mmap(file.fileno(), size))
        if hasattr(mmap, "MADV_RANDOM"):
            pages.madvise(mmap.MADV_RANDOM)
        return np.frombuffer(pages, kind)

    def release(self) -> None:
        """Gives back the memory. The arrays keep their values, so any thread may call it."""
        for pages in self._maps if hasattr(mmap, "MADV_DONTNEED") else ():
            pages.madvise(mmap.MADV_DONTNEED)

    def count_read(self) -> None:
        self._reads += 1
        if self._reads % _READS_PER_RELEASE == 0:
            self.release()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled arrays come back in memory."""
        return Storage, ()


IN_MEMORY = Storage()


@contextmanager
def temporary_space() -> Iterator[None]:
    """Explains a failure to write a temporary file."""
    try:
        yield
    except OSError as error:
        cause = f"so long a trace needs room in the temporary folder ({error.strerror})"
        raise LimitError(f"{cause}; set TMPDIR to a folder that has it") from None
