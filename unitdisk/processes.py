"""Runs another program so that neither it nor its children outlive us."""

from __future__ import annotations

import os
import signal
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from subprocess import DEVNULL, PIPE, Popen
from typing import Any

from unitdisk._kernel import InputError

from .signals import cleaning_up, uninterrupted

# This shell ends a process group once its input closes, which happens even if we get SIGKILL.
_WATCHDOG = ("/bin/sh", "-c", 'read _; kill -s KILL -- "-$0"')


def run(arguments: Sequence[str], timeout: float | None = None, **options: Any) -> int:
    """The program's exit code, or `subprocess.TimeoutExpired`. The options are those of `Popen`."""
    with cleaning_up(), ExitStack() as stack:
        with uninterrupted():
            try:
                process = Popen(arguments, stdin=DEVNULL, start_new_session=True, **options)
            except OSError as error:
                if error.filename is None:  # The system is at fault, and not the program's name.
                    raise
                raise InputError(f"cannot run {arguments[0]!r}: {error.strerror}") from None
            stack.callback(process.wait)
            stack.callback(process.kill)
            if os.name == "posix":
                stack.callback(_end_session, process.pid)
                watch = [*_WATCHDOG, str(process.pid)]
                stack.enter_context(
                    Popen(watch, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, start_new_session=True)
                )
        return process.wait(timeout)


def _end_session(leader: int) -> None:
    """Ends the children that left the process group, as `timeout` does. Only Linux lists them."""
    for name in os.listdir("/proc") if os.path.isdir("/proc") else ():
        with suppress(OSError):
            if name.isdigit() and os.getsid(int(name)) == leader:
                os.killpg(os.getpgid(int(name)), signal.SIGKILL)
