"""A verdict and its evidence, as lines for people."""

from __future__ import annotations

from typing import Any

from unitdisk._certify import Contact, Verdict
from unitdisk._certify.evidence.report import decimal_bounds, downwash_line, measured
from unitdisk._kernel import Real, Scene, UndecidedError, Wall
from unitdisk._kernel.numbers.real import located

from .common import counted, readable, table

_CURED = {
    "jump_tolerance": "every jump",
    "velocity_tolerance": "every sudden change of velocity",
    "goal_tolerance": "these ends",
}


def verdict_lines(verdict: Verdict) -> list[str]:
    limits = {name.replace("_", " "): readable(x) for name, x in verdict.limits.items()}
    if not verdict.valid:
        return ["invalid", *_faults(verdict), *table(_read(verdict) | limits)]
    found, omitted = measured(verdict)
    order, length = found["ordering"], found["length"]
    rows = _read(verdict) | {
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
            who = _who(least.robots, least.wall, verdict.scene)
            rows[f"least {name} clearance"] = f"{size} ({who})"
    rows |= {name.replace("_", " "): f"not measured: {why}" for name, why in omitted.items()}
    return ["valid", *table(rows | limits)]


def _faults(verdict: Verdict) -> list[str]:
    lines = []
    for fault in verdict.violations:
        lines.append(f"  {fault}")
        if len(verdict.violations) == 1 and fault.time != Real(located(fault.time)):
            lines.append(f"  the exact time is {fault.time}")
    for name, enough in verdict.cure.items():
        what = _CURED[name]
        lines.append(f"  --{name.replace('_', '-')} {enough.decimal()} would allow {what}")
    if any(fault.kind.startswith("robot-") for fault in verdict.violations):
        lines.append("  run unitdisk audit to list every overlap, from its start to its end")
    return lines


def _read(verdict: Verdict) -> dict[str, object]:
    read, scene = verdict.summary, verdict.scene
    least = f"{min(scene.radii).decimal()} to " if scene.radii else ""
    robots = f"{counted(read.robots, 'robot')} of radius {least}{scene.radius.decimal()}"
    size = counted(read.moves, "move") if read.rows is None else counted(read.rows, "row")
    sides = zip("xyz", *read.extent, strict=False) if read.extent else ()
    spans = (f"{axis} from {located(a)} to {located(b)}" for axis, a, b in sides)
    return {
        "read": f"{robots}, {size}",
        "time span": f"{located(read.start)} to {located(read.end)}",
        "extent": read.extent and ", ".join(spans),
        "top speed": None if read.top_speed is None else read.top_speed.decimal(4),
        "downwash": None if scene.downwash == 1 else downwash_line(readable(scene.downwash)),
    }


def safe_delay_json(verdict: Verdict, is_asked: bool) -> dict[str, Any]:
    """If it is only there to explain a fault, a tie among curves does not undo the verdict."""
    why = "no delay is safe: the plan is invalid even on time"
    if verdict.is_valid_on_time:
        try:
            return verdict.safe_delay.to_json()
        except UndecidedError as error:
            if is_asked:
                raise
            why = str(error)
    return {"max_safe_delay": None, "max_safe_delay_bounds": None, "max_safe_delay_message": why}


def contact_line(contact: Contact, scene: Scene) -> str:
    start, end = (
        readable(t.exact) if t.exact is not None else f"≈ {located(Real(t.enclosure().low), 6)}"
        for t in (contact.start, contact.end)
    )
    when = f"at time {start}" if contact.start == contact.end else f"from time {start} to {end}"
    return f"  contact: {_who(contact.robots, contact.wall, scene)} {when}"


def _who(robots: tuple[int, ...], wall: Wall | None, scene: Scene) -> str:
    return f"{scene.name_of(robots[0])} and {wall or scene.name_of(robots[1])}"
