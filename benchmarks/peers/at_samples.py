"""The inexact check of a trace: `loadtxt`, and then all pairs of robots at the samples alone.

It runs as a script, given the file and the number of robots, and prints the least distance.
"""

import sys

import numpy as np

if __name__ == "__main__":
    table, robots = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1), int(sys.argv[2])
    x, y = (table[:, k].reshape(-1, robots).T.copy() for k in (2, 3))
    squares = ((x[k + 1 :] - x[k]) ** 2 + (y[k + 1 :] - y[k]) ** 2 for k in range(robots - 1))
    print(np.sqrt(min(square.min() for square in squares)))
