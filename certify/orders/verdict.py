"""The certifier's entry point for orders."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from unitdisk._kernel import InputError, LimitError, Order, Scene, UndecidedError

from ..exact.decision import Buried
from .clocks import Clocks
from .decision import Collision, Fault, Scrape, faults
from .places import FilteredPlaces, Places
from .violations import OrderViolation, culprits, witness


@dataclass(frozen=True, repr=False)
class OrderVerdict:
    """True exactly when robots that obey the waits are safe and arrive, at any speeds."""

    violations: tuple[OrderViolation, ...]
    scene: Scene = field(compare=False)
    order: Order = field(compare=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def violation(self) -> OrderViolation | None:
        """The fault that decides the kind, or None."""
        return self.violations[0] if self.violations else None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return "valid" if self.valid else f"invalid: {self.violation}"

    def __repr__(self) -> str:
        return f"<OrderVerdict {self}>"

    def to_json(self) -> dict[str, Any]:
        """The object that `unitdisk certify --json` prints, as plain data."""
        found, radii = [fault.to_json() for fault in self.violations], self.scene.radii
        return {
            "verdict": "valid" if self.valid else "invalid",
            "violation": found[0] if found else None,
            "violations": found,
            "radius": str(self.scene.radius),
            **({"radii": list(map(str, radii))} if radii else {}),
            "robots": len(self.order.paths),
            "legs": sum(self.order.legs),
            "waits": len(self.order.waits),
        }


def certify_order(
    scene: Scene, order: Order, *, exact: bool = False, every: bool = False
) -> OrderVerdict:
    """Decides exactly whether an order is safe and ends on the targets, whatever the timing.

    With `every`, the verdict lists each offending pair once, and otherwise only the first fault.
    With `exact`, no float filter is used, which is much slower. An order that does not fit the
    scene raises `InputError`, and one that is too large raises `UndecidedError`. An order has no
    times, so it is not held to the scene's `speeds` and `accelerations`.

    >>> from kernel import Wait
    >>> scene = Scene(starts=[(-9, 0), (0, -9)], targets=[(9, 0), (0, 9)])
    >>> paths = list(zip(scene.starts, scene.targets))
    >>> certify_order(scene, Order(paths)).violation.kind
    'robot-robot'
    >>> certify_order(scene, Order(paths, [Wait(robot=1, leg=0, after=(0, 0))]))
    <OrderVerdict valid>
    """
    scene = scene.without_constant_z()
    _require_fit(scene, order)
    try:
        clocks, places = Clocks(order), (Places if exact else FilteredPlaces)(scene, order)
        found = _each_pair(faults(scene, order, clocks, places), clocks)
        shown = [witness(x, scene, order, clocks) for x in islice(found, None if every else 1)]
    except LimitError as error:
        raise UndecidedError(f"the order is not decided: {error}") from None
    if names := scene.names:
        shown = [replace(x, names=tuple(names[k] for k in x.robots)) for x in shown]
    return OrderVerdict(tuple(shown), scene, order)


def _require_fit(scene: Scene, order: Order) -> None:
    if scene.has_height:
        raise InputError("starts: an order is for robots with no z; --from-above drops it")
    if scene.transient:
        raise InputError("transient: an order has no clock, so its robots are there at all times")
    for k in scene.movers:
        raise InputError(
            f"obstacles[{k}].disk.moves: an order has no clock, so its obstacles must stand still"
        )
    if len(order.paths) != len(scene.starts):
        raise InputError(f"paths: {len(order.paths)} given for {len(scene.starts)} robots")


def _each_pair(found: Iterable[Fault], clocks: Clocks) -> Iterator[Fault]:
    """Leaves out the later faults of two robots, or of a robot and an obstacle."""
    seen: set[object] = set()
    for fault in found:
        key: object = len(seen)
        if isinstance(fault, Collision):
            key = "robots", *culprits(fault, clocks)
        elif isinstance(fault, Scrape):
            key = "wall", *culprits(fault, clocks), fault.wall.obstacle
        elif isinstance(fault, Buried):
            key = "wall", fault.robot, fault.obstacle
        if key not in seen:
            seen.add(key)
            yield fault
