"""A simple polygon: a corridor with rooms off it, behind gaps that are mostly too narrow to pass.

A robot in a room's gap reaches into the corridor, and blocks it. So the free space has several
parts, which must take their turns in order. Each part gets as many starts as targets.
"""

from __future__ import annotations

from unitdisk._kernel import Point, Real, Scene

from .choices import Choices

# Half the width of a gap, and how near to it a robot can stand. At 1 it is a door.
_GAPS = [("0.75", "0.6875"), (1, 0)], [("3/5", "4/5"), ("4/5", "3/5"), ("sqrt(3)/2", "1/2")]


def scene(choose: Choices, most: int, mixed: bool) -> Scene:
    """All positions are 4 apart. With `mixed`, a start and a target in a room may be 3 apart."""
    slots, width = 1 + choose.below(2 + most // 4), choose.number([2, 2, 2.125, 3])
    corridor = [Point(8 * k, -1) for k in range(slots + 1)]
    rooms: list[list[Point]] = []
    ceiling, floor = [Point(-1, 0)], [Point(-1, -width)]
    for slot in range(slots):
        x, side = 8 * slot + 4, choose.pick([1, -1, 1, 0])
        if not side:
            corridor.append(Point(x, -1))
            continue
        outline, sites = _room(choose, mixed)
        placed = [Point(x + p.x, p.y if side > 0 else -width - p.y) for p in outline + sites]
        (ceiling if side > 0 else floor).extend(placed[: len(outline)])
        rooms.append(placed[len(outline) :])
    ceiling.append(Point(8 * slots + 1, 0))
    floor.append(Point(8 * slots + 1, -width))
    starts, targets = list[Point](), list[Point]()
    for sites in [corridor, *rooms]:
        if mixed and sites is not corridor:
            first = choose.below(2)
            kinds = sites[first::2], sites[1 - first :: 2]
        else:
            drawn = [sites.pop(choose.below(len(sites))) for _ in range(len(sites))]
            kinds = drawn[::2], drawn[1::2]
        for start, target in zip(*kinds, strict=False):
            if len(starts) < most and (not starts or choose.below(6)):
                starts.append(start)
                targets.append(target)
    return Scene(starts, targets, boundary=floor + ceiling[::-1])


def _room(choose: Choices, mixed: bool) -> tuple[list[Point], list[Point]]:
    """The outline above a gap at the origin, from left to right, and the sites from the gap up."""
    gap, near = map(Real, choose.among(*_GAPS))
    half, rows = choose.number([1, 1.5, 3]), 2 + choose.below(3)
    heights = [near + (3 if mixed else 4) * k for k in range(rows)]
    across = [-2, 2] if half == 3 and not mixed else [0]
    sites = [Point(0, near), *(Point(x, y) for y in heights[1:] for x in across)]
    right = [Point(gap, 0), Point(half, (half - gap) / 4), Point(half, heights[-1] + 1)]
    return [*(Point(-p.x, p.y) for p in right), *reversed(right)], sites
