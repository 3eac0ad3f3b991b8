"""An Ipe drawing as a scene."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from unitdisk._kernel import Circle, Point, Real, Scene

from ...kinds import SceneFormat
from ...options import Options
from ...scene_file import SceneFile, first_robots
from ...text.document import Document
from ...text.json import load_json
from ...text.numbers import Numeral
from ...text.places import at, fault
from ...text.values import expected, fields, items
from ...text.xml import children
from .exact import SIGNATURE
from .page import IDENTITY, Drawn, Matrix, Page
from .paths import ROUNDING, Shapes, tag_of
from .walls import workspace


class _Position(NamedTuple):
    """A start or a target. A mark has no radius, and only our own drawings have tags."""

    place: str
    center: Point
    radius: Real | None
    tag: str | None


def _read(document: Document, options: Options) -> SceneFile:
    page = Page(document)
    settings, objects = _settings(page), page.objects()
    shapes = Shapes(page, settings.get("frame", IDENTITY))
    space = workspace(shapes, objects["boundary"], objects["obstacles"])
    starts, targets = (_positions(shapes, objects[layer]) for layer in ("starts", "targets"))
    for note in shapes.notes():
        document.note(note)
    if len(starts) != len(targets):
        raise fault(page.place, f"it has {len(starts)} on starts, but {len(targets)} on targets")
    labeled = settings.get("labeled", False) if options.labeled is None else options.labeled
    indices = _indices(starts, targets)
    if indices is not None:
        starts, targets = (sorted(x, key=lambda p: int(p.tag or 0)) for x in (starts, targets))
    elif len(starts) > 1 and options.positions is None:
        if labeled or options.robots is not None:
            document.note("starts and targets are paired in their order from back to front")
        elif options.labeled is None:
            document.note("any robot may end on any target; --labeled holds each to its own")
    names = settings.get("names")
    if names and (indices is None or max(indices, default=0) >= len(names)):
        document.note("robots were added or redrawn, so their names are not used")
        names = None
    radii = None if options.radius is not None else _radii(document, starts, targets, labeled)
    radius = options.radius or (radii[0] if radii else settings.get("radius"))
    if radius is None and (starts or options.positions is not None):
        document.note("no circle gives the radius, so it is 1; --radius gives another")
        radius = Real(1)
    if not starts and options.positions is None and "radius" not in settings:
        document.note("the layers starts and targets have no robots")
    count = len(first_robots(starts, options.robots))
    scene = Scene(
        [p.center for p in starts[:count]],
        [p.center for p in targets[:count]],
        1 if radius is None or (radii and count) else radius,
        labeled,
        *space,
        name=settings.get("name"),
        radii=radii[:count] if radii else None,
        names=[names[k] for k in indices[:count]] if names and indices else None,
    )
    return SceneFile(scene, radius_known=radius is not None)


def _settings(page: Page) -> dict[str, Any]:
    """What `writer` left on a layer. The `frame` undoes its scale and shift."""
    for layer, place in children(page.element, "layer", page.place):
        signature, _, text = layer.get("data", "").partition(" ")
        if signature != SIGNATURE:
            continue
        with at(f"{place}/@data"):
            optional = ("name", "names", "radius", "labeled")
            found = fields(load_json(text), "", ("scale", "shift"), optional)
            for key in found.keys() & {"scale", "radius"}:
                found[key] = page.numbers.number(found[key], key)
                if found[key] <= 0:
                    raise fault(key, "must be positive")
            if not isinstance(found.get("labeled", False), bool):
                raise expected("true or false", found["labeled"], "labeled")
            for name in (found.get("name", ""), *items(found.get("names", ()), "names")):
                if isinstance(name, Numeral) or not isinstance(name, str):
                    raise expected("a name", name, "")
            x, shift = IDENTITY.x / found["scale"], page.numbers.point(found["shift"], "shift")
            return found | {"frame": Matrix(x, x.left(), -shift / found["scale"])}
    return {}


def _positions(shapes: Shapes, objects: Sequence[Drawn]) -> list[_Position]:
    found = []
    for drawn in objects:
        if drawn.element.tag == "use":
            found.append(_Position(drawn.place, shapes.mark(drawn), None, tag_of(drawn)))
            continue
        for part in shapes.subpaths(drawn):
            if not isinstance(part, Circle) or not part.radius:
                cause = "a start or a target is a circle or a mark; move this to another layer"
                raise fault(drawn.place, cause)
            found.append(_Position(drawn.place, part.center, part.radius, tag_of(drawn)))
    return found


def _indices(starts: Sequence[_Position], targets: Sequence[_Position]) -> list[int] | None:
    """The robots' indices in order, if each is the tag of exactly one start and one target."""
    tags = [[p.tag or "" for p in positions] for positions in (starts, targets)]
    if not all(tag.isdecimal() and len(tag) < 10 for both in tags for tag in both):
        return None
    first, second = (sorted(map(int, both)) for both in tags)
    return first if first == second and len(set(first)) == len(first) else None


def _radii(
    document: Document, starts: Sequence[_Position], targets: Sequence[_Position], labeled: bool
) -> list[Real] | None:
    """Each robot's radius, from the circles. None if there are only marks."""
    circles = [(p, p.radius) for p in (*starts, *targets) if p.radius is not None]
    if not circles:
        return None
    sizes = [radius for _, radius in circles]
    least, most = min(sizes), max(sizes)
    if least == most:
        return [most] * len(starts)
    as_written = all(a.tag and a.radius == b.radius for a, b in zip(starts, targets, strict=True))
    if _close(least, most) and not as_written:
        radius = min(sizes, key=lambda x: len(str(x)))
        document.note(f"the radii differ only by rounding, so all are taken as {radius.decimal()}")
        return [radius] * len(starts)
    advice = "make them agree, or give one radius for all with --radius"
    radii = []
    for start, target in zip(starts, targets, strict=True):
        if (own := start.radius or (target.radius if labeled else None)) is None:
            raise fault(start.place, f"a mark has no radius, and the circles differ; {advice}")
        radii.append(own)
    if not labeled:
        starts, targets = (sorted(x, key=lambda p: p.radius or 0) for x in (starts, targets))
    for start, target in zip(starts, targets, strict=True):
        if start.radius and target.radius and not _close(start.radius, target.radius):
            raise fault(target.place, f"its radius is not that of {start.place}; {advice}")
    return radii


def _close(a: Real, b: Real) -> bool:
    return abs(a - b) <= ROUNDING * a


FORMAT = SceneFormat(
    "an Ipe drawing",
    "maps.md#ipe-drawings",
    lambda document: document.xml is not None and document.xml.tag == "ipe",
    _read,
)
