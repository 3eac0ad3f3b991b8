"""CSV of `robot,time,x,y` waypoints."""

from __future__ import annotations

import csv
import io
import re
from decimal import Context, Decimal, Inexact

from kernel import InputError, Plan, Real, Scene

from ._numbers import Printer
from ._places import fault, quoted
from ._waypoints import Row, plan_from_table

_COLUMNS = ["robot", "time", "x", "y"]
_SYNONYMS = {"t": "time", "agent": "robot"}


def plan_from_csv(scene: Scene, text: str) -> Plan:
    """A header may give the columns in any order. With none, they are robot, time, x, y."""
    rows = _rows(text)
    names = [cell.lower() for cell in rows[0][1]] if rows else []
    names = [_SYNONYMS.get(name, name) for name in names]
    if set(names[1:]).isdisjoint(_COLUMNS):
        return plan_from_table(scene, rows)
    if sorted(names) != _COLUMNS:
        found = quoted(",".join(rows[0][1]))
        raise fault(rows[0][0], f"expected the columns {','.join(_COLUMNS)}, found {found}")
    order = [names.index(name) for name in _COLUMNS]
    # A row of the wrong length is passed on as it is, to be refused.
    table = [(place, [row[k] for k in order] if len(row) == 4 else row) for place, row in rows[1:]]
    return plan_from_table(scene, table)


def _rows(text: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), strict=True, skipinitialspace=True)
    try:
        return [
            (f"line {reader.line_num}", [cell.strip() for cell in row])
            for row in reader
            if "".join(row).strip()
        ]
    except csv.Error as error:
        raise fault(f"line {reader.line_num}", f"not valid CSV: {error}") from None


def plan_to_csv(scene: Scene, plan: Plan) -> str:
    """Waypoints that read back to exactly the same motion.

    >>> from kernel import Move
    >>> plan_to_csv(Scene([(0, 0)], [(4, 0)]), Plan([Move(0, "1/3", "3/2", (4, 0))])).split()
    ['robot,time,x,y', '0,0,0,0', '0,1/3,0,0', '0,1.5,4,0']
    """
    if plan.yields:
        raise InputError("yields[0]: a yield cannot be written as CSV waypoints")
    tracks = [[(Real(0), start)] for start in scene.starts]
    for k, move in sorted(enumerate(plan.moves), key=lambda item: item[1].start):
        if move.center is not None:
            raise InputError(f"moves[{k}]: an arc cannot be written as CSV waypoints")
        if not 0 <= move.robot < len(tracks):
            raise InputError(f"moves[{k}]: there is no robot {move.robot}")
        time, point = tracks[move.robot][-1]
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
