"""YAML text to plain data, with every scalar kept as its text and no object ever constructed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from unitdisk._kernel import InputError, LimitError

from .places import fault, quoted

_MAX_DEPTH = 20
_TOO_DEEP = f"the YAML is past the limit of {_MAX_DEPTH} levels"
_TABBED = re.compile(r"^[ -]*\t", re.MULTILINE)
_LINE = re.compile(r"""---|%YAML|-(\s|$)|["']?[\w/.-]+["']?\s*:(\s|$)""")
_NULLS = ("", "~", "null", "Null", "NULL")


def looks_like_yaml(head: str) -> bool:
    """Whether the text begins like YAML, and is not a table under a title such as "Hall: 3"."""
    lines = [line for line in map(str.strip, head.split("\n")) if line and line[0] != "#"][:20]
    marked = sum(bool(_LINE.match(line) or re.search(r"[][{}]", line)) for line in lines)
    return bool(lines and _LINE.match(lines[0])) and 2 * marked > len(lines)


def load_yaml(text: str) -> Any:
    """Parses one document. Aliases may name only scalars and points, so the data cannot explode."""
    if not _TABBED.search(text):
        return _load(text)
    # YAML forbids these tabs, so their width is unknown. All widths that parse must agree.
    readings, faults = [], []
    for width in (8, 4, 2):
        try:
            readings.append(_load(text.expandtabs(width)))
        except InputError as error:
            faults.append(error)
    if not readings:
        raise type(faults[0])(f"{faults[0]} (the file is indented with tabs; try spaces)")
    if any(reading != readings[0] for reading in readings):
        raise InputError("what this YAML means depends on the width of a tab; indent with spaces")
    return readings[0]


def _load(text: str) -> Any:
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        events = yaml.parse(text, Loader=loader)
        documents = [
            _value(next(events), events, {}, 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        place = f"line {mark.line + 1}" if mark else ""
        if "nesting depth" in cause:  # the scanner looks ahead, and can meet its own limit first
            raise fault(place, LimitError(_TOO_DEEP)) from None
        raise fault(place, f"not valid YAML: {cause}") from None
    if len(documents) != 1:
        raise InputError(f"expected one YAML document, found {len(documents)}")
    return documents[0]


def _value(event: Any, events: Iterator[Any], anchors: dict[str, Any], depth: int) -> Any:
    import yaml

    place = f"line {event.start_mark.line + 1}"
    if depth > _MAX_DEPTH:
        raise LimitError(f"{place}: {_TOO_DEEP}")
    if isinstance(event, yaml.AliasEvent):
        target = anchors.get(event.anchor or "")
        parts = target if isinstance(target, list) else [target]
        if len(parts) > 2 or not all(isinstance(part, str) for part in parts):
            raise fault(place, "an alias may stand only for a number, a name or a point")
        return target
    value: Any
    if isinstance(event, yaml.ScalarEvent):
        value = None if not event.style and event.value in _NULLS else event.value
    else:
        value = []
        while not isinstance(inner := next(events), yaml.CollectionEndEvent):
            value.append(_value(inner, events, anchors, depth + 1))
        if isinstance(event, yaml.MappingStartEvent):
            value = _mapping(value, place)
    if event.anchor is not None:
        anchors[event.anchor] = value
    return value


def _mapping(parts: list[Any], place: str) -> dict[str, Any]:
    mapping = {}
    for key, value in zip(parts[::2], parts[1::2], strict=True):
        if not isinstance(key, str):
            raise fault(place, "the mapping that starts here has a key that is not text")
        if key in mapping:
            raise fault(place, f"the mapping that starts here has the key {quoted(key)} twice")
        mapping[key] = value
    return mapping
