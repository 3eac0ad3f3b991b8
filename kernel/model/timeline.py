"""What a plan means: where each body is at each time. Every other module asks here."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..geometry.bezier import Path
from ..geometry.shapes import Point
from ..geometry.space import Point3, at_height_of
from ..numbers.real import Real
from ..runtime.errors import InputError
from .moves import Move, MoveTable
from .phases import Group, Leg, Phase
from .plan import Plan, Yield
from .scene import Scene, Wall

_ABSENT = "is transient, and not there for all of the yield; give it waits that cover that time"


class Leap(NamedTuple):
    """A move that begins somewhere else than its robot stands."""

    robot: int
    time: Real
    before: Point
    after: Point


@dataclass(eq=False)
class Track(Sequence[Phase]):
    """One body's phases, in order of time.

    Most are `listed`. Those of a long trace stay in its `table` and are made on demand: one for
    each of the `rows`, which come after the first `split` of the listed ones.
    """

    body: int
    radius: Real
    downwash: Real
    wall: Wall | None = None
    listed: list[Phase] = field(default_factory=list)
    table: MoveTable | None = None
    rows: range = range(0)
    split: int = 0
    leaves: bool = False

    def add(self, start: Real, end: Real, shape: Point | Path, group: Group | None = None) -> None:
        own = self.radius, self.wall, False, self.downwash
        self.listed.append(Phase(self.body, start, end, shape, group, *own))

    def step(self, row: int) -> Phase:
        assert self.table is not None
        (start, end, shape), last = self.table.step(row), row == self.rows[-1]
        own = self.radius, None, self.leaves and last, self.downwash
        return Phase(self.body, start, end, shape, None, *own)

    def __len__(self) -> int:
        return len(self.listed) + len(self.rows)

    def __getitem__(self, k: Any) -> Any:
        if not self.rows:
            return self.listed[k]
        if isinstance(k := range(len(self))[k], range):
            return [self[n] for n in k]
        if 0 <= k - self.split < len(self.rows):
            return self.step(self.rows[k - self.split])
        return self.listed[k if k < self.split else k - len(self.rows)]


class Timeline:
    """A plan laid out in its scene. A malformed plan raises `InputError`.

    A body's phases cover the time from 0 to one unit past the `horizon`, with no gap. Those of a
    transient robot cover the time from its first move to its last.
    """

    def __init__(self, scene: Scene, plan: Plan) -> None:
        if not plan.has_height:
            scene = scene.without_constant_z()
        self.scene, self.plan, self.has_height = scene, plan, scene.has_height or plan.has_height
        if plan.yields and self.has_height:
            raise InputError("yields[0]: a yield stays in the plane; --from-above drops every z")
        if plan.yields and scene.radii is not None:
            raise InputError("yields[0]: a yield is for robots of one radius, but there are radii")
        self.groups = [Group(spec, 2 * scene.radius, 2 * scene.radius) for spec in plan.yields]
        self.leaps: list[Leap] = []
        # A robot's whole run of rows in a table is laid out as one move.
        table = plan.moves if isinstance(plan.moves, MoveTable) and not plan.yields else None
        self._runs = (table and table.runs(scene.starts)) or {}
        self.table = table if self._runs else None
        runs = [table.between(x.start, x.stop) for x in self._runs.values()] if table else []
        self._moves = runs or list(plan.moves)
        agendas = self._agendas()
        self.makespan = max((agenda[-1][1].end for agenda in agendas if agenda), default=Real(0))
        self.makespan = max([self.makespan, *(spec.end for spec in plan.yields if not spec.robots)])
        self.horizon = max(
            [self.makespan, *(m.end for x in scene.movers.values() for m in x.moves)]
        )
        self._end, self._ends = self.horizon + 1, list(scene.starts)
        self.tracks = [
            Track(k, scene.radius_of(k), scene.downwash) for k in range(len(scene.starts))
        ]
        for track, start, agenda in zip(self.tracks, scene.starts, agendas, strict=True):
            self._ends[track.body] = self._lay_out(track, start, agenda)
        self.movers: dict[int, Track] = {}
        for body, (k, disk) in enumerate(scene.movers.items(), len(scene.starts)):
            track = Track(body, disk.radius, Real(1), Wall(disk.center, disk.radius, k, None))
            self._lay_out(track, disk.center, sorted(enumerate(disk.moves), key=_start))
            self.movers[k] = track
        for k, group in enumerate(self.groups, len(self._moves)):
            group.legs = list(self._legs(group, k))
            group.nearest = [(robot, leg) for robot in group.members for leg in group.legs]

    @property
    def bodies(self) -> list[Track]:
        """The tracks of the robots, and then of the moving disks."""
        return [*self.tracks, *self.movers.values()]

    def position(self, robot: int, time: Real) -> Point | None:
        """None if the robot is absent. At a jump, the later of its two points."""
        track = self.tracks[robot]
        if self.scene.transient and not (track and track[0].start <= time <= track[-1].end):
            return None
        phase: Phase = track[max(0, bisect_right(track, time, key=lambda x: x.start) - 1)]
        return phase.at(time)

    def final_positions(self) -> list[Point]:
        return list(self._ends)

    def _name(self, k: int) -> str:
        return f"moves[{k}]" if k < len(self._moves) else f"yields[{k - len(self._moves)}]"

    def _agendas(self) -> list[list[tuple[int, Move | Yield]]]:
        """Each robot's moves and yields by starting time, each after its number."""
        agendas: list[list[tuple[int, Move | Yield]]] = [[] for _ in self.scene.starts]
        tasks: list[Move | Yield] = [*self._moves, *self.plan.yields]
        for k, task in enumerate(tasks):
            robots = (task.robot,) if isinstance(task, Move) else task.robots
            for robot in robots if isinstance(task, Move) else (task.leader, *robots):
                if not 0 <= robot < len(agendas):
                    known = f"the scene has {len(agendas)}, counted from 0"
                    raise InputError(f"{self._name(k)}: unknown robot {robot} ({known})")
            for robot in robots:
                agendas[robot].append((k, task))
        return [sorted(agenda, key=_start) for agenda in agendas]

    def _lay_out(
        self, track: Track, place: Point, agenda: Sequence[tuple[int, Move | Yield]]
    ) -> Point:
        """Fills a track with its tasks and the rests between them. Returns where the body ends."""
        track.leaves = self.scene.transient and track.wall is None
        if track.leaves and not agenda:
            return place
        for k, task in (agenda[0], agenda[-1]) if track.leaves else ():
            if isinstance(task, Yield):
                raise InputError(f"{self._name(k)}: robot {track.body} {_ABSENT}")
        resting_since = busy_until = agenda[0][1].start if track.leaves else Real(0)
        busy_with = None
        if agenda and isinstance(first := agenda[0][1], Move) and first.from_ is not None:
            # A start with no z is judged from above.
            place = place if isinstance(place, Point3) else at_height_of(place, first.from_)
        for k, task in agenda:
            if (pause := task.start.compare(busy_until)) < 0:
                assert busy_with is not None
                other = "listed twice" if k == busy_with else f"busy with {self._name(busy_with)}"
                cause = f"robot {track.body} is {other}, and cannot do two things"
                raise InputError(f"{self._name(k)}: {cause}")
            rested = pause > 0 or resting_since is not busy_until
            busy_until, busy_with = task.end, k
            if isinstance(task, Move) and task.from_ is not None and task.from_ != place:
                if task.has_height != isinstance(place, Point3):
                    self._path(k, Move(task.robot, task.start, task.end, task.to), place)
                # At the instant of a jump the body is on both points.
                if rested or not track.listed:
                    track.add(resting_since, task.start, place)
                if track.wall is None:
                    self.leaps.append(Leap(track.body, task.start, place, task.from_))
                track.listed[-1].cut_off = True
                place, resting_since, rested = task.from_, task.start, False
            rows = self._runs.get(track.body)
            waits = isinstance(task, Move) and all(x == place for x in (task.to, *task.via))
            if waits and not rows:
                continue
            if rested:
                track.add(resting_since, task.start, place)
            if rows:
                track.table, track.rows, track.split = self.table, rows, len(track.listed)
            else:
                self._add_task(track, place, k, task)
            place, resting_since = place if isinstance(task, Yield) else task.to, task.end
        if not track.leaves or resting_since is not busy_until:
            track.add(resting_since, busy_until if track.leaves else self._end, place)
        if track.leaves and not track.rows:
            track.listed[-1].cut_off = True
        return place

    def _add_task(self, track: Track, place: Point, k: int, task: Move | Yield) -> None:
        if isinstance(task, Yield):
            group = self.groups[k - len(self._moves)]
            group.members[track.body] = place
            track.add(task.start, task.end, place, group)
            return
        track.add(task.start, task.end, self._path(k, task, place))

    def _path(self, k: int, move: Move, origin: Point) -> Path:
        try:
            return move.path(origin)
        except InputError as error:
            raise type(error)(f"{self._name(k)}: {error}") from None

    def _legs(self, group: Group, k: int) -> Iterator[Leg]:
        spec, track = group.spec, self.tracks[group.spec.leader].listed
        leader = f"{self._name(k)}: its leader, robot {spec.leader},"
        if not track or spec.start < track[0].start or spec.end > track[-1].end:
            raise InputError(f"{leader} {_ABSENT}")
        for n in range(bisect_right(track, spec.start, key=lambda x: x.end), len(track)):
            if (phase := track[n]).start >= spec.end:
                break
            if phase.group is not None:
                raise InputError(f"{leader} is itself yielding")
            start, end = max(phase.start, spec.start), min(phase.end, spec.end)
            yield Leg(phase, start, end, phase.during(start, end), list(group.members))


def _start(task: tuple[int, Move | Yield]) -> Real:
    return task[1].start
