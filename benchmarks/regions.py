"""Exact regions: known areas, the free space beside CGAL, and how the time grows."""

from __future__ import annotations

import math
import random
import signal
import statistics
import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import unitdisk
from kernel import Circle, Region, Ring, Scene, sqrt
from unitdisk.formats.registry import open_file

from . import clipper
from .harness import Data, Rows, Timing, duration, isolated, measure, ratio
from .peers import cgal
from .scenes import yard

# File, radius, area and parts. An area with π comes from counting quarter cells, and the others are
# CGAL's. The parts of cheese163 at radius 5 are not known independently.
_KNOWN = (
    ("den312d.map", "1/3", 19186 / 9 - 187 * math.pi / 36, 1),
    ("den312d.map", "1/2", 7959 / 4 - 187 * math.pi / 16, 1),
    ("room-32-32-4.map", "1/3", 3917 / 9 - 283 * math.pi / 36, 1),
    ("room-32-32-4.map", "1/2", 1307 / 4 - 283 * math.pi / 16, 1),
    ("Berlin_1_256.map", "1/3", 405499 / 9 - 1631 * math.pi / 36, 10),
    ("Berlin_1_256.map", "1/2", 175747 / 4 - 1631 * math.pi / 16, 10),
    ("cheese163*.json", "1/3", 84570.481833898, 1),
    ("cheese163*.json", "5", 65897.950138048, None),
    ("maze_2514*.json", "1/3", 474704.16339092, 1),
)
_CHAIN_SECONDS = 5


def rows(data: Data) -> Rows:
    yield from _known(data)
    yield from _clipper(data)
    yield from _growth()
    yield from _chains()


def _workspace(data: Data, name: str, radius: str) -> Scene:
    format, document = open_file(data.find(name), "a scene")
    return Scene([], [], radius, False, *format.read(document))


def _measure(work: Callable[[Any], Any], prepare: Callable[[], Any]) -> Timing:
    return measure(work, prepare, lambda: _free_space(yard(4)), time.process_time)


def _free_space(scene: Scene) -> bool:
    return bool(unitdisk.free_space(scene))


def _facts(scene: Scene) -> tuple[float, int, float]:
    """The area, the number of parts, and the seconds that the free space took."""
    start = time.process_time()
    free = unitdisk.free_space(scene)
    seconds = time.process_time() - start
    return float(free.area()), len(free.components()), seconds


def _known(data: Data) -> Rows:
    for name, radius, area, parts in _KNOWN:
        scene = _workspace(data, name, radius)
        turned = scene.transformed(sqrt(3) / 2, "1/2", (10**9, 10**9))
        plain, far = (isolated(partial(_facts, s)) for s in (scene, turned))
        peer = sorted((cgal.free_space(scene) for _ in range(3)), key=lambda run: run[2])[1]
        for found, _, _ in (plain, far, peer):
            assert math.isclose(found, area, rel_tol=1e-12), (name, radius, found)
        assert plain[1] == far[1] == (parts or plain[1]), (name, radius, plain, far)
        ours = _measure(_free_space, scene.replace)
        yield {
            "workspace": name.split(".")[0].rstrip("*"),
            "radius": radius,
            "area": f"{plain[0]:.6f}",
            "parts": plain[1],
            "CGAL's parts": peer[1],
            "unitdisk": ours,
            "CGAL": duration(peer[2]),
            "ours / CGAL": ratio(ours.seconds, peer[2]),
            "turned and moved": duration(far[2]),
        }


def _clipper(data: Data) -> Rows:
    cases = list(clipper.cases(data.find("*Polygons.txt").read_text()))
    for rule, even_odd in (("even-odd", True), ("other", False)):
        chosen = [case for case in cases if (case.fill == "EVENODD") == even_odd]
        same = [(case, area) for case in chosen if (area := case.shapely_area()) is not None]
        start = time.process_time()
        for case, area in same:
            found = float(case.region().area())
            assert math.isclose(found, area, rel_tol=1e-9), (case.number, found, area)
        yield {
            "Clipper2's fill rule": rule,
            "cases": len(chosen),
            "same set by our rule, and same area": len(same),
            "time": duration(time.process_time() - start),
        }


def _crowded_yard(side: int) -> Scene:
    """The grown squares overlap their neighbours."""
    return yard(side).replace(radius=5)


def _gear(teeth: int) -> Scene:
    """One round room with teeth of a fixed size."""
    corners = []
    for k in range(2 * teeth):
        reach, angle = 3 * teeth + 9 * (k % 2), math.pi * k / teeth
        corners.append((round(reach * math.cos(angle)), round(reach * math.sin(angle))))
    return Scene([], [], radius=3, boundary=corners)


def _growth() -> Rows:
    for name, vertices, make, sizes in (
        ("tilted squares", "400 → 4,096", _crowded_yard, (10, 32)),
        ("a room with teeth", "400 → 4,000", _gear, (200, 2000)),
    ):
        small, large = (_measure(_free_space, partial(make, size)) for size in sizes)
        yield {
            "free space of": name,
            "vertices": vertices,
            "time": f"{small} → {large}",
            "ratio": ratio(large.seconds, small.seconds),
        }


def _add_or_cut(region: Region, step: int) -> Region:
    """Each disk crosses the arcs that the last few left."""
    disk = Region(Circle((40 + Fraction(step, 3), 50 + Fraction(step**2, 70)), 25 + step % 3))
    return region - disk if step % 2 else region | disk


def _grow_or_shrink(region: Region, step: int) -> Region:
    return region.offset((-1) ** step * (1 + Fraction(step % 5, 7)))


def _in_turn(rng: random.Random, region: Region, step: int) -> Region:
    """Disks make new corners, and offsets draw circles about those, so roots nest ever deeper."""
    if step % 2:
        return region.offset(Fraction(rng.randint(3, 9), 7) * (1 if step % 4 == 1 else -1))
    disk = Region(Circle((rng.randint(0, 10), rng.randint(0, 10)), 3))
    return region | disk if step % 4 else region - disk


def _time_is_up(*_: object) -> None:
    raise TimeoutError


def _chain(region: Region, operation: Callable[[Region, int], Region]) -> list[tuple[float, int]]:
    """The seconds and the resulting vertices of twenty operations, or of those that end in time."""
    steps = []
    signal.signal(signal.SIGPROF, _time_is_up)
    signal.setitimer(signal.ITIMER_PROF, _CHAIN_SECONDS)
    with suppress(TimeoutError):
        for step in range(20):
            start = time.process_time()
            region = operation(region, step)
            steps.append((time.process_time() - start, len(region.vertices())))
    signal.setitimer(signal.ITIMER_PROF, 0)
    return steps


def _chains() -> Rows:
    squares = ~unitdisk.free_space(_crowded_yard(5))
    pentagon = Region(Ring([(0, 0), (11, 1), (6, 5), (10, 12), (-1, 9)]))
    for name, region, operation in (
        ("unions and differences", squares, _add_or_cut),
        ("offsets", squares, _grow_or_shrink),
        *(
            (f"both in turn, seed {k}", pentagon, partial(_in_turn, random.Random(k)))
            for k in range(5)
        ),
    ):
        seconds, sizes = zip(*isolated(partial(_chain, region, operation)), strict=True)
        first, last = statistics.mean(seconds[:6]), statistics.mean(seconds[-6:])
        yield {
            "twenty in a row": name,
            f"done in {_CHAIN_SECONDS} s": len(seconds),
            "vertices": f"{sizes[0]} → {sizes[-1]}",
            "mean of the first and last six": f"{duration(first)} → {duration(last)}",
            "ratio": ratio(last, first),
        }
