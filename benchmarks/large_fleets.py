"""`plan` for 1,000 and 10,000 robots as a whole command, beside LaCAM3's recorded results."""

from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from .harness import Data, Rows, duration

# The time limits for up to 1,000 robots and for more. None stands for the default.
_LIMITS, _LONG_LIMITS = (8, None), (240,)


def rows(data: Data) -> Rows:
    """`peers-large.csv` has a row for each scenario, count and tool. The best tool is the peer."""
    tasks: dict[tuple[str, str], list[dict[str, str]]] = {}
    with data.find("peers-large.csv").open() as file:
        for row in csv.DictReader(file):
            tasks.setdefault((row["scenario"], row["robots"]), []).append(row)
    for objective in ("makespan", "flowtime"):  # fills Numba's cache
        _run(data.find("random-64-64-20-random-1.scen"), "1000", objective, None)
    for (name, robots), peers in tasks.items():
        peer = min(peers, key=lambda row: float(row["flowtime"]))
        for objective in ("makespan", "flowtime"):
            for limit in _LIMITS if int(robots) <= 1_000 else _LONG_LIMITS:
                found, seconds, megabytes = _run(
                    data.find(f"{name}.scen"), robots, objective, limit
                )
                yield {
                    "scenario": name.removesuffix("-random-1").removesuffix("-10000agents-1"),
                    "robots": robots,
                    "minimized": objective,
                    "limit": f"{limit} s" if limit else "default",
                    "peer": peer["tool"],
                    "makespan / peer's": _beside(found.get("makespan"), peer["makespan"]),
                    "flowtime / peer's": _beside(found.get("flowtime"), peer["flowtime"]),
                    "time": duration(seconds),
                    "peak memory": f"{megabytes:,.0f} MB",
                }


def _beside(ours: float | None, theirs: str) -> str:
    if ours is None:
        return "no plan"
    return f"{ours:,.0f} / {float(theirs):,.0f} = {ours / float(theirs):.2f}"


def _run(
    scenario: Path, robots: str, objective: str, limit: int | None
) -> tuple[dict, float, float]:
    """The report, the seconds and the peak memory in megabytes."""
    command = [sys.executable, "-m", "unitdisk", "plan", str(scenario), "--json", "--labeled"]
    command += ["--robots", robots, "--radius", "1/3", "--minimize", objective]
    command += ["--time-limit", str(limit)] if limit else []
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        report = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(report or "{}"), time.perf_counter() - start, usage.ru_maxrss / 1024
