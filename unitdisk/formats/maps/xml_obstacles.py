"""The moving obstacles of AA-SIPP(m). Each sets out at time 0, and stays on its last point."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from unitdisk._kernel import Real
from unitdisk._kernel.model.moves import MovingDisk

from ..sections import XY, section_track, size_of
from ..text.document import Document
from ..text.places import at, fault, quoted
from ..text.xml import children, optional
from ..tracks import moving_disk
from .named_files import find_named

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_TAG = "dynamicobstacles"
_DEFAULT_SIZE = Real("1/2")


def moving_obstacles(document: Document) -> list[MovingDisk]:
    """The moving obstacles in this file, and those in the file that its log names."""
    assert document.xml is not None
    disks = list(_disks(document.xml, document))
    if name := document.xml.findtext("log/obstaclesfilename", "").strip():
        disks += [disk for disk in _named_disks(document, document.xml, name) if disk not in disks]
    return disks


def _named_disks(log: Document, root: Element, name: str) -> list[MovingDisk]:
    """The obstacles in a named file. An all-in-one input is named even if it has none."""
    all_in_one = name == root.findtext("log/mapfilename", "").strip()
    path, notes = find_named(log, name)
    for note in notes:
        log.note(note)
    if path is None and all_in_one:
        log.note(f"{quoted(name)} is not found, so any moving obstacles are those of the given map")
        return []
    if path is None:
        cause = "is not found, and the plan cannot be judged without its moving obstacles"
        raise fault("log/obstaclesfilename", f"{quoted(name)} {cause}; put it beside the log")
    file = Document.open(path)
    with at(file.name):
        if file.xml is None or (next(file.xml.iter(_TAG), None) is None and not all_in_one):
            raise fault("", f"<{_TAG}> is missing")
        disks = list(_disks(file.xml, log))
    if disks or not all_in_one:
        log.note(f"the moving obstacles are those of {file.name}")
    return disks


def _disks(root: Element, document: Document) -> Iterator[MovingDisk]:
    for group in root.iter(_TAG):
        for element in group:
            if element.tag not in ("defaultparameters", "obstacle"):
                raise fault(_TAG, f"expected <obstacle> elements, found {quoted(element.tag)}")
        defaults = optional(group, "defaultparameters", _TAG)
        default = None if defaults is None else size_of(defaults, f"{_TAG}/defaultparameters")
        for obstacle, place in children(group, "obstacle", _TAG):
            if not (track := section_track(obstacle, XY, place)):
                raise fault(place, "a moving obstacle needs a <section>, to say where it is")
            if (size := size_of(obstacle, place) or default) is None:
                document.note("a moving obstacle with no size has radius 0.5, as in AA-SIPP(m)")
            yield moving_disk(size or _DEFAULT_SIZE, track)
