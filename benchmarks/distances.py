"""Our certified plan, beside the distance matrix alone from floating-point visibility graphs."""

from __future__ import annotations

from functools import partial

from scipy.optimize import linear_sum_assignment

from .harness import Data, Rows, duration, isolated, measure, ratio
from .peers import visibility
from .scenes import discopygal, plan_and_certify

_LIMIT = 120.0


def rows(data: Data) -> Rows:
    for name in ("triangles_20", "triangles_100"):
        prepare = partial(discopygal, data, name)
        ours = plan_and_certify(prepare)
        for tool, matrix in (
            ("pyvisgraph, a query for each pair", visibility.pyvisgraph_pairs),
            ("extremitypathfinder, a query for each pair", visibility.extremitypathfinder_pairs),
            ("pyvisgraph, a sweep for each position", visibility.pyvisgraph_sweeps),
        ):
            row = {"scene": name, "unitdisk": ours, "peer": tool}
            try:
                peer = isolated(partial(measure, matrix, prepare), _LIMIT)
            except TimeoutError:
                time, factor = f"over {duration(_LIMIT)}", f"over {ratio(_LIMIT, ours.seconds)}"
                yield row | {"time": time, "peer / ours": factor, "its lower bound is off by": ""}
                continue
            error = peer.value[linear_sum_assignment(peer.value)].sum() - ours.value[0]
            yield row | {
                "time": peer,
                "peer / ours": ratio(peer.seconds, ours.seconds),
                "its lower bound is off by": f"{error:.2g}",
            }
