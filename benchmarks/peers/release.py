"""The first release, from this repository's history, run beside the present code."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from ..harness import MissingError, Timing

RELEASE = "9368b98"
_ROOT = Path(__file__).parents[2]
_SCRIPT = """
import gc, resource, time, unitdisk
scene = unitdisk.Scene([(0, 0), (3, 0)], [(0, 9), (3, 9)], obstacles=[[(0, 4), (9, 5)]])
assert unitdisk.plan(scene).length
{setup}
gc.collect()
start = time.perf_counter()
{work}
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, capture_output=True)
    if archive.returncode:
        raise MissingError(f"no commit {RELEASE} in this clone")
    folder = tempfile.TemporaryDirectory()
    subprocess.run(["tar", "-x", "-C", folder.name], input=archive.stdout, check=True)
    return folder


def beside_release(work: str, setup: str = "") -> tuple[Timing, Timing]:
    """The time of some Python statements, now and in the release. The runs take turns."""
    script = _SCRIPT.format(setup=setup, work=work)
    runs: list[list[tuple[float, float]]] = []
    while len(runs) < 5 and sum(x[0] for run in runs for x in run) < 20:
        runs.append([_run(script, tree) for tree in (str(_ROOT), _folder().name)])
    now, then = (
        Timing(*map(statistics.median, zip(*side, strict=True)), 0, None)
        for side in zip(*runs, strict=True)
    )
    return now, then


def printed_by_release(script: str) -> str:
    return _printed(script, _folder().name)


def _run(script: str, tree: str) -> tuple[float, float]:
    seconds, megabytes = map(float, _printed(script, tree).split()[-2:])
    return seconds, megabytes


def _printed(script: str, tree: str) -> str:
    environment = os.environ | {"PYTHONPATH": tree}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tree, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout
