"""Fences and states, as the Coq checkers take them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from unitdisk._kernel import Arc, InputError, LimitError, Point, Proof, Real, Ring, Scene

from .terms import Checker, Writer

MAX_CHORDS = 100_000


def fence_checker(out: Writer, scene: Scene, proof: Proof) -> Checker:
    rings = (out.named("fence", out.points(corners(x, scene.radius))) for x in proof.fences)
    fences = out.define("the_fences", f"({out.listing(rings)} : list (list point'))")
    if proof.claim == "unsolvable":
        return Checker("Fences", "fences_check the_scene'", "fences_sound", [fences])
    count, masks = len(scene.starts), []
    for number, state in enumerate(proof.states):
        if not all(0 <= k < count for k in state.left | state.filled):
            raise InputError(f"states[{number}]: unknown robot (the scene has {count}, from 0)")
        if len(state.left) == len(state.filled):
            masks.append(
                sum(1 << k for k in state.left) + sum(1 << count + k for k in state.filled)
            )
    weak = proof.claim == "no-weakly-monotone-plan"
    terms = [fences, out.define("the_states", f"({out.indices(masks, 'N')} : list N)")]
    check = f"states_check the_scene' {str(weak).lower()}"
    return Checker("States", check, "weakly_" * weak + "monotone_sound", terms)


def corners(fence: Ring, radius: Real) -> Iterator[Point]:
    """The fence's vertices. An arc is replaced by chords that are shorter than the radius."""
    if not fence.edges:
        yield fence.vertices[0]
    for edge in fence.edges:
        yield edge.start
        if isinstance(edge, Arc):
            yield from _inner_corners(edge, radius)


def _inner_corners(arc: Arc, radius: Real) -> Iterator[Point]:
    if (arc.end - arc.start).norm_squared() < radius * radius:
        return
    if arc.radius > MAX_CHORDS // 8 * radius:
        raise LimitError(f"fences: an arc is past the limit of {MAX_CHORDS // 8:,} radii for Coq")
    tangent = arc.half_tangent()
    sweep = math.atan(float(max(min(tangent, Real(10**9)), Real(-(10**9)))))
    pieces = math.ceil(3 * abs(sweep) * float(arc.radius / radius)) + 1
    for k in range(1, pieces):
        t = Real(Fraction(math.tan(sweep * k / pieces)).limit_denominator(100 * MAX_CHORDS))
        yield arc.center + (arc.start - arc.center).rotated(1 - t * t, 2 * t) / (1 + t * t)
