"""Running independent tasks here, in worker processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from unitdisk._kernel import InputError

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
    if scheduler is not None:
        with _cluster(scheduler) as executor:
            yield executor
    elif jobs == 1:
        yield None
    else:
        others = set(multiprocessing.active_children())
        pool = _Pool(jobs, initializer=_prepare_worker)
        try:
            yield pool
        finally:
            ours = set(multiprocessing.active_children()) - others
            pool.shutdown(wait=False, cancel_futures=True)
            for process in ours:
                process.terminate()
            for process in ours:
                process.join(1)
                process.kill()
                process.join()


class _Pool(ProcessPoolExecutor):
    """A pool whose workers, when terminated, unwind their task and take no other."""

    def submit(self, fn: Callable[..., U], /, *args: Any, **kwargs: Any) -> Future[U]:
        return super().submit(_run_task, partial(fn, *args, **kwargs))


def _prepare_worker() -> None:
    """The parent alone answers Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run_task(task: Callable[[], U]) -> U:
    def stop(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise SystemExit

    try:
        signal.signal(signal.SIGTERM, stop)
        try:
            return task()
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
    except SystemExit:
        # The pool would report this as the task's result, and start the next.
        os._exit(1)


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
