"""Float bounds that the searches in NumPy and in compiled code share, for numbers or arrays."""

from __future__ import annotations

from typing import Any

import numpy as np

from unitdisk._kernel.filters.floats import SLACK
from unitdisk._kernel.runtime.jitable import jitable


@jitable
def share(
    time: Any, start: Any, end: Any, error: Any, is_start: Any, is_end: Any
) -> tuple[Any, Any]:
    """How far through a phase a time is, and a bound on the error of that.

    `error` is the sum of the errors e of the three times. A share u = (t − start)/(end − start) in
    [0, 1] is known to within 2·error/(end − start), and never worse than 1. For if the times are
    off by δ, the copies have t − start − u·(end − start) = δ(t) − (1 − u)·δ(start) − u·δ(end).
    The factor 2 pays for rounding the bound itself. At the phase's own ends the share is exact.
    """
    inside = 1 - (is_start | is_end)
    u = np.fmin(np.fmax((time - start) / (end - start), 0.0), 1.0)
    return inside * u + is_end, inside * np.fmin(2 * error / abs(end - start), 1.0)


@jitable
def clearance(low: Any, high: Any, reach: Any) -> tuple[Any, Any]:
    """Bounds on a clearance, from those on a distance. No bound at all is an infinite one.

    Each radius is within 2^-48·(1 + itself), and may be far larger than its path's size.
    """
    slack = SLACK * (1 + reach)
    return np.fmax(low - reach - slack, -np.inf), np.fmin(high - reach + slack, np.inf)
