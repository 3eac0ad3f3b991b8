"""Runs an order at random speeds with random pauses, in floats. It shares no code with unitdisk."""

import math
from collections import defaultdict

import numpy as np


class DeadlockError(Exception):
    """Some robots wait for each other for ever."""


def least_gap(order, radii, runs, seed=0, accelerate=lambda function: function):
    """The least room between two robots in any run. It is negative if they overlap.

    `accelerate` may compile the two inner loops.
    """
    paths = [[(float(x), float(y)) for x, y in path] for path in order.paths]
    # A state is a stand on a point or a drive along a leg. Each robot's states alternate.
    first = np.cumsum([0] + [2 * len(path) - 1 for path in paths])
    robot = np.repeat(np.arange(len(paths)), np.diff(first))
    places = [point for path in paths for point in path for _ in "ab"]
    twice = np.cumsum([0] + [2 * len(path) for path in paths])
    tail = np.delete(np.array(places), twice[1:] - 1, axis=0)
    head = np.delete(np.array(places), twice[:-1], axis=0)
    links = [(k - 1, k) for k in range(1, len(robot)) if robot[k - 1] == robot[k]]
    for wait in order.waits:
        other, leg = wait.after
        links.append((first[other] + 2 * leg + 1, first[wait.robot] + 2 * wait.leg + 1))
    links = _in_causal_order(links)
    length, rng, least = np.hypot(*(head - tail).T), np.random.default_rng(seed), math.inf
    schedule, sweep = accelerate(_schedule), accelerate(_sweep)
    for _ in range(runs):
        pace = np.exp(rng.uniform(-3, 3, len(paths))[robot] + rng.uniform(-1, 1, len(robot)))
        pause = rng.exponential(50, len(robot)) * (rng.random(len(robot)) < rng.random() / 2)
        start = schedule(links, np.where(length > 0, length * pace, pause) + 1e-3)
        end = np.where(length > 0, start + length * pace + 1e-3, np.roll(start, -1))
        end[first[1:] - 1] = start.max() + 1
        speed = (head - tail) / (end - start)[:, None]
        by_end, sizes = np.argsort(end, kind="stable"), np.array(radii, float)
        found = sweep(by_end, first[:-1].copy(), robot, start, end, tail, head, speed, sizes, least)
        least = min(least, found)
    return least


def _in_causal_order(links):
    """Each link (before, after) comes after all those that lead to its `before`."""
    leaving, arriving = defaultdict(list), defaultdict(int)
    for before, after in links:
        leaving[before].append(after)
        arriving[after] += 1
    ready, ordered = [state for state in leaving if not arriving[state]], []
    for before in ready:
        for after in leaving[before]:
            ordered.append((before, after))
            arriving[after] -= 1
            ready += [after] * (not arriving[after])
    if len(ordered) < len(links):
        raise DeadlockError
    return np.array(ordered, int).reshape(-1, 2)


def _schedule(links, duration):
    start = np.zeros(len(duration))
    for before, after in links:
        start[after] = max(start[after], start[before] + duration[before])
    return start


def _sweep(by_end, current, robot, start, end, tail, head, speed, radii, least):
    """As each state ends, measures it against the others' states, over the time that they share."""
    x, y = tail[current, 0].copy(), tail[current, 1].copy()
    reach = radii.copy()  # of a circle about (x, y) that holds the robot during its state
    for a in by_end:
        i = robot[a]
        for j in range(len(current)):
            if (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 > (reach[i] + reach[j] + max(least, 0)) ** 2:
                continue
            b = current[j]
            since = max(start[a], start[b])
            if j == i or since > end[a]:
                continue
            da, db = since - start[a], since - start[b]
            px = tail[a, 0] + speed[a, 0] * da - tail[b, 0] - speed[b, 0] * db
            py = tail[a, 1] + speed[a, 1] * da - tail[b, 1] - speed[b, 1] * db
            vx, vy = speed[a, 0] - speed[b, 0], speed[a, 1] - speed[b, 1]
            t = min(max(-(px * vx + py * vy) / (vx * vx + vy * vy + 1e-300), 0), end[a] - since)
            least = min(least, math.hypot(px + t * vx, py + t * vy) - radii[i] - radii[j])
        b = a + 1
        if b < len(robot) and robot[b] == i:
            current[i] = b
            x[i], y[i] = (tail[b, 0] + head[b, 0]) / 2, (tail[b, 1] + head[b, 1]) / 2
            reach[i] = radii[i] + math.hypot(head[b, 0] - x[i], head[b, 1] - y[i])
    return least
