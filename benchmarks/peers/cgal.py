"""Builds the C++ programs beside this file against CGAL."""

from __future__ import annotations

import subprocess
from pathlib import Path

import shapely

from kernel import Scene

from ..harness import MissingError
from .regions import outlines, workspace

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


def free_space(scene: Scene) -> tuple[float, int, float]:
    """The area, the number of parts and the seconds, for a room with whole coordinates.

    CGAL takes only simple rings, so Shapely first makes polygons of the room, which is not timed.
    """
    polygons = shapely.get_parts(workspace(scene).simplify(0))
    numbers = [len(polygons)]
    for rings in map(outlines, polygons):
        numbers.append(len(rings))
        for ring in rings:
            assert (ring == ring.round()).all()
            numbers += [len(ring), *map(int, ring.flat)]
    command = [str(compiled("cgal_offset")), str(scene.radius.to_fraction())]
    text = " ".join(map(str, numbers))
    done = subprocess.run(command, input=text, text=True, capture_output=True, check=True)
    area, parts, seconds = done.stdout.split()
    return float(area), int(parts), float(seconds)
