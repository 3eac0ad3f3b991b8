"""Saves scenes, plans, orders and proofs. A file that could not be read back is not written."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence

from unitdisk._kernel import LimitError, Order, Plan, Proof, Scene

from .maps.ipe.writer import Line, ipe_text
from .native.order import order_to_json
from .native.plan import plan_to_json
from .native.proof import proof_to_json
from .native.scene import scene_to_json
from .native.waypoints import plan_to_csv
from .scene_file import tell
from .text.files import MAX_BYTES, TOO_LARGE, PathLike, write_text
from .text.json import dump_json
from .text.places import at


def write_scene(scene: Scene, path: PathLike) -> None:
    """Writes the scene atomically, in the oldest version of the format that can hold it.

    A name that ends in .ipe gives an Ipe drawing.
    """
    with at(os.fspath(path)):
        text = scene_text_for(scene, path)
    write_text(path, text)


def is_ipe(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".ipe")


def scene_text_for(scene: Scene, path: PathLike) -> str:
    """The scene in the format that the file's name asks for."""
    return drawing_text(scene) if is_ipe(path) else scene_text(scene)


def drawing_text(scene: Scene, figure: Mapping[str, Sequence[Line]] | None = None) -> str:
    return _readable(ipe_text(scene, figure))


def write_plan(plan: Plan, path: PathLike) -> None:
    """Writes the plan atomically, in the oldest version of the format that can hold it."""
    with at(os.fspath(path)):
        text = plan_text(plan)
    if os.fspath(path).lower().endswith(".csv"):
        tell([f"{os.fspath(path)}: this is written as JSON; `formats.waypoints_text` gives CSV"])
    write_text(path, text)


def write_proof(proof: Proof, path: PathLike) -> None:
    """Writes the proof atomically, in the oldest version of the format that can hold it."""
    with at(os.fspath(path)):
        text = proof_text(proof)
    write_text(path, text)


def write_order(order: Order, path: PathLike) -> None:
    """Writes the order atomically."""
    with at(os.fspath(path)):
        text = order_text(order)
    write_text(path, text)


def order_text(order: Order) -> str:
    return _readable(dump_json(order_to_json(order)))


def proof_text(proof: Proof) -> str:
    return _readable(dump_json(proof_to_json(proof)))


def scene_text(scene: Scene) -> str:
    return _readable(dump_json(scene_to_json(scene)))


def plan_text(plan: Plan) -> str:
    return _readable(dump_json(plan_to_json(plan)))


def waypoints_text(scene: Scene, plan: Plan) -> str:
    """CSV waypoints of a plan of straight moves."""
    return _readable(plan_to_csv(scene, plan))


def _readable(text: str) -> str:
    if len(text if text.isascii() else text.encode()) > MAX_BYTES:
        raise LimitError(TOO_LARGE)
    return text
