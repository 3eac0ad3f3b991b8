"""Large unlabeled scenes, planned and certified, beside a floating-point lower bound alone."""

from __future__ import annotations

import json
from functools import partial

import shapely

from kernel import Scene

from .harness import Data, Rows, measure, ratio
from .peers.regions import coordinates, largest_part, workspace
from .peers.tangent_graph import lower_bound
from .scenes import discopygal, movingai, plan_and_certify, scattered


def rows(data: Data) -> Rows:
    for name, prepare, compared in (
        ("random-32-32-10", partial(movingai, data, "random-32-32-10-random-1", 400), True),
        ("den312d", partial(movingai, data, "den312d-random-1", 500), True),
        ("grid_500_sparse", partial(discopygal, data, "grid_500_sparse"), True),
        ("Berlin_1_256", partial(_berlin, data), False),
        ("maze_2514", partial(_maze, data), False),
    ):
        ours, scene = plan_and_certify(prepare), prepare()
        peer = measure(lower_bound, prepare) if compared else None
        assert peer is None or abs(peer.value - ours.value[0]) < 1e-3, (peer.value, ours.value)
        yield {
            "scene": name,
            "robots": len(scene.starts),
            "walls": len(scene.walls),
            "lower bound": f"{ours.value[0]:.6f}",
            "unitdisk": ours,
            "memory": f"{ours.megabytes:.0f} MB",
            "left by the filters": f"{ours.value[1]:.1%}",
            "tangent graph": peer or "",
            "peer / ours": ratio(peer.seconds, ours.seconds) if peer else "",
        }


def _berlin(data: Data) -> Scene:
    """All the robots of the largest component."""
    scene = movingai(data, "Berlin_1_256-random-1", None)
    free = largest_part(workspace(scene).buffer(-0.3))
    inside = shapely.contains_xy(free, coordinates(scene.starts))
    inside &= shapely.contains_xy(free, coordinates(scene.targets))
    kept = inside.nonzero()[0]
    return scene.replace(
        starts=[scene.starts[k] for k in kept], targets=[scene.targets[k] for k in kept]
    )


def _maze(data: Data) -> Scene:
    """200 robots of radius 3 among blocks of side 10."""
    found = json.loads(data.find("maze_2514*.json").read_text())
    outer, *holes = (
        [(p["x"], p["y"]) for p in ring] for ring in (found["outer_boundary"], *found["holes"])
    )
    room = Scene([], [], boundary=outer, obstacles=holes, radius=3)
    return scattered(room, largest_part(workspace(room).buffer(-4.6)), 200)
