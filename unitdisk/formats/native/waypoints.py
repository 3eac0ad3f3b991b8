"""CSV of `robot,time,x,y` waypoints."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Context, Decimal, Inexact
from itertools import islice
from typing import Any

from kernel import InputError, Plan, Point, Real, Scene

from ..kinds import PlanFormat
from ..long_tracks import FEW_ROWS, Rows
from ..options import Options
from ..scene_file import SceneFile, tell
from ..text.cells import AXIS_NAMES, ROBOT_NAMES, require_flat, varying_z, with_decimal_points
from ..text.document import Document
from ..text.numbers import Printer
from ..text.places import fault, quoted
from ..text.printed import DECIMAL
from ..text.table import Row, Table, looks_like_table, read_table
from ..text.values import Numbers, expected
from ..tracks import Trace, Waypoint, plan_from_trace

_COLUMNS = ["robot", "time", "x", "y"]
_TIMES = (
    *("time", "t", "timestamp", "stamp", "simtime", "elapsed", "elapsedtime", "headerstamp"),
    *(
        "fieldheaderstamp",
        "times",
        "ts",
        "sec",
        "secs",
        "seconds",
        "timestep",
        "step",
        "tick",
        "frame",
    ),
)
_NAMES = {**dict.fromkeys(ROBOT_NAMES, "robot"), **dict.fromkeys(_TIMES, "time"), **AXIS_NAMES}
VELOCITIES = ("vx", "vy")
_VELOCITY_NAMES = {
    spelling + unit: f"v{axis}"
    for axis in "xyz"
    for word in ("v", "vel", "velocity", "dot")
    for spelling in (word + axis, axis + word)
    for unit in ("", "mps")
}


def plan_from_csv(scene: Scene, text: str) -> Plan:
    """A header may give the columns in any order. With none, they are robot, time, x, y."""
    document = Document("waypoints", text)
    plan, notes = plan_from_trace(SceneFile(scene), read_waypoints(document, Options()))
    tell([*document.notes, *notes])
    return plan


def read_waypoints(document: Document, options: Options) -> Trace:
    cubic = options.interpolate == "cubic"
    names = _NAMES | _VELOCITY_NAMES if cubic else _NAMES
    table = read_table(document.text, names, ",".join(_COLUMNS))
    rows = list(islice(table.rows, FEW_ROWS))
    columns = _columns(table, rows)
    if cubic and table.columns is None and len(rows[0].cells) == 6:
        columns = [*_COLUMNS, *VELOCITIES]
    if cubic and (missing := [c for c in ("time", *VELOCITIES) if c not in columns]):
        cause = f"cubic curves need the columns time, vx and vy, and there is no {missing[0]}"
        raise fault(table.header_place, f"{cause}; add it, or leave out --interpolate cubic")
    for cell in table.unused:
        document.note(f"the column {quoted(cell)} is not used")
    numeric = [k for k, column in enumerate(columns) if column != "robot"]
    if len(rows) == FEW_ROWS and set(_COLUMNS[1:]) <= set(columns) and not cubic:
        with suppress(InputError):
            with_decimal_points(rows, numeric, table.delimiter)
            if (trace := _long_trace(document.text, table, columns, rows[0])) is not None:
                return trace
    rows += table.rows
    return trace_from_rows(columns, with_decimal_points(rows, numeric, table.delimiter))


def _long_trace(text: str, table: Table, columns: list[str], first: Row) -> Trace | None:
    """What `trace_from_rows` gives for a plain table. Any fault is left for that to name."""
    from ..text.columns import read_columns

    label = dict(zip(columns, first.cells, strict=False)).get("robot", "0")
    names = () if DECIMAL.fullmatch(label) else ("robot",)
    found = read_columns(text, int(first.place.split()[-1]), table, columns, names)
    return found and trace_from_columns(found[0], lambda row: f"line {found[1][row]}")


def trace_from_columns(columns: dict[str, Any], place: Callable[[int], str]) -> Trace | None:
    """The trace of columns of `Decimals`. The robots may also be an array of names."""
    import numpy as np

    if "z" in columns:
        require_flat((place(row), columns["z"][row]) for row in columns["z"].distinct()[0])
    robots, labels = columns.get("robot"), list[Any]([0])
    if robots is None:
        which = np.zeros(len(columns["x"]), dtype=int)
    elif isinstance(robots, np.ndarray):
        names, which = np.unique(np.strings.strip(robots), return_inverse=True)
        labels = [_label(Numbers(), name.decode().strip(), "") for name in names]
    else:
        rows, which = robots.distinct()
        labels = [Numbers().robot(robots[row], f"{place(row)}, robot") for row in rows]
    if len(set(labels)) < len(labels) or len(set(map(type, labels))) > 1:
        return None
    tracks = Rows(columns["time"], columns["x"], columns["y"], place).tracks(which)
    return Trace({labels[k]: track for k, track in tracks.items()}, anonymous=robots is None)


def _columns(table: Table, rows: Sequence[Row]) -> list[str]:
    if table.columns is None:
        if len(rows[0].cells) == 3:
            cause = "three values could be time,x,y or x,y,z or x,y and a heading; add a header"
            raise fault(rows[0].place, cause)
        return ["x", "y"] if len(rows[0].cells) == 2 else _COLUMNS
    missing = [column for column in _COLUMNS if column not in table.columns]
    # A column that is passed over may be the missing one, under a name that we do not know.
    if {"x", "y"} & set(missing) or (missing and table.unused):
        found = quoted(",".join([*table.columns, *table.unused]))
        cause = f"expected the columns {','.join(_COLUMNS)}, found {found}"
        raise fault(table.header_place, f"{cause}, which has no {missing[-1]}")
    return table.columns


def trace_from_rows(columns: Sequence[str], rows: Sequence[tuple[str, Sequence[Any]]]) -> Trace:
    """The trace of rows, each after its place. Only the columns x and y are needed.

    With vx and vy, waypoints are joined by cubic Hermite curves.
    """
    numbers, heights = Numbers(), []
    velocities: dict[Any, Point] = {}
    tracks: dict[Any, list[Waypoint]] = {}
    for place, values in rows:
        if len(values) != len(columns):
            raise expected(f"{len(columns)} values ({', '.join(columns)})", values, place)
        row = dict(zip(columns, values, strict=True))
        robot = _label(numbers, row.get("robot", 0), place)
        if type(robot) is not type(next(iter(tracks), robot)):
            raise fault(place, "robots must be all numbers or all names")
        track = tracks.setdefault(robot, [])
        row.setdefault("time", len(track))
        time, x, y = (numbers.number(row[key], f"{place}, {key}") for key in ("time", "x", "y"))
        point, via = Point(x, y), tuple[Point, ...]()
        if "vx" in row:
            velocity = _velocity(numbers, row, place)
            if track:
                third = (time - track[-1].time) / 3
                via = track[-1].point + velocities[robot] * third, point - velocity * third
            velocities[robot] = velocity
        track.append(Waypoint(place, time, point, via))
        heights += [(place, row["z"])] if "z" in row else []
    require_flat(heights)
    if "time" not in columns and len(tracks) > 1:
        raise InputError("whether several robots meet depends on their timing; add the column time")
    return Trace(tracks, timed="time" in columns, anonymous="robot" not in columns)


def _velocity(numbers: Numbers, row: dict[str, Any], place: str) -> Point:
    if "vz" in row and numbers.number(row["vz"], f"{place}, vz") != 0:
        raise varying_z(place, "vz is not 0")
    return Point(*(numbers.number(row[key], f"{place}, {key}") for key in VELOCITIES))


def _label(numbers: Numbers, robot: object, place: str) -> int | str:
    if robot == "":
        raise fault(place, "the robot is missing")
    if isinstance(robot, str) and not DECIMAL.fullmatch(robot):
        return robot
    return numbers.robot(robot, f"{place}, robot")


def plan_to_csv(scene: Scene, plan: Plan) -> str:
    """Waypoints that read back to exactly the same motion.

    >>> from kernel import Move
    >>> plan_to_csv(Scene([(0, 0)], [(4, 0)]), Plan([Move(0, "1/3", "3/2", (4, 0))])).split()
    ['robot,time,x,y', '0,0,0,0', '0,1/3,0,0', '0,1.5,4,0']
    """
    if plan.yields:
        raise InputError("yields[0]: a yield cannot be written as CSV waypoints")
    # A transient robot is there from its first row to its last, and never if it has none.
    tracks = [[] if scene.transient else [(Real(0), start)] for start in scene.starts]
    for k, move in sorted(enumerate(plan.moves), key=lambda item: item[1].start):
        if move.center is not None:
            raise InputError(f"moves[{k}]: an arc cannot be written as CSV waypoints")
        if move.via:
            raise InputError(f"moves[{k}].via: a curve cannot be written as CSV waypoints")
        if not 0 <= move.robot < len(tracks):
            raise InputError(f"moves[{k}]: there is no robot {move.robot}")
        if not tracks[move.robot]:
            tracks[move.robot].append((move.start, scene.starts[move.robot]))
        time, point = tracks[move.robot][-1]
        if move.from_ is not None and move.from_ != point:
            raise InputError(f"moves[{k}].from: a jump cannot be written as CSV waypoints")
        if move.start < time:
            raise InputError(f"moves[{k}]: robot {move.robot} has two things to do at once")
        if move.start > time:
            tracks[move.robot].append((move.start, point))
        tracks[move.robot].append((move.end, move.to))
    printer = Printer()
    lines = [
        ",".join([str(robot), *(_cell(printer, value) for value in (time, point.x, point.y))])
        for robot, track in enumerate(tracks)
        for time, point in track
    ]
    return "\n".join([",".join(_COLUMNS), *lines, ""])


def _cell(printer: Printer, value: Real) -> str:
    """A decimal where a short one is exact, since any program reads that; else an expression."""
    text = str(printer.number(value))
    if match := re.fullmatch("(-?[0-9]{1,60})/([0-9]{1,60})", text):
        context = Context(prec=60)
        quotient = context.divide(Decimal(match[1]), Decimal(match[2]))
        if not context.flags[Inexact]:
            return f"{quotient:f}"
    return text


def _is_table(document: Document) -> bool:
    return document.xml is None and document.data is None and looks_like_table(document.head)


FORMAT = PlanFormat(
    "a CSV table", "logs.md#waypoints", _is_table, read_waypoints, title="CSV waypoints"
)
