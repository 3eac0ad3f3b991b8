"""What a plan means: where each body is at each time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import InputError, Move, Plan, Point, Real, Scene, Wall, Yield
from ..filters.batch import Frame, ShapeArray, frame_of
from ..filters.chords import Outlines
from ..filters.clock import Clock
from ..filters.columns import Columns, Steps
from ..geometry.bezier import Path
from .phases import Group, Leg, Phase
from .waypoints import Waypoints


class Leap(NamedTuple):
    """A move that begins somewhere else than its robot stands."""

    robot: int
    time: Real
    before: Point
    after: Point


class Timeline:
    """A plan laid out in its scene. A malformed plan raises `InputError`.

    A body's phases cover the time from 0 to one unit past the `horizon`, with no gap. Those of a
    transient robot cover the time from its first move to its last.
    """

    def __init__(self, scene: Scene, plan: Plan) -> None:
        self.scene, self.plan = scene, plan
        self.frame = frame_of(scene)
        if plan.yields and scene.radii is not None:
            raise InputError("yields[0]: a yield is for robots of one radius, but there are radii")
        unit = 1 / self.frame.scale
        self.groups = [Group(spec, 2 * scene.radius, unit=unit) for spec in plan.yields]
        self.leaps: list[Leap] = []
        table = plan.moves if isinstance(plan.moves, Waypoints) else None
        if table is not None and (plan.yields or not Steps.fit(table, scene)):
            table = None
        # A robot's whole run of waypoints is one task here. `Steps` has its phases.
        self._runs = table is not None
        self._moves = list(plan.moves) if table is None else Steps.runs(table)
        tasks: list[Move | Yield] = [*self._moves, *plan.yields]
        own = len(tasks)
        tasks += [move for disk in scene.movers.values() for move in disk.moves]
        times = [Real(0), *(t for task in tasks for t in (task.start, task.end))]
        self.clock = clock = Clock(times, None if table is None else table.time)
        spans = list(zip(clock.ranks[1::2], clock.ranks[2::2], strict=True))
        self.makespan = clock[max(clock.ranks[: 1 + 2 * own])]
        self.horizon = clock[max(clock.ranks)]
        self._ends = list(scene.starts)
        self._listed = [
            self._track(robot, scene.starts[robot], sorted(agenda), tasks)
            for robot, agenda in enumerate(self._agendas(tasks[:own], spans))
        ]
        self.movers: dict[int, list[Phase]] = {}
        for body, (k, disk) in enumerate(scene.movers.items(), len(scene.starts)):
            agenda = sorted((spans[n], n) for n in range(own, own + len(disk.moves)))
            own += len(disk.moves)
            wall = Wall(disk.center, disk.radius, k, None)
            self.movers[k] = self._track(body, disk.center, agenda, tasks, wall)
        for k, group in enumerate(self.groups, len(self._moves)):
            group.legs = list(self._legs(group.spec.leader, spans[k], k))
        _measure(self.groups, self.frame)
        self._steps = None if table is None else Steps(table, scene, clock)

    @cached_property
    def columns(self) -> Columns:
        """The phases of all bodies, as arrays."""
        listed = [s for track in (*self._listed, *self.movers.values()) for s in track]
        return Columns(listed, self.frame, (self.clock.value, self.clock.error), self._steps)

    @cached_property
    def tracks(self) -> list[list[Phase]]:
        """Each robot's phases, in order. For a long trace, `columns` is much quicker."""
        if self._steps is None:
            return self._listed
        tracks = [list(track) for track in self._listed]
        for phase in map(self._steps.phase, range(len(self._steps.rows))):
            tracks[phase.robot].append(phase)
        return [sorted(track, key=lambda s: s.ranks) for track in tracks]

    @cached_property
    def phases(self) -> list[Phase]:
        """The robots' phases, by starting time."""
        return sorted((s for track in self.tracks for s in track), key=lambda s: s.ranks[0])

    def position(self, robot: int, time: Real) -> Point | None:
        """None if the robot is absent. At a jump, the later of its two points."""
        track = self.tracks[robot]
        if self.scene.transient and not (track and track[0].start <= time <= track[-1].end):
            return None
        return track[max(0, bisect_right(track, time, key=lambda s: s.start) - 1)].at(time)

    def final_positions(self) -> list[Point]:
        return list(self._ends)

    def _name(self, k: int) -> str:
        return f"moves[{k}]" if k < len(self._moves) else f"yields[{k - len(self._moves)}]"

    def _agendas(
        self, tasks: Sequence[Move | Yield], spans: Sequence[tuple[int, int]]
    ) -> list[list[tuple[tuple[int, int], int]]]:
        agendas: list[list[tuple[tuple[int, int], int]]] = [[] for _ in self.scene.starts]
        for k, task in enumerate(tasks):
            robots = (task.robot,) if isinstance(task, Move) else task.robots
            for robot in robots if isinstance(task, Move) else (task.leader, *robots):
                if not 0 <= robot < len(agendas):
                    known = f"the scene has {len(agendas)}, counted from 0"
                    raise InputError(f"{self._name(k)}: unknown robot {robot} ({known})")
            for robot in robots:
                agendas[robot].append((spans[k], k))
        return agendas

    def _track(
        self,
        body: int,
        place: Point,
        agenda: list[tuple[tuple[int, int], int]],
        tasks: Sequence[Move | Yield],
        wall: Wall | None = None,
    ) -> list[Phase]:
        clock, track = self.clock, list[Phase]()
        radius = self.scene.radius_of(body) if wall is None else wall.thickness
        transient = self.scene.transient and wall is None
        resting_since, until = self._life(body, agenda, tasks) if transient else (0, clock.end)
        born, busy_until, busy_with = resting_since, 0, 0

        def add(first: int, last: int, shape: Point | Path, group: Group | None = None) -> None:
            span = first, last
            track.append(Phase(body, clock[first], clock[last], span, shape, group, radius, wall))

        def rest(last: int) -> None:
            if resting_since < last:
                add(resting_since, last, place)

        for (first, last), k in agenda:
            if first < busy_until:
                other = (
                    "is listed twice" if k == busy_with else f"is busy with {self._name(busy_with)}"
                )
                raise InputError(f"{self._name(k)}: robot {body} {other}, and cannot do two things")
            busy_until, busy_with, task = last, k, tasks[k]
            if isinstance(task, Yield):
                group = self.groups[k - len(self._moves)]
                group.members[body] = place
                rest(first)
                add(first, last, place, group)
                resting_since = last
                continue
            if task.from_ is not None and task.from_ != place:
                if resting_since < first or first == born:
                    add(resting_since, first, place)
                if wall is None:
                    self.leaps.append(Leap(body, task.start, place, task.from_))
                track[-1].cut_off = True
                place, resting_since = task.from_, first
            if self._runs and wall is None:
                rest(first)
            elif task.to == place and all(point == place for point in task.via):
                continue
            else:
                rest(first)
                try:
                    add(first, last, task.path(place))
                except InputError as error:
                    raise type(error)(f"{self._name(k)}: {error}") from None
            place, resting_since = task.to, last
        rest(until)
        if transient and track:
            track[-1].cut_off = True
        if wall is None:
            self._ends[body] = place
        return track

    def _life(
        self, robot: int, agenda: list[tuple[tuple[int, int], int]], tasks: Sequence[Move | Yield]
    ) -> tuple[int, int]:
        """When a transient robot enters and leaves."""
        for _, k in agenda[:1] + agenda[-1:]:
            if isinstance(tasks[k], Yield):
                raise InputError(f"{self._name(k)}: robot {robot} {_ABSENT}")
        return (agenda[0][0][0], agenda[-1][0][1]) if agenda else (0, 0)

    def _legs(self, leader: int, span: tuple[int, int], k: int) -> Iterable[Leg]:
        track = self._listed[leader]
        if not track or span[0] < track[0].ranks[0] or span[1] > track[-1].ranks[1]:
            raise InputError(f"{self._name(k)}: its leader, robot {leader}, {_ABSENT}")
        for n in range(bisect_right(track, span[0], key=lambda s: s.ranks[1]), len(track)):
            if (phase := track[n]).ranks[0] >= span[1]:
                break
            if phase.group is not None:
                raise InputError(f"{self._name(k)}: its leader, robot {leader}, is itself yielding")
            start = self.clock[max(span[0], phase.ranks[0])]
            end = self.clock[min(span[1], phase.ranks[1])]
            yield Leg(phase, start, end, phase.during(start, end))


_ABSENT = "is transient, and not there for all of the yield; give it waits that cover that time"


def _measure(groups: list[Group], frame: Frame) -> None:
    """Fills in `near`, `nearest` and `float_depth` from one batch of proven float bounds."""
    if not groups:
        return
    legs = [(g, leg) for g in groups for leg in g.legs]
    members = [(g, robot) for g in groups for robot in g.members]
    rests = ShapeArray([g.members[robot] for g, robot in members], frame)
    paths = Outlines([leg.shape for _, leg in legs], frame)
    pairs, first_member, first_leg = [np.zeros((2, 0), dtype=int)], 0, 0
    for g in groups:
        grid = np.indices((len(g.members), len(g.legs))).reshape(2, -1)
        pairs.append(grid + np.array([[first_member], [first_leg]]))
        first_member, first_leg = first_member + len(g.members), first_leg + len(g.legs)
    i, j = np.concatenate(pairs, axis=1)
    low, high = paths.bounds(j, rests, i, lambda best, _: best)
    # A diameter is within 2^-69 of 2, far less than the slack in `low`. The 2^-50 covers that and
    # two roundings where `low` is cut off at 0.
    near = np.flatnonzero(low <= 2)
    best = dict.fromkeys(groups, np.inf)
    for k in near[np.argsort(low[near], kind="stable")].tolist():
        (g, robot), leg = members[i[k]], legs[j[k]][1]
        leg.near.append(robot)
        g.float_depth = max(g.float_depth, min(2.0, 2 - float(low[k])) + 2.0**-50)
        if low[k] <= best[g]:
            g.nearest.append((robot, leg))
            best[g] = min(best[g], high[k])
