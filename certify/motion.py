"""What a plan means: where each robot is at each time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kernel import InputError, Move, Piece, Plan, Point, Real, Scene, Segment, Yield, distance
from kernel.batch import Frame, ShapeArray, distance_bounds, frame_of


@dataclass(eq=False)
class Stint:
    """One robot doing one thing for a stretch of time.

    It moves if `shape` is a piece. Otherwise `shape` is its rest point, and it rests there or
    yields with `group`. `ranks` are the places of its two times among all the plan's times.
    """

    robot: int
    start: Real
    end: Real
    ranks: tuple[int, int]
    shape: Point | Piece
    group: Group | None = None

    @cached_property
    def rate(self) -> Real:
        return 1 / (self.end - self.start)

    def at(self, time: Real) -> Point:
        if isinstance(self.shape, Point):
            return self.shape if self.group is None else self.group.pushed(self.shape, time)
        if time == self.start:
            return self.shape.start
        return (
            self.shape.end if time == self.end else self.shape.at((time - self.start) * self.rate)
        )

    def during(self, start: Real, end: Real) -> Point | Piece:
        """The piece that it covers between two of its times, or its rest point."""
        if isinstance(self.shape, Point) or (start == self.start and end == self.end):
            return self.shape
        return self.shape.between(self.at(start), self.at(end))

    def time_at(self, point: Point) -> Real:
        """When it is at a point of its shape."""
        if isinstance(self.shape, Point):
            return self.start
        return self.start + (self.end - self.start) * self.shape.parameter(point)


@dataclass(eq=False)
class Leg:
    """The part of one stint of a leader that falls within a yield."""

    stint: Stint
    start: Real
    end: Real
    shape: Point | Piece
    # Every member that the leader may overlap on this leg, and perhaps others.
    near: list[int] = field(default_factory=list)


@dataclass(eq=False)
class Group:
    """A yield, with the rest points of its robots and the path of its leader."""

    spec: Yield
    diameter: Real
    members: dict[int, Point] = field(default_factory=dict)
    legs: list[Leg] = field(default_factory=list)
    # Pairs that include the nearest one, and an upper bound on `depth` in radii.
    nearest: list[tuple[int, Leg]] = field(default_factory=list)
    float_depth: float = 0.0

    @cached_property
    def depth(self) -> Real:
        """D: the deepest overlap of the leader with a rest point."""
        gaps = [distance(self.members[robot], leg.shape) for robot, leg in self.nearest]
        return self.diameter - min([self.diameter, *gaps])

    def leg_at(self, time: Real) -> Leg:
        return self.legs[max(0, bisect_right(self.legs, time, key=lambda leg: leg.start) - 1)]

    def pushed(self, rest: Point, time: Real) -> Point:
        """The law of yielding."""
        leg, taper = self.leg_at(time), self.spec.taper
        leader = leg.stint.at(time)
        squares = [(self.members[robot] - leader).norm_squared() for robot in leg.near]
        if not squares or min(squares) >= self.diameter * self.diameter:
            return rest
        away = rest - leader
        square = away.norm_squared()
        if not square:
            raise InputError(f"at time {time} the leader is on a rest point: there is no push")
        r, overlap = square.sqrt(), self.diameter - min(squares).sqrt()
        push = taper * (self.diameter - r) + (1 - taper) * overlap
        return rest + away * (push * r / square) if push > 0 else rest


class Motion:
    """A plan laid out in its scene. A malformed plan raises `InputError`.

    Each robot's stints cover the time from 0 to one unit past the makespan, with no gap.
    """

    def __init__(self, scene: Scene, plan: Plan) -> None:
        self.scene, self.plan = scene, plan
        self.frame = frame_of(scene)
        self.groups = [Group(spec, 2 * scene.radius) for spec in plan.yields]
        tasks: list[Move | Yield] = [*plan.moves, *plan.yields]
        self.times, ranks = _ranked([Real(0), *(t for x in tasks for t in (x.start, x.end))])
        self.makespan = self.times[-1]
        self.times.append(self.makespan + 1)
        spans = list(zip(ranks[1::2], ranks[2::2], strict=True))
        agendas: list[list[tuple[tuple[int, int], int]]] = [[] for _ in scene.starts]
        for k, task in enumerate(tasks):
            robots = (task.robot,) if isinstance(task, Move) else task.robots
            for robot in robots if isinstance(task, Move) else (task.leader, *robots):
                if not 0 <= robot < len(agendas):
                    known = f"the scene has {len(agendas)}, counted from 0"
                    raise InputError(f"{self._name(k)}: unknown robot {robot} ({known})")
            for robot in robots:
                agendas[robot].append((spans[k], k))
        self.tracks = [self._track(robot, sorted(agenda)) for robot, agenda in enumerate(agendas)]
        self.stints = sorted((s for track in self.tracks for s in track), key=lambda s: s.ranks[0])
        for k, group in enumerate(self.groups, len(plan.moves)):
            group.legs = list(self._legs(group.spec.leader, spans[k], k))
        _measure(self.groups, self.frame)

    def position(self, robot: int, time: Real) -> Point:
        track = self.tracks[robot]
        return track[max(0, bisect_right(track, time, key=lambda s: s.start) - 1)].at(time)

    def final_positions(self) -> list[Point]:
        return [track[-1].at(track[-1].end) for track in self.tracks]

    def _name(self, k: int) -> str:
        return f"moves[{k}]" if k < len(self.plan.moves) else f"yields[{k - len(self.plan.moves)}]"

    def _track(self, robot: int, agenda: list[tuple[tuple[int, int], int]]) -> list[Stint]:
        moves, times = self.plan.moves, self.times
        track: list[Stint] = []
        place, resting_since, busy_until, busy_with = self.scene.starts[robot], 0, 0, 0

        def add(first: int, last: int, shape: Point | Piece, group: Group | None = None) -> None:
            if first < last:
                track.append(Stint(robot, times[first], times[last], (first, last), shape, group))

        for (first, last), k in agenda:
            if first < busy_until:
                other = (
                    "is listed twice" if k == busy_with else f"is busy with {self._name(busy_with)}"
                )
                raise InputError(
                    f"{self._name(k)}: robot {robot} {other}, and cannot do two things"
                )
            busy_until, busy_with = last, k
            if k >= len(moves):
                group = self.groups[k - len(moves)]
                group.members[robot] = place
                add(resting_since, first, place)
                add(first, last, place, group)
            elif moves[k].to == place:
                continue
            else:
                try:
                    piece = moves[k].piece(place)
                except InputError as error:
                    raise type(error)(f"{self._name(k)}: {error}") from None
                add(resting_since, first, place)
                add(first, last, piece)
                place = moves[k].to
            resting_since = last
        add(resting_since, len(times) - 1, place)
        return track

    def _legs(self, leader: int, span: tuple[int, int], k: int) -> Iterable[Leg]:
        track = self.tracks[leader]
        for stint in track[bisect_right(track, span[0], key=lambda s: s.ranks[1]) :]:
            if stint.ranks[0] >= span[1]:
                break
            if stint.group is not None:
                raise InputError(f"{self._name(k)}: its leader, robot {leader}, is itself yielding")
            start = self.times[max(span[0], stint.ranks[0])]
            end = self.times[min(span[1], stint.ranks[1])]
            yield Leg(stint, start, end, stint.during(start, end))


def _ranked(times: list[Real]) -> tuple[list[Real], list[int]]:
    """The distinct times in order, and the place of each given time among them."""
    keys = [time.spelling() for time in times]
    spelt = dict(zip(keys, times, strict=True))
    # Floats only put the list nearly in order, so that the exact sort has little to do.
    nearly = sorted(spelt.items(), key=lambda item: item[1].approximate()[0])
    ordered: list[Real] = []
    rank: dict[Hashable, int] = {}
    for key, time in sorted(nearly, key=lambda item: item[1]):
        if not ordered or ordered[-1] != time:
            ordered.append(time)
        rank[key] = len(ordered) - 1
    return ordered, [rank[key] for key in keys]


def _measure(groups: list[Group], frame: Frame) -> None:
    """Fills in `near`, `nearest` and `float_depth` from one batch of proven float bounds."""
    legs = [(g, leg) for g in groups for leg in g.legs]
    members = [(g, robot) for g in groups for robot in g.members]
    rests = ShapeArray([g.members[robot] for g, robot in members], frame)
    paths = ShapeArray([leg.shape for _, leg in legs], frame)
    pairs, first_member, first_leg = [np.zeros((2, 0), dtype=int)], 0, 0
    for g in groups:
        grid = np.indices((len(g.members), len(g.legs))).reshape(2, -1)
        pairs.append(grid + np.array([[first_member], [first_leg]]))
        first_member, first_leg = first_member + len(g.members), first_leg + len(g.legs)
    i, j = np.concatenate(pairs, axis=1)
    low, high = distance_bounds(rests, i, paths, j)
    near = np.flatnonzero(low <= 2)
    best = dict.fromkeys(groups, np.inf)
    for k in near[np.argsort(low[near], kind="stable")].tolist():
        (g, robot), leg = members[i[k]], legs[j[k]][1]
        leg.near.append(robot)
        g.float_depth = max(g.float_depth, min(2.0, 2 - float(low[k])) + 2.0**-50)
        if low[k] <= best[g]:
            g.nearest.append((robot, leg))
            best[g] = min(best[g], high[k])


def is_straight(stint: Stint) -> bool:
    """Whether it rests, or moves on a segment."""
    return stint.group is None and isinstance(stint.shape, Point | Segment)
