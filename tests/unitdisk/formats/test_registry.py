"""One registry gives detection, the messages and the manual's table."""

from pathlib import Path

import pytest

import unitdisk
from kernel import InputError, Ring
from unitdisk.formats import registry
from unitdisk.formats.kinds import WorkspaceFormat
from unitdisk.formats.scene_file import Workspace

from . import test_logs as logs

MANUAL = Path(__file__).parents[3] / "docs" / "formats.md"


def test_the_manual_holds_the_registrys_table():
    assert registry.manual_table() in MANUAL.read_text("utf-8")


def test_one_entry_adds_a_format(monkeypatch):
    def read(document):
        side = int(document.text.split()[1])
        return Workspace(Ring([(0, 0), (side, 0), (side, side), (0, side)]))

    Path("room").write_text("SQUARE 9")
    Path("p").write_text("2,2,7,7")
    Path("other").write_text("CIRCLE 9")
    with pytest.raises(InputError, match="room: not a scene in a known format"):
        unitdisk.load_scene("room", positions="p")
    square = WorkspaceFormat("a square", "#squares", lambda d: d.begins("square"), read)
    monkeypatch.setattr(registry, "FORMATS", [*registry.FORMATS, square])
    assert unitdisk.check(unitdisk.load_scene("room", positions="p")).omega == 2
    assert "[a square](#squares)" in registry.manual_table()
    with pytest.raises(InputError, match=r"These are read: .*a square"):
        unitdisk.load_scene("other")


@pytest.mark.parametrize(
    "text",
    [
        "result:\n- states:\n  - [1, 1, 0, 0]\n  - [2, 1, 0, 0]\n",
        "robots:\n- {type: unicycle, start: [1, 1, 0], goal: [3, 1, 0]}\n",
        "agents:\n- start: [0, 0]\n",
        '{"robots": [{"id": 1, "path": [[0, 0], [1, 1]]}]}',
        '{"type": "trajectory", "points": [[0, 0], [1, 1]]}',
        '{"teamSize": 1, "actualPaths": ["F,F"]}',
        "[[[0, 0], [1, 1]]]",
        "<sdf><world><map>1</map></world></sdf>",
        "<launch><log level='1'/></launch>",
        "Agent 0: F,F,R,W\nAgent 1: F,F,F,F\n",
        "step 1: robot 2 is at 3 4\nstep 2: robot 2 is at 4 4\n",
        "[robot]\nx = 1\ny = 2\n",
        "Dear reader, these are, sadly, only words.\n",
    ],
)
def test_an_unknown_format_is_blamed_by_name_and_taken_for_no_other(text):
    Path("odd").write_text(text)
    Path("m.map").write_text(logs.MOVINGAI)
    Path("log").write_text(logs.LACAM)
    with pytest.raises(InputError, match=r"^odd: not a plan in a known format"):
        unitdisk.load("m.map", "odd", radius=0.3)
    with pytest.raises(InputError, match=r"^odd: not a scene in a known format"):
        unitdisk.load("odd", "log", radius=0.3)
