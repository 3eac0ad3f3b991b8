"""ROS occupancy maps: a YAML file, and the image that it names.

They are read as by the map server of nav2 in Jazzy and later.
"""

from __future__ import annotations

import math
import os
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, cast

from unitdisk._kernel import InputError, Point, Real

from ..kinds import WorkspaceFormat
from ..scene_file import Workspace
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.printed import decimal
from ..text.values import each, expected
from .grid import Mask, grid_rings
from .named_files import find_named
from .pixels import Pixels, read_pixels

_MODES = ("trinary", "scale", "raw")
_TRUTHS = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
# The grey that ROS's map savers give to unknown pixels.
_UNKNOWN = 205
# The value of an occupied pixel in raw mode.
_RAW_OCCUPIED = 100


class _Rules(NamedTuple):
    """What the YAML file says about the meaning of a grey."""

    mode: str
    negate: bool
    free_thresh: Real
    occupied_thresh: Real

    def occupancy(self, grey: Any, white: int) -> Any:
        """The occupancy, from 0 to `white`. The thresholds are fractions of `white`."""
        return grey if self.negate else white - grey


def _read(document: Document, as_mask: bool = False) -> Workspace:
    required = ("image", "resolution", "origin", "free_thresh")
    top = document.fields(document.data, "", required, ("occupied_thresh", "negate", "mode"))
    if (size := decimal(top["resolution"], "resolution")) <= 0:
        raise fault("resolution", f"must be positive, not {size.decimal()}")
    if len(origin := each(decimal, top["origin"], "origin")) != 3:
        raise expected("[x, y, yaw]", top["origin"], "origin")
    rules, path = _rules(top, document), _image_path(top["image"], document)
    with at(os.fspath(path)):
        pixels = read_pixels(path)
        free = _free(pixels, rules, document)
    _note_older_releases(free, pixels, rules, document)
    if as_mask:
        _note_soft_pixels(free, pixels, rules, document)
    step = _rotation(origin[2], document) * size
    return Workspace(*grid_rings(~free[::-1], origin[:2], step))


def _rules(top: dict[str, Any], document: Document) -> _Rules:
    if not 0 <= (free := decimal(top["free_thresh"], "free_thresh")) <= 1:
        raise fault("free_thresh", f"must be from 0 to 1, not {free.decimal()}")
    occupied = min(decimal(top.get("occupied_thresh") or "1", "occupied_thresh"), Real(1))
    if (mode := str(top.get("mode", "trinary")).lower()) not in _MODES:
        raise expected("trinary, scale or raw", top["mode"], "mode")
    if (negate := _TRUTHS.get(str(top.get("negate", 0)).lower())) is None:
        raise expected("0 or 1", top["negate"], "negate")
    if mode != "raw" and "negate" not in top:
        document.note("negate is not given, so white is taken to be free")
    if mode != "raw" and occupied < free:
        document.note("occupied_thresh is below free_thresh; a pixel between them is blocked")
        free = occupied
    return _Rules(mode, negate, free, occupied)


def _image_path(name: object, document: Document) -> Path:
    if not isinstance(name, str) or not name:
        raise expected("a file name", name, "image")
    path, notes = find_named(document, name)
    if path is None:
        raise fault("image", f"there is no file {quoted(name)} beside the map")
    for note in notes:
        document.note(note)
    return path


def _free(pixels: Pixels, rules: _Rules, document: Document) -> Mask:
    grey, white = pixels.grey, pixels.white
    if pixels.colours:
        document.note("the image has colours, whose grey is taken to be their luma")
    if rules.mode == "raw":
        return cast(Mask, grey == 0)
    most = math.floor(rules.free_thresh * white)
    free: Mask = (rules.occupancy(grey, white) <= most) & pixels.opaque
    if pixels.alpha is not None and (count := int((~pixels.opaque).sum())):
        cause = f"transparent pixels count as blocked, and the image has {count:,}"
        if not free.any():
            raise InputError(f"no pixel is free: {cause}; save it on an opaque background")
        document.note(cause)
    usual = white == 255 and not rules.negate and rules.mode == "trinary"
    if usual and (free & (grey == _UNKNOWN)).any():
        document.note(
            f"the grey {_UNKNOWN}, which usually marks unknown space, is free under "
            f"free_thresh {rules.free_thresh.decimal()}; at 0.196 it would block"
        )
    return free


def _note_older_releases(free: Mask, pixels: Pixels, rules: _Rules, document: Document) -> None:
    """Counts the pixels that are free here and not in ROS 1 or Humble, or the other way round."""
    import numpy as np

    channels = list(pixels.colours or [pixels.grey])
    if rules.mode == "trinary" and pixels.alpha is not None:
        channels = [*(pixels.colours or [pixels.grey] * 3), pixels.alpha]
    total = channels[0] if len(channels) == 1 else sum(x.astype(np.int32) for x in channels)
    white = pixels.white * len(channels)
    if rules.mode == "raw":
        older = total == (white if rules.negate else 0)
        why = "ROS 1 applies negate in raw mode" if rules.negate else "they average the colours"
    else:
        older = rules.occupancy(total, white) < math.ceil(rules.free_thresh * white)
        why = "they test free_thresh strictly"
        if pixels.colours or pixels.alpha is not None:
            why += ", and average colour and alpha"
    if count := int(np.count_nonzero(older != free)):
        document.note(
            f"this is read as by nav2 in Jazzy and later; ROS 1 or Humble would differ on whether "
            f"{count:,} of its pixels are free, as {why}"
        )


def _note_soft_pixels(free: Mask, pixels: Pixels, rules: _Rules, document: Document) -> None:
    """Notes pixels that block here, but that nav2's keep-out filter skips or treats as a cost."""
    if rules.mode == "raw":
        occupied = pixels.grey == _RAW_OCCUPIED * pixels.white // 255
    else:
        least = math.ceil(rules.occupied_thresh * pixels.white)
        occupied = (rules.occupancy(pixels.grey, pixels.white) >= least) & pixels.opaque
    if count := int((~free & ~occupied).sum()):
        document.note(
            f"{count:,} of its pixels are unknown or only partly occupied; they are blocked here, "
            "though nav2's keep-out filter would let a robot cross them"
        )


def _rotation(yaw: Real, document: Document) -> Point:
    """A rational unit vector whose angle is within 10^-9 of the yaw."""
    if not yaw:
        return Point(1, 0)
    if abs(yaw) > 1000:
        raise fault("origin[2]", f"a yaw of {yaw.decimal()} is no angle in radians")
    quarters = round(float(yaw) / (math.pi / 2))
    t = Fraction(round(math.tan((float(yaw) - quarters * math.pi / 2) / 2) * 2**31), 2**31)
    turn = Point(1 - t * t, 2 * t) / (1 + t * t)
    for _ in range(quarters % 4):
        turn = turn.left()
    document.note(
        f"the yaw {yaw.decimal(12)} is taken as a rational rotation within 10^-9 of it, "
        f"whose cosine is {turn.x}; many ROS tools ignore a map's yaw"
    )
    return turn


FORMAT = WorkspaceFormat(
    "a ROS occupancy map",
    "maps.md#ros-maps",
    lambda document: (
        "image" in document.mapping
        and bool(document.mapping.keys() & {"resolution", "origin", "free_thresh"})
    ),
    _read,
    is_grid=True,
    read_mask=lambda document: _read(document, as_mask=True).obstacles,
)
