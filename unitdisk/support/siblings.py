"""Finds `kernel`, `certify` and `planner` beside `unitdisk`, whatever else goes by those names.

Our modules import them by their plain names. Where such a name leads to a user's module, as a
`planner.py` beside a script does, the user keeps it and ours is loaded as `unitdisk._planner`.
For that, each of our modules gets builtins whose `__import__` knows which name to use.
"""

from __future__ import annotations

import builtins
import os
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, spec_from_file_location
from types import ModuleType
from typing import Any

_SIBLINGS = ("kernel", "certify", "planner")
_PRIVATE = "unitdisk._"
_ROOT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))


def resolve(name: str) -> str:
    """The name under which to import a module, given as our sources spell it."""
    package, dot, rest = name.partition(".")
    return _home(package) + dot + rest if package in _SIBLINGS else name


@cache
def _home(package: str) -> str:
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    return package if _is_within(origin, package) else _PRIVATE + package


def _is_within(path: str | None, package: str) -> bool:
    return path is not None and os.path.realpath(path).startswith(os.path.join(_ROOT, package, ""))


def _import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    if level or (own := resolve(name)) == name:
        return builtins.__import__(name, globals, locals, fromlist, level)
    module = builtins.__import__(own, globals, locals, fromlist)
    return module if fromlist else sys.modules[resolve(name.partition(".")[0])]


class _Source(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _BUILTINS
        super().exec_module(module)


class _Alias(Loader):
    """A private name, out of another process's pickle, for what has its plain name here."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(module.__name__.removeprefix(_PRIVATE))


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        plain = name.removeprefix(_PRIVATE)
        package = plain.partition(".")[0]
        if plain != name and package in _SIBLINGS:
            if _home(package) == package:
                return ModuleSpec(name, _Alias())
            path = path if "." in plain else None
        elif (package := name.partition(".")[0]) not in (*_SIBLINGS, "unitdisk"):
            return None
        if path is None and plain != name:
            spec = spec_from_file_location(name, os.path.join(_ROOT, package, "__init__.py"))
        else:
            spec = PathFinder.find_spec(name, path)
        if spec is None or type(spec.loader) is not SourceFileLoader:
            return None
        if not _is_within(spec.origin, package):
            return None
        spec.loader = _Source(name, spec.loader.path)
        return spec


_BUILTINS = {**vars(builtins), "__import__": _import}


def install() -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
