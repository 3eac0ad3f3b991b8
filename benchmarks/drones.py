"""Drones: a real swarm beside NumPy's samples at 100 Hz, and upright shows beside flat ones."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist

import unitdisk

from .harness import Data, Rows, Timing, measure, measure_process, ratio, warm_up

_RADIUS, _DOWNWASH, _HERTZ = 0.15, 2, 100
_COLUMNS, _LEVELS, _STEPS = 50, 40, 500


def rows(data: Data) -> Rows:
    yield from _swarm(data.find("rbp64"))
    with tempfile.TemporaryDirectory() as folder:
        for name, sway, spacing in (("clear", 0.2, 1.0), ("in exact contact", 0.0, 2 * _RADIUS)):
            upright, flat = (_show(Path(folder, "show.csv"), sway, spacing, x) for x in "zy")
            yield _row(f"2,000 drones upright, 10^6 rows, {name}", upright, "laid flat", flat)


def _row(name: str, ours: Timing, beside: str, peer: Timing) -> dict[str, object]:
    share = ratio(ours.seconds, peer.seconds)
    return {"work": name, "unitdisk": ours, "beside": beside, "its time": peer, "ours / its": share}


def _swarm(folder: Path) -> Rows:
    def load(_: object = None) -> tuple:
        return unitdisk.load(folder, radius=_RADIUS, downwash=_DOWNWASH)

    def certified(pair: tuple) -> bool:
        return unitdisk.certify(*pair, jump_tolerance=1e-4).valid

    def tables(_: object = None) -> list[np.ndarray]:
        paths = sorted(folder.glob("*.csv"))
        return [np.loadtxt(x, delimiter=",", skiprows=1, usecols=range(25)) for x in paths]

    warm_up()
    for name, ours, peer in (
        ("the verdict", measure(certified, load), measure(_least_sampled, tables)),
        (
            "with reading",
            measure(lambda _: certified(load())),
            measure(lambda _: _least_sampled(tables())),
        ),
    ):
        assert ours.value and peer.value > 2 * _RADIUS
        yield _row(f"rbp64, {name}", ours, "samples at 100 Hz", peer)


def _least_sampled(tables: list[np.ndarray]) -> float:
    """Each table has a row for each piece: its duration, and 8 coefficients for each axis."""
    times = np.arange(0, max(table[:, 0].sum() for table in tables), 1 / _HERTZ)
    places = np.empty((len(times), len(tables), 3))
    for k, table in enumerate(tables):
        begins = np.cumsum(table[:, 0]) - table[:, 0]
        piece = np.searchsorted(begins, times, "right") - 1
        powers = np.vander(np.minimum(times - begins[piece], table[piece, 0]), 8, increasing=True)
        places[:, k] = np.einsum("tan,tn->ta", table[piece, 1:].reshape(-1, 3, 8), powers)
    places[:, :, 2] /= _DOWNWASH
    return float(np.sqrt(min(pdist(points, "sqeuclidean").min() for points in places)))


def _show(path: Path, sway: float, spacing: float, axis: str) -> Timing:
    """Times the command on a drifting lattice in the plane of x and one more axis."""
    rng, drones = np.random.default_rng(0), np.arange(_COLUMNS * _LEVELS)
    time = np.arange(_STEPS)[:, None] / 5
    turn = rng.uniform(0, 6, len(drones)) + rng.uniform(-1, 1, len(drones)) * time
    place = spacing * (drones % _COLUMNS + 1j * (drones // _COLUMNS)) + sway * np.exp(1j * turn)
    place += time * (0.1 + 0.05j)
    columns = {"robot": drones, "time": time, "x": place.real, "y": 0, axis: place.imag}
    table = np.stack(np.broadcast_arrays(*columns.values()), axis=-1).reshape(-1, len(columns))
    formats = ["%d", "%.1f"] + ["%.4f"] * (len(columns) - 2)
    np.savetxt(path, table, formats, ",", header=",".join(columns), comments="")
    timing = measure_process(["-m", "unitdisk", "certify", path, "--radius", _RADIUS])
    assert timing.value == 0
    return timing
