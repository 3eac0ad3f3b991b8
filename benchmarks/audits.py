"""The whole `audit` command, on one long trace and on many short logs."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np

from .harness import Data, Rows, measure_process, ratio
from .traces import Places, write

_COMMAND, _RADIUS = ["-m", "unitdisk"], ["--radius", 0.3]


def rows(_: Data) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        clear, trace, table = (Path(folder, f"{x}.csv") for x in ("clear", "trace", "episodes"))
        write(clear, _swaying(0.6), 10**6)
        write(trace, _swaying(0.75), 10**6)
        measure_process([*_COMMAND, "audit", trace, *_RADIUS])  # fills the cache of compiled code
        certified = measure_process([*_COMMAND, "certify", clear, *_RADIUS])
        assert certified.value == 0
        logs = [Path(folder, f"run{seed}.csv") for seed in range(200)]
        for seed, log in enumerate(logs):
            write_log(log, seed)
        for name, files, flags in (
            ("1,000,000 rows", [trace], []),
            ("200 logs of 50 robots and 5,000 rows", logs, []),
            ("the same, with 2 jobs", logs, ["--jobs", 2]),
        ):
            ours = measure_process([*_COMMAND, "audit", *files, *_RADIUS, "-o", table, *flags])
            assert ours.value == 1
            yield {
                "audit": name,
                "episodes": f"{len(table.read_text().splitlines()) - 1:,}",
                "time": ours,
                "certifying 1,000,000 clear rows": certified,
                "ratio": ratio(ours.seconds, certified.seconds),
            }


def _swaying(reach: float) -> Places:
    """50 pairs of robots, 2 apart, lean towards each other 200 times in 100 seconds."""
    robots = np.arange(100)
    lattice, side = 4 * (robots // 2 % 10) + 2 * (robots % 2) + 2j * (robots // 20), (-1) ** robots
    phase = np.repeat(np.random.default_rng(0).uniform(-0.5, 0.5, 50), 2)
    return lambda time: (
        lattice + side * reach * np.sin(2 * np.pi * time + phase) ** 2 + 1 + (0.6 + 0.3j) * time
    )


def write_log(path: Path, seed: int) -> None:
    """50 robots with 100 rows each circle the points of a lattice. Five circle too widely."""
    rng, robots = np.random.default_rng(seed), np.arange(50)
    time, reach = np.arange(100)[:, None] / 10, np.where(robots % 11 == 0, 1.1, 0.69)
    turn = rng.uniform(0, 6, 50) + rng.uniform(-2, 2, 50) * time
    places = 2 * (robots % 10 + 1j * (robots // 10)) + reach * np.exp(1j * turn)
    lines = (
        f"amr_{k},{t / 10},{z.real:.6f},{z.imag:.6f}\n" for (t, k), z in np.ndenumerate(places)
    )
    path.write_text("robot,time,x,y\n" + "".join(lines))
