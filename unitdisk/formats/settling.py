"""The last step of reading, which is the same for scenes and plans from any source."""

from __future__ import annotations

from dataclasses import replace

from unitdisk._kernel import InputError, Order, Plan, Proof, Scene

from .options import Options
from .relative import from_starts
from .scene_file import SceneFile, similar_names, untimed_limits


def settled(
    found: SceneFile, answer: Plan | Proof | Order, options: Options
) -> tuple[SceneFile, Plan | Proof | Order]:
    """The scene and its answer as they are to be judged."""
    if not _has_height(answer):
        found = unless_level(found)
    if isinstance(answer, Plan):
        answer = placed(found.scene, answer, options)
    elif options.relative:
        raise InputError("--relative is for plans; leave it out")
    if isinstance(answer, Order):
        found = found.noting(*untimed_limits(found.scene))
    return with_doubts(found, answer, options), answer


def unless_level(found: SceneFile) -> SceneFile:
    """Drops a z that is the same for all starts and targets."""
    return replace(found, scene=found.scene.without_constant_z())


def placed(scene: Scene, plan: Plan, options: Options) -> Plan:
    """Applies `from_above` and `relative`."""
    plan = plan.from_above() if options.from_above else plan
    return from_starts(scene, plan) if options.relative else plan


def with_doubts(found: SceneFile, answer: object, options: Options) -> SceneFile:
    """Adds notes on what the user may not have meant."""
    found = found.noting(*similar_names(found.scene.names or ()))
    if options.downwash is None or found.scene.has_height or _has_height(answer):
        return found
    return found.noting("--downwash changes nothing, since no robot is above another")


def _has_height(answer: object) -> bool:
    return isinstance(answer, Plan) and answer.has_height
