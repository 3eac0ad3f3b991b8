"""Writes a plan as a CSV table of `robot,time,x,y` waypoints."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Context, Decimal, Inexact

from unitdisk._kernel import InputError, Plan, Real, Scene

from ..text.numbers import Printer
from ..text.places import quoted
from ..text.printed import DECIMAL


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
    return "\n".join(["robot,time,x,y", *lines, ""])


def _cell(printer: Printer, value: Real) -> str:
    """A decimal where a short one is exact, since any program reads that; else an expression."""
    text = str(printer.number(value))
    if match := re.fullmatch("(-?[0-9]{1,60})/([0-9]{1,60})", text):
        context = Context(prec=60)
        quotient = context.divide(Decimal(match[1]), Decimal(match[2]))
        if not context.flags[Inexact]:
            return f"{quotient:f}"
    return text


def with_names(text: str, names: Sequence[str]) -> str:
    """The text of `plan_to_csv`, with each robot's name in place of its index.

    An apostrophe keeps a spreadsheet from running a name as a formula. Our reader drops it.

    >>> print(with_names("robot,time,x,y\\n0,0,1,2\\n1,0,5,6", ["=A1", "tug, old"]))
    robot,time,x,y
    '=A1,0,1,2
    "tug, old",0,5,6
    """
    numbered = all(name.isascii() and name.isdigit() for name in names)
    cells = {"robot": "robot", "": ""}
    for k, name in enumerate(names):
        if (
            not name.isprintable()
            or name != name.strip()
            or (DECIMAL.fullmatch(name) and not numbered)
        ):
            raise InputError(f"names[{k}]: {quoted(name)} would not read back from a table")
        cell = "'" + name if re.match("'*[-=+@#]", name) else name
        cells[str(k)] = '"' + cell.replace('"', '""') + '"' if re.search('[,;|"]', cell) else cell
    lines = (line.partition(",") for line in text.split("\n"))
    return "\n".join(cells[robot] + comma + rest for robot, comma, rest in lines)
