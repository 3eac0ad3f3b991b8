"""The image of an occupancy map, as arrays."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from unitdisk._kernel import InputError, LimitError

if TYPE_CHECKING:
    from PIL.ImageFile import ImageFile

MAX_PIXELS = 100_000_000
_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "GIF", "TIFF")
_TOO_LARGE = f"past the limit of {MAX_PIXELS:,} pixels"
# The greatest grey of a PNG with 2 or 4 bits, by Pillow's name for its layout.
_FEW_GREYS = {"L;2": 3, "L;4": 15}


class Pixels(NamedTuple):
    """Arrays of rows from the top, with values from 0 to `white`.

    `colours` is red, green and blue, or empty if all is grey. `alpha` is None if there is none.
    """

    grey: Any
    white: int
    colours: tuple[Any, ...] = ()
    alpha: Any = None

    @property
    def opaque(self) -> Any:
        return True if self.alpha is None else self.alpha == self.white


def read_pixels(path: Path) -> Pixels:
    from PIL import Image, UnidentifiedImageError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path, formats=_FORMATS) as image:
                return _pixels(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise LimitError(f"the image is {_TOO_LARGE}") from None
    except UnidentifiedImageError:
        raise InputError("not a PGM, PNG, BMP, JPEG, GIF or TIFF image") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InputError(f"cannot read the image: {error}") from None


def _pixels(image: ImageFile) -> Pixels:
    import numpy as np

    if image.width * image.height > MAX_PIXELS:
        raise LimitError(f"{image.width}×{image.height} is {_TOO_LARGE}")
    if image.mode == "F":
        raise InputError("its pixels are floats; save it with 8 or 16 bits")
    if image.mode.startswith("I"):
        grey, clear = np.asarray(image), image.info.get("transparency")
        if grey.min() < 0 or grey.max() > 65535:
            raise InputError("its pixels are not from 0 to 65535; save it with 8 or 16 bits")
        alpha = None if clear is None else (grey != clear) * np.uint16(65535)
        return Pixels(grey, 65535, alpha=alpha)
    if image.mode in ("1", "L") and not image.has_transparency_data:
        return Pixels(np.asarray(image.convert("L")), 255)
    _scale_transparent_colour(image)
    red, green, blue, alpha = map(np.asarray, (full := image.convert("RGBA")).split())
    colours = (red, green, blue) if ((red != green) | (green != blue)).any() else ()
    grey = np.asarray(full.convert("L"))
    return Pixels(grey, 255, colours, alpha if image.has_transparency_data else None)


def _scale_transparent_colour(image: ImageFile) -> None:
    """Scales a PNG's transparent colour to 8 bits, as Pillow does only for the pixels."""
    if image.format != "PNG" or (clear := image.info.get("transparency")) is None:
        return
    layout = str(image.tile[0][3]) if image.tile else ""
    if layout == "RGB;16B":
        image.info["transparency"] = tuple(value >> 8 for value in clear)
    elif layout in _FEW_GREYS and clear <= _FEW_GREYS[layout]:
        image.info["transparency"] = clear * 255 // _FEW_GREYS[layout]
