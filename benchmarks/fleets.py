"""`plan --minimize makespan` as a whole command, beside the grid planners' recorded results."""

from __future__ import annotations

import csv
import json
import statistics
import subprocess
import sys
import time
from collections import defaultdict

from .harness import Data, Rows, duration


def rows(data: Data) -> Rows:
    """`peers.csv` has a row for each scenario, count, kind, radius and tool."""
    tasks: dict[tuple[str, ...], list[dict[str, str]]] = defaultdict(list)
    with data.find("peers.csv").open() as file:
        for row in csv.DictReader(file):
            peers = tasks[row["scenario"], row["robots"], row["labeled"], row["radius"]]
            peers += [row] * (row["solved"] == "true")
    for labeled in ("false", "true"):
        _run(data, "maze-32-32-2-random-1", "100", labeled, "1/3")  # fills Numba's cache
    shares = []
    for (name, robots, labeled, radius), peers in tasks.items():
        found, seconds = _run(data, name, robots, labeled, radius)
        best = min(peers, key=lambda row: float(row["makespan"]))
        grid = [float(row["length"]) for row in peers if row["tool"] in ("lacam3", "tswap")]
        shares.append(found["makespan"] / float(best["makespan"]))
        yield {
            "scenario": name.removesuffix("-random-1"),
            "robots": robots + " unlabeled" * (labeled == "false"),
            "radius": radius,
            "makespan": f"{found['makespan']:.1f}",
            "lower bound": f"{found['makespan_lower_bound']:.1f}",
            "best peer": f"{best['makespan']} {best['tool']}",
            "ours / that": f"{shares[-1]:.2f}",
            "length / grid planner's": f"{found['length'] / grid[0]:.2f}" if grid else "",
            "time": duration(seconds),
        }
    print(
        f"\nmakespan / best peer's: median {statistics.median(shares):.2f}, most {max(shares):.2f}"
    )


def _run(data: Data, name: str, robots: str, labeled: str, radius: str) -> tuple[dict, float]:
    command = [sys.executable, "-m", "unitdisk", "plan", str(data.find(f"{name}.scen")), "--json"]
    command += ["--robots", robots, "--radius", radius, "--minimize", "makespan"]
    command.append("--labeled" if labeled == "true" else "--unlabeled")
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True)
    return json.loads(done.stdout), time.perf_counter() - start
