"""Lays further workspaces, such as keep-out masks, over a scene."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from unitdisk._kernel import InputError, Ring
from unitdisk._kernel.model.scene import Obstacle

from ..kinds import Opened, SceneFormat, WorkspaceFormat
from ..options import Options
from ..scene_file import SceneFile
from ..text.places import at
from . import libmrp


def overlaid(found: SceneFile, mask: Opened) -> SceneFile:
    """The scene with what is blocked in `mask` as its last obstacles."""
    with at(mask.document.name):
        added = _blocked(mask)
        scene = found.scene.replace(obstacles=[*found.scene.obstacles, *added])
    mask.document.note(_summary(added, first=len(found.scene.obstacles)))
    return replace(found, scene=scene).noting(*mask.document.notes)


def _blocked(mask: Opened) -> Sequence[Obstacle]:
    format, document = mask
    if isinstance(format, WorkspaceFormat):
        return format.read_mask(document) if format.read_mask else format.read(document).obstacles
    if not isinstance(format, SceneFormat):
        raise InputError(f"this is {format.name}, but --obstacles takes a map or a scene")
    if format is libmrp.FORMAT and document.mapping.get(libmrp.MOVING):
        raise InputError(f"its {libmrp.MOVING} have no size, so it cannot serve for --obstacles")
    found = format.read(document, Options())
    document.notes |= dict.fromkeys(found.notes)
    document.note("only the obstacles of this scene are used, not its robots or its boundary")
    return found.scene.obstacles


def _summary(added: Sequence[Obstacle], first: int) -> str:
    """A note on which obstacles the mask added and where, so that a misplaced mask is noticed."""
    if not added:
        return "it adds no obstacle, as nothing in it is blocked and its outside blocks nothing"
    last = first + len(added) - 1
    text = f"it adds obstacle {first}" if first == last else f"it adds obstacles {first} to {last}"
    if not all(isinstance(shape, Ring) for shape in added):
        return text
    corners = [p for shape in added if isinstance(shape, Ring) for p in shape.vertices]
    xs, ys = [p.x.approximate()[0] for p in corners], [p.y.approximate()[0] for p in corners]
    return f"{text}, with x from {min(xs):g} to {max(xs):g} and y from {min(ys):g} to {max(ys):g}"
