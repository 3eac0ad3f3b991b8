"""Scenes and plans to and from files. Bad input raises `kernel.InputError` naming the place."""

from ._files import write_text
from ._json_text import dump_json
from ._plan_json import plan_from_json, plan_to_json
from ._reading import read_plan, read_scene
from ._scene_file import SceneFile
from ._scene_json import scene_from_json, scene_to_json
from ._writing import write_plan, write_scene

__all__ = [
    "SceneFile",
    "dump_json",
    "plan_from_json",
    "plan_to_json",
    "read_plan",
    "read_scene",
    "scene_from_json",
    "scene_to_json",
    "write_plan",
    "write_scene",
    "write_text",
]
