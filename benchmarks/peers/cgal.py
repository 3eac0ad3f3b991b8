"""Builds the C++ programs beside this file against CGAL."""

from __future__ import annotations

import subprocess
from pathlib import Path

from ..harness import MissingError

_BUILD = Path(__file__).parents[2] / "build" / "benchmarks"


def compiled(name: str) -> Path:
    source, program = Path(__file__).with_name(f"{name}.cpp"), _BUILD / name
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        _BUILD.mkdir(parents=True, exist_ok=True)
        command = ["g++", "-O2", "-std=c++17", str(source), "-o", str(program), "-lmpfr", "-lgmp"]
        try:
            subprocess.run(command, check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            raise MissingError(f"{source.name} needs g++ and CGAL (libcgal-dev)") from None
    return program
