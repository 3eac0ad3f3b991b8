"""A fault, and how one is shown."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from unitdisk._kernel import Enclosure, Point, Real, Wall
from unitdisk._kernel.model.scene import called
from unitdisk._kernel.numbers.real import located, size_of

from ..filters import taylor_models as balls
from .encounter import Encounter
from .formulas import Stretch


@dataclass(frozen=True)
class Violation:
    """A fault that anyone can see by evaluating the positions at `time`.

    `positions` go with `robots`, and so do `names` if the scene has any.
    `depth` is how far they overlap, the size of a jump, the speed
    past the limit, or how far a robot ends from a target. A jump in a yield lists the yielding
    robot at its rest point, then its leader; any other has both points of its one robot.
    Where exact values are too long, those of `positions` and `depth` are within `error` of them.
    """

    kind: Literal["jump", "robot-robot", "robot-obstacle", "speed", "target-missed"]
    time: Real
    robots: tuple[int, ...]
    positions: tuple[Point, ...]
    depth: Real
    wall: Wall | None = None
    error: Real = field(default_factory=Real)
    names: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        names, depth = [called(x) for x in self.names or self.robots], self.depth.decimal()
        robot, other = names[0], names[-1]
        where = " and ".join(f"({located(p.x)}, {located(p.y)})" for p in self.positions)
        why = f" as it yields to {other}" if len(self.robots) > 1 else ""
        what = {
            "jump": f"{robot} jumps by {depth}{why}",
            "robot-robot": f"{robot} overlaps {other} by {depth}",
            "robot-obstacle": f"{robot} overlaps {self.wall} by {depth}",
            "speed": f"{robot} is faster than the limit by {depth}",
            "target-missed": f"{robot} ends {depth} from its target",
        }[self.kind]
        return f"{self.kind}: {what} at time {located(self.time)}, at {where}"


def is_short(*numbers: Real) -> bool:
    """Whether exact numbers are worth showing."""
    size = size_of(*numbers)
    return size.roots <= 100 and size.bits * (1 + size.roots) <= 200_000


def witness(encounter: Encounter, time: Real) -> Violation:
    """The overlap that an encounter has at this time."""
    e, robots, wall = encounter, encounter.robots, encounter.wall
    kind: Literal["robot-robot", "robot-obstacle"] = "robot-obstacle" if wall else "robot-robot"
    if all(phase.is_short_at(time) for phase in e.bodies):
        positions = tuple(phase.at(time) for phase in e.bodies)
        numbers = [x for point in positions for x in point]
        if is_short(*numbers) and is_short(depth := -e.gap_at(time)):
            return Violation(kind, time, robots, positions[: len(robots)], depth, wall)
    first, *rest = e.bodies
    other = e.other.shape if isinstance(e.other, Wall) else rest[0]
    depth, positions, error = rounded(Stretch(first, other, time, time, e.reach))
    return Violation(kind, time, robots, positions[: len(robots)], depth, wall, error)


def rounded(instant: Stretch) -> tuple[Real, tuple[Point, ...], Real]:
    """The depth of an overlap and the bodies' positions as decimals, and a bound on the errors."""
    bits = 128
    while True:
        distance, places = balls.snapshot(instant, Fraction(0), bits)
        reach = instant.reach.enclosure(bits)
        depth = Enclosure(reach.low - distance.high, reach.high - distance.low)
        boxes = [depth, *(x for place in places for x in place)]
        if max(box.width for box in boxes) * 10**20 < depth.low:
            break
        bits *= 2
    step = last_place(depth.low)
    size, *xy = (Real(round(box.low / step) * step) for box in boxes)
    return size, tuple(map(Point, xy[::2], xy[1::2])), Real(step)


def last_place(size: Fraction) -> Fraction:
    """A power of ten, from 10^-18 to 10^-14 of a positive size."""
    bits = size.numerator.bit_length() - size.denominator.bit_length()
    return Fraction(10) ** (bits * 30103 // 100_000 - 16)
