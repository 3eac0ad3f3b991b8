"""Walls and robots' timed legs in a spatial hash, and the float tests against them.

Points are complex numbers. The unit of time is one tick, and no robot goes further than 1 in one.
A distance within a rounding error of its limit counts as a contact, which is legal. The certifier
has the last word. With a delay, a leg holds each place from that long before it is there until that
long after. A robot that speeds up and slows down is filed at its mean speed, and its slack adds to
the delay.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from unitdisk._kernel.runtime.arrays import Array
from unitdisk._kernel.runtime.compiled import borrowed, compiled, inlined
from unitdisk._kernel.runtime.jitable import jitable

from .bodies import Body, slack_of

NONE, NEVER = -1, 1e18
# A path has a row for each stop. It is finished if its last departure is NEVER.
VERTEX, ARRIVAL, DEPARTURE = range(3)
# Time is cut into slabs, each as long as it takes to cross this many cells, or some multiple
# of that which is at least the lag.
SLAB = 2.0
_FOR_EVER = -1  # the slab of the rests that never end


class Leg(NamedTuple):
    """A straight move at a constant velocity, or a rest."""

    origin: complex
    velocity: complex
    begin: float
    end: float
    radius: float
    slack: float  # how much sooner or later the robot may really pass each place


# `seen` is the last query that tested an item. A leg whose owner is NONE has been withdrawn.
WALL = np.dtype([("origin", "c16"), ("shift", "c16"), ("thickness", "f8"), ("seen", "i8")])
_MOTION = [("origin", "c16"), ("velocity", "c16"), *((name, "f8") for name in Leg._fields[2:])]
LEG = np.dtype([*_MOTION, ("owner", "i8"), ("seen", "i8")])
_LINK = np.dtype([("item", "i4"), ("next", "i4")])
# What has been filed, asked and spent so far, and the time after which nothing moves.
_TALLY = np.dtype([*((k, "i8") for k in ("items", "links", "queries", "work")), ("horizon", "f8")])


class Store(NamedTuple):
    """Items by cell and slab. When it is full, filing only counts what it would need."""

    items: Array  # of WALL or of LEG
    links: Array  # of _LINK: the lists of items that share a bucket
    heads: Array  # each bucket's first link
    tally: Any  # one _TALLY record
    cell: float  # the side of a cell
    largest: float  # the largest radius of a robot
    delay: float  # how far behind its plan a robot may be
    lag: float  # at least the delay plus the slack of any two legs


def store(
    items: Array, links: int, cell: float, largest: float, delay: float = 0.0, slack: float = 0.0
) -> Store:
    heads, tally = np.full(1 << (links // 2).bit_length(), NONE, np.int32), np.zeros(1, _TALLY)[0]
    return Store(
        items, np.empty(links, _LINK), heads, tally, cell, largest, delay, delay + 2 * slack
    )


@jitable
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@jitable
def _cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@jitable
def gap(origin: complex, shift: complex) -> float:
    """The squared distance from zero to a segment."""
    share = min(max(-dot(origin, shift) / (dot(shift, shift) + 1e-300), 0.0), 1.0)
    return dot(origin + share * shift, origin + share * shift)


@inlined
def _bucket(i: int, j: int, slab: int, buckets: int) -> int:
    return (i * 73856093 + j * 19349663 + slab) & (buckets - 1)


@inlined
def _cells(start: float, shift: float, pad: float, cell: float) -> range:
    """The cells along one axis that are within `pad` of a segment."""
    low, high = start + min(shift, 0.0) - pad, start + max(shift, 0.0) + pad
    return range(math.floor(low / cell), math.floor(high / cell) + 1)


@inlined
def _cuts(traffic: Store, moving: bool) -> tuple[float, int]:
    """How long a leg's pieces last, and how many of them fill a slab. A move's are kept short."""
    span = SLAB * traffic.cell
    count = max(1, math.ceil(traffic.lag / span))
    return (span, count) if moving else (span * count, 1)


@inlined
def _piece(leg: Leg, piece: int, span: float) -> tuple[complex, complex]:
    """The origin and shift of the part of a leg from `piece` to `piece + 1` times `span`."""
    first, last = max(0.0, piece * span - leg.begin), min(leg.end, (piece + 1) * span) - leg.begin
    return leg.origin + leg.velocity * first, leg.velocity * (last - first)


@inlined
def _file(into: Store, item: int, origin: complex, shift: complex, pad: float, slab: int) -> None:
    """Links an item into the buckets within `pad` of a short segment."""
    for i in _cells(origin.real, shift.real, pad, into.cell):
        for j in _cells(origin.imag, shift.imag, pad, into.cell):
            if into.tally.links < len(into.links):
                bucket, link = _bucket(i, j, slab, len(into.heads)), into.links[into.tally.links]
                link.item, link.next = item, into.heads[bucket]
                into.heads[bucket] = into.tally.links
            into.tally.links += 1


@compiled
def file_walls(walls: Store, first: int, last: int) -> None:
    for item in range(first, min(last, len(walls.items))):
        wall = walls.items[item]
        count = 1 + int(abs(wall.shift) / walls.cell)
        shift = wall.shift / count
        for piece in range(count):
            _file(
                walls, item, wall.origin + piece * shift, shift, wall.thickness + walls.largest, 0
            )


@inlined
def _blocks(wall: Any, origin: complex, shift: complex, radius: float) -> bool:
    """Whether a robot that goes along a segment crosses or overlaps a wall."""
    start, along = origin - wall.origin, wall.shift
    turn, side, other = _cross(shift, along), _cross(start, along), _cross(start, shift)
    if side * (side + turn) < 0 and other * (other + turn) < 0:
        return True
    near = min(gap(start, shift), gap(start - along, shift))
    near = min(near, gap(start, -along), gap(start + shift, -along))
    return bool(near < (wall.thickness + radius) ** 2)


@compiled
def is_open(walls: Store, origin: complex, shift: complex, radius: float) -> bool:
    """Whether a robot can go along a segment. It is tested from the far end back."""
    walls.tally.queries += 1
    count = 1 + int(math.sqrt(dot(shift, shift)) / (SLAB * walls.cell))
    part = shift * (1 / count)
    for piece in range(count - 1, -1, -1):
        start = origin + piece * part
        for i in _cells(start.real, part.real, 0.0, walls.cell):
            for j in _cells(start.imag, part.imag, 0.0, walls.cell):
                link = walls.heads[_bucket(i, j, 0, len(walls.heads))]
                while link != NONE:
                    wall, link = walls.items[walls.links[link].item], walls.links[link].next
                    if wall.seen != walls.tally.queries and _blocks(wall, origin, shift, radius):
                        return False
                    wall.seen = walls.tally.queries
    return True


@compiled
def find_room(walls: Store, origins: Array, shifts: Array, radii: Array, room: Array) -> None:
    """For each segment, the largest of the sorted radii that can go along it, or else 0."""
    for k in range(len(origins)):
        fitting, low, high = 0.0, 0, len(radii)
        while low < high:
            middle = (low + high) // 2
            if is_open(borrowed(walls), origins[k], shifts[k], radii[middle]):
                fitting, low = radii[middle], middle + 1
            else:
                high = middle
        room[k] = fitting


@inlined
def leg_between(body: Body, origin: complex, shift: complex, begin: float, end: float) -> Leg:
    slack = slack_of(body, math.sqrt(dot(shift, shift)), end - begin)
    return Leg(origin, shift * (1 / (end - begin)), begin, end, body.radius, slack)


@inlined
def _leg(points: Array, path: Array, number: int, body: Body) -> Leg:
    """A path of n stops has 2n − 1 legs, rests and moves in turn. A rest may take no time."""
    stop = number // 2
    here = points[int(path[stop, VERTEX])]
    if number % 2 == 0:
        return Leg(here, 0j, path[stop, ARRIVAL], path[stop, DEPARTURE], body.radius, 0.0)
    shift = points[int(path[stop + 1, VERTEX])] - here
    return leg_between(body, here, shift, path[stop, DEPARTURE], path[stop + 1, ARRIVAL])


@compiled
def reserve(traffic: Store, points: Array, path: Array, body: Body, owner: int) -> float:
    """Files the legs of a path, and returns the time that it spends moving."""
    traffic, points, path = borrowed((traffic, points, path))
    moving = 0.0
    for number in range(2 * len(path) - 1):
        leg = _leg(points, path, number, body)
        reserve_leg(traffic, leg, owner)
        moving += leg.end - leg.begin if number % 2 else 0.0
    return moving


@compiled(inline=True)
def reserve_leg(traffic: Store, leg: Leg, owner: int) -> None:
    tally, index, reach = traffic.tally, traffic.tally.items, leg.radius + traffic.largest
    tally.items += leg.begin < leg.end
    if leg.begin >= leg.end or index >= len(traffic.items):
        return
    item = traffic.items[index]
    item.origin, item.velocity, item.begin, item.end, item.radius, item.slack = leg
    item.owner = owner
    tally.horizon = max(tally.horizon, traffic.lag + (leg.begin if leg.end >= NEVER else leg.end))
    if leg.end >= NEVER:
        _file(traffic, index, leg.origin, 0j, reach, _FOR_EVER)
        return
    (span, count), spread = _cuts(traffic, leg.velocity != 0), int(traffic.lag > 0)
    for piece in range(int(leg.begin / span), int(leg.end / span) + 1):
        origin, shift = _piece(leg, piece, span)
        for slab in range(max(0, piece // count - spread), piece // count + spread + 1):
            _file(traffic, index, origin, shift, reach, slab)


@inlined
def _collides(leg: Leg, other: Any, delay: float) -> bool:
    """Whether two legs overlap at times that differ by at most the delay and their slack.

    They cannot unless, at one time, their gap is less than the way that the other goes in so long.
    The differences at which they overlap form an interval, whose ends `last_collision` finds.
    """
    reach, delay = leg.radius + other.radius, delay + leg.slack + other.slack
    first, last = max(leg.begin, other.begin - delay), min(leg.end, other.end + delay)
    if first > last:
        return False
    mine = leg.origin + leg.velocity * (first - leg.begin)
    offset = mine - other.origin - other.velocity * (first - other.begin)
    way = delay * math.sqrt(dot(other.velocity, other.velocity)) if delay else 0.0
    near = bool(gap(offset, (leg.velocity - other.velocity) * (last - first)) < (reach + way) ** 2)
    if delay == 0 or not near:
        return near
    end = min(other.end, leg.end + delay + 1)
    theirs = Leg(other.origin, other.velocity, other.begin, end, other.radius, other.slack)
    if last_collision(leg, theirs, reach) <= leg.begin - delay:
        return False
    return bool(last_collision(theirs, leg, reach) > theirs.begin - delay)


@inlined
def _collision_in(traffic: Store, bucket: int, leg: Leg, met: Array | None) -> int:
    """`collision` for one bucket. It unlinks the withdrawn legs that it passes."""
    before, link, hit, work = NONE, traffic.heads[bucket], NONE, 1
    while link != NONE and hit == NONE:
        item, after, work = traffic.links[link].item, traffic.links[link].next, work + 1
        other = traffic.items[item]
        if other.owner != NONE:
            fresh = other.seen != traffic.tally.queries
            if fresh and _collides(leg, other, traffic.delay):
                if met is None:
                    hit = item
                else:
                    met[other.owner] = True
            before, other.seen = link, traffic.tally.queries
        elif before == NONE:
            traffic.heads[bucket] = after
        else:
            traffic.links[before].next = after
        link = after
    traffic.tally.work += work
    return hit


@compiled
def collision(traffic: Store, leg: Leg, met: Array | None) -> int:
    """The index of a leg that this one hits, or NONE. With `met`, it just marks their owners."""
    traffic.tally.queries += 1
    (span, count), buckets = _cuts(traffic, leg.velocity != 0), len(traffic.heads)
    for piece in range(int(leg.begin / span), int(leg.end / span) + 1):
        (origin, shift), slab = _piece(leg, piece, span), piece // count
        for i in _cells(origin.real, shift.real, 0.0, traffic.cell):
            for j in _cells(origin.imag, shift.imag, 0.0, traffic.cell):
                hit = _collision_in(traffic, _bucket(i, j, _FOR_EVER, buckets), leg, met)
                if hit == NONE:
                    hit = _collision_in(traffic, _bucket(i, j, slab, buckets), leg, met)
                if hit != NONE:
                    return hit
    return NONE


@jitable
def _within(origin: complex, velocity: complex, most: float, reach: float) -> tuple[float, float]:
    """The range of t from 0 to `most` with |origin + t·velocity| < reach, or else (1, 0)."""
    square = dot(velocity, velocity)
    if square == 0:
        return (0.0, most) if dot(origin, origin) < reach * reach else (1.0, 0.0)
    spare = reach * reach * square - _cross(origin, velocity) ** 2
    if spare <= 0:
        return 1.0, 0.0
    middle, half = -dot(origin, velocity) / square, math.sqrt(spare) / square
    return max(middle - half, 0.0), min(middle + half, most)


@compiled
def last_collision(leg: Leg, other: Any, reach: float) -> float:
    """The latest time at which a leg can begin and still hit another.

    The pairs (s, t) of times along the two legs at which they overlap form an ellipse within a box.
    The greatest t − s is on a side of the box, or where the two just graze.
    """
    if other.end >= NEVER:
        return NEVER
    offset, v, w = other.origin - leg.origin, leg.velocity, other.velocity
    mine, theirs, best, turn = leg.end - leg.begin, other.end - other.begin, -NEVER, _cross(v, w)
    for side in range(2):
        s, t = side * mine, side * theirs
        low, high = _within(offset - v * s, w, theirs, reach)
        best = max(best, high - s) if low <= high else best
        low, high = _within(offset + w * t, -v, mine, reach)
        best = max(best, t - low) if low <= high else best
        if abs(turn) > 1e-9:
            graze = offset - 1j * (w - v) * ((2 * side - 1) * reach / math.sqrt(dot(w - v, w - v)))
            s, t = _cross(graze, w) / turn, _cross(graze, v) / turn
            best = max(best, t - s) if 0 <= s <= mine and 0 <= t <= theirs else best
    return float(other.begin + best)


@compiled
def visit(traffic: Store, point: complex, radius: float, since: float, last: bool) -> float:
    """When a robot on a point is first hit after a time (or NEVER), or when it is `last` hit."""
    span, first, latest = _cuts(traffic, False)[0], NEVER, 0.0
    i, j = math.floor(point.real / traffic.cell), math.floor(point.imag / traffic.cell)
    opening, heads = int(since / span), traffic.heads
    for slab in range(opening - 1, max(opening, int(traffic.tally.horizon / span) + 1)):
        if first <= slab * span and not last:
            break
        link = heads[_bucket(i, j, _FOR_EVER if slab < opening else slab, len(heads))]
        while link != NONE:
            leg, link = traffic.items[traffic.links[link].item], traffic.links[link].next
            traffic.tally.work += 1
            delay, reach = traffic.delay + leg.slack, radius + leg.radius
            early, late = leg.begin - delay, leg.begin + delay
            if leg.owner != NONE and leg.end + delay > since and (last or early < first):
                low, high = _within(leg.origin - point, leg.velocity, leg.end - leg.begin, reach)
                if low < high and late + high > since:
                    first, latest = min(first, early + low), max(latest, late + high)
    return latest if last else first


@compiled
def meetings(
    traffic: Store, points: Array, path: Array, body: Body, later: float, met: Array
) -> None:
    """Marks in `met` the robots that a path would hit if it set out so much later."""
    for number in range(2 * len(path) - 1):
        leg = _leg(points, path, number, body)
        begin = leg.begin + later if number else leg.begin
        end = max(begin, traffic.tally.horizon) + 1 if leg.end >= NEVER else leg.end + later
        if begin < end:
            shifted = Leg(leg.origin, leg.velocity, begin, end, leg.radius, leg.slack)
            collision(borrowed(traffic), shifted, met)
