"""100 robots of 100 cubic pieces each, beside NumPy's samples at 100 points a piece."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import pdist

import unitdisk
from kernel import Move, Plan, Scene

from .harness import Data, Rows, measure, ratio, warm_up

_ROBOTS, _PIECES, _SAMPLES = 100, 100, 100


def rows(_: Data) -> Rows:
    warm_up()
    for name, spacing in (("far apart", 10.0), ("within 0.02 radii", 4.0)):
        control = _swarm(spacing)
        peer = measure(_least_sampled, lambda control=control: control)
        # The samples miss little, so this radius leaves about the clearance in the name.
        radius = 1 if spacing > 5 else round(peer.value / 2.02, 4)
        ours = measure(_certified, lambda c=control, r=radius: _problem(c, r))
        assert ours.value and peer.value > 2 * radius
        yield {
            "robots": name,
            "unitdisk": ours,
            "sampling": peer,
            "sampling / ours": ratio(peer.seconds, ours.seconds),
        }


def _swarm(spacing: float) -> np.ndarray:
    """Control points by robot, piece and degree: a lattice that drifts, and wanders smoothly."""
    rng = np.random.default_rng(0)
    lattice = spacing * np.indices((10, 10)).reshape(2, -1).T[:, None]
    knots = lattice + rng.uniform(-1, 1, (_ROBOTS, _PIECES + 1, 2))
    knots += np.arange(_PIECES + 1)[:, None] * [2, 1]
    slopes = np.gradient(knots, axis=1) / 3
    inner = knots[:, :-1] + slopes[:, :-1], knots[:, 1:] - slopes[:, 1:]
    return np.stack([knots[:, :-1], *inner, knots[:, 1:]], axis=2)


def _problem(control: np.ndarray, radius: float) -> tuple[Scene, Plan]:
    scene = Scene(control[:, 0, 0].tolist(), control[:, -1, -1].tolist(), radius, labeled=True)
    return scene, Plan(
        Move(robot, k, k + 1, points[3], via=points[1:3])
        for robot, pieces in enumerate(control.tolist())
        for k, points in enumerate(pieces)
    )


def _certified(pair: tuple[Scene, Plan]) -> bool:
    return bool(unitdisk.certify(*pair))


def _least_sampled(control: np.ndarray) -> float:
    u = np.linspace(0, 1, _SAMPLES)[:, None]
    basis = [1, 3, 3, 1] * u ** np.arange(4) * (1 - u) ** np.arange(4)[::-1]
    places = np.einsum("sk,rpkd->psrd", basis, control, optimize=True).reshape(-1, _ROBOTS, 2)
    return float(np.sqrt(min(pdist(points, "sqeuclidean").min() for points in places)))
