"""ROS occupancy maps: a YAML file, and the image that it names. Read as nav2's map server does."""

from __future__ import annotations

import math
import os
import warnings
from fractions import Fraction
from pathlib import Path, PureWindowsPath
from typing import Any

from kernel import InputError, LimitError, Point, Real

from ..kinds import WorkspaceFormat
from ..scene_file import Workspace
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.printed import decimal
from ..text.values import each, expected
from .grid import Mask, grid_rings

MAX_PIXELS = 100_000_000
_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "GIF", "TIFF")
_MODES = ("trinary", "scale", "raw")
_TRUTHS = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
# The grey that ROS's map savers give to unknown pixels.
_UNKNOWN = 205


def _read(document: Document) -> Workspace:
    required = ("image", "resolution", "origin", "free_thresh")
    top = document.fields(document.data, "", required, ("occupied_thresh", "negate", "mode"))
    if (size := decimal(top["resolution"], "resolution")) <= 0:
        raise fault("resolution", f"must be positive, not {size.decimal()}")
    if len(origin := each(decimal, top["origin"], "origin")) != 3:
        raise expected("[x, y, yaw]", top["origin"], "origin")
    if not 0 <= (threshold := decimal(top["free_thresh"], "free_thresh")) <= 1:
        raise fault("free_thresh", f"must be from 0 to 1, not {threshold.decimal()}")
    if (mode := str(top.get("mode", "trinary")).lower()) not in _MODES:
        raise expected("trinary, scale or raw", top["mode"], "mode")
    if (negate := _TRUTHS.get(str(top.get("negate", 0)).lower())) is None:
        raise expected("0 or 1", top["negate"], "negate")
    path = _image_path(top["image"], Path(document.name).parent)
    with at(os.fspath(path)):
        grey, white, opaque = _pixels(path, document)
    if mode == "raw":
        free = grey == 0
    else:
        darkest = math.floor(threshold * white)
        free = (grey <= darkest if negate else grey >= white - darkest) & opaque
        if white == 255 and not negate and mode == "trinary" and (free & (grey == _UNKNOWN)).any():
            document.note(
                f"the grey {_UNKNOWN}, which usually marks unknown space, is free under "
                f"free_thresh {threshold.decimal()}; at 0.196 it would block"
            )
    step = _rotation(origin[2], document) * size
    return Workspace(*grid_rings(~free[::-1], origin[:2], step))


def _image_path(name: object, folder: Path) -> Path:
    if not isinstance(name, str) or not name:
        raise expected("a file name", name, "image")
    for path in (folder / name, folder / PureWindowsPath(name).name):
        if os.path.isfile(path):
            return path
    raise fault("image", f"there is no file {quoted(name)} beside the map")


def _pixels(path: Path, document: Document) -> tuple[Any, int, Mask | bool]:
    """Each pixel's grey, the grey of white, and which pixels are opaque."""
    import numpy as np
    from PIL import Image, UnidentifiedImageError

    too_large = f"past the limit of {MAX_PIXELS:,} pixels"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path, formats=_IMAGE_FORMATS) as image:
                if image.width * image.height > MAX_PIXELS:
                    raise LimitError(f"{image.width}×{image.height} is {too_large}")
                if image.mode == "F":
                    raise InputError("its pixels are floats; save it with 8 or 16 bits")
                if image.mode.startswith("I"):
                    return np.asarray(image), 65535, True
                if image.mode in ("1", "L") and not image.has_transparency_data:
                    return np.asarray(image.convert("L")), 255, True
                red, green, blue, alpha = map(np.asarray, (full := image.convert("RGBA")).split())
                if ((red != green) | (green != blue)).any():
                    document.note("the image has colours, whose grey is taken to be their luma")
                return np.asarray(full.convert("L")), 255, alpha == 255
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise LimitError(f"the image is {too_large}") from None
    except UnidentifiedImageError:
        raise InputError("not a PGM, PNG, BMP, JPEG, GIF or TIFF image") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InputError(f"cannot read the image: {error}") from None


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
)
