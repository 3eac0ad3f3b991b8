"""The names and versions of our own JSON formats."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import Any

from unitdisk._kernel import InputError

from ..text.places import child, fault, quoted
from ..text.values import expected

LATEST = {"scene": 3, "plan": 3, "proof": 3, "order": 1}
_KEYS = {
    "scene": {"starts", "targets"},
    "plan": {"moves", "yields"},
    "proof": {"claim"},
    "order": {"waits"},
}
_NAME = re.compile(r"unitdisk-(scene|plan|proof|order)/([1-9][0-9]{0,8})")


def name_of(kind: str, version: int = 1) -> str:
    return f"unitdisk-{kind}/{version}"


def is_native(data: Any, kind: str) -> bool:
    """Whether the "format" key declares this kind, or else the other keys suggest it.

    Empty JSON matches every kind, so that the reader can say what is missing.
    """
    if not isinstance(data, dict) or not data:
        return data in ([], {})
    if declared := _NAME.fullmatch(str(data.get("format"))[:99]):
        return declared[1] == kind
    return bool(data.keys() & _KEYS[kind])


def version_of(data: object, kind: str) -> int:
    """The version that the data may use. Data of another kind, or a newer version, is refused."""
    if not isinstance(data, dict):
        raise expected(f"an object that holds {_one(kind)}", data, "")
    for other in () if is_native(data, kind) else _KEYS:
        if is_native(data, other):
            raise InputError(f"this is {_one(other)}, where {_one(kind)} is expected")
    if "format" not in data:
        return LATEST[kind]
    latest = name_of(kind, LATEST[kind])
    if not isinstance(name := data["format"], str) or not (declared := _NAME.fullmatch(name)):
        raise expected(repr(name_of(kind)), name, "format")
    if int(declared[2]) > LATEST[kind]:
        raise fault("format", f"{quoted(name)} is newer than {latest!r}; upgrade unitdisk")
    return int(declared[2])


def _one(kind: str) -> str:
    return f"an {kind}" if kind == "order" else f"a {kind}"


def refuse_newer(
    value: Collection[str], since: Mapping[str, int], version: int, place: str, kind: str
) -> None:
    """Refuses the keys that came with a later version than the file declares."""
    for key, first in since.items():
        if key in value and first > version:
            cause = f"{name_of(kind, version)} has no such key"
            raise fault(
                child(place, key), f"{cause}; change the format to {name_of(kind, first)!r}"
            )
