"""Static conditions under which a yielding robot is safe. A failed one proves nothing."""

from __future__ import annotations

from unitdisk._kernel import Bezier, Point, Real, Wall
from unitdisk._kernel.geometry.distance import compare_distance
from unitdisk._kernel.model.phases import Phase

from .encounter import Encounter


def safe_by_lemma(encounter: Encounter) -> bool:
    """Whether a lemma clears an encounter with a yielding robot.

    Write R for the radius, r for a robot's distance at rest from the leader, δ for the overlap
    at the time, D for the deepest overlap of the yield, and push = max(0, c(2R − r) + (1 − c)δ).

    Bounded push: 0 ≤ push ≤ D, since 2R − r ≤ δ ≤ D. So the robot stays within D of its rest
    point, and anything that is D further than it needs to be from there is safe.

    Leader: the robot is r + push from its leader. If r < 2R then δ ≥ 2R − r, so push ≥ 2R − r.

    One group: two robots at r₁ and r₂ in the directions e₁ and e₂ have the squared distance
    (r₁ − r₂)² + r₁r₂|e₁ − e₂|², which an equal push of both does not shrink. What is left is the
    difference of the pushes, at most D and at most c|r₁ − r₂| ≤ c·d for the distance d at rest.
    So they stay d − min(D, c·d) apart.
    """
    phase, other = encounter.phase, encounter.other
    if phase.group is None and not isinstance(other, Wall):
        phase, other = other, phase
    group, rest = phase.group, phase.shape
    if group is None:
        return False
    assert isinstance(rest, Point)
    if isinstance(other, Wall):
        return compare_distance(rest, other.shape, encounter.reach + group.depth) >= 0
    if other.robot == group.spec.leader:
        # At the instant of a jump, the leader is also on a point that does not push.
        return encounter.start < encounter.end
    if isinstance(other.shape, Bezier) or not (
        other.group or all(map(other.is_short_at, (encounter.start, encounter.end)))
    ):
        return False
    path = other.during(encounter.start, encounter.end)
    assert not isinstance(path, Bezier)
    if other.group is not group:
        return compare_distance(rest, path, encounter.reach + group.depth + _depth(other)) >= 0
    assert isinstance(path, Point)
    kept = (rest - path) * (1 - group.spec.taper)
    if kept.norm_squared() >= encounter.reach * encounter.reach:
        return True
    return compare_distance(rest, path, encounter.reach + group.depth) >= 0


def _depth(phase: Phase) -> Real:
    return Real(0) if phase.group is None else phase.group.depth
