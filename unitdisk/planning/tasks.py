"""Checks what `plan` is asked for, and poses it as a task for the portfolio."""

from __future__ import annotations

from unitdisk._kernel import InputError, Number, Real, Scene
from unitdisk._planner.setting.mixed import measure_mixed, mixed_by, with_limits
from unitdisk._planner.setting.separation import Separation, require_fit
from unitdisk._planner.task import Task

from .best import COSTS


def task_of(
    scene: Scene,
    minimize: str,
    delay: Number | None = None,
    max_speed: Number | None = None,
    max_acceleration: Number | None = None,
) -> Task:
    """Equal robots stay equal under a common speed. Any other limit makes the scene a mixed one."""
    if minimize not in COSTS:
        raise InputError(f"minimize: expected length, makespan or flowtime, found {minimize!r}")
    limits = {"delay": delay, "max_speed": max_speed, "max_acceleration": max_acceleration}
    for name, value in limits.items():
        if value is not None and minimize == "length":
            raise InputError(f'{name}: needs minimize="makespan" or "flowtime"')
        if value is not None and Real(value) < 0:
            raise InputError(f"{name}: must be 0 or more, not {Real(value)}")
    speed = None if max_speed is None else Real(max_speed)
    if mixed_by(scene) or max_acceleration is not None or speed == 0:
        scene, speed = with_limits(scene, speed, max_acceleration), None
        separation = _require_mixed_fit(scene, minimize)
    else:
        separation = require_fit(scene)
    return Task(scene, separation, minimize, None, None, None, Real(delay or 0), speed)


def _require_mixed_fit(scene: Scene, minimize: str) -> Separation:
    separation = measure_mixed(scene)
    if minimize == "length":
        raise InputError(
            f"{mixed_by(scene)}: the least length is planned for robots of one radius, with no "
            "limits of their own, among obstacles that stand still; "
            "use --minimize makespan or --minimize flowtime"
        )
    if separation.fault is not None:
        raise InputError(separation.fault)
    return separation
