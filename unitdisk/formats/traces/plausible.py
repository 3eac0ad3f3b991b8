"""Checks the reading of a trace that no scene confirms. These checks only ever refuse."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from unitdisk._kernel import InputError
from unitdisk._kernel.model.scene import called

from ..long_tracks import floats_of, rests
from ..tracks import Trace
from .columns import DEFAULT, SAY_WHICH

if TYPE_CHECKING:
    from unitdisk._kernel.runtime.arrays import Array

_RIVALS = ("time,robot,x,y", "time,x,y,robot", "robot,x,y,time", "x,y,time,robot", "x,y,robot,time")
_MOST_ROWS = 200_000


class _Signs(NamedTuple):
    """What one order of the columns makes of the rows. `step` is the mean, over the extent."""

    robots_are_counted: bool
    clock_starts_at_zero: bool
    step: float
    rows_per_robot: float


def check_reading(trace: Trace) -> list[str]:
    """Refuses a trace whose columns are probably not what they were taken for. Returns notes."""
    if trace.curves or trace.columns_given or not any(trace.tracks.values()):
        return []
    import numpy as np

    labels = [k if isinstance(k, int) else np.nan for k in trace.tracks]
    tracks = list(trace.tracks.values())
    order, single = ",".join(trace.assumed), max(map(len, tracks)) == 1
    still = all(rests(track) for track in trace.tracks.values())
    if still and trace.assumed[:1] == ("robot",) and len(tracks) > 1:
        raise InputError(f"read as {order}, nobody ever moves; {SAY_WHICH}")
    if single and not trace.indexed and len({floats_of(x)[0, 0] for x in tracks if x}) > 1:
        cause = "each robot has one row and nobody ever moves, so the ids may count the rows"
        raise InputError(f"{cause}; {SAY_WHICH}")
    if trace.assumed == DEFAULT and not np.isnan(labels).any():
        ends = np.minimum(np.cumsum([len(track) for track in tracks]), _MOST_ROWS)
        sizes = np.diff(ends, prepend=0)
        sample = [floats_of(track[:size]) for track, size in zip(tracks, sizes, strict=True)]
        rows = np.column_stack([np.repeat(labels, sizes), np.concatenate(sample)])
        ours = _signs(rows, order)
        for rival in _RIVALS:
            if ours and (theirs := _signs(rows, rival)) and _far_more_plausible(theirs, ours):
                cause = f"the motion is far more plausible as {rival} than as {order}"
                raise InputError(f"there is no header, and {cause}; say which with --columns")
    # A name that is misspelt in one row takes that row from its robot.
    lone = [called(trace.name_of(k)) for k, track in trace.tracks.items() if len(track) == 1]
    if lone and not still and not trace.indexed:
        return [
            f"{lone[0][:60]} has one row only" + f", as do {len(lone) - 1} more" * bool(lone[1:])
        ]
    return ["nobody ever moves"] if still else []


def _signs(rows: Array, order: str) -> _Signs | None:
    """None if the rows cannot be in this order."""
    import numpy as np

    robot, time, x, y = (rows[:, order.split(",").index(column)] for column in DEFAULT)
    if not np.isfinite(rows).all() or (robot % 1).any() or robot.min() < 0 or time.min() < 0:
        return None
    by_time = np.lexsort((time, robot))
    same = np.diff(robot[by_time]) == 0
    steps = np.hypot(np.diff(x[by_time]), np.diff(y[by_time]))[same]
    if not steps.any() or steps[np.diff(time[by_time])[same] == 0].any():
        return None
    ids = np.unique(robot)
    counted = ids[0] in (0, 1) and ids[-1] - ids[0] == len(ids) - 1
    step = steps.mean() / np.hypot(np.ptp(x), np.ptp(y))
    return _Signs(bool(counted), bool(time.min() == 0), float(step), len(rows) / len(ids))


def _far_more_plausible(rival: _Signs, ours: _Signs) -> bool:
    """Whether a rival leads by two signs of a real log, or overwhelmingly by its motion."""

    def signs(a: _Signs, b: _Signs) -> int:
        smoother, longer = 2.5 * a.step < b.step, a.rows_per_robot >= 2 * b.rows_per_robot
        return a.robots_are_counted + a.clock_starts_at_zero + smoother + longer

    overwhelming = 5 * rival.step < ours.step and rival.rows_per_robot > 5 * ours.rows_per_robot
    if overwhelming and not ours.clock_starts_at_zero:
        return True
    return signs(rival, ours) >= signs(ours, rival) + 2
