"""The decorator for loops that Numba compiles on first use, and keeps on disk."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

_TIMER = event.TimingListener()
event.register("numba:compile", _TIMER)


def compiled(function: F) -> F:
    # A kept function names its module, which has another name beside a user's own `planner.py`.
    keep = function.__module__.startswith("planner.")
    try:
        return cast(F, numba.njit(function, cache=keep, error_model="numpy"))
    except RuntimeError:  # no folder for it can be written
        return cast(F, numba.njit(function, error_model="numpy"))


def compile_time() -> float:
    """The seconds that this process has spent compiling."""
    return float(_TIMER.duration) if _TIMER.done else 0.0
