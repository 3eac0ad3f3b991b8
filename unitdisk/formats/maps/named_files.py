"""Finds files that other files refer to, perhaps by a path on another computer."""

from __future__ import annotations

import os
from pathlib import Path, PureWindowsPath

from ..text.document import Document


def find_named(document: Document, name: str) -> tuple[Path | None, list[str]]:
    """The file at that path; or else, with a note, one of the same base name beside `document`."""
    folder = Path(document.name).parent
    for path in (folder / name, folder / name.replace("\\", "/")):
        if os.path.isfile(path):
            return path, []
    if not os.path.isfile(path := folder / last_part(name)):
        return None, []
    return path, [f"{name[-200:]!r} is not found, so {path} is read in its place"]


def last_part(name: str) -> str:
    return PureWindowsPath(name).name


def note_other_map(log: Document, stated: str, chart: Document) -> None:
    """Notes a log that is judged on another map than the one it names."""
    if stated and Path(chart.name) != Path(log.name) and last_part(stated) != last_part(chart.name):
        log.note(f"it names the map {last_part(stated)[:200]!r}, but is judged on {chart.name}")
