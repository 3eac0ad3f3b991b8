"""What a format is. Each format's file defines one of these, and `registry` lists them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from unitdisk._kernel import Plan, Proof
from unitdisk._kernel.model.scene import Obstacle

from .logs import Log
from .options import Options
from .scene_file import SceneFile, Workspace
from .text.document import Document
from .tracks import Trace


@dataclass(frozen=True, eq=False)
class Format:
    """`name` is for sentences and `title` for lists, if it differs. `manual` links to its docs.

    A format that is `binary` is asked about folders and binary files, and any other about text.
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
    """Walls and robots."""

    read: Callable[[Document, Options], SceneFile]
    holds = "scene"


@dataclass(frozen=True, eq=False)
class WorkspaceFormat(Format):
    """Walls alone. In a grid or a map of pixels, a radius of 1 is no default for the robots.

    `read_mask` gives what the file blocks when it is laid over a scene, where that takes more than
    keeping the obstacles of `read`.
    """

    read: Callable[[Document], Workspace]
    is_grid: bool = False
    read_mask: Callable[[Document], Sequence[Obstacle]] | None = None
    holds = "workspace"


@dataclass(frozen=True, eq=False)
class PlanFormat(Format):
    """Motion that goes with any scene. It `takes` some of the `TraceOptions`."""

    read: Callable[[Document, Options], Plan | Trace]
    takes: tuple[str, ...] = ()
    holds = "plan"


@dataclass(frozen=True, eq=False)
class ProofFormat(Format):
    read: Callable[[Document], Proof]
    holds = "proof"


@dataclass(frozen=True, eq=False)
class LogFormat(Format):
    """A planner's output, which is read together with that planner's map: one of `maps`."""

    read: Callable[[Document, Opened, Options], Log]
    maps: tuple[Format, ...]
    holds = "log"
