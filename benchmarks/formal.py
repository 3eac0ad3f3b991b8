"""Coq's check of our plans for unlabeled robots at radius 1/3, beside the Python certifier's."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from unittest.mock import patch

import unitdisk

from .harness import Data, MissingError, Rows, duration
from .scenes import movingai


def rows(data: Data) -> Rows:
    for name, robots in (("random-32-32-10-random-1", 100), ("den312d-random-1", 1000)):
        scene = movingai(data, name, robots)
        plan = unitdisk.plan(scene).plan
        with (
            tempfile.TemporaryDirectory() as folder,
            patch.dict(os.environ, XDG_CACHE_HOME=folder),
        ):
            times = [time.perf_counter()]
            try:
                assert unitdisk.formalize(scene, plan, folder, check=True)
            except unitdisk.InputError as error:
                raise MissingError(str(error)) from None
            times.append(time.perf_counter())
            for file in ("Claim.v", "Certificate.v"):
                command = ["coqc", "-R", ".", "UnitDisk", file]
                subprocess.run(command, cwd=folder, capture_output=True, check=True)
            times.append(time.perf_counter())
        assert unitdisk.certify(scene, plan)
        yield {
            "scene": name,
            "robots": robots,
            "moves": len(plan.moves),
            "yields": len(plan.yields),
            "Coq, from nothing": duration(times[1] - times[0]),
            "with the library built": duration(times[2] - times[1]),
            "Python": duration(time.perf_counter() - times[2]),
        }
