"""Timing in fresh processes, finding the data, and printing figures."""

from __future__ import annotations

import gc
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

Rows: TypeAlias = Iterator[dict[str, object]]

# Work is repeated up to this often, or until it has taken this many seconds.
_REPEATS, _BUDGET = 7, 15.0
_WAIT = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


class MissingError(Exception):
    """A data file or a peer is not on this machine."""


@dataclass(frozen=True)
class Data:
    folder: Path

    def find(self, name: str) -> Path:
        for path in sorted(self.folder.rglob(name)):
            return path
        raise MissingError(f"no {name} under {self.folder}")


@dataclass(frozen=True)
class Timing:
    """Median seconds, the process's peak memory and its growth during the work, and the result."""

    seconds: float
    megabytes: float
    growth: float
    value: Any

    def __str__(self) -> str:
        return duration(self.seconds)


def measure(
    work: Callable[[Any], Any],
    prepare: Callable[[], Any] = lambda: None,
    warm: Callable[[], object] | None = None,
    clock: Callable[[], float] = time.perf_counter,
) -> Timing:
    """Times `work(prepare())`, each time in a new process, so that no cache carries over.

    `warm` runs first, untimed, to load whatever is imported lazily.
    """
    runs: list[Timing] = []
    while len(runs) < _REPEATS and sum(run.seconds for run in runs) < _BUDGET:
        runs.append(isolated(lambda: _timed(work, prepare, warm, clock)))
    return Timing(
        statistics.median(run.seconds for run in runs),
        statistics.median(run.megabytes for run in runs),
        statistics.median(run.growth for run in runs),
        runs[0].value,
    )


def measure_process(arguments: Sequence[object], environment: Mapping[str, str] = {}) -> Timing:
    """Times a whole run of Python with these arguments. The value is its exit code."""
    runs: list[Timing] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < _BUDGET / 2:
        # A forked child would start with this process's peak memory as its own.
        command = [sys.executable, "-S", "-c", _WAIT, sys.executable, *map(str, arguments)]
        done = subprocess.run(command, env={**os.environ, **environment}, capture_output=True)
        seconds, kilobytes, code = map(float, done.stdout.split()[-3:])
        runs.append(Timing(seconds, kilobytes / 1024, 0, int(code)))
    return sorted(runs, key=lambda run: run.seconds)[(len(runs) - 1) // 2]


def _timed(
    work: Callable[[Any], Any],
    prepare: Callable[[], Any],
    warm: Callable[[], object] | None,
    clock: Callable[[], float],
) -> Timing:
    if warm is not None:
        warm()
    given = prepare()
    gc.collect()
    before, start = _peak(), clock()
    value = work(given)
    return Timing(clock() - start, _peak(), _peak() - before, value)


def _peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def isolated(task: Callable[[], Any], limit: float | None = None) -> Any:
    """The task's result from a forked process. Past the limit it raises `TimeoutError`."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)

    def run() -> None:
        try:
            writer.send((True, task()))
        except Exception:
            writer.send((False, traceback.format_exc()))

    process = context.Process(target=run)
    process.start()
    writer.close()
    try:
        if not reader.poll(limit):
            raise TimeoutError
        finished, result = reader.recv()
    finally:
        process.kill()
        process.join()
    if not finished:
        raise RuntimeError(result)
    return result


@cache
def warm_up() -> None:
    """Plans a small scene, which loads every library that planning and certifying use."""
    import unitdisk

    starts, targets = ([(3 * k, y) for k in range(5)] for y in (0, 9))
    assert unitdisk.plan(unitdisk.Scene(starts, targets, obstacles=[[(0, 4), (9, 5)]])).length


def run_command(*arguments: object) -> int:
    """The exit code of a command that is run in this process. The last argument is not used."""
    from unitdisk.cli import main

    with open(os.devnull, "w") as sink, redirect_stdout(sink), redirect_stderr(sink):
        try:
            main([str(argument) for argument in arguments[:-1]])
        except SystemExit as done:
            return int(done.code or 0)


def duration(seconds: float) -> str:
    unit, size = ("s", 1) if seconds >= 0.1 else ("ms", 1e-3) if seconds >= 1e-4 else ("µs", 1e-6)
    return f"{_short(seconds / size)} {unit}"


def ratio(numerator: float, denominator: float) -> str:
    return f"{_short(numerator / denominator)}×"


def _short(x: float) -> str:
    return f"{float(f'{x:.2g}'):,g}"
