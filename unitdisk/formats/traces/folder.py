"""A folder with a file for each robot: tables of waypoints, or Crazyswarm's polynomials."""

from __future__ import annotations

import os
import re
from dataclasses import replace

from unitdisk._kernel import InputError

from ..kinds import PlanFormat
from ..long_tracks import FEW_ROWS, placed_in
from ..options import Options, flag
from ..plans import crazyswarm
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..tracks import Trace
from . import binary, table
from .joining import joined

_MEMBERS = (crazyswarm.FORMAT, table.FORMAT, binary.PARQUET, binary.NPZ)
_SUFFIXES = (".csv", ".tsv", ".tum", ".parquet", ".npz")


def _read(folder: Document, options: Options) -> Trace:
    files = _files(folder)
    curves = [name for name, format, _ in files if format is crazyswarm.FORMAT]
    for name, format, _ in files:
        if curves and format is not crazyswarm.FORMAT:
            cause = f"no text with the header {crazyswarm.EXPECTED}, as in {curves[0]}"
            raise fault(name, f"{cause}; mend it, or move it away")
    if curves:
        for option in set(options.trace_options()) & set(table.TABLE_OPTIONS):
            raise InputError(f"these are polynomials, and {flag(option)} is for waypoints")
        trace = crazyswarm.trace_of_files([(f"{name}: ", x) for name, _, x in files], options)
        trace = replace(trace, names={k: _stem(name) for k, name in enumerate(curves)})
    else:
        long = sum(file.opening.count("\n") for _, _, file in files) > FEW_ROWS
        few = 1 if long else FEW_ROWS
        trace = joined([(x[0], _stem(x[0]), _table(*x, options, few)) for x in files])
        if len(files) > 1:
            folder.note("the files are taken to share one clock and one frame")
    for _, _, file in files:
        folder.notes |= file.notes
    return trace


def _table(name: str, format: PlanFormat, file: Document, options: Options, few: int) -> Trace:
    with at(name):
        is_text = format is table.FORMAT
        trace = table.read_waypoints(file, options, few) if is_text else format.read(file, options)
    assert isinstance(trace, Trace)
    return replace(trace, tracks={k: placed_in(name, x) for k, x in trace.tracks.items()})


def _files(folder: Document) -> list[tuple[str, PlanFormat, Document]]:
    """A file that is named like a trajectory but is none may be damaged, so it is refused."""
    try:
        names = [name for name in os.listdir(folder.name) if not name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    opened = {
        name: _member(os.path.join(folder.name, name)) for name in sorted(names, key=_natural)
    }
    found = [(name, *member) for name, member in opened.items() if not isinstance(member, str)]
    suffixes = {*_SUFFIXES, *(os.path.splitext(name)[1].lower() for name, _, _ in found)} - {""}
    for name, member in opened.items():
        if isinstance(member, str) and os.path.splitext(name)[1].lower() in suffixes:
            raise fault(name, f"{member}; mend it, or move it away")
        if isinstance(member, str):
            folder.note(f"{quoted(name)} is no trajectory, and is not used")
    if not found:
        raise InputError(
            "cannot read it: a directory, with no Crazyswarm trajectory or table in it"
        )
    return found


def _member(path: str) -> tuple[PlanFormat, Document] | str:
    """The file and its format, or why it is no trajectory."""
    cause = f"no text with the header {crazyswarm.EXPECTED}, and no table of waypoints"
    try:
        file = Document.open(path) if os.path.isfile(path) else None
        for format in _MEMBERS if file is not None else ():
            if file and format.binary == (file.container is not None) and format.recognises(file):
                return format, file
    except InputError as error:
        return f"{cause} ({str(error).removeprefix(f'{path}: ')})"
    return cause


def _stem(name: str) -> str:
    return os.path.splitext(name)[0]


def _natural(name: str) -> tuple[list[int | str], str]:
    """A key that puts pp2 before pp10."""
    parts = re.split("([0-9]+)", name.lower())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], name


FORMAT = PlanFormat(
    "a folder of trajectories",
    "logs.md#other-sources",
    lambda document: document.container == "folder",
    _read,
    takes=table.TABLE_OPTIONS,
    binary=True,
)
