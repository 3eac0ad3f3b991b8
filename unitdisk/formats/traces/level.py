"""Polynomials that all stay at one height, in a scene that has heights of its own."""

from __future__ import annotations

from dataclasses import replace

from unitdisk._kernel import Point, Scene
from unitdisk._kernel.geometry.space import Point3

from ..tracks import Trace, Waypoint


def at_its_level(trace: Trace, scene: Scene) -> Trace:
    """The trace with its constant z put back, if the scene has one to compare it with."""
    if (z := trace.level) is None or not scene.has_height:
        return trace

    def lifted(point: Point) -> Point:
        return Point3(point.x, point.y, z)

    def raised(w: Waypoint) -> Waypoint:
        via, origin = tuple(map(lifted, w.via)), w.origin and lifted(w.origin)
        return Waypoint(w.place, w.time, lifted(w.point), via, origin)

    return replace(trace, tracks={k: list(map(raised, x)) for k, x in trace.tracks.items()})
