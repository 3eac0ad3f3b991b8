"""The paths in the logs of Continuous-CBS and AA-SIPP(m): straight sections with durations."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import TYPE_CHECKING

from unitdisk._kernel import Point, Real

from .long_tracks import FEW_ROWS, Rows
from .text.places import fault, quoted
from .text.printed import double, single
from .text.xml import attribute, children
from .tracks import Track, Waypoint, shown

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

XY = (".x", ".y")

# A number this short is the shortest decimal of its double, and sums of such fit in `_EXACT`.
_SHORT = re.compile(r"(?=.{1,15}$)-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]{1,2})?")
_EXACT = Context(prec=300)


def ends(element: Element, axes: tuple[str, str], place: str) -> tuple[Point, Point]:
    """The start and the goal, from attributes such as `start.x` for the axes `.x` and `.y`."""
    x, y, u, v = [attribute(double, element, e + a, place) for e in ("start", "goal") for a in axes]
    return Point(x, y), Point(u, v)


def size_of(element: Element, place: str) -> Real | None:
    if "size" not in element.attrib:
        return None
    if (size := attribute(single, element, "size", place)) <= 0:
        raise fault(f"{place}/@size", f"must be positive, not {size.decimal()}")
    return size


def section_track(path: Element, axes: tuple[str, str], place: str) -> Track:
    """The waypoints of a path whose sections follow one another from time 0."""
    for element in path:
        if element.tag != "section":
            raise fault(place, f"expected only <section> elements, found {quoted(element.tag)}")
    track: list[Waypoint] = []
    for section, here in children(path, "section", place):
        start, goal = ends(section, axes, here)
        if not track:
            track.append(Waypoint(here, Real(0), start))
        if start != track[-1].point:
            gap = f"starts at {shown(start)}, but the one before ends at {shown(track[-1].point)}"
            raise fault(here, f"a teleport: this section {gap}")
        duration = attribute(double, section, "duration", here)
        track.append(Waypoint(here, track[-1].time + duration, goal))
    return track


def section_tracks(paths: Sequence[tuple[Element, str]], axes: tuple[str, str]) -> list[Track]:
    """`section_track` for each path and its place. Many plain sections are kept as columns."""
    many = sum(len(path) for path, _ in paths) > FEW_ROWS
    found = _columns(paths, axes) if many else None
    return found or [section_track(path, axes, place) for path, place in paths]


def _columns(paths: Sequence[tuple[Element, str]], axes: tuple[str, str]) -> list[Track] | None:
    """The sections as columns, or None if one is faulty or unusual and must be read on its own."""
    import numpy as np

    from unitdisk._kernel.model.waypoints import Decimals

    names = [end + axis for end in ("start", "goal") for axis in axes]
    read, sections = itemgetter(*names, "duration"), [x for path, _ in paths for x in path]
    try:
        cells = np.array([read(section.attrib) for section in sections], dtype=object)
    except KeyError:
        return None
    if any(x.tag != "section" for x in sections) or not all(map(_SHORT.fullmatch, set(cells.flat))):
        return None
    counts = np.array([len(path) for path, _ in paths])
    owner, firsts = np.repeat(np.arange(len(paths)), counts), np.cumsum(counts) - counts
    starts, goals = np.hsplit(cells[:, :4].astype(float), 2)
    if (starts[1:] != goals[:-1])[np.diff(owner) == 0].any():
        return None
    # Each path that has sections gets one more row, for its start.
    firsts = firsts[counts > 0]
    times = [
        str(time)
        for durations in np.split(cells[:, 4], firsts[1:])
        for time in accumulate(map(Decimal, durations), _EXACT.add, initial=Decimal(0))
    ]
    x, y = np.insert(goals, firsts, starts[firsts], axis=0).T
    owner = np.insert(owner, firsts, owner[firsts])

    def place(row: int) -> str:
        section = max(0, row - int(np.searchsorted(owner, owner[row])) - 1)
        return f"{paths[owner[row]][1]}/section[{section}]"

    clock = Decimals.of_texts(times)
    tracks = Rows(clock, Decimals(x), Decimals(y), place).tracks(owner)
    return [tracks.get(k, ()) for k in range(len(paths))]


def is_log(root: Element | None) -> bool:
    return root is not None and root.find("log" if root.tag == "root" else "log/agent") is not None


def require_sections(root: Element) -> None:
    """Refuses the logs of related planners, which look alike but list their paths otherwise."""
    first = root.find("log/agent/path/*")
    if first is not None and root.find("log/agent/path/section") is None:
        raise fault(
            "log",
            f"its paths are made of {quoted(first.tag)} elements, as in another planner's log such "
            "as ORCA's, and only <section> elements are read; give the positions as a table",
        )


def summary_of(root: Element) -> dict[str, str]:
    summary = root.find("log/summary")
    return {} if summary is None else summary.attrib


def rounding(tracks: Iterable[Track], bits: int) -> float:
    """About how far apart two robots can be carried by durations that were rounded to `bits`.

    It is used only in a note. It is 0 if every duration is short enough to be unrounded.
    """
    latest = fastest = 0.0
    rounded = False
    for track in tracks:
        for before, after in pairwise(track):
            span = after.time - before.time
            rounded = rounded or span * 10**4 != int(span * 10**4)
            if (seconds := span.approximate()[0]) > 0 and after.point != before.point:
                way = after.point - before.point
                length = math.hypot(way.x.approximate()[0], way.y.approximate()[0])
                fastest = max(fastest, length / seconds)
                latest = max(latest, after.time.approximate()[0])
    return 4 * fastest * latest * 2.0**-bits if rounded else 0.0
