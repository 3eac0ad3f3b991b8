"""A fault, and how one is shown."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Literal

from unitdisk._kernel import Enclosure, Point, Real, Wall, distance
from unitdisk._kernel.geometry.space import comparable, flat, position_of
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.scene import called
from unitdisk._kernel.model.timeline import Timeline
from unitdisk._kernel.numbers.real import located
from unitdisk._kernel.numbers.sizes import count_terms, size_of

from ..exact.decision import Buried, Fault
from ..exact.delays import Late
from ..exact.encounter import Encounter
from ..exact.formulas import Stretch, stretches
from ..exact.limits import Excess, Jump, Miss
from ..exact.roots import Doubts, overlap_time
from ..filters import taylor_models
from ..filters.stretches import by_intervals, precision
from .approach import Passage, gap_at

# A number of more terms is too long to divide by.
_SHORT_DIVISOR = 4


@dataclass(frozen=True)
class Violation:
    """A fault that anyone can see by evaluating the positions at `time`.

    `positions` go with `robots`, and so do `names` if the scene has any.
    `depth` is how far they overlap, the size of a jump, the speed or acceleration past the
    limit, or how far a robot ends from a target. An `acceleration` that is `sudden` is a change of
    velocity in no time, and its `depth` is the size of that change.
    A jump in a yield lists the yielding
    robot at its rest point, then its leader; any other has both points of its one robot.
    Where exact values are too long, those of `positions` and `depth` are within `error` of them.

    A `delay` shows with each party at its own one of the `times`: the robots, then a moving disk.
    The one with the earlier time is late, and `time` is the other's.
    """

    kind: Literal[
        "jump", "robot-robot", "robot-obstacle", "speed", "acceleration", "target-missed", "delay"
    ]
    time: Real
    robots: tuple[int, ...]
    positions: tuple[Point, ...]
    depth: Real
    wall: Wall | None = None
    error: Real = field(default_factory=Real)
    names: tuple[str, ...] = field(default=(), compare=False)
    times: tuple[Real, ...] = ()
    sudden: bool = False

    def __str__(self) -> str:
        names, depth = [called(x) for x in self.names or self.robots], self.depth.decimal()
        robot, other = names[0], names[-1]
        where = " and ".join(f"({', '.join(map(located, p))})" for p in self.positions)
        why = f" as it yields to {other}" if len(self.robots) > 1 else ""
        lag = abs(self.times[0] - self.times[1]).decimal() if self.times else ""
        late, ahead = (
            (other, robot) if self.times and self.times[0] > self.times[1] else (robot, other)
        )
        what = {
            "jump": f"{robot} jumps by {depth}{why}",
            "robot-robot": f"{robot} overlaps {other} by {depth}",
            "robot-obstacle": f"{robot} overlaps {self.wall} by {depth}",
            "speed": f"{robot} is faster than the limit by {depth}",
            "acceleration": f"{robot} has a sudden change of velocity of {depth}"
            if self.sudden
            else f"{robot} accelerates past the limit by {depth} within a move",
            "target-missed": f"{robot} ends {depth} from its target",
            "delay": f"{late}, if it is {lag} late, overlaps {self.wall or ahead} by {depth}",
        }[self.kind]
        return f"{self.kind}: {what} at time {located(self.time)}, at {where}"


def is_short(*numbers: Real) -> bool:
    """Whether exact numbers are worth showing."""
    size = size_of(*numbers)
    return size.roots <= 100 and size.bits * (1 + size.roots) <= 200_000


def witness(fault: Fault, timeline: Timeline) -> Violation:
    """A time and positions at which a fault shows."""
    scene = timeline.scene
    if isinstance(fault, Jump):
        size = distance(*fault.points)
        size = size if len(fault.robots) == 1 else 2 * scene.radius - size
        return Violation("jump", fault.time, fault.robots, fault.points, size)
    if isinstance(fault, Buried):
        start, time = scene.starts[fault.robot], timeline.tracks[fault.robot][0].start
        ring = (wall for wall in scene.walls if wall.obstacle == fault.obstacle)
        inside, wall = min(((distance(flat(start), w.shape), w) for w in ring), key=lambda x: x[0])
        depth = scene.radius_of(fault.robot) + inside
        return Violation("robot-obstacle", time, (fault.robot,), (start,), depth, wall)
    if isinstance(fault, Excess):
        return _excess(fault)
    if isinstance(fault, Miss):
        end = timeline.final_positions()[fault.robot]
        pairs = (comparable(end, target) for target in fault.targets)
        gap = min((a - b).norm_squared() for a, b in pairs).sqrt()
        return Violation("target-missed", timeline.makespan, (fault.robot,), (end,), gap)
    encounter, time = fault.overlap if isinstance(fault, Late) else fault
    shown = _overlap(encounter, _deepest(encounter) if time is None else time)
    if not isinstance(fault, Late):
        return shown
    parties = sorted((fault.late, fault.other), key=lambda party: party.phase.robot)
    times = tuple(party.own_time(shown.time) for party in parties)
    return replace(shown, kind="delay", time=max(times), times=times)


def _excess(fault: Excess) -> Violation:
    what, phase, time, square, scale, limit = fault
    kind: Literal["speed", "acceleration"] = "speed" if what == "speed" else "acceleration"
    show = partial(Violation, kind, time, (phase.robot,), sudden=what == "sudden")
    limit = Real(0) if what == "sudden" else limit
    if phase.is_short_at(time) and count_terms(scale) <= _SHORT_DIVISOR:
        return show((phase.at(time),), square.sqrt() / scale - limit)
    over, instant = square.sqrt() - limit * scale, Stretch(phase, Point(0, 0), time, time, limit)
    bits = 128
    while any((box := x.enclosure(bits)).width * 10**20 > box.low for x in (over, scale)):
        bits *= 2
    step = last_place(about := over.enclosure(bits).low / scale.enclosure(bits).low)
    while True:
        (place,) = taylor_models.snapshot(instant, Fraction(0), bits)[1]
        if max(x.width for x in place) < step / 2:
            break
        bits *= 2
    excess, *where = (Real(round(v / step) * step) for v in (about, *(x.low for x in place)))
    return show((position_of(where),), excess, error=Real(step))


def _deepest(encounter: Encounter) -> Real:
    """For an overlap in closed form: its worst time, or any time of it if numbers are long."""
    if (passage := Passage.of(encounter)) is not None:
        return passage.nearest_time()
    (stretch,) = stretches(encounter)
    bits, (live, sure, _) = precision(stretch), by_intervals(stretch)
    while sure is None:
        sure, bits = taylor_models.narrow(stretch, live, bits)[1], 2 * bits
    time = overlap_time(stretch, lambda _: Doubts(live, sure))
    assert time is not None
    return time


def _overlap(encounter: Encounter, time: Real) -> Violation:
    e, robots, wall = encounter, encounter.robots, encounter.wall
    kind: Literal["robot-robot", "robot-obstacle"] = "robot-obstacle" if wall else "robot-robot"
    if all(_whole(phase).is_short_at(time) for phase in e.bodies):
        positions = tuple(_whole(phase).at(time) for phase in e.bodies)
        numbers = [x for point in positions for x in point]
        if is_short(*numbers) and is_short(depth := -gap_at(e, time)):
            return Violation(kind, time, robots, positions[: len(robots)], depth, wall)
    first, *rest = e.bodies
    other = e.other.shape if isinstance(e.other, Wall) else rest[0]
    depth, positions, error = rounded(Stretch(first, other, time, time, e.reach))
    return Violation(kind, time, robots, positions[: len(robots)], depth, wall, error)


def _whole(phase: Phase) -> Phase:
    """An encounter may hold only a view of a phase that has a height."""
    return phase.source or phase


def rounded(instant: Stretch) -> tuple[Real, tuple[Point, ...], Real]:
    """The depth of an overlap and the bodies' positions as decimals, and a bound on the errors."""
    bits = 128
    while True:
        distance, places = taylor_models.snapshot(instant, Fraction(0), bits)
        for k, phase in enumerate(instant.bodies):
            if phase.source is not None:
                alone = replace(instant, phase=phase.source, other=Point(0, 0))
                (places[k],) = taylor_models.snapshot(alone, Fraction(0), bits)[1]
        reach = instant.reach.enclosure(bits)
        depth = Enclosure(reach.low - distance.high, reach.high - distance.low)
        if max(box.width for box in chain([depth], *places)) * 10**20 < depth.low:
            break
        bits *= 2
    step = last_place(depth.low)
    (size,), *points = (
        [Real(round(x.low / step) * step) for x in row] for row in ([depth], *places)
    )
    return size, tuple(map(position_of, points)), Real(step)


def last_place(size: Fraction) -> Fraction:
    """A power of ten, from 10^-18 to 10^-14 of a positive size."""
    bits = size.numerator.bit_length() - size.denominator.bit_length()
    return Fraction(10) ** (bits * 30103 // 100_000 - 16)
