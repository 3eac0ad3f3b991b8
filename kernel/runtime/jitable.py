"""A mark for plain functions that compiled code may call too. It does not import Numba."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

# Functions that have been marked, and that `compiled.py` has not yet shown to Numba.
unregistered: list[Callable[..., Any]] = []


def jitable(function: F) -> F:
    """Lets a `@compiled` function call this one. For Python callers it stays as it is.

    It may call only other marked functions, and what Numba supports. Compiled, its integers have
    64 bits, and a division by zero gives an infinity or a NaN where Python's floats raise.
    """
    unregistered.append(function)
    return function
