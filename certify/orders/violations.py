"""A fault of an order, with the state in which it shows. Nothing here can change a verdict."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from unitdisk._kernel import Order, Point, Real, Scene, Wall, closest_points, distance
from unitdisk._kernel.model.scene import called
from unitdisk._kernel.numbers.real import located

from ..exact.decision import Buried
from .clocks import Clocks
from .decision import Collision, Deadlock, Fault, OffStart, Scrape

_MOST_NAMED = 8


@dataclass(frozen=True)
class OrderViolation:
    """A fault, in a state that robots can reach while they obey every wait.

    Robot k has finished `finished[k]` legs. The `robots` at fault are at `positions`, which are on
    their next legs or where those begin, and all others stand where their last legs ended.
    A jump has two positions: the start, and the first point of the path. In a deadlock, each of
    the `robots` waits for the robot and leg at the same index of `awaited`.
    `depth` is how far they overlap, the size of a jump, or how far a robot ends from a target.
    """

    kind: Literal["jump", "deadlock", "robot-robot", "robot-obstacle", "target-missed"]
    robots: tuple[int, ...]
    positions: tuple[Point, ...]
    finished: tuple[int, ...]
    depth: Real = field(default_factory=Real)
    wall: Wall | None = None
    awaited: tuple[tuple[int, int], ...] = ()
    names: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        names = dict(zip(self.robots, map(called, self.names or self.robots), strict=True))
        robot, other, depth = names[self.robots[0]], names[self.robots[-1]], self.depth.decimal()
        places = [f"({located(p.x)}, {located(p.y)})" for p in self.positions]
        if self.kind == "jump":
            return f"jump: {robot} starts at {places[0]}, but its path begins at {places[1]}"
        if self.kind == "deadlock":
            waits = [
                f"{names[k]} at {place} waits before its leg {self.finished[k]} "
                f"for leg {leg} of {names[ahead]}"
                for k, place, (ahead, leg) in zip(self.robots, places, self.awaited, strict=True)
            ]
            more = [f"and {len(waits) - _MOST_NAMED} more"] * (len(waits) > _MOST_NAMED)
            return "deadlock: " + "; ".join(waits[:_MOST_NAMED] + more)
        what = {
            "robot-robot": f"{robot} can overlap {other} by {depth}",
            "robot-obstacle": f"{robot} overlaps {self.wall} by {depth}",
            "target-missed": f"{robot} ends {depth} from its target",
        }[self.kind]
        done = " and ".join(str(self.finished[k]) for k in self.robots)
        legs = "leg" if done == "1" else "legs"
        return f"{self.kind}: {what} at {' and '.join(places)}, with {done} {legs} finished"

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "kind": self.kind,
            "time": None,
            "robots": list(self.robots),
            "positions": [[str(p.x), str(p.y)] for p in self.positions],
            "finished": list(self.finished),
            "wall": self.wall and {"obstacle": self.wall.obstacle, "edge": self.wall.edge},
            "depth": str(self.depth),
            "message": str(self),
        }
        if self.names:
            data["names"] = list(self.names)
        if self.awaited:
            data["awaited"] = [list(pair) for pair in self.awaited]
        return data


def witness(fault: Fault, scene: Scene, order: Order, clocks: Clocks) -> OrderViolation:
    """The earliest state in which a fault shows."""
    outset = (0,) * len(order.paths)
    if isinstance(fault, OffStart):
        ends = scene.starts[fault.robot], order.paths[fault.robot][0]
        return OrderViolation("jump", (fault.robot,), ends, outset, distance(*ends))
    if isinstance(fault, Deadlock):
        robots, state = tuple(fault.robots), tuple(clocks.finished)
        stops = tuple(order.paths[k][state[k]] for k in robots)
        awaited = tuple(filter(None, map(clocks.awaited, robots)))
        return OrderViolation("deadlock", robots, stops, state, awaited=awaited)
    if isinstance(fault, Collision):
        robots, nearest = culprits(fault, clocks), closest_points(*fault.shapes)
        depth = scene.radius_of(robots[0]) + scene.radius_of(robots[1]) - distance(*nearest)
        state = tuple(clocks.earliest(*fault.steps))
        return OrderViolation("robot-robot", robots, nearest, state, depth)
    if isinstance(fault, Scrape):
        robots, wall = culprits(fault, clocks), fault.wall
        here, there = closest_points(fault.shape, wall.shape)
        depth = scene.radius_of(robots[0]) + wall.thickness - distance(here, there)
        state = tuple(clocks.earliest(fault.step))
        return OrderViolation("robot-obstacle", robots, (here,), state, depth, wall)
    if isinstance(fault, Buried):
        start = scene.starts[fault.robot]
        ring = (wall for wall in scene.walls if wall.obstacle == fault.obstacle)
        inside, wall = min(((distance(start, w.shape), w) for w in ring), key=lambda x: x[0])
        depth = scene.radius_of(fault.robot) + inside
        return OrderViolation("robot-obstacle", (fault.robot,), (start,), outset, depth, wall)
    end = order.paths[fault.robot][-1]
    gap = min((target - end).norm_squared() for target in fault.targets).sqrt()
    return OrderViolation("target-missed", (fault.robot,), (end,), order.legs, gap)


def culprits(fault: Collision | Scrape, clocks: Clocks) -> tuple[int, ...]:
    steps = fault.steps if isinstance(fault, Collision) else (fault.step,)
    return tuple(int(clocks.robot[step]) for step in steps)
