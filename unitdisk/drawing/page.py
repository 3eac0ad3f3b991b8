"""The animation's page: the figure's background, the plan as data, and the player."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Sequence
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from unitdisk._certify import Contact
from unitdisk._kernel import Arc, Bezier, LimitError, Point, Real, RealRoot, Scene
from unitdisk._kernel.geometry.bezier import Path
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.numbers.real import located

from ..printable import printable
from .faults import fault_data
from .figure import FEW, LEGIBLE, Extras, Layers
from .markup import COLORS, FAULT, FONT, INK, SOLID, tag, text
from .subject import Subject
from .view import View

_STYLE = {
    "colors": COLORS,
    "fault": FAULT,
    "ink": INK,
    "solid": SOLID,
    "font": FONT,
    "legible": LEGIBLE,
}
# The player's scripts share one scope, and are joined in this order.
_SCRIPTS = (
    *("motion", "walls", "state", "gaps", "words"),
    *("view", "paint", "timeline", "panel", "controls", "main"),
)


def page_html(subject: Subject, extras: Extras, contacts: bool) -> str:
    layers = Layers(subject, extras)
    try:
        data = json.dumps(_data(subject, layers, contacts), separators=(",", ":"))
    except OverflowError:
        raise LimitError("an animation is limited to times and places below 10^308") from None
    starts = [*layers.starts(faint=True), layers.from_the_side(playing=True)]
    scripts = (*_SCRIPTS, "side") if layers.side else _SCRIPTS
    return Template(_source("page.html")).substitute(
        css=_source("page.css"),
        js="\n".join(_source(f"{name}.js") for name in scripts),
        title=text(subject.title),
        status=text(subject.status),
        mood="good" if subject.valid and subject.well_formed else "bad",
        figure=tag("svg", *layers.background(), *starts, id="figure", font_family=FONT),
        # No "<" is left for the HTML parser to see.
        data=data.replace("<", r"\u003c"),
    )


def _source(name: str) -> str:
    return files(__package__).joinpath("player", name).read_text("utf-8")


def _data(subject: Subject, layers: Layers, with_contacts: bool) -> dict[str, Any]:
    """Times count from `epoch`. The bodies are the robots, and then the moving obstacles."""
    scene, motion, view = subject.scene, subject.motion, layers.view
    epoch, end = subject.span()

    def since(time: Real | RealRoot | float) -> float:
        if isinstance(time, float):
            return max(0.0, time - float(epoch))
        if epoch:
            time = time - epoch if isinstance(time, Real) else time.mapped(-epoch, Real(1))
        return max(0.0, float(time))

    def body(
        start: Point, size: float, track: Sequence[Phase], view: View = view
    ) -> dict[str, Any]:
        here, moves = _pair(view, start), []
        for phase in track:
            points, *arc = _law(view, phase.shape)
            if points != [here]:
                moves.append([since(phase.start), since(phase.end), points, *arc])
                here = points[-1]
        return {"start": _pair(view, start), "radius": size, "moves": moves}

    robots = list(map(body, scene.starts, layers.sizes, motion.tracks))
    for k, name in enumerate(scene.names or ()):
        robots[k] |= {"label": printable(name), "name": printable(scene.name_of(k))}
        robots[k]["always"] = len(robots) <= FEW
    if scene.transient:
        for robot, track in zip(robots, motion.tracks, strict=True):
            robot["life"] = [since(track[0].start), since(track[-1].end)] if track else []
    side, targets = layers.side, _targets(subject, layers)
    for robot, target in zip(robots, targets, strict=False):
        robot["target"] = _pair(view, target)
    for k, robot in enumerate(robots):
        if side and side.shows(start := subject.starts[k]):
            robot["side"] = body(start, layers.sizes[k], subject.tracks[k], side)
            if k < len(targets) and side.shows(targets[k]):
                robot["side"]["target"] = _pair(side, targets[k])
    for robot, trip in zip(robots, subject.journeys(), strict=False):
        speed = trip.top_speed if math.isfinite(trip.top_speed) else None
        robot["journey"] = [min(trip.length, sys.float_info.max), since(trip.arrival), speed]
    movers = [
        body(disk.center, view.length(disk.radius), motion.movers[k]) | {"obstacle": k}
        for k, disk in scene.movers.items()
    ]
    contacts = subject.contacts() if with_contacts else ()
    return {
        "size": [layers.width, layers.height],
        "radius": view.radius,
        "origin": [float(x) for x in view.origin],
        "unit": float(scene.radius) / view.radius,
        "style": _STYLE,
        "epoch": [float(epoch), located(epoch, 17)],
        "duration": since(end),
        "robots": robots,
        "movers": movers,
        "yields": [
            [since(y.start), since(y.end), y.leader, y.robots, float(y.taper)]
            for y in motion.plan.yields
        ],
        "contacts": [[since(c.start), since(c.end), c.robots, _touch(scene, c)] for c in contacts],
        "byLaw": with_contacts and subject.valid and subject.crowded,
        "walls": [
            [wall.obstacle, view.length(wall.thickness), *_law(view, wall.shape)]
            for wall in scene.walls
            if wall.obstacle not in scene.movers
        ],
        **fault_data(subject, since),
        **({"side": {"top": side.top, "downwash": side.stretch}} if side else {}),
    }


def _targets(subject: Subject, layers: Layers) -> Sequence[Point]:
    """Each robot's own target. An unlabeled robot has the one nearest to where it ends."""
    scene = subject.scene
    if scene.labeled or not scene.targets:
        return scene.targets
    if subject.verdict is None:
        return []
    view, side = layers.view, layers.side

    def level(point: Point) -> float:
        return side.place(point).imag if side and side.shows(point) else math.nan

    places = np.array([view.place(target) for target in scene.targets])
    levels = np.array([level(target) for target in scene.targets])

    def nearest(end: Point) -> Point:
        apart = abs(places - view.place(end))
        if side:
            apart = np.hypot(apart, np.nan_to_num(levels - level(end)))
        return scene.targets[int(apart.argmin())]

    return [nearest(end) for end in subject.motion.final_positions()]


def _pair(view: View, point: Point) -> list[float]:
    z = view.place(point)
    return [z.real, z.imag]


def _law(view: View, shape: Point | Path) -> list[Any]:
    """Its control points. An arc adds its spoke, and tan(σ/2) with y downwards."""
    if isinstance(shape, Point):
        return [[_pair(view, shape)]]
    points = shape.points if isinstance(shape, Bezier) else (shape.start, shape.end)
    row: list[Any] = [[_pair(view, point) for point in points]]
    if isinstance(shape, Arc):
        spoke = view.place(shape.start) - view.place(shape.center)
        row += [spoke.real, spoke.imag, -float(shape.half_tangent())]
    return row


def _touch(scene: Scene, contact: Contact) -> str:
    first, last = (scene.name_of(contact.robots[k]) for k in (0, -1))
    return printable(f"{first} touches {contact.wall or last}")
