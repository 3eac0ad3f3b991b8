"""The paper's separations ρ and ω of a scene, and the ε and α that they allow."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from unitdisk._kernel import InputError, Number, Real, Scene, Wall, parse, sqrt
from unitdisk._kernel.filters.fit import Fit, start_name, target_name

from .errors import OutsideGuaranteesError

EPSILON_STAR = parse("(15-6*sqrt(3))/13")
"""The ε that needs the least clearance."""

_KNEE = parse("3-sqrt(3)")


def required_separation(epsilon: Number) -> tuple[Real, Real]:
    """The least ρ and ω for which the unlabeled algorithm works with this ε.

    >>> required_separation(0)
    (Real('4'), Real('sqrt(13-6*sqrt(3))'))
    """
    epsilon = Real(epsilon)
    if not 0 <= epsilon <= 1:
        raise InputError(f"epsilon: must be from 0 to 1, not {epsilon.decimal()}")
    omega = 1 + epsilon if epsilon >= EPSILON_STAR else sqrt((_KNEE - epsilon) ** 2 + 1)
    return 4 - 2 * epsilon, omega


@dataclass(frozen=True)
class Separation:
    """How well a scene is spread out, and what follows from it.

    `rho` is the least distance between distinct starts and targets and `omega` their least
    distance from an obstacle, in radii; None is unbounded. `pair` and `cramped` name who sets
    them. `epsilon` is the range of ε with a guarantee, and `max_radius` the largest radius with
    one (None: every radius; 0: none). `fault` says why the robots do not even fit, if so.
    `occupied` names a labeled robot that starts on another's target, which voids the guarantee.
    """

    rho: Real | None
    omega: Real | None
    pair: tuple[str, str] | None
    cramped: tuple[str, Wall] | None
    epsilon: tuple[Real, Real] | None
    max_radius: Real | None
    labeled: bool
    fault: str | None
    occupied: str | None

    @property
    def guaranteed(self) -> bool:
        return self.epsilon is not None

    def summary(self) -> str:
        """The measurements, who sets them, and the largest guaranteed radius."""
        rho = omega = "unbounded"
        if self.rho is not None and self.pair is not None:
            rho = f"{self.rho.decimal()} ({self.pair[0]} to {self.pair[1]})"
        if self.omega is not None and self.cramped is not None:
            omega = f"{self.omega.decimal()} ({self.cramped[0]} to {self.cramped[1]})"
        if self.max_radius is None or not self.max_radius:
            largest = f"{'every' if self.max_radius is None else 'no'} radius is guaranteed"
        else:
            exact, rounded = str(self.max_radius), self.max_radius.decimal()
            value = rounded if exact == rounded or len(exact) > 60 else f"{exact} ≈ {rounded}"
            largest = f"the largest guaranteed radius is {value}"
        if self.occupied is not None:
            largest += f", but only with no target occupied, and {self.occupied}"
        return f"rho = {rho} and omega = {omega}, in radii; {largest}"


def measure(scene: Scene) -> Separation:
    """Measures a scene exactly.

    >>> found = measure(Scene([(0, 0), (3, 0)], [(0, 9), (3, 9)]))
    >>> found.rho, found.omega, found.epsilon
    (Real('3'), None, (Real('1/2'), Real('1')))
    """
    scene.require_plain("the planner")
    fit, count, radius = Fit(scene), len(scene.starts), scene.radius
    # Two starts on one point, or two targets, make rho 0. A start on a target does not.
    repeats = [found for found in fit.overlaps if not found.distance]
    gap, pair = repeats[-1] if repeats else fit.gap or (None, None)
    clearance = cramped = None
    if (least := fit.clearance) is not None:
        clearance, cramped = least.distance, (least.position, least.wall)
    fault = next((": ".join(misfit) for misfit in fit.misfits()), None)
    rho, omega = (None if x is None else x / radius for x in (gap, clearance))
    occupied = None
    for robot, label in enumerate(fit.labels[count:] if scene.labeled else ()):
        if occupied is None and label < count and label != robot:
            occupied = f"{start_name(scene, label)} is on {target_name(scene, robot)}"
    epsilon = None if fault or occupied else _epsilon_range(rho, omega, scene.labeled)
    if count <= 1:
        epsilon, largest = None if fault else epsilon or (Real(0), Real(0)), clearance
    else:
        largest = _largest_radius(gap, clearance, scene.labeled)
    return Separation(rho, omega, pair, cramped, epsilon, largest, scene.labeled, fault, occupied)


def require_fit(scene: Scene) -> Separation:
    """Measures a scene. Robots that overlap where they start or end raise `InputError`."""
    separation = measure(scene)
    if separation.fault is not None:
        raise InputError(f"{separation.fault}; {separation.summary()}")
    return separation


def _epsilon_range(rho: Real | None, omega: Real | None, labeled: bool) -> tuple[Real, Real] | None:
    low, high = Real(int(labeled)), Real(1)
    if rho is not None:
        low = max(low, 2 - rho / 2)
    if omega is not None:
        low, high = max(low, _KNEE - sqrt(omega * omega - 1)), min(high, omega - 1)
    if low == high:
        low = high = _plainest(low, high)
    return (_plainest(low), _plainest(high)) if low <= high else None


def _plainest(*equals: Real) -> Real:
    if equals[0].is_rational():
        return Real(equals[0].to_fraction())
    return min(equals, key=lambda x: len(str(x)))


def _largest_radius(gap: Real | None, clearance: Real | None, labeled: bool) -> Real | None:
    """For ε ≥ ε* the radius is held to gap/(4 − 2ε) and clearance/(1 + ε); take the best ε."""
    bounds = [] if gap is None else [gap / 2]
    if clearance is not None:
        bounds.append(clearance / (2 if labeled else 1 + EPSILON_STAR))
        if gap is not None and not labeled:
            bounds.append((gap + 2 * clearance) / 6)
    return min(bounds, default=None)


def choose_parameters(
    separation: Separation, epsilon: Number | None = None, alpha: Number | None = None
) -> tuple[Real, Real]:
    """ε and α for a scene with a guarantee. Given values are checked; the rest are chosen.

    ε is 0 if that is allowed, and otherwise a short rational near the low end of its range.
    """
    assert separation.epsilon is not None
    low, high = separation.epsilon
    spare = None if separation.rho is None else max(separation.rho - 2, Real(0))
    if alpha is not None and spare is not None and Real(alpha) > 0:
        high = min(high, spare / Real(alpha))
    if epsilon is not None:
        chosen = Real(epsilon)
    else:
        # Up to ρ − 2 the plan is weakly monotone.
        near = min(high, spare) if spare is not None and spare >= low else high
        chosen = low if not low or low >= near else _short_rational(low, low + (near - low) / 8)
    if not low <= chosen <= separation.epsilon[1]:
        allowed = f"from {low.decimal()} to {separation.epsilon[1].decimal()}"
        raise OutsideGuaranteesError(
            f"epsilon = {chosen.decimal()} is not {allowed}: {separation.summary()}"
        )
    most = largest_alpha(separation, chosen)
    if alpha is not None and Real(alpha) > most:
        problem = f"alpha = {Real(alpha).decimal()} is past the {most.decimal()} that rho allows"
        raise OutsideGuaranteesError(f"{problem}: {separation.summary()}")
    return chosen, most if alpha is None else Real(alpha)


def largest_alpha(separation: Separation, epsilon: Real) -> Real:
    """The greatest α from 0 to 1 with ρ ≥ 2 + αε, or else 0."""
    if separation.rho is None or not epsilon:
        return Real(1)
    return min(Real(1), max(separation.rho - 2, Real(0)) / epsilon)


def papers_taper(epsilon: Real, alpha: Real) -> Real:
    return alpha * epsilon / (2 + alpha * epsilon)


def _short_rational(low: Real, high: Real) -> Real:
    """The rational of least denominator in an interval that is more than a point."""
    bits = 64
    while (first := low.enclosure(bits).high) >= (last := high.enclosure(bits).low):
        bits *= 2
    quotients = []
    while (whole := math.ceil(first)) > last:
        quotients.append(whole - 1)
        first, last = 1 / (last - whole + 1), 1 / (first - whole + 1)
    result = Fraction(whole)
    for quotient in reversed(quotients):
        result = quotient + 1 / result
    return Real(result)
