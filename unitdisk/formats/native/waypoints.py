"""Writes a plan as a CSV table of `robot,time,x,y` waypoints, with a `z` if it has a height."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Context, Decimal, Inexact

from unitdisk._kernel import InputError, Plan, Point, Real, Scene
from unitdisk._kernel.geometry.space import Point3, at_height_of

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
    starts = _starts(scene, plan)
    # A transient robot is there from its first row to its last, and never if it has none.
    tracks = [[] if scene.transient else [(Real(0), start)] for start in starts]
    for k, move in sorted(enumerate(plan.moves), key=lambda item: item[1].start):
        if move.center is not None:
            raise InputError(f"moves[{k}]: an arc cannot be written as CSV waypoints")
        if move.via:
            raise InputError(f"moves[{k}].via: a curve cannot be written as CSV waypoints")
        if not 0 <= move.robot < len(tracks):
            raise InputError(f"moves[{k}]: there is no robot {move.robot}")
        if not tracks[move.robot]:
            tracks[move.robot].append((move.start, starts[move.robot]))
        time, point = tracks[move.robot][-1]
        if move.from_ is not None and move.from_ != point:
            raise InputError(f"moves[{k}].from: a jump cannot be written as CSV waypoints")
        if move.start < time:
            raise InputError(f"moves[{k}]: robot {move.robot} has two things to do at once")
        if move.start > time:
            tracks[move.robot].append((move.start, point))
        tracks[move.robot].append((move.end, move.to))
    heights = {isinstance(point, Point3) for track in tracks for _, point in track}
    if len(heights) > 1:
        cause = "only some points have a z, which cannot be written as CSV waypoints"
        raise InputError(f"{cause}; give them all one, or use --from-above")
    printer = Printer()
    lines = [
        ",".join([str(robot), *(_cell(printer, value) for value in (time, *point))])
        for robot, track in enumerate(tracks)
        for time, point in track
    ]
    return "\n".join(["robot,time,x,y" + ",z" * any(heights), *lines, ""])


def _starts(scene: Scene, plan: Plan) -> list[Point]:
    """A start with no z takes that of its robot's first `from`."""
    starts = list(scene.starts)
    if plan.has_height:
        firsts = {x.robot: x for x in sorted(plan.moves, key=lambda x: x.start, reverse=True)}
        for k, start in enumerate(starts):
            if k in firsts and not isinstance(start, Point3):
                starts[k] = at_height_of(start, firsts[k].from_ or start)
    elif scene.has_height and len({p.z for p in starts if isinstance(p, Point3)}) == 1:
        return list(scene.from_above().starts)
    return starts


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
