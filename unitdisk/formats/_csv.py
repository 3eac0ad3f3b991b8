"""CSV of `robot,time,x,y` waypoints."""

from __future__ import annotations

import re
from decimal import Context, Decimal, Inexact

from kernel import InputError, Plan, Real, Scene

from ._cells import with_decimal_points
from ._numbers import Printer
from ._places import fault, quoted
from ._table import read_table
from ._waypoints import plan_from_table

_COLUMNS = ["robot", "time", "x", "y"]
_NAMES = {
    **{column: column for column in _COLUMNS},
    **dict.fromkeys(("agent", "id", "robotid", "agentid"), "robot"),
    "t": "time",
}


def plan_from_csv(scene: Scene, text: str) -> Plan:
    """A header may give the columns in any order. With none, they are robot, time, x, y."""
    table = read_table(text, _NAMES, ",".join(_COLUMNS))
    columns = table.columns or _COLUMNS
    if sorted(columns) != _COLUMNS:
        cause = f"expected the columns {','.join(_COLUMNS)}, found {quoted(','.join(columns))}"
        raise fault(table.header_place, cause)
    order = [columns.index(name) for name in _COLUMNS]
    rows = with_decimal_points(list(table.rows), order[1:], table.delimiter)
    # A row of the wrong length is passed on as it is, to be refused.
    ordered = [(place, [row[k] for k in order] if len(row) == 4 else row) for place, row in rows]
    return plan_from_table(scene, ordered)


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
