"""Lays further workspaces, such as keep-out masks, over a scene."""

from __future__ import annotations

from ..kinds import Opened
from ..scene_file import SceneFile
from ..text.places import fault


def overlaid(found: SceneFile, mask: Opened) -> SceneFile:
    """The scene with what is blocked in `mask` as its last obstacles."""
    raise fault(mask.document.name, f"{mask.format.name} cannot be laid over a scene")
