"""A CSV of 10^6 waypoints, by the whole command, beside `loadtxt` and all pairs at the samples."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from .harness import Data, Rows, measure, ratio, run_command, warm_up

_ROBOTS, _SAMPLES, _RADIUS = 100, 10_000, 0.3


def rows(_: Data) -> Rows:
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        for name, table, digits, code in (
            ("clear, 6 decimals", _wandering(False), "%.6f", 0),
            ("crossing between two samples", _wandering(True), "%.6f", 1),
            ("clear, 17 digits", _wandering(False), "%.17g", 0),
            ("lanes in exact contact", _lanes(), "%.6f", 0),
        ):
            formats = ["%d", "%.2f", digits, digits]
            np.savetxt(path, table, formats, ",", header="robot,time,x,y", comments="")
            ours = measure(partial(run_command, "certify", path, "--radius", _RADIUS))
            peer = measure(_least_at_samples, lambda: path)
            assert ours.value == code and peer.value > 2 * _RADIUS - 1e-9
            yield {
                "trace": name,
                "unitdisk": ours,
                "memory": f"{ours.megabytes:.0f} MB",
                "NumPy": peer,
                "ours / NumPy": ratio(ours.seconds, peer.seconds),
            }


def _table(places: np.ndarray) -> np.ndarray:
    step, robot = np.indices(places.shape).reshape(2, -1)
    return np.column_stack([robot, step / 100, places.real.ravel(), places.imag.ravel()])


def _wandering(crossing: bool) -> np.ndarray:
    """Each robot circles its own point of a lattice that drifts. Two may swap in one step."""
    rng, time = np.random.default_rng(0), np.arange(_SAMPLES)[:, None] / 100
    lattice = 2 * (np.arange(_ROBOTS) % 10 + 1j * (np.arange(_ROBOTS) // 10))
    phase, rate = rng.uniform(0, 6, _ROBOTS), rng.uniform(-1, 1, _ROBOTS)
    places = lattice + 0.69 * np.exp(1j * (phase + rate * time)) + (0.6 + 0.3j) * time
    if crossing:
        places[7000:, [44, 45]] = places[7000:, [45, 44]]
    return _table(places)


def _lanes() -> np.ndarray:
    return _table(np.arange(_SAMPLES)[:, None] / 100 + 2j * _RADIUS * np.arange(_ROBOTS))


def _least_at_samples(path: Path) -> float:
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    x, y = (table[:, k].reshape(_SAMPLES, _ROBOTS).T.copy() for k in (2, 3))
    squares = ((x[k + 1 :] - x[k]) ** 2 + (y[k + 1 :] - y[k]) ** 2 for k in range(_ROBOTS - 1))
    return float(np.sqrt(min(square.min() for square in squares)))
