"""One trace from several, such as the files of a folder or the values of a dict."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from unitdisk._kernel import Real
from unitdisk._kernel.model.scene import called

from ..text.places import fault, quoted
from ..tracks import Label, Trace, Track


def joined(parts: Sequence[tuple[str, str, Trace]]) -> Trace:
    """Each part comes after its place and the name of its robot. A robot column overrides that."""
    tracks: dict[str, Track] = {}
    radii: dict[str, Real] = {}
    homes: dict[str, str] = {}
    for place, name, part in parts:
        _check_agreement(place, part, parts)
        if not part.tracks:
            raise fault(place, "there are no waypoints; delete it, or give its robot a row")
        for label, track in part.tracks.items():
            robot = name if part.anonymous else part.name_of(label)
            if homes.setdefault(robot, place) != place:
                cause = f"{called(robot)} is in {homes[robot]} too; put each robot in one place"
                raise fault(place, f"{cause}, or skip the robot column with --columns")
            tracks[robot] = track
            if part.radii is not None:
                radii[robot] = part.radii[label]
    numbered = all(re.fullmatch("[0-9]{1,15}", robot) for robot in tracks)
    numbered = numbered and len(set(map(int, tracks))) == len(tracks)
    key: dict[str, Any] = {robot: int(robot) if numbered else robot for robot in tracks}
    names: dict[Label, str] = {label: robot for robot, label in key.items()}
    time_unit, length_unit = (max(part.units[k] for _, _, part in parts) for k in (0, 1))
    return replace(
        max((part for _, _, part in parts), key=lambda part: part.assumed),
        tracks={key[robot]: track for robot, track in tracks.items()},
        radii={key[robot]: radius for robot, radius in radii.items()} or None,
        names=names,
        anonymous=False,
        indexed=False,
        units=(time_unit, length_unit),
        unusable_z=next((f"{place}: {x.unusable_z}" for place, _, x in parts if x.unusable_z), ""),
    )


def _check_agreement(place: str, part: Trace, parts: Sequence[tuple[str, str, Trace]]) -> None:
    first_place, _, first = parts[0]
    if not part.timed and len(parts) > 1:
        raise fault(place, "whether several robots meet depends on their timing; add the times")
    if (part.radii is None) != (first.radii is None):
        raise fault(place, f"only one of this and {first_place} has a radius column")
    for unit, other, usual in zip(part.units, first.units, ("s", "m"), strict=True):
        if (unit or usual) != (other or usual):
            mine, theirs = (quoted(x) if x else "no stated unit" for x in (unit, other))
            raise fault(place, f"a column is in {mine} here, but in {theirs} in {first_place}")
