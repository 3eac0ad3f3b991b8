"""Time limits.

Work that has a limit runs inside `with Limit(seconds):`. Every loop that is not plainly bounded
calls `check_time()`, which raises `TimeUpError` once a limit around it has passed. Outside any
limit the call does nothing. Compiled loops return to Python to make it, which also lets Ctrl-C in.

The calls also count steps, each of very roughly 10 microseconds. A limit in steps ends the work at
the same point on every machine.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextvars import ContextVar
from time import monotonic

_active: ContextVar[tuple[Limit, ...]] = ContextVar("limits", default=())

EXCUSED: list[Callable[[], float]] = []
"""Running totals of seconds that count against no limit, such as those spent compiling."""


class TimeUpError(Exception):
    """A `Limit` has passed."""


class Limit:
    """So many seconds from now, or so many steps. It may be entered again, and limits may nest.

    >>> with Limit(0):
    ...     check_time()
    Traceback (most recent call last):
    unitdisk._kernel.runtime.limits.TimeUpError
    """

    def __init__(self, seconds: float = math.inf, steps: float = math.inf) -> None:
        self.seconds, self.end = seconds, _now() + seconds
        self.steps, self.taken = steps, 0

    @property
    def left(self) -> float:
        """The seconds that remain, which are negative once they have passed."""
        return self.end - _now()

    @property
    def passed(self) -> bool:
        return self.taken > self.steps or (self.end < math.inf and _now() >= self.end)

    def __enter__(self) -> None:
        _active.set((*_active.get(), self))

    def __exit__(self, *_: object) -> None:
        _active.set(_active.get()[:-1])


def check_time(steps: int = 1) -> None:
    """Counts the steps just taken, and raises `TimeUpError` if a limit has passed."""
    for limit in _active.get():
        limit.taken += steps
        if limit.passed:
            raise TimeUpError


def steps_taken() -> int:
    """The steps that the innermost limit has counted."""
    return _active.get()[-1].taken if _active.get() else 0


def _now() -> float:
    return monotonic() - sum([total() for total in EXCUSED])
