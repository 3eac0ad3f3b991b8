"""The one place that tells from its content what a file is."""

from __future__ import annotations

import re
from enum import Enum
from typing import Any

from kernel import InputError

from ._json_text import load_json
from ._places import fault, quoted
from ._values import expected

SCENE_FORMAT = "unitdisk-scene/1"
PLAN_FORMAT = "unitdisk-plan/1"


class Kind(Enum):
    """What a file can be, in the words that messages use."""

    SCENE = "a scene"
    PLAN = "a plan"
    PROOF = "a proof"
    DISCOPYGAL = "a DiscoPygal scene"
    MOVINGAI_SCENARIO = "a MovingAI scenario"
    MOVINGAI_MAP = "a MovingAI map"


_FORMATS = {SCENE_FORMAT: Kind.SCENE, PLAN_FORMAT: Kind.PLAN, "unitdisk-proof/1": Kind.PROOF}
_TEXT_KINDS = {
    r"version[ \t]+[0-9]": Kind.MOVINGAI_SCENARIO,
    r"[0-9]+[ \t][^\n]{1,500}\.map[ \t]+[0-9]": Kind.MOVINGAI_SCENARIO,
    r"type[ \t]+\w+\s+(height|width)|(height|width)[ \t]+[0-9]": Kind.MOVINGAI_MAP,
}


def sniff(text: str, wanted: Kind) -> tuple[Kind, Any]:
    """The kind of a file, with its data if it is JSON and its text if not.

    JSON that gives no sign of its kind is taken as `wanted`, whose reader says what is amiss.
    """
    head = text.lstrip()[:1000]
    if not head:
        raise InputError("the file is empty")
    if head[0] in "{[":
        data = load_json(text)
        return json_kind(data, wanted), data
    for pattern, kind in _TEXT_KINDS.items():
        if re.match(pattern, head, re.IGNORECASE):
            return kind, text
    raise InputError(f"not {wanted.value} in a known format; it begins {quoted(head)}")


def json_kind(data: object, wanted: Kind) -> Kind:
    """The kind that the "format" key declares, or else the one that the other keys suggest."""
    if not isinstance(data, dict):
        raise expected(f"an object that holds {wanted.value}", data, "")
    if "format" in data:
        return _declared(data["format"], wanted)
    scene, plan = data.keys() & {"starts", "targets"}, data.keys() & {"moves", "yields"}
    if scene or plan:
        return wanted if scene and plan else Kind.SCENE if scene else Kind.PLAN
    if data.keys() & {"__class__", "robots"}:
        return Kind.DISCOPYGAL
    return Kind.PROOF if "claim" in data else wanted


def _declared(name: object, wanted: Kind) -> Kind:
    if isinstance(name, str):
        if name in _FORMATS:
            return _FORMATS[name]
        for known in _FORMATS:
            if re.fullmatch(known.removesuffix("1") + "([2-9]|[1-9][0-9]+)", name):
                raise fault("format", f"{quoted(name)} is newer than {known!r}; upgrade unitdisk")
    raise expected(repr(PLAN_FORMAT if wanted is Kind.PLAN else SCENE_FORMAT), name, "format")


def require(found: Kind, wanted: Kind) -> None:
    if found is not wanted:
        raise InputError(f"this is {found.value}, where {wanted.value} is expected")
