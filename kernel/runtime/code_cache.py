"""Machine code on disk, which is used only if it is whole and was made from today's source.

Numba's own cache looks only at the file that defines a function, so an edit to a callee or to a
constant in another file leaves it stale. It also trusts what it reads. Here each entry is one file
that starts with a checksum over its content and over all that the function can reach.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_VERSIONS = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}


class CodeCache(NullCache):  # type: ignore[misc]
    """One function's entries. Whatever goes wrong with one, the function is just compiled again."""

    def __init__(self, function: FunctionType, on_miss: Callable[[], None]) -> None:
        self._function, self._on_miss = function, on_miss

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Machine code needs only Numba's runtime. Loading its whole compiler would take 0.4 s more.
        rtsys.initialize(context)
        with suppress(Exception):
            entry = self._path(signature, context).read_bytes()
            checksum, content = entry[:_CHECKSUM_BYTES], entry[_CHECKSUM_BYTES:]
            if checksum == self._checksum(signature, content):
                return CompileResult._rebuild(context, *pickle.loads(content))
        self._on_miss()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        with suppress(Exception):
            path, content = self._path(signature, result.target_context), dumps(result._reduce())
            draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
            try:
                draft.write_bytes(self._checksum(signature, content) + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: Any, context: Any) -> Path:
        """Numba picks the folder: `NUMBA_CACHE_DIR`, `__pycache__`, or else the user's cache."""
        function = self._function
        folder = Path(CompileResultCacheImpl(function).locator.get_cache_path())
        machine = context.codegen().magic_tuple()
        variant = repr((function.__module__, signature, machine, sys.implementation.cache_tag))
        digest = hashlib.sha256(variant.encode()).hexdigest()[:16]
        return (
            folder / f"{Path(function.__code__.co_filename).stem}.{function.__name__}.{digest}.nbc"
        )

    def _checksum(self, signature: Any, content: bytes) -> bytes:
        facts = list(_facts((_VERSIONS, self._function, signature), (), set()))
        return hashlib.sha256(repr(facts).encode() + content).digest()


def _facts(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[object]:
    """All that the compiler can learn from a value, in a form that is the same in each process.

    `names` are those that the code at hand mentions, and so the attributes that it can read.
    Functions are read from memory, since their files may have changed since they were imported.
    """
    parts: Any = ()
    if isinstance(value, ModuleType):
        yield value.__name__
        if value.__name__.partition(".")[0] not in _LIBRARIES and (value, names) not in seen:
            seen.add((value, names))
            parts = [vars(value)[name] for name in names if name in vars(value)]
    elif hasattr(value, "__wrapped__"):  # a compiled function or an intrinsic
        parts = [sorted(getattr(value, "targetoptions", {}).items()), value.__wrapped__]
    elif isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if value.__module__.partition(".")[0] not in _LIBRARIES and value not in seen:
            seen.add(value)
            names = _names(value.__code__)
            parts = [value.__code__, value.__defaults__]
            parts += [cell.cell_contents for cell in value.__closure__ or ()]
            parts += [value.__globals__[name] for name in names if name in value.__globals__]
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        parts = value.co_consts
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, numba.types.BaseTuple):  # the type of an argument
        parts = [getattr(value, "instance_class", None), *value]
    elif isinstance(value, tuple | list | frozenset):
        yield getattr(value, "_fields", len(value))
        parts = sorted(value, key=repr) if isinstance(value, frozenset) else value
    elif isinstance(value, type):  # perhaps a named tuple or an enumeration
        yield value, [getattr(value, k, 0) for k in ("_fields", "_field_defaults", "__members__")]
    else:
        yield value
    for part in parts:
        yield from _facts(part, names, seen)


def _names(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that some code mentions, with those of its inner functions."""
    inner = (name for k in code.co_consts if isinstance(k, CodeType) for name in _names(k))
    return (*code.co_names, *inner)
