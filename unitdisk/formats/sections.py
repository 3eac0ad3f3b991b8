"""The paths in the logs of Continuous-CBS and AA-SIPP(m): straight sections with durations."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from kernel import Point, Real

from .text.places import fault, quoted
from .text.printed import double, single
from .text.xml import attribute, children
from .tracks import Track, Waypoint, shown

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

XY = (".x", ".y")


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


def is_log(root: Element | None) -> bool:
    return root is not None and root.find("log" if root.tag == "root" else "log/agent") is not None


def rounding(tracks: Iterable[Track], bits: int) -> float:
    """About how far apart two robots can be carried by durations that were rounded to `bits`.

    It only words a note. It is 0 if every duration is so short that it was not rounded.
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
