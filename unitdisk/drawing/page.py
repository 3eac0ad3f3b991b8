"""The animation's page: the figure's background, the plan as data, and the player."""

from __future__ import annotations

import json
from collections.abc import Sequence
from importlib.resources import files
from string import Template
from typing import Any

from unitdisk._certify import Contact
from unitdisk._kernel import Arc, Bezier, LimitError, Point, Real, RealRoot, Scene
from unitdisk._kernel.model.phases import Phase
from unitdisk._kernel.numbers.real import located

from ..printable import printable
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

    def body(start: Point, size: float, track: Sequence[Phase]) -> dict[str, Any]:
        here, moves = _pair(view, start), []
        for phase in track:
            points, *arc = _law(view, phase)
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
    movers = [
        body(disk.center, view.length(disk.radius), motion.movers[k]) | {"obstacle": k}
        for k, disk in scene.movers.items()
    ]
    contacts = subject.contacts() if with_contacts else ()
    return {
        "size": [view.width, view.height],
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
        "violations": [
            [since(v.time), v.robots, str(v), v.wall and v.wall.obstacle]
            for v in subject.violations
        ],
    }


def _pair(view: View, point: Point) -> list[float]:
    z = view.place(point)
    return [z.real, z.imag]


def _law(view: View, phase: Phase) -> list[Any]:
    """Its control points. An arc adds its spoke, and tan(σ/2) with y downwards."""
    shape = phase.shape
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
