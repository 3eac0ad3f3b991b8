"""The classes that describe a file format. Each reader defines one; `registry` lists them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from unitdisk._kernel import Order, Plan, Proof
from unitdisk._kernel.model.scene import Obstacle

from .logs import Log
from .options import Options
from .scene_file import SceneFile, Workspace
from .text.document import Document
from .tracks import Trace


@dataclass(frozen=True, eq=False)
class Format:
    """A file format. `name` is used in sentences, `title` in lists, and `manual` is its docs link.

    A `binary` format is tried on folders and binary files, and any other format on text.
    """

    name: str
    manual: str
    recognises: Callable[[Document], bool]
    title: str = field(default="", kw_only=True)
    binary: bool = field(default=False, kw_only=True)

    holds: ClassVar[str]


class Opened(NamedTuple):
    format: Format
    document: Document


@dataclass(frozen=True, eq=False)
class SceneFormat(Format):
    """A format that holds both walls and robots."""

    read: Callable[[Document, Options], SceneFile]
    holds = "scene"


@dataclass(frozen=True, eq=False)
class WorkspaceFormat(Format):
    """A format with walls but no robots. On a grid or a pixel map, the radius has no default of 1.

    `read_mask` gives what the file blocks when it is laid over a scene, where that takes more than
    keeping the obstacles of `read`.
    """

    read: Callable[[Document], Workspace]
    is_grid: bool = False
    read_mask: Callable[[Document], Sequence[Obstacle]] | None = None
    holds = "workspace"


@dataclass(frozen=True, eq=False)
class PlanFormat(Format):
    """A format of motion for any scene. `takes` lists the `TraceOptions` that apply to it."""

    read: Callable[[Document, Options], Plan | Trace]
    takes: tuple[str, ...] = ()
    holds = "plan"


@dataclass(frozen=True, eq=False)
class ProofFormat(Format):
    read: Callable[[Document], Proof]
    holds = "proof"


@dataclass(frozen=True, eq=False)
class OrderFormat(Format):
    read: Callable[[Document], Order]
    holds = "order"


@dataclass(frozen=True, eq=False)
class LogFormat(Format):
    """A planner's output, which is read together with that planner's map: one of `maps`.

    `named_map` gives the path that a log states for its map, or "" if it states none.
    """

    read: Callable[[Document, Opened, Options], Log]
    maps: tuple[Format, ...]
    named_map: Callable[[Document], str] = lambda _: ""
    holds = "log"
