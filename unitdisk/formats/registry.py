"""Every format that is read. Detection, the messages and the manual's table come from here."""

from __future__ import annotations

from itertools import chain

from unitdisk._kernel import InputError, LimitError
from unitdisk._kernel.model.scene import MAX_VERTICES

from . import kinds
from .bags import bag
from .kinds import Format, Opened
from .maps import cgshop, discopygal, geojson, graphml, libmrp, movingai, ros, wkt, xml_grid
from .maps.ipe import reader as ipe
from .native import order, plan, proof, scene
from .plans import aasipp, ccbs, crazyswarm, eecbs, lacam, libmrp_output, pylacam, tswap
from .text.document import Document
from .text.files import PathLike, read_text
from .text.places import at, quoted
from .traces import binary, folder, table

# The first format that recognises a file reads it. Formats with a signature come before those known
# by their keys, since a line like "Agent 0: ..." is also YAML. Tables are the least distinctive.
FORMATS: list[Format] = [
    movingai.SCENARIO,
    movingai.MAP,
    wkt.FORMAT,
    eecbs.FORMAT,
    pylacam.FORMAT,
    tswap.FORMAT,
    lacam.FORMAT,
    ipe.FORMAT,
    xml_grid.FORMAT,
    graphml.FORMAT,
    aasipp.FORMAT,
    ccbs.FORMAT,
    geojson.FORMAT,
    scene.FORMAT,
    plan.FORMAT,
    proof.FORMAT,
    order.FORMAT,
    discopygal.FORMAT,
    cgshop.FORMAT,
    bag.METADATA,
    ros.FORMAT,
    libmrp_output.FORMAT,
    libmrp.FORMAT,
    crazyswarm.FORMAT,
    table.FORMAT,
    bag.FORMAT,
    folder.FORMAT,
    binary.PARQUET,
    binary.NPZ,
]

_SERVING: dict[str, tuple[type[Format], ...]] = {
    "a scene": (kinds.SceneFormat, kinds.WorkspaceFormat),
    "a plan": (kinds.PlanFormat, kinds.LogFormat),
    "a proof": (kinds.ProofFormat,),
    "an order": (kinds.OrderFormat,),
}
# No scene within the limits has more JSON lists, or more objects, and loading them takes gigabytes.
_MAX_BRACKETS = 3 * MAX_VERTICES


def open_file(path: PathLike, wanted: str, is_table: bool = False) -> Opened:
    """Opens a file and detects its format. If it is both a map and a log, `wanted` decides.

    With `is_table`, the user has said that it is one, so text of no known format is read as one.
    """
    document = Document.open(path)
    with at(document.name):
        brackets = map(document.opening.count, "{[")
        if wanted == "a scene" and document.begins(r"[{[]") and max(brackets) > _MAX_BRACKETS:
            raise LimitError(f"so many brackets are past the limit of {MAX_VERTICES:,} vertices")
        is_binary = document.container is not None
        found = (f for f in FORMATS if f.binary == is_binary and f.recognises(document))
        if (first := next(found, table.FORMAT if is_table and not is_binary else None)) is None:
            if is_binary:
                read_text(path)  # raises the error that says what it is
            names = ", ".join(f.title or f.name for f in FORMATS if isinstance(f, _SERVING[wanted]))
            cause = f"not {wanted} in a known format; {_signs(document)}"
            raise InputError(f"{cause}. These are read: {names}")
        if not isinstance(first, _SERVING[wanted]) and document.begins(r"[{[<]"):
            first = next((f for f in found if isinstance(f, _SERVING[wanted])), first)
    return Opened(first, document)


def _signs(document: Document) -> str:
    if document.xml is not None and document.xml.tag == "ipestyle":
        return "this is a style sheet of Ipe, not a drawing"
    if document.xml is not None:
        return "this XML has no <map> and no <log>; is it a task or a configuration?"
    if document.mapping:
        return f"its keys are {quoted(', '.join(document.mapping))}"
    return f"it begins {quoted(document.head)}"


def manual_table() -> str:
    """The table at the top of docs/formats.md."""
    rows = ["| holds | format |", "|---|---|"]
    for kind in chain(*_SERVING.values()):
        for format in (format for format in FORMATS if isinstance(format, kind)):
            maps = format.maps if isinstance(format, kinds.LogFormat) else ()
            partners = ", with " + " or ".join(m.name for m in maps) if maps else ""
            rows.append(
                f"| {format.holds} | [{format.title or format.name}]({format.manual}){partners} |"
            )
    return "\n".join(rows)
