"""What a drawing of ours holds beyond its six digits, in attributes that Ipe keeps as they are.

An object's `custom` attribute is `unitdisk|TAG|NUMBER|NUMBER...`, with the exact value of each of
its numbers. The tag is a robot's index, or one of the constants below. The `data` attribute of the
layer `starts` is `unitdisk` and a JSON object, which has the scale and the scene's other fields.
"""

from __future__ import annotations

from collections.abc import Sequence

from unitdisk._kernel import Bend, Point, Real

SIGNATURE = "unitdisk"
# A mark that is a disk of radius zero, and a ring whose first item is the bend of its last edge.
DISK, BEND_FIRST = "disk", "bend"

SCENE_LAYERS = ("boundary", "obstacles", "starts", "targets")
FIGURE_LAYERS = ("cells", "fences", "paths", "labels")

_LEAST, _WHOLE = 1e-7, 10**9


def rounded(value: Real) -> str:
    """A decimal that Ipe saves unchanged. Only zero gives 0, as Ipe refuses an arc of no radius."""
    if not (sign := value.sign()):
        return "0"
    if abs(value) >= _WHOLE:
        return str(int(value))
    size = max(abs(float(value)), _LEAST)
    places = 2 + sum(size < 10.0**power for power in range(-2, 4))
    return f"{sign * size:.{places}f}".rstrip("0").rstrip(".")


def closes_by_arc(items: Sequence[Point | Bend]) -> bool:
    """Whether a ring's last edge is an arc. Ipe closes with a segment, so it needs its end."""
    return isinstance(next((x for x in reversed(items) if x != items[0]), None), Bend)
