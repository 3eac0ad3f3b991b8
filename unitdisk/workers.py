"""Running independent tasks here, in worker processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from unitdisk._kernel import InputError

from .signals import ENDING, cleaning_up, uninterrupted

T = TypeVar("T")
U = TypeVar("U")

_AHEAD = 256


def ordered_map(
    function: Callable[[T], U], items: Iterable[T], executor: Executor | None
) -> Generator[U]:
    """Like `map`, with a bounded number of tasks under way. Closing it cancels the rest."""
    if executor is None:
        yield from map(function, items)
        return
    waiting: deque[Future[U]] = deque()
    try:
        for item in items:
            waiting.append(executor.submit(function, item))
            if len(waiting) >= _AHEAD:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def workers(jobs: int, scheduler: str | None = None) -> Iterator[Executor | None]:
    """An executor for `--jobs` or `--scheduler`, or None for one job. No worker outlives it."""
    if scheduler is None and jobs == 1:
        yield None
        return
    with cleaning_up(), _pool(jobs) if scheduler is None else _cluster(scheduler) as executor:
        yield executor


@contextmanager
def _pool(jobs: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, initializer=_prepare_worker)
    try:
        yield pool
    finally:
        with uninterrupted():
            ours = set(multiprocessing.active_children()) - others
            pool.shutdown(wait=False, cancel_futures=True)
            for process in ours:
                process.terminate()
            for process in ours:
                process.join(3)
                process.kill()
                process.join()


def _prepare_worker() -> None:
    """Only the parent answers Ctrl-C. A worker ends on SIGTERM, and when its parent has gone."""
    for number in (signal.SIGINT, *ENDING):
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot connect to {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
