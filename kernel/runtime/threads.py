"""Runs work that releases the GIL on several cores, with results that do not depend on how many."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

from .errors import InputError

T = TypeVar("T")
R = TypeVar("R")

# Each thread holds a block of work in memory, and more than these gain little.
_MOST_THREADS = 8


def thread_count() -> int:
    """`UNITDISK_THREADS`, or else the number of cores that this process may use."""
    if given := os.environ.get("UNITDISK_THREADS"):
        if not (given.isascii() and given.isdigit() and 0 < int(given) <= 1024):
            raise InputError(f"UNITDISK_THREADS: expected 1 to 1024, found {given[:20]!r}")
        return int(given)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def ordered_map(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Like `map`, with a few items worked on ahead. Each call must end soon.

    The first item is done in this thread, where Ctrl-C can interrupt any compiling.
    """
    items = iter(items)
    yield from map(function, islice(items, 1))
    if (count := thread_count()) == 1:
        yield from map(function, items)
        return
    pool, ahead = ThreadPoolExecutor(count), deque[Future[R]]()
    try:
        for item in items:
            ahead.append(pool.submit(function, item))
            if len(ahead) > count:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
