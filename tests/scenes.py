"""Scenes built to sit exactly on the paper's bounds."""

import random
from pathlib import Path

from kernel import Circle, Point, Real, Scene, sqrt

CASES = Path(__file__).parent / "cases"
STAR = "(15-6*sqrt(3))/13"
# One ε from each row of the paper's table, and an irrational one inside a row.
EPSILONS = ["0", "1/5", STAR, "1/2", "2/3", "5/6", "1", "sqrt(2)/2"]
TURN_30 = {"cos": "sqrt(3)/2", "sin": "1/2"}


def bounds(epsilon):
    """The paper's ρ and ω, written apart from the planner's own formula."""
    epsilon = Real(epsilon)
    return 4 - 2 * epsilon, max(1 + epsilon, sqrt((3 - sqrt(3) - epsilon) ** 2 + 1))


def packed(epsilon, seed, size=5, robots=8, labeled=False, shared=0, hexagonal=True):
    """Positions on a lattice of side ρ, in a box ω away, with obstacles ω from their neighbours.

    An obstacle fits in the disk of radius ρ − ω about a free site. Sites with an obstacle are
    never neighbours, so every position can be reached.
    """
    rng, (rho, omega) = random.Random(seed), bounds(epsilon)
    rise = sqrt(3) / 2 if hexagonal else Real(1)

    def site(i, j):
        return Point(rho * (i + Real(j % 2 * hexagonal) / 2), rho * rise * j)

    cells = [(i, j) for i in range(size) for j in range(size)]
    taken = [c for c in cells if c[0] % 2 and c[1] % 2 and max(c) < size - 1 and rng.random() < 0.7]
    obstacles, room = [], rho - omega
    for center in (site(*c) for c in taken):
        spokes = [Point(1, 0), Point("-1/2", "sqrt(3)/2"), Point("-1/2", "-sqrt(3)/2")]
        corners = [center + spoke * room for spoke in spokes[: rng.randint(1, 3)]]
        obstacles.append(Circle(center, room) if rng.random() < 0.3 else corners)
    free = [c for c in cells if c not in taken]
    rng.shuffle(free)
    starts, targets = free[:robots], free[robots - shared : 2 * robots - shared]
    rng.shuffle(targets)
    right, top = site(size - 1, 1).x + omega, site(0, size - 1).y + omega
    return Scene(
        [site(*c) for c in starts],
        [site(*c) for c in targets],
        labeled=labeled,
        boundary=[(-omega, -omega), (right, -omega), (right, top), (-omega, top)],
        obstacles=obstacles,
    )


def door(width, starts=((-4, 3),), targets=((4, -2),), **options):
    """Two rooms with a door of this width between two thin walls."""
    half = Real(width) / 2
    return Scene(
        starts,
        targets,
        boundary=[(-9, -9), (9, -9), (9, 9), (-9, 9)],
        obstacles=[[(0, -9), (0, -half)], [(0, half), (0, 9)]],
        **options,
    )
