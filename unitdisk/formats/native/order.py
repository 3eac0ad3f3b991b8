"""The format unitdisk-order, version 1."""

from __future__ import annotations

from functools import partial
from typing import Any

from unitdisk._kernel import Order, Wait

from ..kinds import OrderFormat
from ..text.numbers import Printer
from ..text.places import fault
from ..text.values import Numbers, each, expected, fields
from .versions import is_native, name_of, version_of


def order_from_json(data: object) -> Order:
    """The order that plain JSON data describes."""
    version_of(data, "order")
    top, numbers = fields(data, "", ("paths",), ("format", "waits")), Numbers()
    paths = each(partial(each, numbers.point), top["paths"], "paths")
    return Order(paths, each(partial(_wait, numbers), top.get("waits", []), "waits"))


def _wait(numbers: Numbers, value: object, place: str) -> Wait:
    found = fields(value, place, ("robot", "leg", "after"))
    if not isinstance(after := found["after"], list | tuple) or len(after) != 2:
        raise expected("a robot and its leg, such as [0, 1]", after, f"{place}.after")
    return Wait(
        numbers.robot(found["robot"], f"{place}.robot"),
        _leg(numbers, found["leg"], f"{place}.leg"),
        (
            numbers.robot(after[0], f"{place}.after[0]"),
            _leg(numbers, after[1], f"{place}.after[1]"),
        ),
    )


def _leg(numbers: Numbers, value: object, place: str) -> int:
    if isinstance(value, str) and len(value) < 10 and value.isascii() and value.isdigit():
        return int(value)
    if not 0 <= (number := numbers.number(value, place)) < 10**15 or number != int(number):
        raise fault(place, f"expected a leg's index (0, 1, 2, ...), found {number.decimal()}")
    return int(number)


def order_to_json(order: Order) -> dict[str, Any]:
    """Plain data that `order_from_json` reads back to an equal order."""
    printer = Printer()
    return {
        "format": name_of("order"),
        "paths": [[printer.point(point) for point in path] for path in order.paths],
        "waits": [{"robot": w.robot, "leg": w.leg, "after": list(w.after)} for w in order.waits],
    }


FORMAT = OrderFormat(
    "an order",
    "orders.md#the-file",
    lambda document: is_native(document.json, "order"),
    lambda document: order_from_json(document.json),
    title="unitdisk-order JSON",
)
