"""The one place that tells from its content what a file is."""

from __future__ import annotations

import re
from enum import Enum
from typing import TYPE_CHECKING, Any

from kernel import InputError, LimitError
from kernel.scene import MAX_VERTICES

from ._json_text import load_json
from ._places import fault, quoted
from ._table import looks_like_table
from ._values import expected
from ._wkt import BEGINNING, load_wkt
from ._xml import load_xml
from ._yaml_text import load_yaml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

SCENE_FORMAT = "unitdisk-scene/1"
PLAN_FORMAT = "unitdisk-plan/1"
PROOF_FORMAT = "unitdisk-proof/1"


class Kind(Enum):
    """What a file can be, in the words that messages use."""

    SCENE = "a scene"
    PLAN = "a plan"
    PROOF = "a proof"
    DISCOPYGAL = "a DiscoPygal scene"
    CGSHOP = "a CG:SHOP instance"
    GEOJSON = "a GeoJSON workspace"
    WKT = "a WKT workspace"
    MOVINGAI_SCENARIO = "a MovingAI scenario"
    MOVINGAI_MAP = "a MovingAI map"
    XML_GRID = "an XML grid map"
    ROADMAP = "a GraphML roadmap"
    LIBMRP_INPUT = "a libMultiRobotPlanning input"
    CCBS_LOG = "a Continuous-CBS log"
    AASIPP_LOG = "an AA-SIPP(m) log"
    LACAM_RESULT = "a LaCAM result"
    LIBMRP_OUTPUT = "a libMultiRobotPlanning output"
    CSV = "a CSV table"


# The kinds of scene file that each planner's log goes with.
LOG_MAPS = {
    Kind.CCBS_LOG: (Kind.XML_GRID, Kind.ROADMAP),
    Kind.AASIPP_LOG: (Kind.XML_GRID,),
    Kind.LACAM_RESULT: (Kind.MOVINGAI_MAP, Kind.MOVINGAI_SCENARIO),
    Kind.LIBMRP_OUTPUT: (Kind.LIBMRP_INPUT,),
}

_FORMATS = {SCENE_FORMAT: Kind.SCENE, PLAN_FORMAT: Kind.PLAN, PROOF_FORMAT: Kind.PROOF}
_TEXT_KINDS = {
    r"version[ \t]+[0-9]": Kind.MOVINGAI_SCENARIO,
    r"[0-9]+[ \t][^\n]{1,500}\.map[ \t]+[0-9]": Kind.MOVINGAI_SCENARIO,
    r"type[ \t]+\w+\s+(height|width)|(height|width)[ \t]+[0-9]": Kind.MOVINGAI_MAP,
    r"(agents|instance|map_file)[ \t]*=": Kind.LACAM_RESULT,
}
_YAML_KEY = re.compile(
    r"""^[ \t]*["']?(map|agents|schedule|statistics)["']?[ \t]*:""", re.MULTILINE
)
# No scene within the limits has more JSON lists, or more objects, and loading them takes gigabytes.
_MAX_BRACKETS = 3 * MAX_VERTICES


def sniff(text: str, wanted: Kind) -> tuple[Kind, Any]:
    """The kind of a file, with its data if it is JSON, XML or YAML and its text if not.

    JSON that gives no sign of its kind is taken as `wanted`, whose reader says what is amiss.
    """
    head = text.lstrip()[:1000]
    if not head:
        raise InputError("the file is empty")
    if head[0] in "{[":
        if wanted is Kind.SCENE and max(map(text.count, "{[")) > _MAX_BRACKETS:
            raise LimitError(f"so many brackets are past the limit of {MAX_VERTICES:,} vertices")
        data = load_json(text)
        return json_kind(data, wanted), data
    if re.match(r"(//|/\*|#).*\n\s*\{", head):
        raise InputError("it begins with a comment, which JSON does not allow")
    if head[0] == "<":
        root = load_xml(text)
        return _xml_kind(root, wanted), root
    if re.match(BEGINNING, head, re.IGNORECASE):
        return Kind.WKT, load_wkt(text)
    for pattern, kind in _TEXT_KINDS.items():
        if re.match(pattern, head, re.IGNORECASE):
            return kind, text
    if _YAML_KEY.search(text):
        data = load_yaml(text)
        solved = isinstance(data, dict) and data.keys() & {"schedule", "statistics"}
        return Kind.LIBMRP_OUTPUT if solved else Kind.LIBMRP_INPUT, data
    if looks_like_table(head):
        return Kind.CSV, text
    raise InputError(f"not {wanted.value} in a known format; it begins {quoted(head)}")


def _xml_kind(root: Element, wanted: Kind) -> Kind:
    """An all-in-one log is both a map and a log, and counts as the one that is wanted."""
    if root.tag == "graphml":
        return Kind.ROADMAP
    has_log = root.find("log") is not None
    if root.find("map") is not None and (wanted is Kind.SCENE or not has_log):
        return Kind.XML_GRID
    if not has_log:
        raise InputError("this XML has no <map> and no <log>; is it a task or a configuration?")
    signs = ("agents", "log/taskfilename", "log/summary[@agentssolved]")
    aasipp = any(root.find(sign) is not None for sign in signs) or any(
        "start.x" in agent.attrib for agent in root.findall("log/agent")
    )
    return Kind.AASIPP_LOG if aasipp else Kind.CCBS_LOG


def json_kind(data: object, wanted: Kind) -> Kind:
    """The kind that the "format" key declares, or else the one that the other keys suggest."""
    if not isinstance(data, dict):
        raise expected(f"an object that holds {wanted.value}", data, "")
    if "format" in data:
        return _declared(data["format"], wanted)
    scene, plan = data.keys() & {"starts", "targets"}, data.keys() & {"moves", "yields"}
    if scene or plan:
        return wanted if scene and plan else Kind.SCENE if scene else Kind.PLAN
    if data.keys() & {"__class__", "robots"}:
        return Kind.DISCOPYGAL
    if "outer_boundary" in data or data.get("type") == "CGSHOP2023_Instance":
        return Kind.CGSHOP
    if isinstance(name := data.get("type"), str) and name.lower().startswith("cgshop"):
        raise fault("type", f"{quoted(name)} is not read; only CG:SHOP 2023 instances are")
    if "type" in data or data.keys() & {"coordinates", "features", "geometry", "geometries"}:
        return Kind.GEOJSON
    if data.keys() >= {"map", "agents"} or "schedule" in data:
        return Kind.LIBMRP_OUTPUT if "schedule" in data else Kind.LIBMRP_INPUT
    return Kind.PROOF if "claim" in data else wanted


def _declared(name: object, wanted: Kind) -> Kind:
    if isinstance(name, str):
        if name in _FORMATS:
            return _FORMATS[name]
        for known in _FORMATS:
            if re.fullmatch(known.removesuffix("1") + "([2-9]|[1-9][0-9]+)", name):
                raise fault("format", f"{quoted(name)} is newer than {known!r}; upgrade unitdisk")
    usual = next((known for known, kind in _FORMATS.items() if kind is wanted), SCENE_FORMAT)
    raise expected(repr(usual), name, "format")


def require(found: Kind, wanted: Kind) -> None:
    if found is not wanted:
        raise InputError(f"this is {found.value}, where {wanted.value} is expected")
