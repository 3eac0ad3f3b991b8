"""A scene as an Ipe drawing that reads back as the same scene."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from unitdisk._kernel import Arc, Bend, Circle, InputError, Point, Real, Ring, Scene
from unitdisk._kernel.geometry.bezier import Bezier, Path
from unitdisk._kernel.runtime.limits import check_time

from ...text.numbers import Printer
from .exact import BEND_FIRST, DISK, SIGNATURE, closes_by_arc, rounded

# In points. The drawing's longer side is more than half of _SIZE, and Ipe's grid is 16.
_SIZE, _MARGIN = 640, 16
_MOST_LABELS = 200
_CURVE_STEPS = 32
_STYLE = """<ipestyle name="unitdisk">
<symbol name="mark/disk(sx)" transformations="translations">
<path fill="sym-stroke">0.6 0 0 0.6 0 0 e</path>
</symbol>
<layout paper="{size}" origin="0 0" frame="{size}"/>
</ipestyle>"""
_SOLID = 'stroke="black" fill="0.85" fillrule="eofill"'


class Line(NamedTuple):
    """A part of a figure that is no part of the scene. `style` is its XML attributes."""

    pieces: Sequence[Path]
    style: str


def ipe_text(scene: Scene, figure: Mapping[str, Sequence[Line]] | None = None) -> str:
    """The drawing. `figure` has the lines of any further layers, which the reader passes over."""
    _refuse_extras(scene)
    figure = {layer: lines for layer, lines in (figure or {}).items() if lines}
    sheet = _Sheet(scene, [x for lines in figure.values() for line in lines for x in line.pieces])
    layers = {
        "boundary": [sheet.ring(x, 'stroke="black" pen="1.2"') for x in [scene.boundary] if x],
        "obstacles": [sheet.obstacle(x) for x in scene.obstacles if isinstance(x, Ring | Circle)],
        "starts": sheet.robots(scene.starts, 'stroke="black" fill="0.6 0.78 0.9"'),
        "targets": sheet.robots(scene.targets, 'stroke="black" dash="[3 2] 0"'),
        **{layer: [sheet.line(line) for line in lines] for layer, lines in figure.items()},
    }
    if (scene.labeled or scene.names) and len(scene.starts) <= _MOST_LABELS:
        layers["labels"] = list(sheet.labels())
    data = {"starts": f' data="{SIGNATURE} {sheet.settings()}"'}
    rows = [
        '<?xml version="1.0"?>',
        '<!DOCTYPE ipe SYSTEM "ipe.dtd">',
        '<ipe version="70206" creator="unitdisk">',
        _STYLE.format(size=sheet.size),
        "<page>",
        *(f'<layer name="{layer}"{data.get(layer, "")}/>' for layer in layers),
        f'<view layers="{" ".join(layers)}" active="obstacles"/>',
        *(x.replace(" ", f' layer="{layer}" ', 1) for layer in layers for x in layers[layer]),
        "</page>",
        "</ipe>",
    ]
    return "\n".join(rows) + "\n"


def _refuse_extras(scene: Scene) -> None:
    extras = {
        "starts: a z (which --from-above drops)": scene.has_height,
        "downwash: this": scene.downwash != 1,
        "speeds: these": scene.speeds,
        "accelerations: these": scene.accelerations,
        "transient: this": scene.transient,
        **{f"obstacles[{k}].disk.moves: these": True for k in scene.movers},
    }
    for what in (what for what, given in extras.items() if given):
        raise InputError(f"{what} cannot be kept in an Ipe drawing")


class _Sheet:
    """Spells objects on a page that fits them. The scale is a power of two, and the shift whole."""

    def __init__(self, scene: Scene, pieces: Iterable[Path]) -> None:
        self.scene, self.printer = scene, Printer()
        disks = [(p, scene.radius) for p in (*scene.starts, *scene.targets)]
        disks += [(p, wall.thickness) for wall in scene.walls for p in _extremes(wall.shape)]
        disks += [(p, Real(0)) for piece in pieces for p in _extremes(piece)]
        disks = disks or [(Point(0, 0), scene.radius)]
        low = Point(min(p.x - r for p, r in disks), min(p.y - r for p, r in disks))
        high = Point(max(p.x + r for p, r in disks), max(p.y + r for p, r in disks))
        extent, self.scale = max(high - low) or scene.radius, Real(1)
        while extent * self.scale > _SIZE:
            self.scale /= 2
        while extent * self.scale * 2 <= _SIZE:
            self.scale *= 2
        self.shift = Point(*(2 * _MARGIN - int(x * self.scale / 16) * 16 for x in low))
        self.size = " ".join(str(int(x) + 2 * _MARGIN) for x in self.place(high))

    def place(self, point: Point) -> Point:
        check_time()
        return point * self.scale + self.shift

    def settings(self) -> str:
        scene, number = self.scene, self.printer.number
        data: dict[str, Any] = {
            "scale": number(self.scale),
            "shift": self.printer.point(self.shift),
        }
        data |= {"labeled": scene.labeled, "radius": number(scene.radius)}
        data |= {key: x for key in ("name", "names") if (x := getattr(scene, key)) is not None}
        return escape(json.dumps(data), quote=False).replace('"', "&quot;")

    def obstacle(self, shape: Ring | Circle) -> str:
        if isinstance(shape, Circle):
            return self._circle(shape, _SOLID) if shape.radius else self._mark(shape.center, DISK)
        return self._mark(shape.vertices[0]) if len(shape.items) == 1 else self.ring(shape, _SOLID)

    def robots(self, centers: Sequence[Point], style: str) -> list[str]:
        circles = (Circle(p, self.scene.radius_of(k)) for k, p in enumerate(centers))
        return [self._circle(circle, style, str(k)) for k, circle in enumerate(circles)]

    def ring(self, ring: Ring, style: str) -> str:
        items, tag = list(ring.items), ""
        if isinstance(items[0], Bend):
            items, tag = [*items[1:], items[0]], BEND_FIRST
        if closes_by_arc(items) or len(items) == 1:
            items.append(items[0])
        words: list[Real | str] = []
        for k, item in enumerate(items):
            if isinstance(item, Point):
                bend = items[k - 1] if k else None
                if isinstance(bend, Bend):
                    words += self._arc_to(item, bend)
                else:
                    words += [*self.place(item), "l" if k else "m"]
        return _path([*words, "h"], style + self._custom(tag, words))

    def line(self, line: Line) -> str:
        words: list[Real | str] = []
        for k, piece in enumerate(line.pieces):
            if not k or piece.start != line.pieces[k - 1].end:
                words += [*self.place(piece.start), "m"]
            if isinstance(piece, Arc):
                words += self._arc_to(piece.end, Bend(piece.center, piece.turn))
            elif not isinstance(piece, Bezier) or piece.degree < 2:
                words += [*self.place(piece.end), "l"]
            elif piece.degree <= 3:
                words += [*(x for p in piece.points[1:] for x in self.place(p)), "c"]
            else:
                for step in range(1, _CURVE_STEPS + 1):
                    words += [*self.place(piece.at(Real(step) / _CURVE_STEPS)), "l"]
        return _path(words, line.style)

    def labels(self) -> Iterator[str]:
        """A start has its robot's name in the middle, and a labeled target has it below."""
        scene = self.scene
        for k, (start, target) in enumerate(zip(scene.starts, scene.targets, strict=True)):
            name = scene.names[k] if scene.names else str(k)
            text = _latex(name if name.isascii() and name.isprintable() else str(k))
            spots = [(start, "black")]
            if scene.labeled:
                spots.append((target - Point(0, scene.radius_of(k) / 2), "0.5"))
            for point, ink in spots:
                where = f'pos="{_decimals(self.place(point))}" halign="center" valign="center"'
                yield f'<text transformations="translations" {where} stroke="{ink}">{text}</text>'

    def _arc_to(self, end: Point, bend: Bend) -> list[Real | str]:
        radius, zero = (end - bend.center).norm() * self.scale, Real(0)
        axes = [radius, zero, zero, radius if bend.turn == "ccw" else -radius]
        return [*axes, *self.place(bend.center), *self.place(end), "a"]

    def _circle(self, circle: Circle, style: str, tag: str = "") -> str:
        radius, zero = circle.radius * self.scale, Real(0)
        words: list[Real | str] = [radius, zero, zero, radius, *self.place(circle.center), "e"]
        return _path(words, style + self._custom(tag, words))

    def _mark(self, point: Point, tag: str = "") -> str:
        place = list(self.place(point))
        custom = self._custom(tag, place)
        return f'<use name="mark/disk(sx)" pos="{_decimals(place)}" size="3"{custom}/>'

    def _custom(self, tag: str, words: Sequence[Real | str]) -> str:
        """The attribute, where it has anything to add. Ipe does not escape it, nor need we."""
        numbers = [x for x in words if isinstance(x, Real)]
        if all(x == Real(rounded(x)) for x in numbers):
            numbers = []
        parts = [SIGNATURE, tag, *(str(self.printer.number(x)) for x in numbers)]
        return f' custom="{"|".join(parts)}"' if tag or numbers else ""


def _extremes(shape: Point | Path) -> Sequence[Point]:
    """Points whose bounding box holds the shape."""
    if isinstance(shape, Point | Bezier):
        return [shape] if isinstance(shape, Point) else shape.points
    points = [shape.start, shape.end]
    if isinstance(shape, Arc):
        axes = (Point(x, y) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)))
        points += [shape.center + axis * shape.radius for axis in axes if shape.faces(axis)]
    return points


def _decimals(numbers: Iterable[Real]) -> str:
    return " ".join(map(rounded, numbers))


def _path(words: Iterable[Real | str], attributes: str) -> str:
    body = "".join(f"{x}\n" if isinstance(x, str) else f"{rounded(x)} " for x in words)
    return f"<path {attributes}>\n{body}</path>"


def _latex(name: str) -> str:
    """Printable ASCII as LaTeX that shows it, with no character that LaTeX or XML would act on."""
    shown = "".join(x if x.isalnum() or x == " " else f"\\symbol{{{ord(x)}}}" for x in name[:60])
    return f"\\texttt{{{shown}}}"
