"""The CSV of starts and targets that goes with a workspace."""

from __future__ import annotations

import os
import re
from itertools import islice
from typing import NamedTuple

from kernel import InputError, LimitError, Point, Scene
from kernel.scene import MAX_ROBOTS

from ._cells import with_decimal_points
from ._files import PathLike, read_text
from ._places import at, fault, quoted
from ._scene_file import first_robots
from ._table import Row, Table, read_table
from ._values import Numbers

_WORDS = {
    "start": ("start", "starts", "s", "source", "src", "from", "initial", "init", "origin"),
    "target": ("target", "targets", "t", "goal", "goals", "g", "end", "to", "destination", "dest"),
}
_ENDS = {word: end for end, words in _WORDS.items() for word in words}
_WIDE = ["start_x", "start_y", "target_x", "target_y"]
_LONG = ["kind", "x", "y"]
_EXPECTED = f"{','.join(_WIDE)} or {','.join(_LONG)}"
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|summe|average|mean):?", re.IGNORECASE)
_INDEX = re.compile(r"[0-9]{1,18}(\.0*)?")
_ROBOT = ("robot", "id", "agent", "name", "index", "robotid", "agentid", "label", "no", "i")
_NAMES = {
    **{
        spelling: f"{end}_{axis}"
        for word, end in _ENDS.items()
        for axis in "xy"
        for spelling in (word + axis, axis + word)
    },
    **dict(zip(("x1", "y1", "x2", "y2"), _WIDE, strict=True)),
    **dict.fromkeys(_ROBOT, "robot"),
    **dict.fromkeys(("kind", "type", "role"), "kind"),
    "x": "x",
    "y": "y",
}


class _Position(NamedTuple):
    place: str
    end: str
    robot: str | None
    point: Point


def with_positions(scene: Scene, path: PathLike, robots: int | None) -> Scene:
    """The scene with the file's first `robots` robots in place of its own."""
    with at(os.fspath(path)):
        if (text := read_text(path)).lstrip()[:1] in ("{", "<"):
            raise InputError("positions are read from CSV, and this is JSON or XML")
        kept = first_robots(_paired(_positions(read_table(text, _NAMES, _EXPECTED))), robots)
    return scene.replace(starts=[pair[0] for pair in kept], targets=[pair[1] for pair in kept])


def _positions(table: Table) -> list[_Position]:
    rows = list(islice(table.rows, 2 * MAX_ROBOTS + 1))
    if not rows:
        raise InputError("there are no robots under the header")
    columns = _columns(table, rows[0])
    if len(rows) > (2 if "kind" in columns else 1) * MAX_ROBOTS:
        raise LimitError(f"past the limit of {MAX_ROBOTS:,} robots")
    numeric = [k for k, column in enumerate(columns) if column not in ("robot", "kind")]
    numbers, found = Numbers(), []
    for place, cells in with_decimal_points(rows, numeric, table.delimiter):
        if len(cells) != len(columns):
            wanted = f"{len(columns)} values ({', '.join(columns)})"
            raise fault(place, f"expected {wanted}, found {len(cells)}")
        row = dict(zip(columns, cells, strict=True))
        if missing := [column for column in columns if not row[column]]:
            raise fault(place, f"the {missing[0]} is missing")
        if "kind" in row and row["kind"].lower() not in _ENDS:
            raise fault(place, f"expected 'start' or 'target', found {quoted(row['kind'])}")
        for end in [_ENDS[row["kind"].lower()]] if "kind" in row else _WORDS:
            keys = ("x", "y") if "kind" in row else (f"{end}_x", f"{end}_y")
            point = Point(*(numbers.number(row[key], f"{place}, {key}") for key in keys))
            found.append(_Position(place, end, row.get("robot"), point))
    return found


def _columns(table: Table, first: Row) -> list[str]:
    if table.columns is None:
        return _LONG if first.cells[0].lower() in _ENDS else _WIDE
    if set(table.columns) - {"robot"} not in (set(_WIDE), set(_LONG)):
        cause = f"expected the columns {_EXPECTED}, found {','.join(table.columns)}"
        raise fault(table.header_place, cause)
    return table.columns


def _refuse_strays(positions: list[_Position]) -> None:
    """A row of totals, or one that is commented out, would pass for one more robot."""
    first = positions[0].robot or ""
    for place, _, robot, _ in positions:
        if robot is None:
            return
        if _SUMMARY.fullmatch(robot):
            raise fault(place, f"{quoted(robot)} looks like a row of totals; delete it")
        if robot.startswith("#") != first.startswith("#"):
            raise fault(place, "only some rows begin with '#'; delete those that are not robots")
        if bool(_INDEX.fullmatch(robot)) != bool(_INDEX.fullmatch(first)):
            raise fault(place, "robots must be all numbers or all names")


def _paired(positions: list[_Position]) -> list[tuple[Point, Point]]:
    """Robots in the order of their numbers, or else of their first rows."""
    _refuse_strays(positions)
    numbered = _INDEX.fullmatch(positions[0].robot or "")
    ends: dict[str, dict[int | str, _Position]] = {"start": {}, "target": {}}
    order: dict[int | str, _Position] = {}
    for position in positions:
        known = ends[position.end]
        robot: int | str = len(known) if position.robot is None else position.robot
        robot = int(str(robot).partition(".")[0]) if numbered else robot
        if robot in known:
            cause = f"a second {position.end} for robot {quoted(str(robot))}"
            raise fault(position.place, f"{cause}, after {known[robot].place}")
        known[robot] = position
        order.setdefault(robot, position)
    for robot, position in order.items():
        for end, known in ends.items():
            if robot not in known:
                raise fault(position.place, f"this {position.end} has no {end}")
    robots = sorted(order) if numbered else list(order)
    return [(ends["start"][robot].point, ends["target"][robot].point) for robot in robots]
