"""Rooms whose sites are ρ apart and ω from the walls, joined by doors, with obstacles between.

Sites form a lattice, which may be sheared or hexagonal. Only a site in an odd row and an odd
column of its room may hold an obstacle, small enough that the lines along the even rows and
columns stay free. Doors lie on even rows. So every site can reach every other.
"""

from __future__ import annotations

from dataclasses import dataclass

from unitdisk._kernel import Bend, Circle, InputError, Number, Point, Real, Ring, Scene, sqrt
from unitdisk._planner import EPSILON_STAR, required_separation

from . import niches
from .choices import Choices

FAMILIES = ("separation", "revolving-areas", "simple-polygon", "four-and-three")

_SPOKES = [Point(1, 0), Point(0, 1), Point(-1, 0), Point(0, -1)]


@dataclass(frozen=True)
class Layout:
    boundary: list[Point]
    obstacles: list[Ring | Circle]
    sites: list[Point]


@dataclass(frozen=True)
class Wishes:
    """What is asked of a scene. None leaves it to the choices."""

    epsilon: Number | None = None
    rho: Number | None = None
    omega: Number | None = None
    labeled: bool | None = None
    max_robots: int = 12
    family: str = "separation"

    def __post_init__(self) -> None:
        if self.family not in FAMILIES:
            raise InputError(
                f"family: expected one of {', '.join(FAMILIES)}, found {self.family!r}"
            )
        if self.family != "separation" and not (self.epsilon is None and self.rho is None):
            raise InputError(f"the family {self.family} has its own bounds: give no epsilon or rho")
        if self.labeled and self.family in FAMILIES[2:]:
            raise InputError(f"the family {self.family} is for unlabeled robots")
        if self.epsilon is not None:
            required_separation(self.epsilon)
            if self.rho is not None or self.omega is not None:
                raise InputError("give epsilon, or rho and omega, but not both")
            if self.labeled and Real(self.epsilon) != 1:
                raise InputError("labeled robots have a guarantee only at epsilon = 1")
        if (self.rho is None) != (self.omega is None):
            raise InputError("rho and omega go together")
        if self.rho is not None and (Real(self.rho) < 2 or Real(self.omega) < 1):
            raise InputError("robots fit only with rho at least 2 and omega at least 1")
        if self.max_robots < 1:
            raise InputError("max_robots: must be at least 1")


def scene(choose: Choices, wishes: Wishes) -> Scene:
    if wishes.family in FAMILIES[2:]:
        mixed = wishes.family == "four-and-three"
        return niches.scene(choose, wishes.max_robots, mixed).transformed(**choose.placement())
    labeled = wishes.labeled
    if labeled is None:
        labeled = wishes.epsilon is None and wishes.rho is None and choose.below(4) == 3
    if wishes.family == "revolving-areas":
        return _revolving(choose, wishes.max_robots, labeled).transformed(**choose.placement())
    if wishes.rho is not None:
        rho, omega = Real(wishes.rho), Real(wishes.omega)
    else:
        given = 1 if labeled else wishes.epsilon
        rho, omega = required_separation(_epsilon(choose) if given is None else given)
    placement = choose.placement()
    found = layout(choose, choose.at_least(rho), choose.at_least(omega), wishes.max_robots)
    starts, targets = _robots(choose, found.sites, wishes.max_robots, labeled)
    drawn = Scene(starts, targets, 1, labeled, found.boundary, found.obstacles)
    return drawn.transformed(**placement)


def _revolving(choose: Choices, most: int, labeled: bool) -> Scene:
    """The sites are the centres of revolving areas.

    Each position lies as far from its own centre as it can while it stays 3 from the others.
    """
    spacing = choose.number([4, 4, 4, 3.5])
    found = layout(choose, spacing, Real(2), most)
    slants = [] if choose.doubles else [Point("3/5", "4/5"), Point("-sqrt(3)/2", "1/2")]
    ways = [*_SPOKES, *slants, *(-way for way in slants), Point(0, 0)]
    sites = [site + choose.pick(ways) * (spacing - 3) for site in found.sites]
    starts, targets = _robots(choose, sites, most, labeled)
    return Scene(starts, targets, 1, labeled, found.boundary, found.obstacles)


def _epsilon(choose: Choices) -> Real:
    special = choose.number(
        [1, 0.5, 0, 0.75, 0.875], ["2/3", EPSILON_STAR, "sqrt(2)/2", "sqrt(2)/8"]
    )
    return special if choose.below(4) < 3 else Real(choose.below(33)) / 32


def layout(choose: Choices, rho: Real, omega: Real, robots: int) -> Layout:
    """Rooms in a row, large enough for about so many robots."""
    span = 2 + int(robots**0.5)
    rows, rooms = 1 + choose.below(span), 1 + choose.pick([0, 0, 1, 1, 2])
    shear = choose.number([0, 0.5, 0.25, 0.5], ["1/3"])
    hexagonal = shear == 0.5 and not choose.doubles and choose.below(2)
    rise = rho * (sqrt(3) / 2 if hexagonal else 1)
    size = min(rho - omega, rho * (Real("27/32") if shear else 1) - 1)
    bottom, top, left = -omega, rise * (rows - 1) + omega, Real(0)
    sites: list[Point] = []
    obstacles: list[Ring | Circle] = []
    for room in range(rooms):
        columns = 1 + (room == 0) + choose.below(span - room)
        for row in range(rows):
            for column in range(columns):
                site = Point(left + rho * (column + shear * (row % 2)), rise * row)
                has_room = row % 2 and column % 2 and size >= 0
                if has_room and (shape := _obstacle(choose, site, size)):
                    obstacles.append(shape)
                else:
                    sites.append(site)
        right = left + rho * (columns - 1 + shear * (rows > 1)) + omega
        if room < rooms - 1:
            far = right + choose.number([0, 1, 3])
            middle, half = rise * 2 * choose.below((rows + 1) // 2), choose.number([1, 1, 1.25])
            for end, jamb in ((bottom, max(bottom, middle - half)), (top, min(top, middle + half))):
                corners = [Point(right, end), Point(right, jamb), Point(far, jamb), Point(far, end)]
                obstacles.append(Ring(corners if far > right else corners[:2]))
            left = max(far + omega, right - omega + rho)
    corners = [Point(-omega, bottom), Point(right, bottom), Point(right, top), Point(-omega, top)]
    if choose.below(3) == 2:
        corners.insert(1, Point(0, bottom))
    return Layout(corners, obstacles, sites)


def _obstacle(choose: Choices, center: Point, size: Real) -> Ring | Circle | None:
    """An obstacle that extends at most `size` from the site, or None."""
    kind, first = choose.below(8), choose.below(4)
    rim = [center + _SPOKES[(first + k) % 4] * size for k in range(4)]
    if kind < 2:
        return None
    if kind == 2 or not size:
        return Ring([center])
    if kind == 3:
        return Circle(center, size)
    pie: list[Point | Bend] = [rim[0], Bend(center, "ccw"), rim[1], rim[2]]
    return Ring(pie if kind == 7 else [[rim[0], rim[2]], rim, [*rim[:3], center]][kind - 4])


def _robots(
    choose: Choices, sites: list[Point], most: int, labeled: bool
) -> tuple[list[Point], list[Point]]:
    """Each robot takes three choices: its start, its target, and whether another follows.

    An unlabeled target may be any robot's start. A labeled one may be only its own.
    """
    free_starts, free_targets = list(range(len(sites))), list(range(len(sites)))[::-1]
    starts, targets = list[int](), list[int]()
    while free_starts and len(starts) < most:
        starts.append(free_starts.pop(choose.below(len(free_starts))))
        targets.append(free_targets.pop(choose.below(len(free_targets))))
        if labeled:
            free_starts = [k for k in free_starts if k != targets[-1]]
            free_targets = [k for k in free_targets if k != starts[-1]]
        if not choose.below(12):
            break
    return [sites[k] for k in starts], [sites[k] for k in targets]
