"""A figure for Ipe: the scene on its own layers, and a plan or a proof on further ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from unitdisk._kernel import InputError, Order, Plan, Point, Proof, Real, Scene, Segment
from unitdisk._kernel.model.sampling import sample_pushes

from ..formats.maps.ipe.writer import Line
from ..formats.scene_file import tell
from ..formats.writing import drawing_text
from ..loading import refuse_limits
from .markup import FAINT, FENCE, color
from .subject import Subject

# How far the loop of a robot that yields is drawn from its true path, in radii.
_WITHIN = 0.005


def ipe_figure(scene: Scene, answer: Plan | Proof | Order | None, limits: dict[str, Any]) -> str:
    """The drawing's text. It has no caption, so a fault of the plan or proof is told in a note."""
    if isinstance(answer, Order):
        raise InputError("an order is drawn only as .svg or .html, not as .ipe")
    if not isinstance(answer, Plan):
        refuse_limits(limits)
    if answer is None:
        return drawing_text(scene)
    subject = Subject(scene, answer, limits)
    if subject.motion.has_height:
        raise InputError("a z (which --from-above drops) cannot be kept in an Ipe drawing")
    text = drawing_text(scene, _layers(subject))
    if not subject.valid:
        tell([f"the drawing does not show the verdict: {subject.status}"])
    return text


def _layers(subject: Subject) -> dict[str, list[Line]]:
    fences = [ring.edges for ring in subject.fences if ring.edges]
    return {
        "cells": [Line(_through([*x, x[0]]), _pen(FAINT, 0.2)) for x in _cells(subject) if x],
        "fences": [Line(edges, _pen(FENCE, 1.2) + ' dash="[4 2] 0"') for edges in fences],
        "paths": list(_paths(subject)),
    }


def _cells(subject: Subject) -> Sequence[Sequence[Point]]:
    if (proof := subject.proof) is not None and proof.mesh is not None:
        return [[proof.mesh.vertices[k] for k in cell] for cell in proof.mesh.cells]
    return () if proof is None or proof.cells is None else proof.cells.polygons


def _paths(subject: Subject) -> Iterator[Line]:
    radius = subject.scene.radius
    for robot, track in enumerate(subject.tracks):
        if pieces := [x.shape for x in track if not isinstance(x.shape, Point)]:
            yield Line(pieces, _pen(color(robot), 1.2))
    for run in sample_pushes(subject.motion.groups, radius, _WITHIN, lenient=True):
        offsets = [Point(Real(z.real), Real(z.imag)) for z in run.offsets.tolist()]
        if loop := _through([run.anchor + offset * radius for offset in offsets]):
            yield Line(loop, _pen(color(run.body), 0.6))


def _through(points: Sequence[Point]) -> list[Segment]:
    return [Segment(a, b) for a, b in pairwise(points)]


def _pen(ink: str, width: float) -> str:
    shares = " ".join(f"{byte / 255:.3f}" for byte in bytes.fromhex(ink[1:]))
    return f'stroke="{shares}" pen="{width}"'
