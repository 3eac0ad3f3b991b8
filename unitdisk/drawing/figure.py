"""The layers of a figure, and the SVG that stacks them."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from certify import Violation
from kernel import Circle, Point, Real, UndecidedError
from kernel.batch import ShapeArray, frame_of, nearest, walls_of

from ..support.traces import pushes
from .markup import FAINT, FAULT, FENCE, INK, SOLID, color, document, number, tag, text
from .subject import Subject
from .view import View

_ROUND = {"stroke_linecap": "round", "stroke_linejoin": "round"}
# Robots smaller than this, in the picture's units, carry no number.
LEGIBLE = 7.0


@dataclass(frozen=True)
class Extras:
    free_space: bool = False
    clearance: bool = False


class Layers:
    """Each layer is one SVG group, whose class names it."""

    def __init__(self, subject: Subject, extras: Extras) -> None:
        self.subject, self.scene, self.extras = subject, subject.scene, extras
        self.omega = self._clearance() if extras.clearance else None
        pushed = 3 if subject.motion.groups and self.scene.boundary is None else 1
        reach = max(self.scene.radius * pushed, self.omega or Real(0))
        self.view = View(
            self.scene, list(subject.shapes()), reach, self.scene.radius * int(extras.free_space)
        )
        self.pen = min(1.5, max(0.3, self.view.radius / 7))

    def _clearance(self) -> Real | None:
        frame = frame_of(self.scene)
        places = ShapeArray([*self.scene.starts, *self.scene.targets], frame)
        found = nearest(places, walls_of(self.scene, frame))
        return found.distance if found and found.distance > 0 else None

    def background(self) -> list[str]:
        """Everything that does not move."""
        return [
            self._free_space() if self.extras.free_space else "",
            self._obstacles(),
            self._clearance_disks(),
            self._targets(),
            self._paths(),
            self._yields(),
            self._fences(),
        ]

    def _lines(self, name: str, *children: str, width: float = 1, **style: str | float) -> str:
        style = {"fill": "none", "stroke_width": width * self.pen, **_ROUND, **style}
        return tag("g", *children, class_=name, **style)

    def _dashes(self, on: float, off: float) -> str:
        return f"{number(on * self.pen)} {number(off * self.pen)}"

    def _free_space(self) -> str:
        """Walls stroked one robot wide. What shows of a slightly wider stroke is the boundary."""
        rings = [x for x in (self.scene.boundary, *self.scene.obstacles) if x is not None]
        data, wide = "".join(map(self.view.outline, rings)), 2 * self.view.radius
        strokes = ((FAINT, wide + self.pen / 2), ("#f1f3f5", max(wide - self.pen / 2, 0)))
        paths = (tag("path", d=data, stroke=ink, stroke_width=w) for ink, w in strokes if data)
        return self._lines("free-space", *paths)

    def _obstacles(self) -> str:
        view, solids = self.view, []
        if (boundary := self.scene.boundary) is not None:
            page = view.line([0, view.width, complex(view.width, view.height), view.height * 1j])
            solids.append(tag("path", d=f"{page}Z{view.outline(boundary)}", stroke="none"))
            solids.append(tag("path", d=view.outline(boundary), fill="none"))
        for shape in self.scene.obstacles:
            if isinstance(shape, Circle) and shape.radius:
                solids.append(view.circle(shape.center, view.length(shape.radius)))
            elif isinstance(shape, Circle) or not shape.edges:
                post = shape.center if isinstance(shape, Circle) else shape.vertices[0]
                solids.append(view.circle(post, 1.5 * self.pen, fill=INK))
            else:
                solids.append(tag("path", d=view.outline(shape)))
        return self._lines("obstacles", *solids, fill=SOLID, fill_rule="evenodd", stroke=INK)

    def _clearance_disks(self) -> str:
        if self.omega is None:
            return ""
        radius = self.view.length(self.omega)
        disks = (self.view.circle(p, radius) for p in (*self.scene.starts, *self.scene.targets))
        dots = self._dashes(1, 2.5)
        return self._lines("clearance", *disks, width=0.7, stroke=FAINT, stroke_dasharray=dots)

    def _targets(self) -> str:
        targets, labeled = self.scene.targets, self.scene.labeled
        rings = (
            self.view.circle(p, self.view.radius, stroke=color(k) if labeled else INK)
            for k, p in enumerate(targets)
        )
        dashed = self._lines("targets", *rings, width=0.8, stroke_dasharray=self._dashes(3, 2.5))
        taken = {p.spelling() for p in self.scene.starts if self.view.radius < 3 * LEGIBLE}
        clear = {k: p for k, p in enumerate(targets) if labeled and p.spelling() not in taken}
        return dashed + self._numbers("target-numbers", clear, FAINT)

    def _paths(self) -> str:
        paths = []
        for robot, track in enumerate(self.subject.motion.tracks):
            if pieces := [s.shape for s in track if not isinstance(s.shape, Point)]:
                paths.append(tag("path", d=self.view.path(pieces), stroke=color(robot)))
                paths.append(self.view.circle(pieces[-1].end, 1.3 * self.pen, fill=color(robot)))
        return self._lines("paths", *paths, width=1.2)

    def _yields(self) -> str:
        paths = (tag("path", d=data, stroke=color(robot)) for robot, data in self._pushed())
        return self._lines("yields", *paths, width=0.7)

    def _pushed(self) -> Iterator[tuple[int, str]]:
        """The loops that robots make as they yield. A jump has none."""
        view = self.view
        for group in self.subject.motion.groups:
            with suppress(UndecidedError, OverflowError):
                for robot, _, _, offsets in pushes(group, min(0.02, 0.15 / view.radius)):
                    places = view.place(group.members[robot]) + offsets.conj() * view.radius
                    yield robot, view.line(places.tolist())

    def _fences(self) -> str:
        view, proof = self.view, self.subject.proof
        fences = [tag("path", d=view.outline(ring)) for ring in self.subject.fences]
        doors = proof.no_passing.doors if proof and proof.no_passing else ()
        marks = (view.circle(p, 3 * self.pen, fill="white", stroke_dasharray="none") for p in doors)
        dashes = self._dashes(4, 2.5)
        return self._lines(
            "fences", *fences, *marks, width=1.3, stroke=FENCE, stroke_dasharray=dashes
        )

    def robots(self, places: Sequence[Point], name: str, opacity: float = 0.45) -> str:
        disks = (
            self.view.circle(p, self.view.radius, fill=color(k), stroke=color(k))
            for k, p in enumerate(places)
        )
        return self._lines(name, *disks, width=0.8, fill_opacity=opacity)

    def _numbers(self, name: str, places: dict[int, Point], ink: str) -> str:
        """Numbers stand in the upper half of a disk, or the lower for targets."""
        if (radius := self.view.radius) < LEGIBLE:
            return ""
        size = min(16, radius * (1.1 if len(self.scene.starts) <= 100 else 0.85))
        drop = size * 0.36 + min(size * 0.7, max(0, radius - size)) * (1 if ink == FAINT else -1)
        labels = (
            tag("text", str(k), x=z.real, y=z.imag + drop)
            for k, z in zip(places, map(self.view.place, places.values()), strict=True)
        )
        return tag("g", *labels, class_=name, fill=ink, font_size=size, text_anchor="middle")

    def foreground(self) -> list[str]:
        """The robots at their starts, or at the moment of the violation."""
        starts, faults = self.scene.starts, self.subject.violations
        if not faults:
            return [
                self.robots(starts, "starts"),
                self._numbers("numbers", dict(enumerate(starts)), INK),
            ]
        places = [self.subject.position(k, faults[0].time) for k in range(len(starts))]
        return [
            self.robots(starts, "starts", opacity=0.08),
            self.robots(places, "robots"),
            self._violation(faults[0]),
            self._numbers("numbers", dict(enumerate(places)), INK),
        ]

    def _violation(self, fault: Violation) -> str:
        view = self.view
        marks = [view.circle(p, view.radius, fill="#ff8182") for p in fault.positions]
        if (wall := fault.wall) is not None:
            line = wall.shape
            shape = Circle(line, wall.thickness) if isinstance(line, Point) else line
            marks.append(tag("path", d=view.outline(shape), stroke_width=3 * self.pen))
        if view.radius < LEGIBLE:
            marks.append(view.circle(fault.positions[0], 3 * LEGIBLE, stroke_width=1.5))
        return self._lines("violation", *marks, width=1.6, stroke=FAULT, fill_opacity=0.8)


def figure_svg(subject: Subject, extras: Extras, caption: bool) -> str:
    layers = Layers(subject, extras)
    view = layers.view
    notes = [(subject.scene.name or "", INK), ("" if subject.valid else subject.status, FAULT)]
    notes = [(note, ink) for note, ink in notes if note and caption]
    width = max(view.width, 420.0) if notes else view.width
    lines = [
        (line, ink)
        for note, ink in notes
        for line in textwrap.wrap(note, int(width / 7.6), max_lines=4, placeholder=" …")
    ]
    labels = (
        tag("text", text(line), x=4, y=view.height + 19 * k, fill=ink)
        for k, (line, ink) in enumerate(lines, 1)
    )
    return document(
        width,
        view.height + 19 * len(lines) + 8 * bool(lines),
        subject.title,
        *layers.background(),
        *layers.foreground(),
        tag("g", *labels, class_="caption", font_size=14),
    )
