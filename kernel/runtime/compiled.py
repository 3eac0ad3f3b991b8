"""The one way to compile a function with Numba.

Importing this module imports Numba, which is slow, so only modules for large work do it. A function
that must also run without Numba is marked with `jitable.jitable` instead.
"""

from __future__ import annotations

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from typing import Any, cast, overload

import numba
from numba.core import event
from numba.extending import intrinsic, register_jitable

from .code_cache import CodeCache
from .jitable import F, unregistered
from .limits import EXCUSED

# Error bounds assume that each operation is rounded as written, so `fastmath` stays off.
_ARITHMETIC: dict[str, Any] = {"fastmath": False, "error_model": "numpy"}

_TIMER = event.TimingListener()
event.register("numba:compile", _TIMER)


@overload
def compiled(function: F, /) -> F: ...
@overload
def compiled(*, inline: bool) -> Callable[[F], F]: ...
def compiled(function: Any = None, /, *, inline: bool = False) -> Any:
    """Compiles a function on its first call, and keeps the machine code on disk.

    The function releases the GIL, and cannot be interrupted: it must return after a bounded number
    of steps. With `inline`, its machine code is copied into each compiled caller, which saves
    passing large tuples in an inner loop.
    """
    if function is None:
        return partial(compiled, inline=inline)
    if numba.config.DISABLE_JIT:
        return function
    options = {**_ARITHMETIC, "nogil": True, "forceinline": inline, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(function, **options)
    dispatcher._cache = CodeCache(function, on_miss=_announce)
    dispatcher.compile = partial(_compile, dispatcher.compile)
    return dispatcher


def inlined(function: F) -> F:
    """A part of a compiled function, which Python never calls.

    It compiles sooner than with `compiled(inline=True)`, which also builds an entry from Python.
    """
    return cast(F, register_jitable(**_ARITHMETIC, forceinline=True)(function))


def _borrow(_: Any, kind: Any) -> Any:
    """In compiled code: an argument, as a tuple of arrays whose references are no longer counted.

    Counting them at each inner call can double the time. The result must not outlive the call.
    """

    def strip(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, numba.types.Array):
            array = context.make_array(kind)(context, builder, value)
            array.meminfo = array.meminfo.type(None)
            return array._getvalue()
        for k, part in enumerate(kind if isinstance(kind, numba.types.BaseTuple) else ()):
            stripped = strip(context, builder, part, builder.extract_value(value, k))
            value = builder.insert_value(value, stripped, k)
        return value

    return kind(kind), lambda context, builder, _, values: strip(context, builder, kind, *values)


# Python cannot call an intrinsic, so without the compiler the argument is left as it is.
borrowed: Any = (lambda parts: parts) if numba.config.DISABLE_JIT else intrinsic(_borrow)


def compile_time() -> float:
    """The seconds that this process has spent compiling, which no time limit counts."""
    return float(_TIMER.duration) if _TIMER.done else 0.0


EXCUSED.append(compile_time)


@cache
def _announce() -> None:
    logging.getLogger("unitdisk").warning("compiling for first use; later runs start sooner")


def _compile(compile_signature: Callable[[Any], Any], signature: Any) -> Any:
    with _signals_between_passes(), numba.core.compiler_lock.global_compiler_lock:
        while unregistered:
            register_jitable(**_ARITHMETIC)(unregistered.pop())
        return compile_signature(signature)


class _HeldSignal(event.Listener):  # type: ignore[misc]
    """A signal handler that puts off another until the compiler starts its next pass."""

    def __init__(self, handler: Callable[..., Any]) -> None:
        self._handler, self._received = handler, list[tuple[Any, ...]]()

    def __call__(self, *arguments: Any) -> None:
        self._received.append(arguments)

    def deliver(self) -> None:
        if self._received and threading.current_thread() is threading.main_thread():
            self._handler(*self._received.pop())

    def on_start(self, _: Any) -> None:
        self.deliver()

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def _signals_between_passes() -> Iterator[None]:
    """Holds Ctrl-C and SIGTERM back until it is safe for their handlers to raise.

    LLVM calls back into Python, and an exception there is dropped or turns into another error.
    """
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                handler = signal.getsignal(number)
                if callable(handler) and not isinstance(handler, _HeldSignal):
                    held = _HeldSignal(handler)
                    stack.callback(held.deliver)
                    stack.callback(signal.signal, number, signal.signal(number, held))
                    stack.enter_context(event.install_listener("numba:run_pass", held))
        yield
