"""A file's text, parsed at most once however many formats look at it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from unitdisk._kernel import InputError, LimitError

from .extras import is_idle, may_matter, similar
from .files import (
    MAX_TABLE_BYTES,
    Container,
    PathLike,
    Stamp,
    container_of,
    read_opening,
    read_text,
)
from .json import load_json
from .places import at, quoted
from .table import looks_like_table
from .values import fields
from .xml import load_xml
from .yaml import load_yaml, looks_like_yaml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


class Document:
    """`notes` collects what readers have to tell the user about this file.

    A folder and a binary file have no text. `container` says which kind they are, and their
    readers open them by `name`. Of a large table, which has a `stamp`, only the `opening` lines are
    read until its `text` is asked for. Any other file's `opening` is all of its text.
    """

    def __init__(
        self, name: str, text: str, container: Container | None = None, stamp: Stamp | None = None
    ) -> None:
        self.name, self.opening, self.container, self.stamp = name, text, container, stamp
        self.head = text[:100_000].lstrip()[:4000] or text.lstrip()[:4000]
        self.notes: dict[str, None] = {}

    @staticmethod
    def open(path: PathLike) -> Document:
        with at(name := os.fspath(path)):
            if (container := container_of(path)) is not None:
                return Document(name, "", container)
            if (large := read_opening(path)) is not None:
                document = Document(name, large[0], stamp=large[1])
                if not document.begins(r"[{[<]") and looks_like_table(document.head):
                    if large[1].size > MAX_TABLE_BYTES:
                        raise LimitError("past the limit of 32 GB in one table")
                    return document
            document = Document(name, read_text(path))
            if not document.head:
                raise InputError("the file is empty")
        return document

    @cached_property
    def text(self) -> str:
        return self.opening if self.stamp is None else read_text(self.name)

    def note(self, text: str) -> None:
        self.notes[f"{self.name}: {text}"] = None

    def begins(self, pattern: str) -> bool:
        return re.match(pattern, self.head, re.IGNORECASE) is not None

    def lines(self) -> Iterator[tuple[str, str]]:
        """The non-blank lines, each paired with its place for error messages."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if stripped := line.strip():
                yield f"line {number}", stripped

    @cached_property
    def xml(self) -> Element | None:
        return load_xml(self.text) if self.head[:1] == "<" else None

    @cached_property
    def json(self) -> Any:
        """The data if this is JSON, with numbers as their text; otherwise None."""
        if self.begins(r'(//|/\*|#).*\n\s*\{\s*"'):
            raise InputError("it begins with a comment, which JSON does not allow")
        if not self.begins(r"\{|\[(?![a-z])") or self._flows:
            return None
        return load_json(self.text)

    @cached_property
    def data(self) -> Any:
        """The data if this is JSON or YAML; otherwise None."""
        if self.json is not None:
            return self.json
        return load_yaml(self.text) if self._flows or looks_like_yaml(self.head) else None

    @cached_property
    def _flows(self) -> bool:
        """Whether it is YAML in braces, which unlike JSON has no quotes around its first key."""
        if not self.begins(r"(#.*\s*)*\{\s*[a-z_']"):
            return False
        try:
            return isinstance(load_yaml(self.text), dict)
        except LimitError:
            raise
        except InputError:
            return False

    @property
    def mapping(self) -> dict[str, Any]:
        """The top level of JSON or YAML; empty for anything else."""
        return self.data if isinstance(self.data, dict) else {}

    def fields(
        self, value: object, place: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> dict[str, Any]:
        """Like `values.fields`, but unknown keys that cannot affect the motion are ignored.

        A key that may hold walls or sizes, or is a known one misspelt, is still refused.
        """
        known = [*required, *optional]
        given = value if isinstance(value, dict) else {}

        def matters(key: str, item: object) -> bool:
            if key in known:
                return True
            if item in (None, [], {}) or is_idle(key):
                return False
            absent = [name for name in known if name not in given]
            if isinstance(item, list | dict) or may_matter(key) or similar(key, absent):
                return True
            self.note(f"the key {quoted(key)} is not used")
            return False

        if isinstance(value, dict):
            value = {key: item for key, item in value.items() if matters(key, item)}
        return fields(value, place, required, optional)
