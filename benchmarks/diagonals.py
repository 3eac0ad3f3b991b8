"""3,000 parallel diagonal moves, 3 apart and 9,000 long, beside a closed form in NumPy."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np

from .harness import Data, Rows, measure, measure_process, ratio

_ROBOTS, _WAY = 3000, 6364 + 6364j


def rows(_: Data) -> Rows:
    starts = 3.0 * np.arange(_ROBOTS) + 0j
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        ends = ((k, t, z + t * _WAY) for k, z in enumerate(starts) for t in (0, 1))
        path.write_text(
            "robot,t,x,y\n" + "".join(f"{k},{t},{z.real},{z.imag}\n" for k, t, z in ends)
        )
        ours = measure_process(["-m", "unitdisk", "certify", path, "--radius", 1])
    peer = measure(lambda a: _least(a, a + _WAY), lambda: starts)
    assert ours.value == 0 and peer.value > 2
    yield {
        "unitdisk, whole command": ours,
        "memory": f"{ours.megabytes:.0f} MB",
        "NumPy": peer,
        "ours / NumPy": ratio(ours.seconds, peer.seconds),
    }


def _least(a: np.ndarray, b: np.ndarray) -> float:
    i, j = np.triu_indices(len(a), 1)
    d, v = a[i] - a[j], b[i] - b[j] - a[i] + a[j]
    share = np.clip(-(d * v.conj()).real / np.maximum(abs(v) ** 2, 1e-300), 0, 1)
    return float(abs(d + share * v).min())
