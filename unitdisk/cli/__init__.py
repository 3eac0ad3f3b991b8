"""The `unitdisk` command. Each command imports what it needs when it runs, so help is instant.

Python exits with 1 when anything goes wrong, and our 1 means "no". So this module imports only the
standard library, and catches whatever else can fail, from the first import to the last flush.
"""

from __future__ import annotations

import gc
import logging
import os
import sys
import traceback
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from typing import NoReturn

from unitdisk.printable import printable_lines

__all__ = ["main"]

FAILED, INTERRUPTED = 70, 130

_CAUSES = {
    MemoryError: "out of memory",
    BrokenExecutor: "a worker process was killed",
    ImportError: "a library cannot be loaded",
    OSError: "the system refused to read, write or start something",
}


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Runs a command and exits. Only a command's own answer exits with 0 or 1."""
    _prepare_streams()
    # Plans are many small objects that last, so frequent searches for garbage are wasted.
    gc.set_threshold(100_000)
    notes = logging.StreamHandler()
    logging.getLogger("unitdisk").addHandler(notes)
    code = FAILED
    try:
        code = _answer(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        code = INTERRUPTED
        say("interrupted")
    finally:
        # This also runs if even the report of a failure has failed.
        logging.getLogger("unitdisk").removeHandler(notes)
        _drop_unwritten_output()
        sys.exit(code)


def __getattr__(name: str) -> object:
    """The click group `unitdisk` is imported on first use."""
    if name != "unitdisk":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .commands import unitdisk

    return unitdisk


def _answer(arguments: list[str]) -> int:
    try:
        from .commands import run

        code, message = run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        return FAILED  # The reader has gone, as `head` does, and wants no message.
    except (Exception, SystemExit) as error:
        cause = next((text for kind, text in _CAUSES.items() if isinstance(error, kind)), None)
        if cause is None:
            say(traceback.format_exc().rstrip())
        code, message = FAILED, f"{cause or 'a fault in unitdisk'}: {error}".removesuffix(": ")
        say(f"unitdisk failed, and has no answer to your question: {message}")
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    if message is not None and "--json" in options:
        import json

        print(json.dumps({"error": message}), flush=True)
    return code


def say(message: str) -> None:
    """Writes to standard error. A message that cannot be written does not change the answer."""
    with suppress(OSError):
        print(printable_lines(message), file=sys.stderr)


def _prepare_streams() -> None:
    """A closed stream is replaced by one that refuses writes, so that lost output is noticed."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDONLY), "w", closefd=False))
        if reconfigure := getattr(getattr(sys, name), "reconfigure", None):
            reconfigure(errors="backslashreplace")


def _drop_unwritten_output() -> None:
    """Python would try to write it again at exit, and would then change the exit code."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
