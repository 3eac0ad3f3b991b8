"""The animation's page: the figure's background, the plan as data, and the player."""

from __future__ import annotations

import json
from importlib.resources import files
from string import Template
from typing import Any

from certify import Contact
from certify.motion import Stint
from kernel import Arc, LimitError, Point, UndecidedError

from .figure import LEGIBLE, Extras, Layers
from .markup import COLORS, FAULT, FONT, INK, tag, text
from .subject import Subject
from .view import View


def page_html(subject: Subject, extras: Extras, contacts: bool) -> str:
    layers = Layers(subject, extras)
    try:
        data = json.dumps(_data(subject, layers.view, contacts), separators=(",", ":"))
    except OverflowError:
        raise LimitError("an animation is limited to times and places below 10^308") from None
    assets = {
        name: files(__package__).joinpath(f"player.{name}").read_text("utf-8")
        for name in ("html", "css", "js")
    }
    starts = layers.robots(subject.scene.starts, "starts", opacity=0.08)
    return Template(assets.pop("html")).substitute(
        assets,
        title=text(subject.title),
        status=text(subject.status),
        mood="good" if subject.valid else "bad",
        figure=tag("svg", *layers.background(), starts, id="figure", font_family=FONT),
        # No "<" is left for the HTML parser to see.
        data=data.replace("<", r"\u003c"),
    )


def _data(subject: Subject, view: View, with_contacts: bool) -> dict[str, Any]:
    scene, motion = subject.scene, subject.motion
    try:
        contacts = subject.verdict.contacts if subject.verdict and with_contacts else ()
    except UndecidedError:
        contacts = ()
    return {
        "size": [view.width, view.height],
        "radius": view.radius,
        "origin": [float(x) for x in view.origin],
        "unit": float(scene.radius) / view.radius,
        "style": {"colors": COLORS, "fault": FAULT, "ink": INK, "font": FONT, "legible": LEGIBLE},
        "makespan": float(motion.makespan),
        "starts": [_pair(view, start) for start in scene.starts],
        "moves": [
            [_move(view, s) for s in track if not isinstance(s.shape, Point)]
            for track in motion.tracks
        ],
        "yields": [
            [float(y.start), float(y.end), y.leader, y.robots, float(y.taper)]
            for y in motion.plan.yields
        ],
        "contacts": [[float(c.start), float(c.end), c.robots, _touch(c)] for c in contacts],
        "violations": [[float(v.time), v.robots, str(v)] for v in subject.violations],
    }


def _pair(view: View, point: Point) -> list[float]:
    z = view.place(point)
    return [z.real, z.imag]


def _move(view: View, stint: Stint) -> list[float]:
    """Its times and its end. An arc adds its spoke, and tan(σ/2) with y downwards."""
    piece = stint.shape
    assert not isinstance(piece, Point)
    row = [float(stint.start), float(stint.end), *_pair(view, piece.end)]
    if isinstance(piece, Arc):
        spoke = view.place(piece.start) - view.place(piece.center)
        row += [spoke.real, spoke.imag, -float(piece.half_tangent())]
    return row


def _touch(contact: Contact) -> str:
    return f"robot {contact.robots[0]} touches {contact.wall or f'robot {contact.robots[-1]}'}"
