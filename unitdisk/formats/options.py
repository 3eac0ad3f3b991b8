"""The options for reading files. Each is a command-line flag, and a keyword in Python."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias, TypedDict, get_args

from unitdisk._kernel import Number, Real

from .text.files import PathLike
from .text.places import fault
from .text.values import Numbers, expected

Interpolation: TypeAlias = Literal["linear", "cubic"]
TimeUnit: TypeAlias = Literal["ns", "us", "ms", "s"]


class MapOptions(TypedDict, total=False):
    """How a scene is read.

    `radius`, `labeled` and `transient` override the file, and `robots` keeps the first so many.
    `map_file` is the map of a MovingAI scenario. `positions` is a CSV file of starts and targets,
    which a workspace needs; in any other scene they replace the robots. `obstacles` are further
    workspaces, such as keep-out masks, whose blocked parts are added. `downwash` is how many times
    taller than wide the robots are to one another, and `from_above` drops every z.
    """

    radius: Number | None
    robots: int | None
    labeled: bool | None
    map_file: PathLike | None
    positions: PathLike | None
    transient: bool | None
    obstacles: PathLike | Sequence[PathLike] | None
    downwash: Number | None
    from_above: bool


class TraceOptions(TypedDict, total=False):
    """How waypoints are read.

    `interpolate` says how they are joined. `columns` names a table's columns in order, and
    `time_unit` is the unit of its times. `from_above` drops z. In a ROS bag, each `topic` and each
    `child` frame is a robot, and `frame` is the frame to judge in. `relative` shifts each
    robot's trajectory so that it begins on its start.
    """

    interpolate: Interpolation
    columns: str | Sequence[str] | None
    time_unit: TimeUnit | None
    from_above: bool
    relative: bool
    topic: str | Sequence[str] | None
    frame: str | None
    child: str | Sequence[str] | None


class SceneOptions(MapOptions, TraceOptions, total=False):
    """How a scene and its plan are read."""


@dataclass(frozen=True)
class Options:
    """The `SceneOptions`, checked."""

    radius: Real | None = None
    robots: int | None = None
    labeled: bool | None = None
    map_file: PathLike | None = None
    positions: PathLike | None = None
    transient: bool | None = None
    obstacles: tuple[PathLike, ...] = ()
    downwash: Real | None = None
    interpolate: Interpolation = "linear"
    columns: tuple[str, ...] = ()
    time_unit: TimeUnit | None = None
    from_above: bool = False
    relative: bool = False
    topic: tuple[str, ...] = ()
    frame: str | None = None
    child: tuple[str, ...] = ()
    jump_tolerance: Real | None = None

    @staticmethod
    def of(**keywords: Any) -> Options:
        for key in keywords.keys() - {field.name for field in fields(Options)}:
            raise TypeError(f"got an unexpected keyword argument {key!r}")
        given = {key: value for key, value in keywords.items() if value is not None}
        for key in given.keys() & {"radius", "downwash", "jump_tolerance"}:
            given[key] = Numbers().number(given[key], key)
        if given.get("radius", 1) <= 0:
            raise fault("radius", f"must be positive, not {given['radius'].decimal()}")
        if given.get("downwash", 1) < 1:
            raise fault("downwash", f"must be at least 1, not {given['downwash'].decimal()}")
        for key, choices in (("interpolate", Interpolation), ("time_unit", TimeUnit)):
            if key in given and given[key] not in get_args(choices):
                raise expected(" or ".join(map(repr, get_args(choices))), given[key], key)
        if isinstance(given.get("columns"), str):
            given["columns"] = given["columns"].split(",")
        for key in given.keys() & {"obstacles", "columns", "topic", "child"}:
            single = isinstance(given[key], str | os.PathLike)
            given[key] = (given[key],) if single else tuple(given[key])
        return Options(**given)

    def trace_options(self) -> list[str]:
        """The `TraceOptions` that differ from their defaults, but for those that suit any plan."""
        keys = [x for x in TraceOptions.__annotations__ if x not in ("from_above", "relative")]
        return [key for key in keys if getattr(self, key) != getattr(Options, key)]


def flag(option: str) -> str:
    """How the command line spells an option."""
    return "--" + option.replace("_", "-")
