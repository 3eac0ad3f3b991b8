"""MovingAI benchmarks: a .scen file of robots, and the .map file that it names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

from unitdisk._kernel import InputError, Point, Real, Scene

from ..kinds import SceneFormat, WorkspaceFormat
from ..options import Options
from ..scene_file import PLACEHOLDER_RADIUS, SceneFile, Workspace, first_robots, tell
from ..text.document import Document
from ..text.places import at, fault, quoted
from .grid import Mask, check_size, grid_rings
from .named_files import find_named

Pair: TypeAlias = tuple[int, int]

_PASSABLE = ".GSE"
_BLOCKED = "@OTW"
_IS_BLOCKED = bytes(chr(code) not in _PASSABLE for code in range(256))
_COLUMNS = ("width", "height", "start x", "start y", "goal x", "goal y")
_HALF = Real("1/2")


class _Task(NamedTuple):
    place: str
    map_name: str
    size: Pair
    start: Pair
    goal: Pair


def read_scenario(document: Document, options: Options) -> SceneFile:
    """A labeled scene with the robots at the centres of their cells."""
    tasks = _tasks(document)
    kept = first_robots(tasks, options.robots)
    chart = Document.open(options.map_file or _find_map(tasks, document))
    with at(chart.name):
        space = _workspace(chart, rows := _rows(chart))
    document.notes |= chart.notes
    for task in kept:
        with at(task.place):
            _check_task(task, kept[0], rows)
    starts, targets = [cell_centre(t.start) for t in kept], [cell_centre(t.goal) for t in kept]
    scene = Scene(starts, targets, PLACEHOLDER_RADIUS, True, *space)
    return SceneFile(scene, radius_known=False, radius_by_guarantee=True)


def read_map(document: Document) -> Workspace:
    return _workspace(document, _rows(document))


def _read_alone(document: Document) -> Workspace:
    """Reads the map alone, with a note on where cells lie, as positions may assume otherwise."""
    document.note(
        "x is the column and y the row from the top; the first cell's centre is (0.5, 0.5)"
    )
    return read_map(document)


def _workspace(document: Document, rows: list[str]) -> Workspace:
    if strange := "".join(sorted(set().union(*rows) - set(_PASSABLE + _BLOCKED))):
        document.note(f"cells of unknown kind ({quoted(strange)}) are taken as blocked")
    if any("E" in row for row in rows):
        document.note("cells 'E' are taken as floor, as in the League of Robot Runners")
    return Workspace(*grid_rings(_blocked(rows)))


def _integer(word: str, what: str, place: str) -> int:
    if not re.fullmatch("-?[0-9]{1,18}", word):
        raise fault(place, f"expected a whole number for the {what}, found {quoted(word)}")
    return int(word)


def _tasks(document: Document) -> list[_Task]:
    lines = list(document.lines())
    place, header = lines[0]
    if header.lower().startswith("version"):
        if not re.fullmatch(r"version\s+1(\.0*)?", header.lower()):
            raise fault(place, f"expected 'version 1', found {quoted(header)}")
        del lines[0]
    return [_task(place, line) for place, line in lines]


def _task(place: str, line: str) -> _Task:
    # Splitting from both ends lets the map's name hold spaces.
    words = line.split(maxsplit=1)[-1].rsplit(maxsplit=7)
    if len(words) != 8:
        columns = ", ".join(("bucket", "map", *_COLUMNS, "length"))
        raise fault(place, f"expected 9 fields ({columns}), found {len(line.split())}")
    n = [_integer(word, what, place) for word, what in zip(words[1:7], _COLUMNS, strict=True)]
    return _Task(place, words[0], (n[0], n[1]), (n[2], n[3]), (n[4], n[5]))


def _find_map(tasks: list[_Task], scenario: Document) -> Path:
    if not tasks:
        raise InputError("the scenario has no robots, so it names no map; give one with --map")
    name = tasks[0].map_name
    path, notes = find_named(scenario, name)
    if path is None:
        cause = f"the map {quoted(name)} is not beside the scenario; give it with --map"
        raise fault(tasks[0].place, cause)
    # The note is logged, not stored, so the result is the same wherever the map was found.
    tell(f"{scenario.name}: {note}; --map gives another" for note in notes)
    return path


def _check_task(task: _Task, first: _Task, rows: list[str]) -> None:
    width, height = len(rows[0]), len(rows)
    if task.map_name != first.map_name:
        raise InputError(
            f"names the map {quoted(task.map_name)}, but {first.place} names "
            f"{quoted(first.map_name)}"
        )
    if task.size not in ((width, height), (0, 0)):  # some generators leave it unstated
        stated = f"{task.size[0]}×{task.size[1]}"
        raise InputError(f"gives the map's size as {stated}, but the map is {width}×{height}")
    for what, (x, y) in (("start", task.start), ("goal", task.goal)):
        if not (0 <= x < width and 0 <= y < height):
            raise InputError(f"the {what} ({x}, {y}) is off the {width}×{height} map")
        if rows[y][x] not in _PASSABLE:
            raise InputError(f"the {what} ({x}, {y}) is on a blocked cell, {rows[y][x]!r}")


def _rows(document: Document) -> list[str]:
    """The rows of a .map file, checked against its header. Cell (x, y) is `rows[y][x]`."""
    lines = document.lines()
    width, height = _map_size(lines)
    rows: list[str] = []
    for place, line in lines:
        if len(rows) == height:
            raise fault(place, f"more rows than the height of {height}")
        if len(line) != width:
            raise fault(place, f"a row of {len(line)} cells, but the width is {width}")
        rows.append(line)
    if len(rows) < height:
        raise InputError(f"ends after {len(rows)} rows, but the height is {height}")
    return rows


def _map_size(lines: Iterator[tuple[str, str]]) -> Pair:
    """Reads the header, up to and including the line "map"."""
    size: dict[str, int] = {}
    for place, line in lines:
        key, *value = line.lower().split(maxsplit=1)
        if key == "map" and len(size) == 2:
            with at(place):
                check_size(size["width"], size["height"])
            return size["width"], size["height"]
        if key in ("height", "width") and key not in size:
            size[key] = _integer("".join(value), key, place)
        elif key != "type":
            missing = next((word for word in ("height", "width") if word not in size), "map")
            raise fault(place, f"expected {missing!r} in a map's header, found {quoted(line)}")
    raise InputError("ends before the line 'map' that closes a map's header")


def _blocked(rows: list[str]) -> Mask:
    import numpy as np

    flags = "".join(rows).encode("ascii", "replace").translate(_IS_BLOCKED)
    return np.frombuffer(flags, dtype=bool).reshape(len(rows), -1)


def cell_centre(cell: Pair) -> Point:
    return Point(_HALF + cell[0], _HALF + cell[1])


SCENARIO = SceneFormat(
    "a MovingAI scenario",
    "maps.md#movingai",
    lambda document: document.begins(r"version[ \t]+[0-9]|[0-9]+[ \t][^\n]{1,500}\.map[ \t]+[0-9]"),
    read_scenario,
)
MAP = WorkspaceFormat(
    "a MovingAI map",
    "maps.md#grids",
    lambda document: document.begins(r"type[ \t]+\w+\s+(height|width)|(height|width)[ \t]+[0-9]"),
    _read_alone,
    is_grid=True,
)
