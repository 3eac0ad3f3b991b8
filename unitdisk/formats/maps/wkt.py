"""Workspaces in well-known text, which mean what the same GeoJSON would."""

from ..kinds import WorkspaceFormat
from ..text.wkt import BEGINNING, load_wkt
from .geojson import geometry_mask, geometry_workspace

FORMAT = WorkspaceFormat(
    "a WKT workspace",
    "maps.md#workspaces",
    lambda document: document.begins(BEGINNING),
    lambda document: geometry_workspace(document, load_wkt(document.text)),
    read_mask=lambda document: geometry_mask(document, load_wkt(document.text)),
)
