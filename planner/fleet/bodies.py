"""What each robot is and can do, in ticks: its radius, its speed and its acceleration.

A robot with a limited acceleration stops at the end of each leg. It speeds up for a while, the
*ramp*, goes on at one speed, and slows down for another ramp.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from unitdisk._kernel import Real, Scene
from unitdisk._kernel.numbers.real import leading_place
from unitdisk._kernel.runtime.jitable import jitable

# To keep the traffic's slabs of time few, no robot goes more than so many times as fast as the
# slowest, or so fast that it needs more than so many of the largest radii to stop.
_MOST_SPEED_RATIO, _LONGEST_STOP = 200, 500


class Body(NamedTuple):
    radius: float
    speed: float  # at most 1, and 0 for a robot that cannot move
    acceleration: float  # infinite if it has no limit


def top_speeds(scene: Scene) -> list[Real]:
    """The speed at which each robot is planned. One that cannot accelerate has none."""
    speeds = list(scene.speeds or [Real(1)] * len(scene.starts))
    for robot, limit in enumerate(scene.accelerations or ()):
        speeds[robot] = min(speeds[robot], (2 * limit * _LONGEST_STOP * scene.radius).sqrt())
    most = _MOST_SPEED_RATIO * min(filter(None, speeds), default=Real(1))
    return [min(speed, most) for speed in speeds]


def pace_of(speeds: list[Real]) -> Real:
    """The time of a tick over its length. Unless all speeds are equal, it is a short decimal."""
    top = max(speeds) or Real(1)
    if all(speed == top for speed in speeds) and top.is_rational():
        return 1 / top
    unit = leading_place(1 / top) / 10
    return math.floor(1 / (top * unit)) * unit


def bodies_of(scene: Scene, tick: Real, pace: Real, error: float) -> list[Body]:
    """Each radius is less by half the `error` that floats may make in a contact."""

    def acceleration(robot: int) -> float:
        if scene.accelerations is None:
            return math.inf
        # With 1, the top speed is reached in one tick.
        return float(min(scene.accelerations[robot] * tick * pace * pace, Real(1)))

    return [
        Body(float(scene.radius_of(k) / tick) - error / 2, float(speed * pace), acceleration(k))
        for k, speed in enumerate(top_speeds(scene))
    ]


@jitable
def pace(body: Body) -> float:
    """The time for a unit of length at the top speed."""
    return 1 / body.speed if body.speed else 1.0


@jitable
def least_time(body: Body, length: float) -> float:
    """The time for a leg, if it need not be a whole number of ticks."""
    if length * body.acceleration < body.speed * body.speed:
        return 2 * math.sqrt(length / body.acceleration)
    return length * pace(body) + (body.speed / body.acceleration if body.speed else 0.0)


@jitable
def duration(body: Body, length: float, rounding: float) -> float:
    """The whole ticks for a leg. `rounding` is added to each time before it is rounded up."""
    cruise = max(1.0, float(math.ceil(length / body.speed + rounding)))
    if body.acceleration == math.inf:
        return cruise
    ramp = math.ceil(min(body.speed / body.acceleration, math.sqrt(length / body.acceleration)))
    return ramp + max(cruise, ramp, math.ceil(length / (body.acceleration * ramp) + rounding))


@jitable
def ramp_of(body: Body, length: float, lasts: float) -> float:
    """The longest, and so the gentlest, ramp for a leg that lasts at least its `duration`."""
    if body.acceleration == math.inf:
        return 0.0
    return float(math.floor(min(lasts / 2, lasts - length / body.speed - 1e-7)))


@jitable
def slack_of(body: Body, length: float, lasts: float) -> float:
    """How long before or after a robot at the leg's mean speed this one can pass a place."""
    ramp = ramp_of(body, length, lasts)
    return ramp * (lasts - ramp) / (2 * lasts) + (ramp > 0)


def most_slack(body: Body) -> float:
    """A bound on `slack_of` for legs that last their `duration`."""
    limited = body.speed and body.acceleration < math.inf
    return body.speed / body.acceleration / 2 + 3 if limited else 0.0
