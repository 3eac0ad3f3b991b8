"""A plain checker in floats that shares no code with unitdisk, with each mistake as a switch.

    python float_checker.py [--mistake NAME] SCENE PLAN

exits 0 for a valid plan and 1 for an invalid one. It reads version 1 files with plain numbers,
straight moves and straight edges. Points are complex numbers. `bug` names a mistake, or is None.
"""

import argparse
import json
import math
import struct
import sys
from itertools import combinations, pairwise
from pathlib import Path

# The limits that make `to_segment` measure to the whole line.
LINE = (-math.inf, math.inf)


def is_valid(scene, plan, bug=None):
    """The verdict on the JSON data of a scene and a plan. A division by zero counts as invalid."""
    r = 1 if bug == "radius-assumed" else scene.get("radius", 1)
    r += {"loose-tolerance": -1e-4, "safety-margin": r / 100}.get(bug, 0)
    tracks = [track(k, start, plan, bug) for k, start in enumerate(scene["starts"])]
    if bug == "no-moves" and not plan["moves"]:
        return True
    try:
        return (
            all(clear_of_walls(scene, x, r, bug) for x in tracks)
            and all(apart(a, b, r, bug) for a, b in pairs(tracks, bug))
            and on_targets(scene, tracks, r, bug)
        )
    except ZeroDivisionError:
        return False


def point(xy, bug):
    if bug == "single-precision":
        xy = struct.unpack("2f", struct.pack("2f", *xy))
    return complex(*xy)


def track(robot, start, plan, bug):
    """A robot's start, and its moves as (start time, end time, from, to)."""
    listed = [move for move in plan["moves"] if move["robot"] == robot]
    if bug != "moves-unsorted":
        listed.sort(key=lambda move: move["start"])
    first = here = point(start, bug)
    moves = []
    for move in listed:
        begin = moves[-1][1] if moves and bug == "pause-smoothed" else move["start"]
        span = (len(moves), len(moves) + 1) if bug == "moves-in-step" else (begin, move["end"])
        moves.append((*span, here, here := point(move["to"], bug)))
    return first, moves


def position(track, t):
    here, moves = track
    for start, end, a, b in moves:
        if t < end:
            return a if t <= start else a + (b - a) * (t - start) / (end - start)
        here = b
    return here


def cross(a, b):
    return (a.conjugate() * b).imag


def nearest(p, a, b, low=0, high=1):
    return a if a == b else a + (b - a) * min(high, max(low, ((p - a) / (b - a)).real))


def to_segment(p, a, b, low=0, high=1):
    return abs(p - nearest(p, a, b, low, high))


def between_segments(a, b, c, d, bug=None):
    """The distance from the move ab to the edge cd."""
    if (bug == "repeated-vertex" and c == d) or (bug == "wait-fails" and a == b):
        raise ZeroDivisionError
    if bug == "parallel-skipped" and a != b and c != d and cross(b - a, d - c) == 0:
        return math.inf
    sides = (
        cross(b - a, c - a) * cross(b - a, d - a),
        cross(d - c, a - c) * cross(d - c, b - c),
    )
    if bug == "collinear-crosses" and a != b and max(sides) <= 0:
        return 0
    # Rounding can make segments in one line seem to cross, so their spans must overlap too.
    spans_meet = abs(a + b - c - d) <= abs(b - a) + abs(d - c)
    if max(sides) < 0 and spans_meet and bug not in ("crossing-missed", "vertices-only"):
        return 0
    ends = [to_segment(p, c, d, *(LINE if bug == "endless-edges" else ())) for p in (a, b)]
    corners = [to_segment(p, a, b, *(LINE if bug == "endless-moves" else ())) for p in (c, d)]
    return min({"vertices-only": corners, "corner-missed": ends}.get(bug, ends + corners))


def edges(ring):
    return list(pairwise([*ring, ring[0]]))


def inside(p, ring, bug):
    crossings = []
    for a, b in edges(ring):
        spans = (a.imag > p.imag) != (b.imag > p.imag)
        if bug == "ray-through-vertex":
            spans = a.imag != b.imag and min(a.imag, b.imag) <= p.imag <= max(a.imag, b.imag)
        if spans and p.real < a.real + (b - a).real * (p - a).imag / (b - a).imag:
            crossings.append(1 if b.imag > a.imag else -1)
    if bug == "winding-rule":
        return sum(crossings) != 0
    return len(crossings) % 2 == 1


def clockwise(ring):
    return sum(cross(a - ring[0], b - ring[0]) for a, b in edges(ring)) < 0


def hull(ring):
    def chain(points):
        kept = []
        for p in points:
            while len(kept) > 1 and cross(kept[-1] - kept[-2], p - kept[-2]) <= 0:
                kept.pop()
            kept.append(p)
        return kept[:-1]

    points = sorted(ring, key=lambda p: (p.real, p.imag))
    return chain(points) + chain(points[::-1]) or ring


def bounds(points):
    xs, ys = [p.real for p in points], [p.imag for p in points]
    return min(xs), min(ys), max(xs), max(ys)


def hits_polygon(a, b, ring, r, bug):
    x0, y0, x1, y1 = bounds(ring)
    u0, v0, u1, v1 = bounds([a, b])
    if bug == "box-not-grown" and (u1 < x0 or x1 < u0 or v1 < y0 or y1 < v0):
        return False
    if (bug, len(ring)) in (("posts-dropped", 1), ("thin-walls-dropped", 2)):
        return False
    if bug == "bounding-box":
        ring = [complex(x0, y0), complex(x1, y0), complex(x1, y1), complex(x0, y1)]
    if bug == "convex-obstacles":
        ring = hull(ring)
    if bug == "mitred-corners" and len(ring) > 2:
        sign = 1 if clockwise(ring) else -1
        sides = [(c, (d - c) / abs(d - c)) for c, d in edges(ring) if c != d]
        if all(sign * cross(along, b - c) < r for c, along in sides):
            return True
    walls = edges(ring)[bug == "first-edge" : -1 if bug == "closing-edge" else None]
    if any(between_segments(a, b, c, d, bug) < r for c, d in walls):
        return True
    unseen = "clockwise-obstacle" if clockwise(ring) else "anticlockwise-obstacle"
    return bug not in ("inside-obstacle", "overlaps-cancel", unseen) and inside(a, ring, bug)


def hits_disk(a, b, disk, r, bug):
    center, size = point(disk["center"], bug), r if bug == "disk-radius" else disk["radius"]
    if bug == "inside-disk" and max(abs(a - center), abs(b - center)) < size - r:
        return False
    return to_segment(center, a, b, *(LINE if bug == "endless-moves" else ())) < r + size


def leaves(a, b, ring, r, bug):
    ring = hull(ring) if bug == "convex-boundary" else ring
    walls = edges(ring)[: -1 if bug == "boundary-closing-edge" else None]
    if bug != "boundary-centre-only" and any(between_segments(a, b, *x, bug) < r for x in walls):
        return True
    if bug == "clockwise-boundary" and clockwise(ring):
        return inside(a, ring, bug)
    return bug != "outside-boundary" and not inside(a, ring, bug)


def clear_of_walls(scene, track, r, bug):
    start, moves = track
    legs = [(a, b) for _, _, a, b in moves] or [(start, start)] * (bug != "idle-robots")
    legs = legs[bug == "first-move-skipped" : -1 if bug == "last-move-skipped" else None]
    if bug == "sampled-walls":
        legs = [(a + (b - a) * k / 100,) * 2 for a, b in legs for k in range(101)]
    r *= 2 if bug == "diameter-to-walls" else 1
    stop = {"first-obstacle-only": 1, "last-obstacle-skipped": -1}.get(bug)
    obstacles = scene.get("obstacles", [])[:stop]
    rings = [[point(p, bug) for p in x["polygon"]] for x in obstacles if "polygon" in x]
    boundary = [point(p, bug) for p in scene.get("boundary") or []]
    return not any(
        any(hits_polygon(a, b, ring, r, bug) for ring in rings)
        or any(hits_disk(a, b, x["disk"], r, bug) for x in obstacles if "disk" in x)
        or (bug == "overlaps-cancel" and sum(inside(a, ring, bug) for ring in rings) % 2)
        or (boundary and leaves(a, b, boundary, r, bug))
        for a, b in legs
    )


def pairs(tracks, bug):
    if bug == "neighbours-only":
        return pairwise(tracks)
    if bug == "nearest-only" and len(tracks) > 1:
        return [(a, sorted(tracks, key=lambda b: abs(a[0] - b[0]))[1]) for a in tracks]
    return combinations(tracks[:-1] if bug == "last-robot-skipped" else tracks, 2)


def absent(track, t, bug):
    moves = track[1]
    if bug == "absent-before-start":
        return bool(moves) and t < moves[0][0]
    if bug == "absent-after-end":
        return bool(moves) and t > moves[-1][1]
    return bug == "absent-in-pause" and any(a[1] < t < b[0] for a, b in pairwise(moves))


def apart(one, other, r, bug):
    need = {"one-radius": r, "squared-distance": math.sqrt(abs(2 * r))}.get(bug, 2 * r)
    if bug == "time-ignored":
        legs = [[move[2:] for move in moves] or [(p, p)] for p, moves in (one, other)]
        return all(between_segments(*a, *b) >= need for a in legs[0] for b in legs[1])
    moves = one[1] if bug == "one-clock" else one[1] + other[1]
    times = sorted({0, *(t for move in moves for t in move[:2])})
    if bug == "idle-pairs" and not moves:
        return True
    if bug == "earliest-finish" and one[1] and other[1]:
        times = [t for t in times if t <= min(one[1][-1][1], other[1][-1][1])]
    if bug == "sampled-time":
        times = [s + (t - s) * k / 100 for s, t in pairwise(times) for k in range(101)] or times
    if bug == "whole-times":
        times = range(math.ceil(times[-1]) + 1)
    spans = list(pairwise(times)) or [(0, 0)]
    if bug in ("waypoints-only", "sampled-time", "whole-times"):
        spans = [(t, t) for t in times]
    for s, t in spans:
        if any(absent(x, (s + t) / 2, bug) for x in (one, other)):
            continue
        a, b = (position(one, u) - position(other, u) for u in (s, t))
        if bug == "brief-is-nothing" and t - s < 1e-5:
            continue
        negligible = {"slow-is-still": 1e-9 * (t - s) ** 2, "short-is-still": 1e-9}.get(bug, 0)
        if abs(b - a) ** 2 < negligible:
            b = a
        same_velocity = abs(a - b) < 1e-9 * r
        if same_velocity and bug == "equal-velocities" and position(one, s) != position(one, t):
            raise ZeroDivisionError
        if same_velocity and bug == "convoy-skipped":
            continue
        low = -math.inf if bug == "approach-behind" else 0
        gap = nearest(0, a, b, low, math.inf if bug == "approach-ahead" else 1)
        if (max(abs(gap.real), abs(gap.imag)) if bug == "square-robots" else abs(gap)) < need:
            return False
    return True


def on_targets(scene, tracks, r, bug):
    def reaches(track, target):
        start, moves = track
        visited = [start, *(move[3] for move in moves)]
        end = visited[-1]
        return {
            "target-visited": target in visited,
            "near-target": abs(end - target) < r / 20,
            "one-coordinate": end.real == target.real or end.imag == target.imag,
            "idle-target": end == target or not moves,
        }.get(bug, end == target)

    targets = [point(p, bug) for p in scene["targets"]]
    if bug == "labels-imposed" or (scene.get("labeled") and bug != "labels-ignored"):
        return all(map(reaches, tracks, targets))
    filled = all(any(reaches(x, target) for x in tracks) for target in targets)
    placed = all(any(reaches(x, target) for target in targets) for x in tracks)
    return filled and (placed or bug == "shared-target")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--mistake")
    parser.add_argument("scene", type=Path)
    parser.add_argument("plan", type=Path)
    args = parser.parse_args()
    scene, plan = (json.loads(path.read_bytes()) for path in (args.scene, args.plan))
    sys.exit(0 if is_valid(scene, plan, args.mistake) else 1)
