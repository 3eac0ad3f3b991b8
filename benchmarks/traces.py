"""Long CSV traces of 100 robots, by the whole command, beside NumPy's check of the samples alone.

`ROWS=100000000` in the environment runs just a clear trace of that size, with no peer.
"""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .harness import Data, Rows, Timing, measure_process, ratio

_ROBOTS, _RADIUS, _STEPS_AT_ONCE = 100, 0.3, 2000
_PEER = Path(__file__).parent / "peers" / "at_samples.py"
Places = Callable[[np.ndarray], np.ndarray]


def rows(_: Data) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        write(path, _wandering, 10**6)
        _ours(path)  # fills the cache of compiled code
        if count := int(os.environ.get("ROWS", 0)):
            write(path, _wandering, count)
            yield _row("clear", count, _ours(path))
            return
        for count in (10**6, 10**7):
            yield from _traces(path, count)
        yield from _other_spellings(path, 10**6)


def _traces(path: Path, count: int) -> Rows:
    crossing = _crossing(0.7 * count / _ROBOTS / 100)
    for name, places, digits, code in (
        ("clear", _wandering, 6, 0),
        ("crossing between two samples", crossing, 6, 1),
        ("clear, 17 digits", _wandering, 15, 0),
        ("lanes in exact contact", _lanes, 6, 0),
        ("all on one path", _one_path, 6, 1),
    ):
        write(path, places, count, digits)
        ours, peer = _ours(path), measure_process([_PEER, path, _ROBOTS])
        assert ours.value == code and peer.value == 0
        yield _row(name, count, ours, "NumPy", peer)
        if name == "clear" and count == 10**7:
            yield _row(name, count, ours, "one thread", _ours(path, UNITDISK_THREADS="1"))


def _other_spellings(path: Path, count: int) -> Rows:
    write(path, _wandering, count)
    plain, text = _ours(path), path.read_bytes()
    quoted = b'"' + text.replace(b",", b'","').replace(b"\n", b'"\n"')[:-1]
    moving = text.replace(b"\n", b",0.6,0.3\n").replace(b"y,0.6,0.3", b"y,vx,vy", 1)
    for name, data, flags in (
        ("quotes", quoted, []),
        ("decimal commas", text.replace(b",", b";").replace(b".", b","), []),
        ("Hermite curves", moving, ["--interpolate", "cubic"]),
    ):
        path.write_bytes(data)
        ours = _ours(path, *flags)
        assert ours.value == 0
        yield _row(name, count, ours, "a plain table", plain)


def _ours(path: Path, *flags: str, **environment: str) -> Timing:
    command = ["-m", "unitdisk", "certify", path, "--radius", _RADIUS, *flags]
    return measure_process(command, environment)


def _row(name: str, count: int, ours: Timing, beside: str = "", peer: Timing | None = None) -> dict:
    row = {
        "trace": name,
        "rows": f"{count:,}",
        "unitdisk": ours,
        "memory": f"{ours.megabytes:.0f} MB",
    }
    if peer is not None:
        row |= {"beside": beside, "its time": peer, "ours / its": ratio(ours.seconds, peer.seconds)}
    return row


def _wandering(time: np.ndarray) -> np.ndarray:
    """Each robot circles its own point of a lattice that drifts."""
    rng, robots = np.random.default_rng(0), np.arange(_ROBOTS)
    lattice = 2 * (robots % 10 + 1j * (robots // 10)) + 1 + 1j
    phase, rate = rng.uniform(0, 6, _ROBOTS), rng.uniform(-1, 1, _ROBOTS)
    return lattice + 0.69 * np.exp(1j * (phase + rate * time)) + (0.6 + 0.3j) * time


def _crossing(when: float) -> Places:
    """Two robots swap in one step."""
    order = np.arange(_ROBOTS)
    order[[44, 45]] = 45, 44
    return lambda time: np.where(time < when, _wandering(time), _wandering(time)[:, order])


def _lanes(time: np.ndarray) -> np.ndarray:
    return time + 2j * _RADIUS * np.arange(_ROBOTS)


def _one_path(time: np.ndarray) -> np.ndarray:
    return time + np.zeros(_ROBOTS, dtype=complex)


def write(path: Path, places: Places, count: int, digits: int = 6) -> None:
    """`count` rows in order of time, at 100 Hz."""
    with open(path, "wb") as file:
        file.write(b"robot,time,x,y\n")
        for begin in range(0, count // _ROBOTS, _STEPS_AT_ONCE):
            time = np.arange(begin, min(begin + _STEPS_AT_ONCE, count // _ROBOTS))[:, None] / 100
            z = places(time)
            cells = [(np.arange(_ROBOTS), 0), (time, 2), (z.real, digits), (z.imag, digits)]
            text = np.hstack([_spelt(np.broadcast_to(x, z.shape).ravel(), n) for x, n in cells])
            text[:, -1] = ord("\n")
            file.write(text[text != 0].tobytes())


def _spelt(values: np.ndarray, places: int) -> np.ndarray:
    """Decimals that are not negative, each a row of bytes that ends in a comma, padded by zeros."""
    whole = np.rint(values * 10**places).astype(np.int64)
    width = max(len(str(whole.max())), places + 1)
    text = np.empty((len(whole), width), dtype=np.uint8)
    for k in range(width):
        shown = (whole > 0) | (k <= places)
        whole, digit = np.divmod(whole, 10)
        text[:, width - 1 - k] = (digit + ord("0")) * shown
    marks = np.insert(text, width - places, ord(".") * bool(places), axis=1)
    return np.insert(marks, width + 1, ord(","), axis=1)
