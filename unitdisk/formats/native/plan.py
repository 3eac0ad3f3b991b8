"""The format unitdisk-plan, in all its versions."""

from __future__ import annotations

from functools import partial
from typing import Any

from unitdisk._kernel import Move, Plan, Point, Yield
from unitdisk._kernel.geometry.space import Point3

from ..kinds import PlanFormat
from ..text.numbers import Printer
from ..text.places import at, fault
from ..text.values import Numbers, each, expected, fields, turn
from .versions import is_native, name_of, refuse_newer, version_of

_NEWER = ("via", "from")


def plan_from_json(data: object) -> Plan:
    """The plan that plain JSON data describes. Whether it fits a scene is for the certifier.

    >>> plan_from_json({"moves": [{"robot": 0, "start": 0, "end": 1.5, "to": [4, 0]}]}).makespan
    Real('3/2')
    """
    version = version_of(data, "plan")
    top, numbers = fields(data, "", ("moves",), ("format", "yields")), Numbers()
    return Plan(
        each(partial(read_move, numbers, version=version), top["moves"], "moves"),
        each(partial(_yield, numbers), top.get("yields", []), "yields"),
    )


def read_move(
    numbers: Numbers, value: object, place: str, version: int = 2, of_robot: bool = True
) -> Move:
    """A robot's move, or a disk's, which has no `robot`."""
    required = ("robot", "start", "end", "to") if of_robot else ("start", "end", "to")
    move = fields(value, place, required, ("center", "turn", *_NEWER))
    refuse_newer(move, dict.fromkeys(_NEWER, 2), version, place, "plan")
    robot = numbers.robot(move["robot"], f"{place}.robot") if of_robot else 0
    start = numbers.number(move["start"], f"{place}.start")
    end = numbers.number(move["end"], f"{place}.end")
    position = partial(read_position, numbers, "plan", version) if of_robot else numbers.point
    to = position(move["to"], f"{place}.to")
    center, way = move.get("center"), move.get("turn")
    center = None if center is None else numbers.point(center, f"{place}.center")
    way = None if way is None else turn(way, place)
    via, origin = move.get("via"), move.get("from")
    via = None if via is None else each(position, via, f"{place}.via")
    origin = None if origin is None else position(origin, f"{place}.from")
    with at(place):
        return Move(robot, start, end, to, center, way, via, origin)


def read_position(numbers: Numbers, kind: str, version: int, value: object, place: str) -> Point:
    """Where a robot is. From version 3 of a scene or a plan, that may have a z."""
    if not isinstance(value, list | tuple) or len(value) < 3:
        return numbers.point(value, place)
    if len(value) > 3:
        raise expected("a point [x, y]" + " or [x, y, z]" * (version >= 3), value, place)
    if version < 3:
        cause = f"expected a point [x, y], since {name_of(kind, version)} has no z"
        raise fault(place, f"{cause}; change the format to {name_of(kind, 3)!r}")
    return Point3(*each(numbers.number, value, place))


def _yield(numbers: Numbers, value: object, place: str) -> Yield:
    item = fields(value, place, ("leader", "robots", "start", "end"), ("taper",))
    leader = numbers.robot(item["leader"], f"{place}.leader")
    robots = each(numbers.robot, item["robots"], f"{place}.robots")
    start = numbers.number(item["start"], f"{place}.start")
    end = numbers.number(item["end"], f"{place}.end")
    taper = numbers.number(item.get("taper", 1), f"{place}.taper")
    with at(place):
        return Yield(leader, robots, start, end, taper)


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """Plain data that `plan_from_json` reads back to an equal plan."""
    printer = Printer()
    newer = any(move.via or move.from_ is not None for move in plan.moves)
    data = {
        "format": name_of("plan", 3 if plan.has_height else 2 if newer else 1),
        "moves": [move_to_json(move, printer) for move in plan.moves],
    }
    if plan.yields:
        data["yields"] = [_yield_to_json(item, printer) for item in plan.yields]
    return data


def move_to_json(move: Move, printer: Printer) -> dict[str, Any]:
    data: dict[str, Any] = {
        "robot": move.robot,
        "start": printer.number(move.start),
        "end": printer.number(move.end),
    }
    if move.from_ is not None:
        data["from"] = printer.point(move.from_)
    if move.via:
        data["via"] = [printer.point(point) for point in move.via]
    data["to"] = printer.point(move.to)
    if move.center is not None:
        data |= {"center": printer.point(move.center), "turn": move.turn}
    return data


def _yield_to_json(item: Yield, printer: Printer) -> dict[str, Any]:
    return {
        "leader": item.leader,
        "robots": list(item.robots),
        "start": printer.number(item.start),
        "end": printer.number(item.end),
        "taper": printer.number(item.taper),
    }


FORMAT = PlanFormat(
    "a plan",
    "#plans",
    lambda document: is_native(document.json, "plan"),
    lambda document, _: plan_from_json(document.json),
    title="unitdisk-plan JSON",
)
