"""Scenes and plans to and from files. Bad input raises `kernel.InputError` naming the place."""

from .native.order import order_from_json, order_to_json
from .native.plan import plan_from_json, plan_to_json
from .native.proof import proof_from_json, proof_to_json
from .native.scene import scene_from_json, scene_to_json
from .reading import (
    adjust_scene,
    plan_from_csv,
    plan_from_waypoints,
    read_order,
    read_pair,
    read_plan,
    read_proof,
    read_scene,
)
from .scene_file import SceneFile
from .text.files import write_text, write_texts
from .text.json import dump_json
from .writing import (
    order_text,
    plan_text,
    proof_text,
    scene_text,
    waypoints_text,
    write_order,
    write_plan,
    write_proof,
    write_scene,
)

__all__ = [
    "SceneFile",
    "adjust_scene",
    "dump_json",
    "order_from_json",
    "order_text",
    "order_to_json",
    "plan_from_csv",
    "plan_from_json",
    "plan_from_waypoints",
    "plan_text",
    "plan_to_json",
    "proof_from_json",
    "proof_text",
    "proof_to_json",
    "read_order",
    "read_pair",
    "read_plan",
    "read_proof",
    "read_scene",
    "scene_from_json",
    "scene_text",
    "scene_to_json",
    "waypoints_text",
    "write_order",
    "write_plan",
    "write_proof",
    "write_scene",
    "write_text",
    "write_texts",
]
