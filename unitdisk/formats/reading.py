"""Reads a scene, a plan, an order or a proof from a file, in the format `registry` detects."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Unpack

from unitdisk._kernel import InputError, Number, Order, Plan, Proof, Scene

from .kinds import (
    LogFormat,
    Opened,
    OrderFormat,
    PlanFormat,
    ProofFormat,
    SceneFormat,
    WorkspaceFormat,
)
from .logs import assemble
from .maps.movingai import SCENARIO
from .maps.named_files import find_named
from .maps.overlay import overlaid
from .native import plan as native_plan
from .native.positions import with_positions
from .options import MapOptions, Options, SceneOptions, TraceOptions, flag
from .registry import open_file
from .scene_file import (
    PLACEHOLDER_RADIUS,
    SceneFile,
    first_robots,
    holding_notes,
    overridden,
    tell,
)
from .settling import placed, settled, unless_level, with_doubts
from .text.document import Document
from .text.files import PathLike
from .text.places import at, fault
from .traces import table
from .traces.arrays import trace_of
from .traces.fitting import fitted
from .tracks import Trace

_EMPTY_PLANE = SceneFile(Scene((), (), PLACEHOLDER_RADIUS), radius_known=False, bare=True)
_SHELVED = 8


def read_scene(path: PathLike, **options: Unpack[MapOptions]) -> SceneFile:
    """The scene in a file of any known kind."""
    return scene_of(path, Options.of(**options))


def scene_of(path: PathLike, options: Options, empty: bool = False) -> SceneFile:
    """Like `read_scene`. With `empty`, a workspace needs no robots."""
    found = _scene(open_file(path, "a scene"), options, empty=empty)
    return with_doubts(found if options.positions is None else unless_level(found), None, options)


def adjust_scene(scene: Scene, **options: Unpack[MapOptions]) -> SceneFile:
    """Applies the options of `read_scene` to a scene that is already loaded."""
    found = _adjusted(scene, checked := Options.of(**options))
    return found if checked.positions is None else unless_level(found)


def _adjusted(scene: Scene, options: Options) -> SceneFile:
    if options.positions is None and (count := options.robots) is not None:
        starts, targets = (first_robots(points, count) for points in (scene.starts, scene.targets))
        keys = ("radii", "names", "speeds", "accelerations")
        own = {key: (getattr(scene, key) or ())[:count] or None for key in keys}
        scene = scene.replace(starts=starts, targets=targets, **own)
    return _finished(with_positions(SceneFile(scene), options), None, options)


def read_plan(
    path: PathLike,
    scene: Scene | None = None,
    *,
    jump_tolerance: Number | None = None,
    **keywords: Unpack[TraceOptions],
) -> Plan:
    """The plan in a file. Waypoints and polynomials need their `scene`, and logs `read_pair`."""
    options = Options.of(jump_tolerance=jump_tolerance, **keywords)
    opened = open_file(path, "a plan", bool(options.columns))
    _check_options(opened, options)
    found = None if scene is None else overridden(SceneFile(scene), options)
    if options.relative and found is None:
        raise fault(opened.document.name, "relative: give the scene that holds the starts")
    found, plan = _plan(found, opened, options)
    return _plan_alone(scene, found, placed(found.scene, plan, options))


def plan_from_csv(scene: Scene, text: str) -> Plan:
    """The plan in CSV text. The columns are robot, time, x, y, unless a header says otherwise."""
    document = Document("waypoints", text)
    trace = table.read_waypoints(document, Options())
    found, plan, notes = fitted(SceneFile(scene), trace, Options())
    return _plan_alone(scene, found.noting(*document.notes, *notes), plan)


def plan_from_waypoints(scene: Scene, waypoints: object) -> Plan:
    """The plan of (time, x, y) rows for each robot, or of one table of (robot, time, x, y) rows.

    A lone robot's path may be (x, y) rows. A dict gives each robot's rows by its name, and a data
    frame is read as a table, with its index.

    >>> scene = Scene(starts=[(0, 0)], targets=[(4, 0)])
    >>> by_robot = plan_from_waypoints(scene, [[(0, 0, 0), (1.5, 4, 0)]])
    >>> by_robot == plan_from_waypoints(scene, [(0, 0, 0, 0), (0, "3/2", 4, 0)])
    True
    """
    return _plan_alone(scene, *_of_value(SceneFile(scene), waypoints, Options(), adopts=False))


def _plan_alone(scene: Scene | None, found: SceneFile, plan: Plan) -> Plan:
    """Returns just the plan. It cannot hold radii, so any that are not the scene's are refused."""
    if scene is not None and (found.scene.radius, found.scene.radii) != (scene.radius, scene.radii):
        raise InputError("the radius column differs from the scene; read both with `load`")
    tell(found.notes)
    return plan


def read_proof(path: PathLike) -> Proof:
    """The proof in a file."""
    format, document = opened = open_file(path, "a proof")
    if not isinstance(format, ProofFormat):
        raise _misplaced(opened, "a proof")
    with at(document.name):
        return format.read(document)


def read_order(path: PathLike) -> Order:
    """The order in a file."""
    format, document = opened = open_file(path, "an order")
    if not isinstance(format, OrderFormat):
        raise _misplaced(opened, "an order")
    with at(document.name):
        return format.read(document)


def read_pair(
    scene_path: PathLike | None,
    plan_path: PathLike,
    *,
    jump_tolerance: Number | None = None,
    **options: Unpack[SceneOptions],
) -> tuple[SceneFile, Plan | Proof]:
    """A scene and a plan of any known kinds, or a proof.

    With a `jump_tolerance`, waypoints need not begin at their robots' starts. With no scene, or one
    with no robots, their ends are the starts and targets.
    """
    checked = Options.of(jump_tolerance=jump_tolerance, **options)
    found, answer = pair_of(scene_path, plan_path, checked)
    return found, timed(answer, plan_path)


def timed(answer: Plan | Proof | Order, given: object) -> Plan | Proof:
    """Refuses an order. `given` is the path or the value that the answer came from."""
    if isinstance(answer, Order):
        name = os.fspath(given) if isinstance(given, str | os.PathLike) else "plan"
        cause = "this is an order, where a plan is expected"
        raise fault(name, f"{cause}; it has no times, and only `certify` and `draw` take one")
    return answer


class Shelf:
    """Keeps the scenes that were read, for further plans with the same options."""

    def __init__(self) -> None:
        self.open = lru_cache(_SHELVED)(partial(open_file, wanted="a scene"))
        self._scenes: dict[tuple[str, bool], tuple[SceneFile, list[str]]] = {}

    def scene(self, chart: Opened, options: Options, bare: bool) -> SceneFile:
        if (key := (chart.document.name, bare)) not in self._scenes:
            with holding_notes() as notes:
                self._scenes[key] = _scene(chart, options, bare), notes
        found, notes = self._scenes[key]
        tell(notes)
        return found


def pair_of(
    scene: Scene | PathLike | None, answer: object, options: Options, shelf: Shelf | None = None
) -> tuple[SceneFile, Plan | Proof | Order]:
    """Like `read_pair`, but also for values, waypoints, splines and orders."""
    return settled(*_pair(scene, answer, options, shelf or Shelf()), options)


def _pair(
    scene: Scene | PathLike | None, answer: object, options: Options, shelf: Shelf
) -> tuple[SceneFile, Plan | Proof | Order]:
    opened = None
    if isinstance(answer, str | os.PathLike):
        opened = open_file(answer, "a plan", bool(options.columns))
        scene = _own_map(opened) if scene is None else scene
    chart = None if isinstance(scene, Scene | None) else shelf.open(os.fspath(scene))
    _check_options(opened or answer, options)
    if opened is not None and isinstance(opened.format, LogFormat) and chart is not None:
        return _logged(opened.format, opened, chart, options)
    traced = is_trace(opened or answer)
    if isinstance(scene, Scene):
        found = _adjusted(scene, options)
    elif chart is not None:
        found = shelf.scene(chart, options, bare=traced)
    elif traced:
        found = _finished(with_positions(_EMPTY_PLANE, options), None, options)
    else:
        raise _not_alone(opened)
    adopts = not found.scene.starts and options.robots != 0
    if isinstance(answer, Plan | Proof | Order):
        return found, answer
    if opened is None:
        return _of_value(found, answer, options, adopts)
    if isinstance(opened.format, ProofFormat | OrderFormat):
        with at(opened.document.name):
            return found, opened.format.read(opened.document)
    return _plan(found, opened, options, adopts)


def _own_map(opened: Opened) -> Path | None:
    """The map that a planner's log names, if it names one."""
    format, log = opened
    if not isinstance(format, LogFormat) or not (name := format.named_map(log)):
        return None
    if (path := find_named(log, name)[0]) is None:
        cause = f"its map {name[-200:]!r} is not beside it, so give both a scene and a plan"
        raise fault(log.name, cause)
    if path == Path(log.name):
        log.note("no scene is given, so it is judged on the map that it holds")
    else:
        log.note(f"no scene is given, and it names its map, so it is judged on {path}")
    return path


def is_trace(answer: object) -> bool:
    """Whether an opened file or a value says where its robots begin, and so needs no scene."""
    if isinstance(answer, Opened):
        return isinstance(answer.format, PlanFormat) and answer.format is not native_plan.FORMAT
    return not isinstance(answer, Plan | Proof | Order | Scene | None)


def _not_alone(opened: Opened | None) -> InputError:
    cause = "give both a scene and a plan; only waypoints and curves are read alone"
    if opened is None:
        return InputError(cause)
    return fault(opened.document.name, f"this is {opened.format.name}, so {cause}")


def _check_options(answer: object, options: Options) -> None:
    """Refuses an option that does not apply to the plan's format."""
    takes: tuple[str, ...] = () if isinstance(answer, Plan | Proof | Order) else table.TABLE_OPTIONS
    if isinstance(answer, Opened):
        takes = answer.format.takes if isinstance(answer.format, PlanFormat) else ()
    for option in options.trace_options():
        if option not in takes:
            use = "a table of waypoints" if option in table.TABLE_OPTIONS else "a ROS bag"
            if option == "interpolate":
                cause = "--interpolate cubic is for waypoints with vx and vy; leave it out"
            else:
                cause = f"{flag(option)} is for {use}; leave it out"
            if isinstance(answer, Opened):
                raise fault(answer.document.name, f"this is {answer.format.name}, and {cause}")
            raise InputError(cause)


def _of_value(
    found: SceneFile, waypoints: object, options: Options, adopts: bool
) -> tuple[SceneFile, Plan]:
    notes: list[str] = []
    trace = trace_of(waypoints, found.scene, options, lambda x: notes.append(f"waypoints: {x}"))
    found, plan, more = fitted(found, trace, options, adopts)
    return found.noting(*notes, *more), plan


def _scene(opened: Opened, options: Options, bare: bool = False, empty: bool = False) -> SceneFile:
    """Reads a scene. A workspace needs no robots if it may be `empty`, or is `bare`.

    A bare one gets its robots from a trace, and so has no default radius.
    """
    format, document = opened
    with at(document.name):
        if document.container == "folder":
            raise InputError("cannot read it: is a directory, where a scene is expected")
        if isinstance(format, SceneFormat):
            whole = replace(options, robots=None)
            found = format.read(document, options if options.positions is None else whole)
        elif not isinstance(format, WorkspaceFormat):
            raise InputError(f"this is {format.name}, where a scene is expected")
        elif options.positions is None and not (bare or empty):
            cause = f"this is {format.name}, which has no robots"
            raise InputError(f"{cause}; give them with --positions FILE.csv")
        else:
            if empty and options.positions is None:
                first_robots((), options.robots)
            space = format.read(document)
            known = not format.is_grid and (empty or options.positions is not None)
            if known and options.radius is None:
                tell([f"{document.name}: no radius is given, so it is 1; --radius gives another"])
            scene = Scene((), (), 1 if known else PLACEHOLDER_RADIUS, False, *space)
            found = SceneFile(
                scene, radius_known=known, radius_by_guarantee=format.is_grid, bare=bare
            )
    return _finished(with_positions(found.noting(*document.notes), options), opened, options)


def _finished(found: SceneFile, chart: Opened | None, options: Options) -> SceneFile:
    if options.map_file is not None and (chart is None or chart.format is not SCENARIO):
        unused = os.fspath(options.map_file)
        found = found.noting(f"{unused} is not used: only a MovingAI scenario takes a map")
    for path in options.obstacles:
        found = overlaid(found, open_file(path, "a scene"))
    return overridden(found, options)


def _plan(
    found: SceneFile | None, opened: Opened, options: Options, adopts: bool = False
) -> tuple[SceneFile, Plan]:
    format, document = opened
    if isinstance(format, LogFormat):
        cause = f"this is {format.name}, which is read only with the path of {format.maps[0].name}"
        raise fault(document.name, cause)
    if not isinstance(format, PlanFormat):
        raise _misplaced(opened, "a plan")
    with at(document.name):
        plan = format.read(document, options)
        if isinstance(plan, Trace):
            if found is None:
                what = "polynomials" if plan.curves else "CSV waypoints"
                raise InputError(f"{what} are read only with their scene")
            found, plan, notes = fitted(found, plan, options, adopts)
            for note in notes:
                document.note(note)
    return (found or SceneFile(Scene((), ()))).noting(*document.notes), plan


def _logged(
    format: LogFormat, log: Opened, chart: Opened, options: Options
) -> tuple[SceneFile, Plan]:
    name = log.document.name
    if chart.format not in format.maps:
        cause = f"this is {chart.format.name}, but {name} is {format.name}"
        raise fault(chart.document.name, f"{cause}, which goes with {format.maps[0].name}")
    content = format.read(log.document, chart, options)
    if options.positions is not None and not content.took_positions:
        raise fault(name, f"{format.name} has its own robots; leave out --positions")
    with at(name):
        found, plan = assemble(content, options)
    return _finished(found.noting(*chart.document.notes, *log.document.notes), chart, options), plan


def _misplaced(opened: Opened, wanted: str) -> InputError:
    return fault(opened.document.name, f"this is {opened.format.name}, where {wanted} is expected")
