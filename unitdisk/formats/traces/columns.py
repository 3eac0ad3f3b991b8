"""Which column of a table of waypoints is which: by `--columns`, by its header, or by a default."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..options import Options
from ..text.cells import AXIS_NAMES, ROBOT_NAMES
from ..text.extras import words
from ..text.header import Layout, Row, is_unnamed, layout_of, spelling, unit_of
from ..text.places import fault, quoted

DEFAULT = ("robot", "time", "x", "y")
EXPECTED = ",".join(DEFAULT)
VELOCITIES = ("vx", "vy")
SAY_WHICH = "name the columns with --columns, as in --columns time,robot,x,y"
# These count steps, and do not tell how long one takes.
COUNTERS = ("timestep", "step", "tick", "frame", "frameno", "framenumber")

_CLOCKS = (
    *("time", "t", "timestamp", "stamp", "simtime", "elapsed", "elapsedtime", "headerstamp"),
    *("fieldheaderstamp", "datetime", "times", "ts", "sec", "secs", "seconds", *COUNTERS),
)
_NAMES = {
    **dict.fromkeys((*ROBOT_NAMES, "person", "personid", "pedestrian", "pedid"), "robot"),
    **dict.fromkeys(_CLOCKS, "time"),
    **AXIS_NAMES,
    **{f"t{axis}": axis for axis in "xyz"},
    **dict.fromkeys(("radius", "robotradius", "agentradius"), "radius"),
    "nanosecpart": "nanosec",
}
_VELOCITY_NAMES = {
    spelt + unit: f"v{axis}"
    for axis in "xyz"
    for word in ("v", "vel", "velocity", "dot")
    for spelt in (word + axis, axis + word)
    for unit in ("", "mps")
}
_GIVEN = (*DEFAULT, "z", "radius", "nanosec", *VELOCITIES, "vz")
_TUM = ("time", "x", "y", "z", "-", "-", "-", "-")
# Columns that are idle in the log of a fleet, but may be all that tells its robots apart.
_MARKERS = ("tag", "color", "colour", "frameid")
# Skybrush exports one drone a file. The colours are those of its light, and change as it flies.
_SKYBRUSH = ("time", "x", "y", "z", "red", "green", "blue")


class Reading(NamedTuple):
    """`assumed` is true if nothing names the columns, so that they are in a default order."""

    layout: Layout
    assumed: bool = False


def names_for(options: Options) -> dict[str, str]:
    return _NAMES | _VELOCITY_NAMES if options.interpolate == "cubic" else _NAMES


def find_columns(header: Row | None, first: Row | None, options: Options) -> Reading:
    """The columns of a table with this header and this first row."""
    if options.columns:
        reading = Reading(_as_given(options.columns))
    elif header is not None:
        reading = Reading(_by_header(header, options))
    else:
        reading = Reading(_by_default(first or Row("", list(DEFAULT)), options), assumed=True)
    found = reading.layout.positions
    if options.interpolate == "cubic":
        for missing in (column for column in ("time", *VELOCITIES) if column not in found):
            cause = f"cubic curves need the columns time, vx and vy, and there is no {missing}"
            place = header.place if header else ""
            raise fault(place, f"{cause}; add it, or leave out --interpolate cubic")
    return reading._replace(layout=without_unused(reading.layout, options))


def without_unused(layout: Layout, options: Options) -> Layout:
    dropped: tuple[str, ...] = ("z", "vz") if options.from_above else ()
    dropped += () if options.interpolate == "cubic" else (*VELOCITIES, "vz")
    kept = {column: k for column, k in layout.positions.items() if column not in dropped}
    return layout._replace(positions=kept)


def possible_robots(layout: Layout) -> list[int]:
    """In a table with no robot column, the positions of the unused ones that might be it."""
    if "robot" in layout.positions:
        return []
    return [
        k
        for k, title in enumerate(layout.titles)
        if k in layout.unknown
        or (title != "-" and is_unnamed(title))
        or spelling(title).endswith(_MARKERS)
    ]


def _as_given(given: Sequence[str]) -> Layout:
    known, positions = _NAMES | _VELOCITY_NAMES | {"nanosec": "nanosec"}, dict[str, int]()
    titles = [str(name).strip() for name in given]
    for k, name in enumerate(titles):
        if name == "-":
            continue
        if (column := known.get(spelling(name))) is None:
            cause = f"{quoted(name)} is none of {', '.join(_GIVEN)}; write - to skip a column"
            raise fault("--columns", cause)
        if positions.setdefault(column, k) != k:
            raise fault("--columns", f"{column} is named twice")
    for column in ("x", "y", *["time"] * ("nanosec" in positions)):
        if column not in positions:
            raise fault("--columns", f"there is no {column}")
    return Layout(positions, titles)


def _by_header(header: Row, options: Options) -> Layout:
    titles = _with_split_clocks(header.cells)
    layout = layout_of(Row(header.place, titles), names_for(options), EXPECTED)
    found = layout.positions
    if "nanosec" in found and found.get("time") != _whole_seconds(header.cells, found["nanosec"]):
        layout = layout._replace(outranked=[*layout.outranked, found.pop("nanosec")])
    layout = layout._replace(titles=header.cells)
    if tuple(map(spelling, titles[: len(_SKYBRUSH)])) == _SKYBRUSH:
        layout = layout._replace(unknown=[k for k in layout.unknown if k >= len(_SKYBRUSH)])
    # A column that is passed over may be the clock, under a name that we do not know.
    for missing in ("y", "x", *["time"] * bool(layout.unknown)):
        if missing not in found:
            raise lacking(missing, layout, header.place)
    return layout


def lacking(column: str, layout: Layout, place: str) -> Exception:
    found = quoted(",".join([*layout.positions, *(layout.titles[k] for k in layout.unknown)]))
    cause = f"expected the columns {EXPECTED}, found {found}, which has no {column}"
    return fault(place, f"{cause}; {SAY_WHICH}")


def _with_split_clocks(titles: Sequence[str]) -> list[str]:
    """Renames a pair such as `stamp.sec` and `stamp.nanosec` to titles that `_NAMES` holds."""
    found = list(titles)
    for k in range(len(titles)):
        if (partner := _whole_seconds(titles, k)) is not None:
            stem = "".join(words(titles[k])[:-1])
            found[partner], found[k] = stem if stem in _CLOCKS else "sec", "nanosec part"
    return found


def _whole_seconds(titles: Sequence[str], k: int) -> int | None:
    """If title k is the nanoseconds of a ROS stamp, the position of its seconds."""

    def parts(title: str) -> tuple[list[str], str]:
        *stem, last = words(title) or [""]
        return stem, unit_of(f"t_{last}")

    stem, unit = parts(titles[k])
    # `time_s` beside `time_ns` is more likely one clock given twice.
    if unit != "ns" or words(titles[k])[-1] == "ns":
        return None
    return next((n for n, title in enumerate(titles) if parts(title) == (stem, "s")), None)


def _by_default(first: Row, options: Options) -> Layout:
    count = len(first.cells)
    if count == 3:
        cause = "three values could be time,x,y or x,y,z or x,y and a heading"
        raise fault(first.place, f"{cause}; add a header, or {SAY_WHICH}")
    if count == 6 and options.interpolate == "cubic":
        return Layout.in_order([*DEFAULT, *VELOCITIES])
    if count == len(_TUM) and _is_rotation(first.cells[4:]):
        return _as_given(_TUM)
    if count > len(DEFAULT):
        cause = f"expected 4 values ({', '.join(DEFAULT)}), found {count} and no header"
        raise fault(first.place, f"{cause}; {SAY_WHICH}")
    return Layout.in_order(("x", "y") if count == 2 else DEFAULT)


def _is_rotation(cells: Sequence[str]) -> bool:
    """Whether four cells are a unit quaternion, as far as a few printed digits can be."""
    try:
        return abs(math.hypot(*(float(str(cell).replace(",", ".")) for cell in cells)) - 1) < 0.02
    except ValueError:
        return False
