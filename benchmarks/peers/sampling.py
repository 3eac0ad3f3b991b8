"""A NumPy check at 100 samples a move, with a tolerance."""

from __future__ import annotations

import numpy as np

from kernel import Plan, Scene
from unitdisk._kernel.filters.floats import float_segment_distance
from unitdisk._kernel.model.positions import to_complex
from unitdisk.export.doubles import float_positions

_SAMPLES, _TOLERANCE = 100, 1e-9


def sampled_check(scene: Scene, plan: Plan) -> bool:
    """Holds whoever moves against the robots and walls whose boxes come near its own."""
    radius = float(scene.radius)
    events = np.unique([float(t) for move in plan.moves for t in (move.start, move.end)])
    times = np.linspace(events[:-1], events[1:], _SAMPLES, endpoint=False, axis=1)
    places = float_positions(scene, plan, times.ravel()).reshape(len(scene.starts), *times.shape)
    a, b = np.array([[to_complex(w.shape.start), to_complex(w.shape.end)] for w in scene.walls]).T
    wall_boxes = _boxes(np.array([a, b]).T, 0)
    for stretch in places.transpose(1, 0, 2):
        movers = np.flatnonzero(stretch[:, 0] != stretch[:, -1])
        boxes = _boxes(stretch, radius)
        i, j = _meeting(boxes[:, movers], boxes)
        i, j = movers[i[movers[i] != j]], j[movers[i] != j]
        if (abs(stretch[i] - stretch[j]) < 2 * radius - _TOLERANCE).any():
            return False
        i, j = _meeting(boxes[:, movers], wall_boxes)
        gaps = float_segment_distance(stretch[movers[i]], a[j, None], b[j, None])
        if (gaps < radius - _TOLERANCE).any():
            return False
    return True


def _boxes(points: np.ndarray, pad: float) -> np.ndarray:
    x, y = points.real, points.imag
    return np.array([x.min(1) - pad, y.min(1) - pad, x.max(1) + pad, y.max(1) + pad])


def _meeting(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, ...]:
    first, second = first[:, :, None], second[:, None]
    return np.nonzero(((first[:2] < second[2:]) & (second[:2] < first[2:])).all(axis=0))
