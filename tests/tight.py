"""Random crowded scenes, far outside the guarantees, with every kind of obstacle."""

import random
from fractions import Fraction

from kernel import Bend, Circle, Point, Ring, Scene, compare_distance

TURN_AND_SHIFT = {"cos": "sqrt(3)/2", "sin": "1/2", "shift": (10**9, -(10**9))}


def tight(seed, most=4):
    """Everything is on a grid of half radii, so touching is common. Starts may lie on targets."""
    rng = random.Random(seed)
    width, height = rng.randint(7, 12), rng.randint(3, 8)

    def point():
        return Point(*(Fraction(rng.randint(0, 2 * side), 2) for side in (width, height)))

    def obstacles():
        p, kind = point(), rng.choice(["post", "disk", "wall", "triangle", "door", "arc"])
        if kind == "disk":
            return [Circle(p, rng.choice(["1/2", "1"]))]
        if kind == "door":
            top = p.y + Fraction(rng.randint(3, 5), 2)
            return [Ring([(p.x, -1), p]), Ring([(p.x, top), (p.x, height + 3)])]
        if kind == "arc":
            spoke = Point(rng.randint(1, 4), rng.randint(-3, 3)) * rng.choice([1, -1])
            a, b = p + spoke, p + spoke.left()
            return [Ring([a, Bend(p, "ccw"), b, *rng.choice([[], [Bend(p, "cw")]])])]
        extra = {"post": 0, "wall": 1, "triangle": 2}[kind]
        return [Ring([p, *(p + (point() - p) / 2 for _ in range(extra))])]

    def fits(p):
        return (
            room.boundary.locate(p) > 0
            and all(o.locate(p) < 0 for o in room.obstacles if isinstance(o, Ring))
            and all(compare_distance(p, w.shape, 1 + w.thickness) >= 0 for w in room.walls)
        )

    def spread(candidates):
        chosen = []
        for p in rng.sample(candidates, len(candidates)):
            if all(compare_distance(p, q, 2) >= 0 for q in chosen):
                chosen.append(p)
        return chosen

    while True:
        bulge = [Bend((width - 2, Fraction(height, 2)), "ccw")] * rng.randint(0, 1)
        boundary = [(0, 0), (width, 0), *bulge, (width, height), (0, height)]
        pieces = [o for _ in range(rng.randint(1, 4)) for o in obstacles()]
        room = Scene([], [], boundary=boundary, obstacles=pieces)
        free = [p for p in (point() for _ in range(30)) if fits(p)]
        starts, targets = spread(free), spread(free)
        if count := min(len(starts), len(targets), rng.randint(2, most)):
            return room.replace(
                starts=starts[:count], targets=targets[:count], labeled=rng.random() < 0.5
            )
