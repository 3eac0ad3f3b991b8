"""The CSV of starts and targets, and of any radii and limits, that goes with a workspace."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from unitdisk._kernel import InputError, LimitError, Point, Real, Scene
from unitdisk._kernel.geometry.space import position_of
from unitdisk._kernel.model.scene import MAX_ROBOTS

from ..options import Options
from ..scene_file import SceneFile, first_robots, names_of, tell
from ..text.cells import AXIS_NAMES, ROBOT_NAMES, SUMMARY, with_decimal_points
from ..text.files import read_text
from ..text.header import Row, unit_note
from ..text.places import at, fault, quoted
from ..text.table import Table, read_table
from ..text.values import Numbers
from .robots import FIELDS, NAMES, bare_names, bare_notes, check_limit_units, own_values

_WORDS = {
    "start": ("start", "starts", "s", "source", "src", "from", "initial", "init", "origin"),
    "target": ("target", "targets", "t", "goal", "goals", "g", "end", "to", "destination", "dest"),
}
_ENDS = {word: end for end, words in _WORDS.items() for word in words}
_WIDE = ["start_x", "start_y", "target_x", "target_y"]
_LONG = ["kind", "x", "y"]
_HEIGHTS = ("z", "start_z", "target_z")
_EXPECTED = f"{','.join(_WIDE)} or {','.join(_LONG)}"
_INDEX = re.compile(r"[0-9]{1,18}(\.0*)?")
_NAMES = {
    **{
        spelling: f"{end}_{axis}"
        for word, end in _ENDS.items()
        for axis in "xyz"
        for spelling in (word + axis, axis + word, f"{word}pos{axis}", f"{word}position{axis}")
    },
    **dict(zip(("x1", "y1", "x2", "y2"), _WIDE, strict=True)),
    **dict.fromkeys((*ROBOT_NAMES, "index", "no", "i"), "robot"),
    **dict.fromkeys(("kind", "type", "role"), "kind"),
    **AXIS_NAMES,
    **NAMES,
}


class _Position(NamedTuple):
    place: str
    end: str
    robot: str | None
    point: Point
    own: dict[str, Real]


class _Robot(NamedTuple):
    name: str
    start: Point
    target: Point
    own: dict[str, Real]  # its radius and limits, by column


def with_positions(found: SceneFile, options: Options) -> SceneFile:
    """The scene with the first robots of any positions file in place of its own."""
    if options.positions is None:
        return found
    with at(name := os.fspath(options.positions)):
        if (text := read_text(name)).lstrip()[:1] in ("{", "<"):
            raise InputError("positions are read from CSV, and this is JSON or XML")
        table = read_table(text, _NAMES, _EXPECTED)
        if bare := bare_names(table.columns or ()):
            table = read_table(text, _NAMES | bare, _EXPECTED)
        kept = first_robots(paired := _paired(_positions(table)), options.robots)
        own = _own_fields(found.scene, paired, options)
        unit = table.layout.length_unit([*_WIDE, "x", "y", "radius"], table.header_place)
        check_limit_units(table.layout, unit, table.header_place)
    if table.columns is None:
        tell([f"{name}: there is no header, so the columns are taken as {_EXPECTED}"])
    if len(kept) > 1 and options.labeled is None and not found.scene.labeled:
        tell([f"{name}: any robot may end on any target; --labeled holds each to its own"])
    notes = *table.layout.notes(), *bare_notes(table.layout), *unit_note(unit)
    starts, targets = [x.start for x in kept], [x.target for x in kept]
    names = tuple(x.name for x in kept) if "robot" in (table.columns or ()) else ()
    scene = found.scene.replace(starts=starts, targets=targets, names=names_of(names), **own)
    known = found.radius_known or "radius" in paired[0].own
    found = replace(found, scene=scene, names=names, radius_known=known)
    return found.noting(*(f"{name}: {x}" for x in notes))


def _own_fields(
    scene: Scene, robots: list[_Robot], options: Options
) -> dict[str, tuple[Real, ...] | None]:
    """The table's radii and limits, or else the scene's, which need one new position each."""
    fields: dict[str, tuple[Real, ...] | None] = {}
    for column, key in FIELDS.items():
        values = getattr(scene, key)
        if key == "radii" and options.radius is not None:
            values = None
        elif column in robots[0].own:
            values = tuple(robot.own[column] for robot in robots)
        elif values is not None and len(values) != len(robots):
            advice = "; list as many, or give one radius for all with --radius" * (key == "radii")
            raise InputError(f"{len(robots)} robots, but the scene has {len(values)} {key}{advice}")
        fields[key] = values and values[: options.robots]
    return fields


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
        if "kind" in columns and set(columns[len(cells) :]) <= FIELDS.keys():
            cells = cells + [""] * (len(columns) - len(cells))
        if len(cells) != len(columns):
            wanted = f"{len(columns)} values ({', '.join(columns)})"
            raise fault(place, f"expected {wanted}, found {len(cells)}")
        row = dict(zip(columns, cells, strict=True))
        # A target's row need not repeat its robot's radius and limits.
        optional = FIELDS if _ENDS.get(row.get("kind", "").lower()) == "target" else ()
        if missing := [column for column in columns if not row[column] and column not in optional]:
            raise fault(place, f"the {missing[0]} is missing")
        if "kind" in row and row["kind"].lower() not in _ENDS:
            raise fault(place, f"expected 'start' or 'target', found {quoted(row['kind'])}")
        own = own_values(row, numbers, place)
        for end in [_ENDS[row["kind"].lower()]] if "kind" in row else _WORDS:
            keys = ["x", "y"] if "kind" in row else [f"{end}_x", f"{end}_y"]
            keys += [key for key in (f"{end}_z", "z") if key in row]
            point = position_of([numbers.number(row[key], f"{place}, {key}") for key in keys])
            found.append(_Position(place, end, row.get("robot"), point, own))
    return found


def _columns(table: Table, first: Row) -> list[str]:
    if table.columns is None:
        return _LONG if first.cells[0].lower() in _ENDS else _WIDE
    if set(table.columns) - {"robot", *_HEIGHTS, *FIELDS} not in (set(_WIDE), set(_LONG)):
        cause = f"expected the columns {_EXPECTED}, found {','.join(table.columns)}"
        raise fault(table.header_place, cause)
    if "z" in table.columns and {"start_z", "target_z"} & set(table.columns):
        raise fault(table.header_place, "give either z, or start_z and target_z")
    return table.columns


def _refuse_strays(positions: list[_Position]) -> None:
    """Refuses a row of totals or a commented-out row, which would be read as one more robot."""
    first = positions[0].robot or ""
    for place, _, robot, _, _ in positions:
        if robot is None:
            return
        if SUMMARY.fullmatch(robot):
            raise fault(place, f"{quoted(robot)} looks like a row of totals; delete it")
        if robot.startswith("#") != first.startswith("#"):
            raise fault(place, "only some rows begin with '#'; delete those that are not robots")
        if bool(_INDEX.fullmatch(robot)) != bool(_INDEX.fullmatch(first)):
            raise fault(place, "robots must be all numbers or all names")


def _paired(positions: list[_Position]) -> list[_Robot]:
    """Pairs starts with targets, ordered by robot number, or else by first appearance."""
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
    return [_robot(str(k), ends["start"][k], ends["target"][k]) for k in robots]


def _robot(name: str, start: _Position, target: _Position) -> _Robot:
    for column, value in target.own.items():
        if value != start.own[column]:
            raise fault(target.place, f"the {column} differs from that on {start.place}")
    return _Robot(name, start.point, target.point, start.own)
