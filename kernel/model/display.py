"""Lets values display themselves in a notebook, though the kernel has no code that draws."""

from __future__ import annotations


class Displayed:
    """Asks whatever is installed under the entry point `unitdisk.display` for a picture."""

    def _repr_svg_(self) -> str | None:
        from importlib.metadata import entry_points

        return next((str(x.load()(self)) for x in entry_points(group="unitdisk.display")), None)
