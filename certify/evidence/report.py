"""A verdict and its evidence as JSON. Exact numbers are expressions in strings."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any, Protocol

from unitdisk._kernel import Enclosure, LimitError, Real, RealRoot, Scene, UndecidedError, Wall
from unitdisk._kernel.numbers.real import located

from .clearance import Clearance
from .contacts import Contact
from .summary import Summary
from .violations import Violation

_EVIDENCE = ("ordering", "travel", "length", "robot_clearance", "obstacle_clearance")


class Answer(Protocol):
    """What is read of a `Verdict`, beside the `_EVIDENCE`."""

    scene: Scene
    violations: tuple[Violation, ...]
    limits: dict[str, Real]

    @property
    def summary(self) -> Summary: ...
    @property
    def cure(self) -> dict[str, Real]: ...
    @property
    def makespan(self) -> Real: ...


def verdict_json(verdict: Answer) -> dict[str, Any]:
    scene = verdict.scene
    data = _invalid(verdict) if verdict.violations else _valid(verdict)
    data |= {name: str(value) for name, value in verdict.limits.items()}
    data["radius"] = str(scene.radius)
    if scene.radii is not None:
        data["radii"] = [str(radius) for radius in scene.radii]
    if scene.names is not None:
        data["names"] = list(scene.names)
    return data | downwash_json(scene) | {"read": summary_json(verdict.summary)}


def downwash_json(scene: Scene) -> dict[str, str]:
    return {} if scene.downwash == 1 else {"downwash": str(scene.downwash)}


def downwash_line(factor: str) -> str:
    return f"{factor} (in gaps between robots, height is divided by it)"


def _invalid(verdict: Answer) -> dict[str, Any]:
    cure = {"cure": {k: x.decimal() for k, x in verdict.cure.items()}} if verdict.cure else {}
    faults = [violation_json(fault, verdict.scene) for fault in verdict.violations]
    return {"verdict": "invalid", "violation": faults[0], "violations": faults, **cure}


def _valid(verdict: Answer) -> dict[str, Any]:
    found, omitted = measured(verdict)
    return {
        "verdict": "valid",
        "violation": None,
        "ordering": found["ordering"],
        "makespan": str(verdict.makespan),
        "travel": found["travel"] and decimal_bounds(found["travel"]),
        "length": found["length"] and decimal_bounds(found["length"]),
        "robot_clearance": _clearance(found["robot_clearance"], verdict.scene),
        "obstacle_clearance": _clearance(found["obstacle_clearance"], verdict.scene),
        **({"omitted": omitted} if omitted else {}),
    }


def measured(verdict: Answer) -> tuple[dict[str, Any], dict[str, str]]:
    """A valid plan's evidence, and why any is missing: a limit here does not undo the verdict."""
    found, omitted = dict.fromkeys(_EVIDENCE), {}
    for name in found:
        try:
            found[name] = getattr(verdict, name)
        except (LimitError, UndecidedError) as error:
            omitted[name] = str(error)
    return found, omitted


def contact_json(contact: Contact, scene: Scene) -> dict[str, Any]:
    times = {"start": _time(contact.start), "end": _time(contact.end)}
    return _parties(contact.robots, contact.wall, scene) | times


def violation_json(fault: Violation, scene: Scene) -> dict[str, Any]:
    return {
        "kind": fault.kind,
        "time": str(fault.time),
        **({"times": [str(time) for time in fault.times]} if fault.times else {}),
        **_parties(fault.robots, fault.wall, scene),
        "positions": [[str(x) for x in point] for point in fault.positions],
        "depth": str(fault.depth),
        **({"error": fault.error.decimal()} if fault.error else {}),
        "message": str(fault),
    }


def _clearance(least: Clearance | None, scene: Scene) -> dict[str, Any] | None:
    if least is None:
        return None
    exact = None if least.exact is None else str(least.exact)
    sizes = {"exact": exact, "bounds": decimal_bounds(least.bounds)}
    return sizes | _parties(least.robots, least.wall, scene)


def _parties(robots: tuple[int, ...], wall: Wall | None, scene: Scene) -> dict[str, Any]:
    names = {"names": [scene.names[k] for k in robots]} if scene.names else {}
    place = None if wall is None else {"obstacle": wall.obstacle, "edge": wall.edge}
    return {"robots": list(robots), **names, "wall": place}


def summary_json(read: Summary) -> dict[str, Any]:
    return {
        "robots": read.robots,
        "rows": read.rows,
        "moves": read.moves,
        "time_span": [_number(read.start), _number(read.end)],
        "extent": read.extent and [list(map(_number, corner)) for corner in read.extent],
        "top_speed": None if read.top_speed is None else _number(read.top_speed),
    }


def _number(x: Real) -> float | None:
    return value if math.isfinite(value := float(x.decimal(17))) else None


def _time(time: RealRoot) -> str | dict[str, Any]:
    """An expression, or else the one root of a polynomial between two bounds."""
    box = time.enclosure(64)
    if time.exact is not None:
        return str(time.exact)
    coefficients = [str(c) for c in time.polynomial.coefficients]
    return {
        "root_of": coefficients,
        "between": [str(box.low), str(box.high)],
        "about": located(Real(box.low), 15),
    }


def decimal_bounds(box: Enclosure) -> list[str]:
    """Decimals of twelve digits, rounded outwards."""
    return [
        f"{Context(prec=12, rounding=way).divide(Decimal(q.numerator), Decimal(q.denominator)):g}"
        for q, way in ((box.low, ROUND_FLOOR), (box.high, ROUND_CEILING))
    ]
