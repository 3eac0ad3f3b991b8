"""The animation's page: the figure's background, the motion as samples, and the player."""

from __future__ import annotations

import json
import math
from bisect import insort
from collections.abc import Callable
from importlib.resources import files
from operator import itemgetter
from string import Template
from typing import Any

import numpy as np

from unitdisk._certify import Contact
from unitdisk._kernel import Arc, Bezier, LimitError, Real, RealRoot, Scene
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.model.positions import control_points
from unitdisk._kernel.model.sampling import Run, sample_moves, sample_pushes
from unitdisk._kernel.numbers.real import located

from ..printable import printable
from .figure import FEW, LEGIBLE, Extras, Layers
from .markup import COLORS, FAULT, FONT, INK, SOLID, tag, text
from .subject import Subject
from .view import View

# From a time in the plan to the page's time; and such a time with a place in the picture.
_Clock = Callable[[Real], float]
_Sample = tuple[float, complex]

_STYLE = {
    "colors": COLORS,
    "fault": FAULT,
    "ink": INK,
    "solid": SOLID,
    "font": FONT,
    "legible": LEGIBLE,
}
# At the deepest zoom, the smallest robot has a radius of this many pixels.
_DEEPEST = 2000
# Past this many curves and pushes, the deviation grows so that the number of samples does not.
_MANY_CURVES, _MOST_GROWTH = 500, 40


def page_html(subject: Subject, extras: Extras, contacts: bool) -> str:
    layers = Layers(subject, extras)
    try:
        data = json.dumps(_data(subject, layers, contacts), separators=(",", ":"))
    except OverflowError:
        raise LimitError("an animation is limited to times and places below 10^308") from None
    assets = {
        name: files(__package__).joinpath(f"player.{name}").read_text("utf-8")
        for name in ("html", "css", "js")
    }
    starts = layers.starts(faint=True)
    return Template(assets.pop("html")).substitute(
        assets,
        title=text(subject.title),
        status=text(subject.status),
        mood="good" if subject.valid else "bad",
        figure=tag("svg", *layers.background(), *starts, id="figure", font_family=FONT),
        # No "<" is left for the HTML parser to see.
        data=data.replace("<", r"\u003c"),
    )


def _data(subject: Subject, layers: Layers, with_contacts: bool) -> dict[str, Any]:
    """Times count from `epoch`. The bodies are the robots, and then the moving obstacles."""
    scene, motion, view = subject.scene, subject.motion, layers.view
    epoch, end = subject.span()

    def since(time: Real | RealRoot) -> float:
        if epoch:
            time = time - epoch if isinstance(time, Real) else time.mapped(-epoch, Real(1))
        return max(0.0, float(time))

    deviation, samples = _samples(subject, layers, since)
    robots: list[dict[str, Any]] = [
        {"radius": size, "samples": samples[k]} for k, size in enumerate(layers.sizes)
    ]
    for k, name in enumerate(scene.names or ()):
        robots[k] |= {"label": printable(name), "name": printable(scene.name_of(k))}
        robots[k]["always"] = len(robots) <= FEW
    if scene.transient:
        for robot, track in zip(robots, subject.tracks, strict=False):
            robot["life"] = [since(track[0].start), since(track[-1].end)] if track else []
    movers = [
        {"radius": view.length(scene.movers[k].radius), "samples": samples[body], "obstacle": k}
        for k, body in subject.movers.items()
    ]
    contacts = subject.contacts() if with_contacts else ()
    unsearched = motion.plan.yields if with_contacts and subject.valid and subject.crowded else ()
    return {
        "size": [view.width, view.height],
        "radius": view.radius,
        "origin": [float(x) for x in view.origin],
        "unit": float(scene.radius) / view.radius,
        "deviation": deviation,
        "deepest": max(20, _DEEPEST / layers.least),
        "style": _STYLE,
        "epoch": [float(epoch), located(epoch, 17)],
        "duration": since(end),
        "robots": robots,
        "movers": movers,
        "yields": [[since(y.start), since(y.end), y.leader, y.robots] for y in unsearched],
        "contacts": [[since(c.start), since(c.end), c.robots, _touch(scene, c)] for c in contacts],
        "violations": [
            [since(v.time), v.robots, str(v), v.wall and v.wall.obstacle]
            for v in subject.violations
        ],
    }


def _samples(
    subject: Subject, layers: Layers, since: _Clock
) -> tuple[float, list[list[list[float]]]]:
    """A deviation, and for each body the rows [time, x, y] of a polyline that stays within it.

    The sampling may use under half of the deviation, because putting in the exact place of a
    violation can double its error. Where a body jumps, two rows have the same time.
    """
    view, unit, groups = layers.view, subject.scene.radius, subject.motion.groups
    curves = [x for track in subject.tracks for x in track if isinstance(x.shape, Arc | Bezier)]
    growth = min(_MOST_GROWTH, max(1, (len(curves) + subject.pushes) / _MANY_CURVES) ** 2)
    deviation = growth * max(layers.least / _DEEPEST, max(view.width, view.height) / 10**6)
    within, digits = 0.45 * deviation / view.radius, math.ceil(-math.log10(deviation / 20))
    runs = [*sample_moves(curves, unit, within, True), *sample_pushes(groups, unit, within, True)]
    # For each body, when each piece of its motion begins, and the piece's samples.
    pieces = [
        [
            (x.start, _straight(x, view, since))
            for x in track
            if not isinstance(x.shape, Arc | Bezier)
        ]
        for track in subject.tracks
    ]
    for run in runs:
        pieces[run.body].append((run.start, _curved(run, view, since, digits)))
    lines = [[(0.0, view.place(start))] for start in subject.starts]
    for line, own in zip(lines, pieces, strict=True):
        for _, piece in sorted(own, key=itemgetter(0)):
            # The body waits where it is until the piece begins.
            for sample in ((piece[0][0], line[-1][1]), *piece):
                if sample != line[-1]:
                    line.append(sample)
    inexact = {run.body for run in runs}
    for fault in subject.violations:
        struck = [n for k, n in subject.movers.items() if fault.wall and fault.wall.obstacle == k]
        for body in inexact.intersection([*fault.robots, *struck]):
            if exact := subject.position(body, fault.time):
                insort(lines[body], (since(fault.time), view.place(exact)), key=itemgetter(0))
    return deviation, [[[time, z.real, z.imag] for time, z in line] for line in lines]


def _straight(phase: Phase, view: View, since: _Clock) -> list[_Sample]:
    first, last = map(view.place, control_points(phase.shape))
    return [(since(phase.start), first), (since(phase.start if first == last else phase.end), last)]


def _curved(run: Run, view: View, since: _Clock, digits: int) -> list[_Sample]:
    """A move begins and ends on its exact tips, and a push on its rest point."""
    start, end = since(run.start), since(run.end)
    first, last = map(view.place, run.tips or (run.anchor, run.anchor))
    times = np.where(run.shares < 1, np.minimum(start + run.shares * (end - start), end), end)
    places = np.round(first + run.offsets.conj() * view.radius, digits)
    samples = list(zip(times.tolist(), places.tolist(), strict=True))
    return [(times[0], first), *(samples[1:-1] if run.tips else samples), (times[-1], last)]


def _touch(scene: Scene, contact: Contact) -> str:
    first, last = (scene.name_of(contact.robots[k]) for k in (0, -1))
    return printable(f"{first} touches {contact.wall or last}")
