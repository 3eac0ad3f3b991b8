"""OMPL's RRTConnect on the joint positions of all robots, with OMPL's default resolution."""

from __future__ import annotations

import time

import numpy as np
import shapely
from ompl import base, geometric, util

from kernel import Scene
from unitdisk._kernel.runtime.arrays import Array

from .regions import coordinates, workspace


def rrt_connect(scene: Scene, seed: int, limit: float) -> tuple[float, Array | None]:
    """The seconds taken, and (time, x, y) waypoints for each robot if it was solved."""
    util.setLogLevel(util.LOG_NONE)
    util.RNG.setSeed(seed)
    start, count, radius = time.perf_counter(), len(scene.starts), float(scene.radius)
    # Buffering cuts corners by under 10^-4 radii at this resolution.
    free = workspace(scene).buffer(-radius, 64)
    shapely.prepare(free)
    first, second = np.triu_indices(count, 1)

    def valid(state: base.State) -> bool:
        xy = np.array(state[0 : 2 * count])
        z = xy.view(complex)
        return bool(
            (abs(z[first] - z[second]) >= 2 * radius).all()
            and shapely.intersects_xy(free, xy[::2], xy[1::2]).all()
        )

    space, bounds = base.RealVectorStateSpace(2 * count), base.RealVectorBounds(2 * count)
    for k in range(2 * count):
        bounds.setLow(k, free.bounds[k % 2])
        bounds.setHigh(k, free.bounds[2 + k % 2])
    space.setBounds(bounds)
    ends = space.allocState(), space.allocState()
    for state, points in zip(ends, (scene.starts, scene.targets), strict=True):
        for k, x in enumerate(coordinates(points).ravel().tolist()):
            state[k] = x
    setup = geometric.SimpleSetup(space)
    setup.setStateValidityChecker(valid)
    setup.setStartAndGoalStates(*ends)
    setup.setPlanner(geometric.RRTConnect(setup.getSpaceInformation()))
    setup.solve(limit)
    seconds = time.perf_counter() - start
    if not setup.haveExactSolutionPath():
        return seconds, None
    path = setup.getSolutionPath()
    states = np.array([path.getState(k)[0 : 2 * count] for k in range(path.getStateCount())])
    places = states.reshape(len(states), count, 2).transpose(1, 0, 2)
    times = np.broadcast_to(np.arange(len(states))[:, None], (count, len(states), 1))
    return seconds, np.concatenate([times, places], axis=2)
