"""A case drawn for robots of radius 1, and the many ways to place it that keep its verdict."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple, TypeVar

from unitdisk._kernel import Circle, Move, Plan, Point, Scene

from ..choices import Choices

T = TypeVar("T")
Kept = Literal["axes", "rings", "robots", "obstacles", "clock"]
PAIR, WALL, GOAL = "robot-robot", "robot-obstacle", "target-missed"

# Each cosine and sine is a short decimal, so a turned case is still exact as plain JSON numbers.
_QUARTER_TURNS = [1, 1j, -1, -1j]
_TILTS = [1, 0.6 + 0.8j, 0.96 + 0.28j, 0.8 + 0.6j]


class Robot(NamedTuple):
    """Points are complex numbers. Each move is a start time, an end time and where it leads."""

    start: complex
    moves: Sequence[tuple[float, float, complex]] = ()

    @property
    def end(self) -> complex:
        return self.moves[-1][2] if self.moves else self.start


class Disk(NamedTuple):
    center: complex
    radius: float


@dataclass(frozen=True)
class Sketch:
    """A case whose only kind of fault is `kind`. Without `targets`, robots end on their own.

    `keep` names what `place` must not vary, because the mistake would no longer show. With no
    `labeled` or `scale`, `place` chooses one. `backwards` lists the last move first.
    """

    kind: str | None
    robots: Sequence[Robot]
    obstacles: Sequence[Sequence[complex] | Disk] = ()
    boundary: Sequence[complex] | None = None
    targets: Sequence[complex] | None = None
    labeled: bool | None = None
    keep: Sequence[Kept] = ()
    scale: float | None = None
    shift: complex = 0
    backwards: bool = False


@dataclass(frozen=True)
class Mistake:
    """What a checker does wrong, in one line, and a builder of cases that expose it."""

    summary: str
    build: Callable[[Choices], Sketch]


def go(*points: complex) -> Robot:
    """A robot that visits the points, one in each unit of time."""
    return Robot(points[0], [(k, k + 1, to) for k, to in enumerate(points[1:])])


def box(low: complex, high: complex) -> list[complex]:
    """An anticlockwise rectangle, whose first edge is the bottom and whose last is the left."""
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


def margin(choose: Choices) -> float:
    """How deep an overlap is or how wide a gap, in radii."""
    return choose.pick([0.2, 0.05, 0.01, 0.003])


def place(choose: Choices, sketch: Sketch) -> tuple[Scene, Plan]:
    """The sketch turned, mirrored, scaled, shifted and reordered, perhaps among bystanders."""
    sketch = _reordered(choose, _with_bystanders(choose, sketch))
    turn = choose.pick(_QUARTER_TURNS) * (1 if "axes" in sketch.keep else choose.pick(_TILTS))
    cos, sin = _exact(turn.real), _exact(turn.imag)
    mirror = 1 if "rings" in sketch.keep else choose.pick([1, -1])
    scale = _exact(sketch.scale or choose.pick([1, 0.5, 2, 0.1, 25]))
    shift = choose.pick([0, 7 - 3j, -40.5 - 61.5j, 300 + 500j]) + sketch.shift
    pace, delay = 1.0, 0.0
    if "clock" not in sketch.keep:
        pace, delay = choose.pick([1, 2.5, 0.1, 40]), choose.pick([0, 0, 0.3, 17])

    def point(z: complex) -> Point:
        x, y = _exact(z.real), mirror * _exact(z.imag)
        return Point(
            scale * (cos * x - sin * y) + _exact(shift.real),
            scale * (sin * x + cos * y) + _exact(shift.imag),
        )

    moves = [
        Move(k, _exact(delay + pace * start), _exact(delay + pace * end), point(to))
        for k, robot in enumerate(sketch.robots)
        for start, end, to in robot.moves
    ]
    if sketch.backwards:
        moves.reverse()
    elif choose.below(2):
        moves.sort(key=lambda move: move.start)
    scene = Scene(
        starts=[point(robot.start) for robot in sketch.robots],
        targets=map(point, _targets(sketch)),
        radius=scale,
        labeled=bool(sketch.labeled),
        boundary=None if sketch.boundary is None else [*map(point, sketch.boundary)],
        obstacles=[
            Circle(point(x.center), scale * _exact(x.radius))
            if isinstance(x, Disk)
            else [*map(point, x)]
            for x in sketch.obstacles
        ],
    )
    return scene, Plan(moves)


def _exact(x: float) -> Fraction:
    """The decimal that a sketch means by x, which has at most six places."""
    return Fraction(round(x * 10**6), 10**6)


def _targets(sketch: Sketch) -> Sequence[complex]:
    return sketch.targets or [robot.end for robot in sketch.robots]


def _with_bystanders(choose: Choices, sketch: Sketch) -> Sketch:
    """Perhaps adds resting robots, a block and a room, all clear of everything in the sketch."""
    if sketch.boundary is not None:
        return sketch
    points = [*_targets(sketch)]
    for robot in sketch.robots:
        points += [robot.start, *(to for _, _, to in robot.moves)]
    reach = [abs(z) for z in points]
    for x in sketch.obstacles:
        reach += [abs(x.center) + x.radius] if isinstance(x, Disk) else map(abs, x)
    far = int(max(reach)) + 5
    count = 0 if "robots" in sketch.keep else choose.below(3)
    resting = [complex(far, 0.7 + 3 * k) for k in range(count)]
    blocks = 0 if "obstacles" in sketch.keep else choose.below(2)
    return replace(
        sketch,
        robots=[*sketch.robots, *map(Robot, resting)],
        targets=[*_targets(sketch), *resting],
        obstacles=[*sketch.obstacles, *[box(-far - 2 + 1.3j, -far + 3.3j)] * blocks],
        boundary=choose.pick([None, box(-(far + 4) * (1 + 1j), (far + 4) * (1 + 1j))]),
    )


def _reordered(choose: Choices, sketch: Sketch) -> Sketch:
    def ring(vertices: Sequence[complex]) -> Sequence[complex]:
        if "rings" in sketch.keep:
            return vertices
        first = choose.below(len(vertices))
        return [*vertices[first:], *vertices[:first]][:: choose.pick([1, -1])]

    pairs = list(zip(sketch.robots, _targets(sketch), strict=True))
    if "robots" not in sketch.keep:
        pairs = _shuffled(choose, pairs)
    obstacles = [x if isinstance(x, Disk) else ring(x) for x in sketch.obstacles]
    return replace(
        sketch,
        robots=[robot for robot, _ in pairs],
        targets=[target for _, target in pairs],
        obstacles=obstacles if "obstacles" in sketch.keep else _shuffled(choose, obstacles),
        boundary=None if sketch.boundary is None else ring(sketch.boundary),
        labeled=bool(choose.below(2)) if sketch.labeled is None else sketch.labeled,
    )


def _shuffled(choose: Choices, items: Sequence[T]) -> list[T]:
    left = list(items)
    return [left.pop(choose.below(len(left))) for _ in items]


class Families(list[tuple[str, Callable[[Choices], Sketch]]]):
    """Builders with their summaries. Each is named after the mistake that it exposes."""

    def add(self, summary: str) -> Callable[[Callable[[Choices], Sketch]], None]:
        return lambda build: self.append((summary, build))
