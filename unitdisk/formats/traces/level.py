"""A constant z is ignored, unless the scene has heights to compare it with."""

from __future__ import annotations

from dataclasses import replace

from unitdisk._kernel import InputError, Point, Real, Scene
from unitdisk._kernel.geometry.space import Point3

from ..long_tracks import from_above, has_height, is_level
from ..tracks import Trace, Waypoint


def with_settled_z(trace: Trace, scene: Scene) -> Trace:
    """Waypoints come with their constant z, and polynomials with it set aside as their `level`."""
    if trace.level is not None and scene.has_height:
        return _raised_to(trace.level, trace)
    if trace.curves or not any(map(has_height, trace.tracks.values())):
        return trace
    if not scene.has_height and is_level(trace.tracks.values()):
        return replace(trace, tracks={k: from_above(x) for k, x in trace.tracks.items()})
    if trace.unusable_z:
        raise InputError(trace.unusable_z)
    return trace


def _raised_to(z: Real, trace: Trace) -> Trace:
    def lifted(point: Point) -> Point:
        return Point3(point.x, point.y, z)

    def raised(w: Waypoint) -> Waypoint:
        via, origin = tuple(map(lifted, w.via)), w.origin and lifted(w.origin)
        return Waypoint(w.place, w.time, lifted(w.point), via, origin)

    return replace(trace, tracks={k: list(map(raised, x)) for k, x in trace.tracks.items()})
