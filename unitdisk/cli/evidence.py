"""A verdict's evidence, as JSON and as lines for people."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from certify import Clearance, Contact, Verdict, Violation
from kernel import Enclosure, LimitError, Real, RealRoot, UndecidedError, Wall
from kernel.real import located

from .common import exact, readable, table


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    limits = {name: str(value) for name, value in verdict.limits.items()}
    if verdict.violation is not None:
        cure = {"cure": {k: x.decimal() for k, x in verdict.cure.items()}} if verdict.cure else {}
        faults = [_violation(fault) for fault in verdict.violations]
        return {
            "verdict": "invalid",
            "violation": faults[0],
            "violations": faults,
            **limits,
            **cure,
        }
    found, omitted = _measured(verdict)
    return {
        "verdict": "valid",
        "violation": None,
        "ordering": found["ordering"],
        "makespan": str(verdict.makespan),
        "travel": found["travel"] and decimal_bounds(found["travel"]),
        "length": found["length"] and decimal_bounds(found["length"]),
        "robot_clearance": _clearance(found["robot_clearance"]),
        "obstacle_clearance": _clearance(found["obstacle_clearance"]),
        **limits,
        **({"omitted": omitted} if omitted else {}),
    }


def _measured(verdict: Verdict) -> tuple[dict[str, Any], dict[str, str]]:
    """A valid plan's evidence, and why any is missing: a limit here does not undo the verdict."""
    found = dict.fromkeys(("ordering", "travel", "length", "robot_clearance", "obstacle_clearance"))
    omitted = {}
    for name in found:
        try:
            found[name] = getattr(verdict, name)
        except (LimitError, UndecidedError) as error:
            omitted[name] = str(error)
    return found, omitted


def verdict_lines(verdict: Verdict) -> list[str]:
    limits = {name.replace("_", " "): readable(x) for name, x in verdict.limits.items()}
    if not verdict.valid:
        lines = ["invalid"]
        for fault in verdict.violations:
            lines.append(f"  {fault}")
            if len(verdict.violations) == 1 and str(fault.time) != located(fault.time):
                lines.append(f"  the exact time is {fault.time}")
        for name, enough in verdict.cure.items():
            what = "every jump" if name == "jump_tolerance" else "these ends"
            lines.append(f"  --{name.replace('_', '-')} {enough.decimal()} would allow {what}")
        return lines + table(limits)
    found, omitted = _measured(verdict)
    order, length = found["ordering"], found["length"]
    rows: dict[str, object] = {
        "ordering": order and order.replace("-", " ").replace("neither", "not weakly monotone"),
        "makespan": readable(verdict.makespan),
        "length": length and "from {} to {}".format(*decimal_bounds(length)),
    }
    for name in ("robot", "obstacle"):
        if (least := found[f"{name}_clearance"]) is not None:
            size = (
                "from {} to {}".format(*decimal_bounds(least.bounds))
                if least.exact is None
                else readable(least.exact)
            )
            rows[f"least {name} clearance"] = f"{size} ({_who(least.robots, least.wall)})"
    rows |= {name.replace("_", " "): f"not measured: {why}" for name, why in omitted.items()}
    return ["valid", *table(rows | limits)]


def contact_json(contact: Contact) -> dict[str, Any]:
    times = {"start": _time(contact.start), "end": _time(contact.end)}
    return {"robots": list(contact.robots), "wall": _wall(contact.wall), **times}


def contact_line(contact: Contact) -> str:
    start, end = (
        readable(t.exact) if t.exact is not None else f"≈ {located(Real(t.enclosure().low), 6)}"
        for t in (contact.start, contact.end)
    )
    when = f"at time {start}" if contact.start == contact.end else f"from time {start} to {end}"
    return f"  contact: {_who(contact.robots, contact.wall)} {when}"


def _violation(fault: Violation) -> dict[str, Any]:
    return {
        "kind": fault.kind,
        "time": str(fault.time),
        "robots": list(fault.robots),
        "wall": _wall(fault.wall),
        "positions": [[str(p.x), str(p.y)] for p in fault.positions],
        "depth": str(fault.depth),
        **({"error": fault.error.decimal()} if fault.error else {}),
        "message": str(fault),
    }


def _clearance(least: Clearance | None) -> dict[str, Any] | None:
    if least is None:
        return None
    sizes = {"exact": exact(least.exact), "bounds": decimal_bounds(least.bounds)}
    return {**sizes, "robots": list(least.robots), "wall": _wall(least.wall)}


def _wall(wall: Wall | None) -> dict[str, Any] | None:
    return None if wall is None else {"obstacle": wall.obstacle, "edge": wall.edge}


def _who(robots: tuple[int, ...], wall: Wall | None) -> str:
    return f"robot {robots[0]} and " + (f"robot {robots[1]}" if wall is None else str(wall))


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
