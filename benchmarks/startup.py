"""Whole commands, beside starting Python and importing NumPy."""

from __future__ import annotations

import subprocess
import sys
from functools import partial
from pathlib import Path

from .harness import Data, Rows, measure

_DEMO = str(Path(__file__).parents[1] / "examples" / "monotone-bound.json")


def rows(_: Data) -> Rows:
    for name, arguments in (
        ("`unitdisk --help`", ["-m", "unitdisk", "--help"]),
        ("`unitdisk plan examples/monotone-bound.json`", ["-m", "unitdisk", "plan", _DEMO]),
        ("`python -c 'import numpy'`", ["-c", "import numpy"]),
    ):
        yield {"command": name, "time": measure(partial(_run, arguments))}


def _run(arguments: list[str], _: None) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
