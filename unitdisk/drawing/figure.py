"""The layers of a figure, and the SVG that stacks them."""

from __future__ import annotations

import copy
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING

from unitdisk._certify import OrderViolation, Violation
from unitdisk._kernel import Circle, MovingDisk, Point, Real
from unitdisk._kernel.filters.batch import frame_of, nearest, walls_of
from unitdisk._kernel.filters.floats import ShapeArray
from unitdisk._kernel.model.positions import control_points
from unitdisk._kernel.model.sampling import jumps, sample_pushes
from unitdisk._kernel.regions.free_space import free_space

from .markup import FAINT, FAULT, FENCE, INK, SOLID, color, document, number, tag, text
from .regions import region_layer
from .side import Heights, SideView
from .subject import Subject
from .view import View

if TYPE_CHECKING:
    from .cells import Cover

_ROUND = {"stroke_linecap": "round", "stroke_linejoin": "round"}
# Robots smaller than this, in the picture's units, carry no label.
LEGIBLE = 7.0
# Up to this many robots with names are labelled however small they are.
FEW = 30
_NAME_SIZE = 12.0


@dataclass(frozen=True)
class Extras:
    free_space: bool = False
    clearance: bool = False


class Layers:
    """Each layer is one SVG group, whose class names it."""

    def __init__(self, subject: Subject, extras: Extras) -> None:
        self.subject, self.scene, self.extras = subject, subject.scene, extras
        self.omega = self._clearance() if extras.clearance else None
        scene, omega = self.scene, self.omega or Real(0)
        pushed = 3 if subject.motion.groups and scene.boundary is None else 1
        reach = max(scene.radius * pushed, omega)
        ends = [(p, reach) for p in (*scene.starts, *scene.targets)]
        shapes, rim = [*ends, *subject.shapes()], scene.radius * int(extras.free_space)
        heights = Heights(scene, shapes) if subject.motion.has_height else None
        walls = [(wall.shape, wall.thickness + rim) for wall in scene.walls]
        self.view = View([*shapes, *walls], scene.radius, heights.extent if heights else 0)
        self.side = SideView(self.view, heights, scene.radius) if heights else None
        # The size of both views together.
        self.width, self.height = (self.side or self.view).width, (self.side or self.view).height
        # The robots' radii in the picture.
        self.sizes = [self.view.radius] * len(scene.starts)
        if scene.radii is not None:
            self.sizes = [self.view.length(radius) for radius in scene.radii]
        self.least = min(self.sizes, default=self.view.radius)
        self.pen = min(1.5, max(0.3, self.least / 7))

    def _clearance(self) -> Real | None:
        frame = frame_of(scene := self.scene.from_above())
        places = ShapeArray([*scene.starts, *scene.targets], frame)
        found = nearest(places, walls_of(scene, frame))
        return found.distance if found and found.distance > 0 else None

    def background(self) -> list[str]:
        """Everything that does not move."""
        return [
            self._free_space() if self.extras.free_space else "",
            self._reach(),
            self._obstacles(),
            self._cells(),
            self._clearance_disks(),
            self._targets(),
            self._mover_paths(),
            self._paths(),
            self._jumps(),
            self._yields(),
            self._fences(),
        ]

    def from_the_side(self, playing: bool = False) -> str:
        """The robots' layers again, if they have a height. The player adds what moves."""
        if self.side is None:
            return ""
        side = copy.copy(self)
        side.view = self.side
        fixed = self.side.heading(), side._targets(), side._paths(), side._jumps()
        moving = side.starts(faint=True) if playing else side.foreground()
        return tag("g", *fixed, *moving, class_="side")

    def _lines(self, name: str, *children: str, width: float = 1, **style: str | float) -> str:
        style = {"fill": "none", "stroke_width": width * self.pen, **_ROUND, **style}
        return tag("g", *children, class_=name, **style)

    def _dashes(self, on: float, off: float) -> str:
        return f"{number(on * self.pen)} {number(off * self.pen)}"

    def _free_space(self) -> str:
        """Among unequal robots, it is drawn for the smallest and, over that, for the largest."""
        scene = self.scene
        radii = [min(scene.radii), scene.radius] if scene.radii else [scene.radius]
        spaces = (free_space(scene.from_above(), radius) for radius in radii)
        return "".join(region_layer(x, self.view, self.pen, "free-space") for x in spaces)

    def _obstacles(self) -> str:
        view, solids = self.view, []
        if (boundary := self.scene.boundary) is not None:
            solids.append(tag("path", d=view.page() + view.outline(boundary), stroke="none"))
            solids.append(tag("path", d=view.outline(boundary), fill="none"))
        for shape in self.scene.obstacles:
            if isinstance(shape, MovingDisk):
                continue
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
        # An unlabeled target has room for whichever robot comes.
        rings = (
            self.view.robot(p, self.sizes[k], stroke=color(k))
            if labeled
            else self.view.robot(p, self.view.radius, stroke=INK)
            for k, p in enumerate(targets)
        )
        dashed = self._lines("targets", *rings, width=0.8, stroke_dasharray=self._dashes(3, 2.5))
        taken = {p.spelling() for p in self.scene.starts if self.least < 3 * LEGIBLE}
        clear = {k: p for k, p in enumerate(targets) if labeled and p.spelling() not in taken}
        return dashed + self._numbers("target-numbers", clear, FAINT)

    def _paths(self) -> str:
        paths = []
        for robot, track in enumerate(self.subject.tracks[: len(self.sizes)]):
            pieces = [s.shape for s in track if not isinstance(s.shape, Point)]
            if pieces and self.view.shows(pieces[0]):
                paths.append(tag("path", d=self.view.path(pieces), stroke=color(robot)))
                paths.append(self.view.circle(pieces[-1].end, 1.3 * self.pen, fill=color(robot)))
        return self._lines("paths", *paths, width=1.2)

    def _mover_paths(self) -> str:
        paths = (
            tag("path", d=self.view.path(pieces))
            for track in self.subject.tracks[len(self.sizes) :]
            if (pieces := [s.shape for s in track if not isinstance(s.shape, Point)])
        )
        dashes = self._dashes(6, 3)
        return self._lines("mover-paths", *paths, stroke=FAINT, stroke_dasharray=dashes)

    def _jumps(self) -> str:
        """A dotted line, and a small ring on its end, since most jumps are too short to see."""
        view, subject, marks = self.view, self.subject, []
        for body, track in enumerate(subject.tracks):
            if not view.shows(subject.starts[body]):
                continue
            ink = color(body) if body < len(self.sizes) else FAINT
            for here, phase in jumps(subject.starts[body], track):
                there = control_points(phase.shape)[0]
                line = view.line([view.place(here), view.place(there)])
                marks.append(tag("path", d=line, stroke=ink, stroke_dasharray=self._dashes(1, 2)))
                marks.append(view.circle(there, 2 * self.pen, stroke=ink, fill="white"))
        return self._lines("jumps", *marks, width=0.8)

    def _yields(self) -> str:
        """The loops that robots make as they yield."""
        view, groups, paths = self.view, self.subject.motion.groups, []
        within = min(0.02, 0.15 / view.radius)
        for run in sample_pushes(groups, self.scene.radius, within, lenient=True):
            places = view.place(run.anchor) + run.offsets.conj() * view.radius
            paths.append(tag("path", d=view.line(places.tolist()), stroke=color(run.body)))
        return self._lines("yields", *paths, width=0.7)

    def _fences(self) -> str:
        view, proof = self.view, self.subject.proof
        fences = [tag("path", d=view.outline(ring)) for ring in self.subject.fences]
        doors = proof.no_passing.doors if proof and proof.no_passing else ()
        marks = (view.circle(p, 3 * self.pen, fill="white", stroke_dasharray="none") for p in doors)
        dashes = self._dashes(4, 2.5)
        return self._lines(
            "fences", *fences, *marks, width=1.3, stroke=FENCE, stroke_dasharray=dashes
        )

    @cached_property
    def cover(self) -> Cover | None:
        if (proof := self.subject.proof) is None or not (proof.mesh or proof.cells):
            return None
        from .cells import cover_of

        return cover_of(self.subject, self.view)

    def _cells(self) -> str:
        if self.cover is None or not self.cover.lines:
            return ""
        data = "".join(self.view.line(line.tolist()) for line in self.cover.lines)
        return self._lines("mesh", tag("path", d=data), width=0.25, stroke=FAINT)

    def _reach(self) -> str:
        """Where areas share a border, each later one leaves longer gaps for the earlier to show."""
        areas, paths = self.cover.areas if self.cover else [], []
        for k, (rings, ink, _) in enumerate(areas):
            data = "".join(self.view.line(ring.tolist()) + "Z" for ring in rings)
            dashes = self._dashes(4 * (len(areas) - k), 4 * k) if k else "none"
            paths.append(tag("path", d=data, fill=ink, stroke=ink, stroke_dasharray=dashes))
        return self._lines("reach", *paths, fill_opacity=0.25, fill_rule="evenodd") if paths else ""

    def _robots(self, places: Mapping[int, Point], name: str, opacity: float = 0.45) -> str:
        disks = (
            self.view.robot(p, self.sizes[k], fill=color(k), stroke=color(k))
            for k, p in places.items()
        )
        return self._lines(name, *disks, width=0.8, fill_opacity=opacity)

    def _movers(self, places: Mapping[int, Point], name: str, opacity: float = 1) -> str:
        view, disks = self.view, self.scene.movers
        circles = (
            view.circle(p, max(view.length(disks[k].radius), 1.5 * self.pen))
            for k, p in places.items()
        )
        return self._lines(name, *circles, fill=SOLID, stroke=INK, opacity=opacity)

    def starts(self, faint: bool) -> list[str]:
        """The moving obstacles and the robots, where they start."""
        centers = {k: disk.center for k, disk in self.scene.movers.items()}
        return [
            self._movers(centers, "mover-starts", 0.25 if faint else 1),
            self._robots(self._robot_starts(), "starts", 0.08 if faint else 0.45),
        ]

    def _robot_starts(self) -> dict[int, Point]:
        return dict(enumerate(self.subject.starts[: len(self.sizes)]))

    def _numbers(self, name: str, places: Mapping[int, Point], ink: str) -> str:
        """Numbers stand in the upper half of a disk, or the lower for targets."""
        places = {k: p for k, p in places.items() if self.view.shows(p)}
        if self.scene.names is not None:
            return self._names(name, {k: (self.scene.names[k], p) for k, p in places.items()}, ink)
        share, labels = 1.1 if len(self.scene.starts) <= 100 else 0.85, []
        usual = min(16, self.view.radius * share)
        for k, place in places.items():
            if (radius := self.sizes[k]) >= LEGIBLE:
                z, size = self.view.place(place), min(16, radius * share)
                aside = min(size * 0.7, max(0, radius - size)) * (1 if ink == FAINT else -1)
                own = {} if size == usual else {"font_size": size}
                labels.append(tag("text", str(k), x=z.real, y=z.imag + size * 0.36 + aside, **own))
        return tag("g", *labels, class_=name, fill=ink, font_size=usual, text_anchor="middle")

    def _names(self, layer: str, names: Mapping[int, tuple[str, Point]], ink: str) -> str:
        """A name seldom fits in its disk, so it stands above it, or below for a target."""
        view, labels = self.view, []
        for k, (name, place) in names.items():
            if self.sizes[k] >= LEGIBLE or len(self.scene.starts) <= FEW:
                z, half = view.place(place), min(0.3 * _NAME_SIZE * len(name), view.width / 2)
                tall = self.sizes[k] * view.stretch
                y = z.imag + (tall + _NAME_SIZE if ink == FAINT else -tall - 4)
                x, y = (
                    min(max(z.real, half), view.width - half),
                    min(max(y, _NAME_SIZE), view.height - 3),
                )
                labels.append(tag("text", text(name), x=x, y=y))
        return tag("g", *labels, class_=layer, fill=ink, font_size=_NAME_SIZE, text_anchor="middle")

    def foreground(self) -> list[str]:
        """Whatever moves, at its start or at the moment of the violation."""
        subject, starts = self.subject, self._robot_starts()
        if subject.fault is None:
            return [*self.starts(faint=False), self._numbers("numbers", starts, INK)]
        time, fault = subject.fault
        places = {k: p for k in starts if (p := subject.position(k, time)) is not None}
        movers = {k: p for k, body in subject.movers.items() if (p := subject.position(body, time))}
        return [
            *self.starts(faint=True),
            self._movers(movers, "movers"),
            self._robots(places, "robots"),
            self._violation(fault, movers),
            self._numbers("numbers", places, INK),
        ]

    def _violation(self, fault: Violation | OrderViolation, movers: Mapping[int, Point]) -> str:
        view = self.view
        # A jump may give one robot two positions.
        robots = zip(cycle(fault.robots), fault.positions, strict=False)
        marks = [view.robot(p, self.sizes[k], fill="#ff8182") for k, p in robots]
        if (wall := fault.wall) is not None and view.shows(wall.shape):
            line = wall.shape if wall.obstacle is None else movers.get(wall.obstacle, wall.shape)
            shape = Circle(line, wall.thickness) if isinstance(line, Point) else line
            marks.append(tag("path", d=view.outline(shape), stroke_width=3 * self.pen))
        if self.sizes[fault.robots[0]] < LEGIBLE:
            marks.append(view.circle(fault.positions[0], 3 * LEGIBLE, stroke_width=1.5))
        return self._lines("violation", *marks, width=1.6, stroke=FAULT, fill_opacity=0.8)


def figure_svg(subject: Subject, extras: Extras, caption: bool) -> str:
    layers = Layers(subject, extras)
    warning = "" if subject.valid and subject.well_formed else subject.status
    notes = [(subject.scene.name or "", INK), (warning, FAULT)]
    if layers.cover:
        notes += [("" if warning else "these cells prove that there is no plan", INK)]
        notes += [(area.note, area.ink) for area in layers.cover.areas]
    notes = [(note, ink) for note, ink in notes if note and caption]
    width = max(layers.width, 420.0) if notes else layers.width
    lines = [
        (line, ink)
        for note, ink in notes
        for line in textwrap.wrap(note, int(width / 7.6), max_lines=4, placeholder=" …")
    ]
    labels = (
        tag("text", text(line), x=4, y=layers.height + 19 * k, fill=ink)
        for k, (line, ink) in enumerate(lines, 1)
    )
    return document(
        width,
        layers.height + 19 * len(lines) + 8 * bool(lines),
        subject.title,
        *layers.background(),
        *layers.foreground(),
        layers.from_the_side(),
        tag("g", *labels, class_="caption", font_size=14),
    )
