"""From paths to a scene, a plan or a proof, by way of the registry."""

from __future__ import annotations

import os
from dataclasses import replace

from kernel import InputError, Number, Plan, Proof, Scene

from .kinds import LogFormat, Opened, PlanFormat, ProofFormat, SceneFormat, WorkspaceFormat
from .logs import assemble
from .maps.movingai import SCENARIO
from .native.positions import with_positions
from .registry import open_file
from .scene_file import PLACEHOLDER_RADIUS, Options, SceneFile, first_robots, overridden, tell
from .text.files import PathLike
from .text.places import at, fault
from .tracks import Trace, plan_from_trace


def read_scene(
    path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> SceneFile:
    """The scene in a file of any known kind.

    `radius` and `labeled` override the file, `robots` keeps the first so many, and `map_file` is
    the map of a MovingAI scenario. `positions` is a CSV file of starts and targets, which a
    workspace needs; in any other scene they replace the robots.
    """
    options = Options.of(
        radius, robots=robots, labeled=labeled, map_file=map_file, positions=positions
    )
    return _scene(open_file(path, "a scene"), options)


def adjust_scene(
    scene: Scene,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> SceneFile:
    """A scene value under the options of `read_scene`."""
    options = Options.of(
        radius, robots=robots, labeled=labeled, map_file=map_file, positions=positions
    )
    if positions is None and robots is not None:
        starts, targets = (first_robots(points, robots) for points in (scene.starts, scene.targets))
        radii = (scene.radii and scene.radii[:robots]) or None
        scene = scene.replace(starts=starts, targets=targets, radii=radii)
    return _finished(with_positions(SceneFile(scene), options), None, options)


def read_plan(path: PathLike, scene: Scene | None = None) -> Plan:
    """The plan in a file. CSV waypoints need their `scene`, and logs need `read_pair`."""
    found, plan = plan_for(None if scene is None else SceneFile(scene), path, Options())
    tell(found.notes)
    return plan


def read_proof(path: PathLike) -> Proof:
    """The proof in a file."""
    format, document = opened = open_file(path, "a proof")
    if not isinstance(format, ProofFormat):
        raise _misplaced(opened, "a proof")
    with at(document.name):
        return format.read(document)


def read_pair(
    scene_path: PathLike,
    plan_path: PathLike,
    *,
    radius: Number | None = None,
    robots: int | None = None,
    labeled: bool | None = None,
    map_file: PathLike | None = None,
    positions: PathLike | None = None,
) -> tuple[SceneFile, Plan | Proof]:
    """A scene and a plan of any known kinds, or a proof. The options are those of `read_scene`."""
    options = Options.of(
        radius, robots=robots, labeled=labeled, map_file=map_file, positions=positions
    )
    answer, chart = open_file(plan_path, "a plan"), open_file(scene_path, "a scene")
    if isinstance(answer.format, LogFormat):
        return _logged(answer.format, answer, chart, options)
    found = _scene(chart, options)
    if isinstance(answer.format, ProofFormat):
        with at(answer.document.name):
            return found, answer.format.read(answer.document)
    return _plan(found, answer, options)


def plan_for(found: SceneFile | None, path: PathLike, options: Options) -> tuple[SceneFile, Plan]:
    """The plan in a file, for a scene that has been read."""
    return _plan(found, open_file(path, "a plan"), options)


def _scene(opened: Opened, options: Options) -> SceneFile:
    format, document = opened
    with at(document.name):
        if isinstance(format, SceneFormat):
            whole = replace(options, robots=None)
            found = format.read(document, options if options.positions is None else whole)
        elif not isinstance(format, WorkspaceFormat):
            raise InputError(f"this is {format.name}, where a scene is expected")
        elif options.positions is None:
            cause = f"this is {format.name}, which has no robots"
            raise InputError(f"{cause}; give them with --positions FILE.csv")
        else:
            space, grid = format.read(document), format.is_grid
            scene = Scene((), (), PLACEHOLDER_RADIUS if grid else 1, False, *space)
            found = SceneFile(scene, radius_known=not grid, radius_by_guarantee=grid)
    return _finished(with_positions(found.noting(*document.notes), options), opened, options)


def _finished(found: SceneFile, chart: Opened | None, options: Options) -> SceneFile:
    if options.map_file is not None and (chart is None or chart.format is not SCENARIO):
        unused = os.fspath(options.map_file)
        found = found.noting(f"{unused} is not used: only a MovingAI scenario takes a map")
    return overridden(found, options)


def _plan(found: SceneFile | None, opened: Opened, options: Options) -> tuple[SceneFile, Plan]:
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
                raise InputError("CSV waypoints are read only with their scene")
            plan, notes = plan_from_trace(found, plan)
            found = replace(found, radius_by_guarantee=False)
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
