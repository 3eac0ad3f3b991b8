"""The boundary and the obstacles, from the objects on their layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from unitdisk._kernel import Bend, Circle, InputError, Point, Ring, Segment
from unitdisk._kernel.geometry.intersect import intersections
from unitdisk._kernel.geometry.nearby import pairs_that_may_meet
from unitdisk._kernel.geometry.shapes import Piece
from unitdisk._kernel.runtime.limits import check_time

from ...scene_file import Workspace
from ...text.places import at, fault
from .exact import BEND_FIRST, DISK, closes_by_arc
from .page import Drawn
from .paths import Chain, Shapes, tag_of

Solid = Ring | Circle


def workspace(shapes: Shapes, boundary: Sequence[Drawn], obstacles: Sequence[Drawn]) -> Workspace:
    room, others = _boundary(shapes, boundary)
    return Workspace(room, [*(x for drawn in obstacles for x in _solids(shapes, drawn)), *others])


def _boundary(shapes: Shapes, objects: Sequence[Drawn]) -> tuple[Ring | None, list[Solid]]:
    """The outline that holds all the others, and as obstacles those others and any loose lines."""
    closed: list[tuple[Drawn, Solid]] = []
    loose: list[tuple[Drawn, Chain]] = []
    for drawn in objects:
        if drawn.element.tag == "use":
            raise fault(drawn.place, "a mark bounds nothing; a post goes on the layer obstacles")
        for part in shapes.subpaths(drawn):
            if isinstance(part, Circle) or part.closed:
                closed.append((drawn, _closed(part, drawn)))
            else:
                loose.append((drawn, part))
    lines: list[Solid] = []
    for drawn, chain in _joined(loose):
        if _returns(chain):
            closed.append((drawn, _closed(chain, drawn)))
        else:
            shapes.doubt(drawn, "this line does not close, so it is a thin wall and no boundary")
            lines += _thin_walls(chain)
    if not closed:
        return None, lines
    rings = [_ring(solid) for _, solid in closed]
    with at(closed[-1][0].place):
        around = _nesting(rings)
    outer = around.index([])
    for k, (drawn, _) in enumerate(closed):
        if k != outer and around[k] != [outer]:
            raise fault(drawn.place, "this is a second room; a boundary is one piece")
        if k != outer:
            shapes.doubt(drawn, "an outline inside the boundary is read as a solid obstacle")
    return rings[outer], [*(solid for k, (_, solid) in enumerate(closed) if k != outer), *lines]


def _joined(lines: list[tuple[Drawn, Chain]]) -> Iterator[tuple[Drawn, Chain]]:
    """Joins lines end to end, where their ends are exactly the same."""
    while lines:
        drawn, chain = lines.pop(0)
        while not _returns(chain):
            check_time(len(lines))
            end = chain.items[-1]
            meeting = (k for k, (_, x) in enumerate(lines) if end in (x.items[0], x.items[-1]))
            if (k := next(meeting, None)) is None:
                break
            items = lines.pop(k)[1].items
            chain.items += (items if items[0] == end else _backwards(items))[1:]
        yield drawn, chain


def _solids(shapes: Shapes, drawn: Drawn) -> list[Solid]:
    if drawn.element.tag == "use":
        post = shapes.mark(drawn)
        return [Circle(post, 0) if tag_of(drawn) == DISK else Ring([post])]
    solids, lines = list[Solid](), list[Solid]()
    for part in shapes.subpaths(drawn):
        if isinstance(part, Circle) or part.closed:
            solids.append(_closed(part, drawn))
        elif _returns(part) or ("fill" in drawn.element.attrib and len(part.items) > 2):
            shapes.doubt(drawn, "an open path that is filled, or ends where it begins, is solid")
            solids.append(_closed(part, drawn))
        else:
            lines += _thin_walls(part)
    winds = drawn.element.get("fillrule", shapes.page.fill_rule) == "wind"
    if len(solids) > 1 or winds:
        with at(drawn.place):
            solids = _filled(solids, winds)
    return solids + lines


def _returns(chain: Chain) -> bool:
    return chain.items[0] == chain.items[-1]


def _closed(part: Chain | Circle, drawn: Drawn) -> Solid:
    if isinstance(part, Circle):
        return part
    items = part.items
    if _returns(part) and (closes_by_arc(items) or not part.closed):
        items = items[:-1]
    return Ring([items[-1], *items[:-1]] if tag_of(drawn) == BEND_FIRST else items)


def _backwards(items: Sequence[Point | Bend]) -> list[Point | Bend]:
    return [
        x if isinstance(x, Point) else Bend(x.center, "cw" if x.turn == "ccw" else "ccw")
        for x in reversed(items)
    ]


def _thin_walls(chain: Chain) -> Iterator[Ring]:
    """For each edge, a ring that goes there and back."""
    edge = chain.items[:1]
    for item in chain.items[1:]:
        edge.append(item)
        if isinstance(item, Point):
            yield Ring(edge + _backwards(edge)[1:-1])
            edge = [item]


def _ring(solid: Solid) -> Ring:
    if isinstance(solid, Ring):
        return solid
    center, r = solid.center, solid.radius
    corners = [center + Point(x, y) for x, y in ((r, 0), (0, r), (-r, 0), (0, -r))]
    return Ring([x for p in corners for x in (p, Bend(center, "ccw"))] if r else [center])


def _common_points(first: Sequence[Piece], second: Sequence[Piece]) -> Iterator[Point]:
    for a, b in pairs_that_may_meet(first, second) if first and second else ():
        check_time()
        yield from intersections(a, b) if a is not b else ()


def _nesting(rings: Sequence[Ring]) -> list[list[int]]:
    """For each ring, the rings around it."""
    around: list[list[int]] = [[] for _ in rings]
    for (i, a), (k, b) in combinations(enumerate(rings), 2):
        check_time()
        if next(_common_points(a.edges, b.edges), None) is not None:
            raise InputError("two outlines cross or touch; make them separate obstacles")
        if a.locate(b.vertices[0]) > 0:
            around[k].append(i)
        elif b.locate(a.vertices[0]) > 0:
            around[i].append(k)
    return around


def _filled(solids: list[Solid], winds: bool) -> list[Solid]:
    """What the closed subpaths of one path fill. A ring is joined to its holes by slits."""
    rings = [_ring(solid) for solid in solids]
    around = _nesting(rings)
    if winds:
        if any(around) or not all(map(_is_simple, rings)):
            cause = "the fill rule 'wind' is not read where outlines nest or meet themselves"
            raise InputError(f"{cause}; choose the even-odd rule")
        return solids
    found = []
    for k, solid in enumerate(solids):
        if len(around[k]) % 2 == 0:
            holes = [
                x for x, outer in zip(rings, around, strict=True) if {*outer} == {*around[k], k}
            ]
            found.append(_with_holes(rings[k], holes) if holes else solid)
    return found


def _is_simple(ring: Ring) -> bool:
    """Whether each corner is on just its own two edges, and edges meet nowhere else."""
    return sum(1 for _ in _common_points(ring.edges, ring.edges)) <= 2 * len(ring.edges)


def _with_holes(ring: Ring, holes: list[Ring]) -> Ring:
    """One ring, which goes to each hole and back along a slit that runs through solid ground."""
    while holes:
        edges = [edge for x in (ring, *holes) for edge in x.edges]
        slits = ((k, p, q) for k, x in enumerate(holes) for q in x.vertices for p in ring.vertices)
        for k, p, q in slits:
            meets = any(x not in (p, q) for x in _common_points([Segment(p, q)], edges))
            middle = (p + q) / 2
            if not meets and ring.locate(middle) > 0 and holes[k].locate(middle) < 0:
                break
        else:
            raise InputError("no straight cut joins a hole to its outline; draw it in two parts")
        hole = holes.pop(k).items
        i, j = ring.items.index(p), hole.index(q)
        ring = Ring([*ring.items[: i + 1], *hole[j:], *hole[: j + 1], *ring.items[i:]])
    return ring
