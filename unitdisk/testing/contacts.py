"""Plans with an exact contact of each kind, and their twins that fail by a hair.

Each family draws a valid plan when `hair` is zero, and otherwise the same plan with one fault. The
verdict and the time of contact follow from the drawing: nothing here asks the certifier.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from unitdisk._kernel import (
    Arc,
    Bend,
    Circle,
    InputError,
    Move,
    Plan,
    Point,
    Proof,
    Real,
    Ring,
    Scene,
    Yield,
)
from unitdisk._kernel.model.scene import similarity

from .case import Case
from .choices import Choices, hidden_zero
from .motions import FEATURES, Family

_ORIGIN = Point(0, 0)


def _run(choose: Choices) -> tuple[Point, Point, Move]:
    """Robot 0 goes along the x-axis at speed 1, and passes the origin at the time −start.x."""
    before, after = choose.length(4), choose.length(4)
    return Point(-before, 0), Point(after, 0), Move(0, 0, before + after, (after, 0))


def _direction(choose: Choices) -> Point:
    """A unit vector well inside the first quadrant."""
    others = [Point("5/13", "12/13"), Point("sqrt(3)/2", "1/2"), Point("sqrt(2)/2", "sqrt(2)/2")]
    return choose.among([Point("3/5", "4/5")], others)


def _quarter(radius: Real, direction: Point) -> tuple[Move, Real]:
    """Robot 0's quarter turn from the x-axis, and when it faces the direction."""
    arc = Arc((radius, 0), (0, radius), _ORIGIN, "ccw")
    return Move(0, 0, 1, arc.end, _ORIGIN, "ccw"), arc.parameter(direction * radius)


def graze(choose: Choices, hair: Real) -> Case:
    (start, end, move), rest = _run(choose), Point(0, 2 - hair)
    return Case(Scene([start, rest], [end, rest]), Plan([move]), "robot-robot", -start.x, (0, 1))


def crossing(choose: Choices, hair: Real) -> Case:
    """A graze, seen from a moving frame."""
    (start, end, move), other = _run(choose), Point(0, 2 - hair)
    drift = Point(choose.below(7) - 3, choose.length(1))
    moves = [Move(0, 0, move.end, end + drift), Move(1, 0, move.end, other + drift)]
    scene = Scene([start, other], [m.to for m in moves])
    return Case(scene, Plan(moves), "robot-robot", -start.x, (0, 1))


def corridor(choose: Choices, hair: Real) -> Case:
    start, end, move = _run(choose)
    walls = [[(-2, y), (2, y), (2, 4 * y.sign()), (-2, 4 * y.sign())] for y in (1 - hair, Real(-1))]
    scene = Scene([start], [end], obstacles=walls)
    return Case(scene, Plan([move]), "robot-obstacle", -start.x, (0,))


def door(choose: Choices, hair: Real) -> Case:
    """The only way between two rooms, so the twin has no plan at all."""
    start, end, move = _run(choose)
    room = [(-12, 5), (-12, -5), (12, -5), (12, 5)]
    scene = Scene(
        [start], [end], boundary=room, obstacles=[[(0, 5), (0, 1 - hair)], [(0, -1), (0, -5)]]
    )
    proof = Proof("unsolvable", (Ring([(0, -hair / 2), (0, 5), *room[:2], (0, -5)]),))
    return Case(scene, Plan([move]), "robot-obstacle", -start.x, (0,), proof=proof)


def disk(choose: Choices, hair: Real) -> Case:
    (start, end, move), radius = _run(choose), choose.length(1)
    scene = Scene([start], [end], obstacles=[Circle((0, radius + 1 - hair), radius)])
    return Case(scene, Plan([move]), "robot-obstacle", -start.x, (0,))


def corner(choose: Choices, hair: Real) -> Case:
    """Round the corner of a block, past a post."""
    direction = _direction(choose)
    move, time = _quarter(Real(1), direction)
    obstacles = [Ring([(0, 0), (-4, 0), (-4, -4), (0, -4)]), Ring([direction * (2 - hair)])]
    last = Move(0, 1, 2, (-choose.length(1), 1))
    scene = Scene([(1, 0)], [last.to], obstacles=obstacles)
    return Case(scene, Plan([move, last]), "robot-obstacle", time, (0,))


def round_room(choose: Choices, hair: Real) -> Case:
    """Out to a curved wall, and back."""
    radius, bend = choose.length(3), Bend(_ORIGIN, "ccw")
    rim = [Point(radius, 0), Point(0, radius), Point(-radius, 0), Point(0, -radius)]
    scene = Scene([_ORIGIN], [(-1, 0)], boundary=[x for point in rim for x in (point, bend)])
    moves = [Move(0, 0, 1, _direction(choose) * (radius - 1 + hair)), Move(0, 1, 2, (-1, 0))]
    return Case(scene, Plan(moves), "robot-obstacle", Real(1), (0,))


def arc_graze(choose: Choices, hair: Real) -> Case:
    radius, direction = choose.length(1), _direction(choose)
    (move, time), rest = _quarter(radius, direction), direction * (radius + 2 - hair)
    scene = Scene([(radius, 0), rest], [move.to, rest])
    return Case(scene, Plan([move]), "robot-robot", time, (0, 1))


def arc_meets_line(choose: Choices, hair: Real) -> Case:
    radius, direction = choose.length(1), _direction(choose)
    (move, time), nearest = _quarter(radius, direction), direction * (radius + 2 - hair)
    velocity = direction.left() * -choose.length(1)
    other = Move(1, 0, 1, nearest + velocity * (1 - time))
    scene = Scene([(radius, 0), nearest - velocity * time], [move.to, other.to])
    return Case(scene, Plan([move, other]), "robot-robot", time, (0, 1))


def waltz(choose: Choices, hair: Real) -> Case:
    """Two robots in contact turn about the point between them, unless one is late."""
    end = choose.length(1)
    moves = [
        Move(0, 0, end, (0, 1), _ORIGIN, "ccw"),
        Move(1, 0, end + hair, (0, -1), _ORIGIN, "ccw"),
    ]
    scene = Scene([(1, 0), (-1, 0)], [m.to for m in moves])
    return Case(scene, Plan(moves), "robot-robot", end / 2, (0, 1))


def yield_to_wall(choose: Choices, hair: Real) -> Case:
    (start, end, move), rest = _run(choose), Point(0, choose.number([1, 1.5, 1.75], ["sqrt(2)"]))
    scene = Scene([start, rest], [end, rest], obstacles=[[(-9, 3 - hair), (9, 3 - hair)]])
    return Case(scene, Plan([move], [Yield(0, [1], 0, move.end)]), "robot-obstacle", -start.x, (1,))


def yield_tapered(choose: Choices, hair: Real) -> Case:
    """Two robots in line with the leader end up (1 − taper) times their distance apart."""
    start, end, move = _run(choose)
    taper = choose.number([0.375], ["1/5", "1/3"])
    rests = [Point(0, 0.75), Point(0, 0.75 + 2 / (1 - taper) - hair)]
    plan = Plan([move], [Yield(0, [1, 2], 0, move.end, taper)])
    return Case(Scene([start, *rests], [end, *rests]), plan, "robot-robot", -start.x, (1, 2))


def yield_cut_short(choose: Choices, hair: Real) -> Case:
    """The yield ends just as the leader gets clear, at speed 1/5."""
    (start, end, move), last = _run(choose), _direction(choose) * 2
    rest, time = Point(0, last.y), 5 * (last.x - start.x - hair)
    plan = Plan([Move(0, 0, 5 * move.end, end)], [Yield(0, [1], 0, time)])
    return Case(Scene([start, rest], [end, rest]), plan, "jump", time, (1, 0))


def stop_short(choose: Choices, hair: Real) -> Case:
    start, end, move = _run(choose)
    target = end + Point(hair + (0 if choose.doubles else hidden_zero(choose)), 0)
    return Case(Scene([start], [target]), Plan([move]), "target-missed", move.end, (0,))


def _named(*builders: Family) -> dict[str, Family]:
    return {builder.__name__.replace("_", "-"): builder for builder in builders}


_PLAIN = _named(
    graze,
    door,
    crossing,
    corner,
    yield_to_wall,
    waltz,
    corridor,
    yield_cut_short,
    stop_short,
    arc_meets_line,
    disk,
    yield_tapered,
    round_room,
    arc_graze,
)
FAMILIES = _PLAIN | _named(*(builder for group in FEATURES.values() for builder in group))


def families(features: Iterable[str] = ()) -> list[str]:
    """The families that show these features; with none, those that version 1 files can hold."""
    wanted = {features} if isinstance(features, str) else set(features)
    for name in sorted(wanted - FEATURES.keys()):
        raise InputError(f"features: expected one of {', '.join(FEATURES)}, found {name!r}")
    builders = (builder for name, group in FEATURES.items() if name in wanted for builder in group)
    return list(_named(*builders) or _PLAIN)


def case(choose: Choices, family: str, hair: Real) -> Case:
    """One family's case, turned, scaled and shifted. The hair does not affect the choices."""
    placement = choose.placement()
    if choose.doubles:
        # The families' only other denominator is the 5 of the 3-4-5 triangle.
        placement["scale"] *= 5
    drawn = FAMILIES[family](choose, hair)
    move, proof = similarity(**placement), drawn.proof if hair else None
    return replace(
        drawn,
        scene=drawn.scene.transformed(**placement),
        plan=drawn.plan.transformed(**placement),
        kind=drawn.kind if hair else None,
        family=family,
        proof=proof
        and replace(proof, fences=tuple(Ring(map(move, f.vertices)) for f in proof.fences)),
    )
