"""The names and versions of our own JSON formats."""

from __future__ import annotations

import re
from typing import Any

from kernel import InputError

from ..text.places import fault, quoted
from ..text.values import expected

LATEST = {"scene": 1, "plan": 1, "proof": 1}
_KEYS = {"scene": {"starts", "targets"}, "plan": {"moves", "yields"}, "proof": {"claim"}}
_NAME = re.compile(r"unitdisk-(scene|plan|proof)/([1-9][0-9]{0,8})")


def name_of(kind: str, version: int = 1) -> str:
    return f"unitdisk-{kind}/{version}"


def is_native(data: Any, kind: str) -> bool:
    """Whether the "format" key declares this kind, or else the other keys suggest it.

    Empty JSON passes for every kind, whose reader says what is missing.
    """
    if not isinstance(data, dict) or not data:
        return data in ([], {})
    if declared := _NAME.fullmatch(str(data.get("format"))[:99]):
        return declared[1] == kind
    return bool(data.keys() & _KEYS[kind])


def version_of(data: object, kind: str) -> int:
    """The version that the data may use. Data of another kind, or a newer version, is refused."""
    if not isinstance(data, dict):
        raise expected(f"an object that holds a {kind}", data, "")
    for other in () if is_native(data, kind) else _KEYS:
        if is_native(data, other):
            raise InputError(f"this is a {other}, where a {kind} is expected")
    if "format" not in data:
        return LATEST[kind]
    latest = name_of(kind, LATEST[kind])
    if not isinstance(name := data["format"], str) or not (declared := _NAME.fullmatch(name)):
        raise expected(repr(name_of(kind)), name, "format")
    if int(declared[2]) > LATEST[kind]:
        raise fault("format", f"{quoted(name)} is newer than {latest!r}; upgrade unitdisk")
    return int(declared[2])
