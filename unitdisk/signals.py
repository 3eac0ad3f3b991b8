"""Lets a process clean up before a signal ends it.

Python cannot handle a signal during compiled code, so signals are caught only where there is
something to clean up. Elsewhere SIGTERM and SIGHUP end the process at once.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

ENDING = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP", "SIGQUIT")]


@contextmanager
def cleaning_up() -> Iterator[None]:
    """A signal that would end the process first runs the `finally` clauses inside this block."""
    with _postponed([n for n in ENDING if signal.getsignal(n) == signal.SIG_DFL], unwind=True):
        yield


def uninterrupted() -> AbstractContextManager[None]:
    """Ctrl-C and the signals that end a process wait until this short block is done."""
    numbers = (signal.SIGINT, *ENDING)
    heeded = [n for n in numbers if signal.getsignal(n) not in (signal.SIG_IGN, None)]
    return _postponed(heeded, unwind=False)


@contextmanager
def _postponed(numbers: list[signal.Signals], unwind: bool) -> Iterator[None]:
    """Catches these signals during the block, and sends the first one again after it."""
    received: list[int] = []

    def note(number: int, _frame: object) -> None:
        received.append(number)
        if unwind and len(received) == 1:
            raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    previous = {number: signal.signal(number, note) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
