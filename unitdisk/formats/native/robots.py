"""The columns of a table of positions that give each robot its own radius and limits."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from unitdisk._kernel import Real

from ..text.header import Layout, spelling, unit_of
from ..text.places import fault, quoted
from ..text.values import Numbers

FIELDS = {"radius": "radii", "speed": "speeds", "acceleration": "accelerations"}
"""Each column, and the field of `Scene` that it fills."""

# A column's words, and the units that stay in a title's spelling, as in `acceleration [m/s^2]`.
_LIMITS = {
    "speed": (("speed", "velocity", "vel"), ("", "mps", "ms")),
    "acceleration": (("acceleration", "accel", "acc"), ("", "ms2", "ms²", "mss", "mps2")),
}


def _spellings(*forms: str) -> dict[str, str]:
    return {
        form.format(word) + unit: column
        for column, (words, units) in _LIMITS.items()
        for word in words
        for form in forms
        for unit in units
    }


NAMES = {
    **dict.fromkeys(("radius", "r", "robotradius"), "radius"),
    **_spellings("max{}", "maximum{}", "top{}", "{}max", "{}limit", "{}lim"),
    **dict.fromkeys(("vmax", "maxv"), "speed"),
    **dict.fromkeys(("amax", "maxa"), "acceleration"),
}
_BARE = _spellings("{}")


def bare_names(columns: Collection[str]) -> dict[str, str]:
    """A plain `speed` may be a measurement. It is a limit in a table that also gives radii."""
    wanted = _LIMITS.keys() - set(columns) if "radius" in columns else set()
    return {name: column for name, column in _BARE.items() if column in wanted}


def bare_notes(layout: Layout) -> Iterator[str]:
    for title in layout.titles:
        if (column := _BARE.get(spelling(title))) and column not in layout.positions:
            yield f"the column {quoted(title)} sets no limit; call it max_{column} if it should"


def own_values(row: Mapping[str, str], numbers: Numbers, place: str) -> dict[str, Real]:
    """A row's radius and limits, by column. An empty cell gives nothing."""
    found = {key: numbers.number(row[key], f"{place}, {key}") for key in FIELDS if row.get(key)}
    for key, value in found.items():
        if value < 0 or (key == "radius" and not value):
            rule = "must be positive" if key == "radius" else "cannot be negative"
            raise fault(f"{place}, {key}", f"{rule}, but it is {value.decimal()}")
    return found


def check_limit_units(layout: Layout, length_unit: str, place: str) -> None:
    """Refuses a limit whose unit would need converting."""
    length = length_unit if length_unit not in ("", "meter", "meters", "metre", "metres") else "m"
    for title in map(layout.title, _LIMITS):
        if (unit := unit_of(title)) not in ("", f"{length}/s", f"{length}/s/s", "ms", "mps"):
            cause = f"{quoted(title)} is in {unit}, but nothing is converted"
            raise fault(place, f"{cause}; give it in {length} and seconds")
