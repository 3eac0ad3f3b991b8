"""The cache of compiled files. Any bytes will do for those, so none of this needs Coq."""

import pytest

from unitdisk.formalizing.compiled import Cache

SOURCES = {"A.v": "first", "B.v": "Require Export A.\nsecond"}


@pytest.fixture
def folders(tmp_path):
    """A folder with a finished build, which has been stored, and an empty one."""
    made, empty = tmp_path / "made", tmp_path / "empty"
    made.mkdir()
    empty.mkdir()
    for name in "AB":
        (made / f"{name}.vo").write_text(f"compiled {name}")
    Cache("8.16", SOURCES).store(made, set())
    return made, empty


def test_the_same_sources_are_reused(folders):
    assert Cache("8.16", SOURCES).fetch(folders[1]) == {"A.v", "B.v"}
    assert (folders[1] / "B.vo").read_text() == "compiled B"


@pytest.mark.parametrize(
    ("version", "changed", "reused"),
    [("8.17", {}, set()), ("8.16", {"A.v": "x"}, set()), ("8.16", {"B.v": "x"}, {"A.v"})],
)
def test_a_change_spoils_all_that_depends_on_it(folders, version, changed, reused):
    assert Cache(version, SOURCES | changed).fetch(folders[1]) == reused


def test_files_of_two_builds_are_never_mixed(folders):
    (folders[0] / "A.vo").write_text("compiled otherwise")
    (folders[0] / "B.vo").unlink()
    Cache("8.16", SOURCES).store(folders[0], set())
    assert Cache("8.16", SOURCES).fetch(folders[1]) == {"A.v"}


@pytest.mark.parametrize("kept", [0, 20, -1])
def test_a_damaged_entry_is_passed_over(folders, cache, kept):
    (entry,) = cache.glob("B-*")
    entry.write_bytes(entry.read_bytes()[:kept])
    assert Cache("8.16", SOURCES).fetch(folders[1]) == {"A.v"}


def test_a_cache_that_cannot_be_made_is_empty(folders, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(folders[0] / "A.vo"))
    Cache("8.16", SOURCES).store(folders[0], set())
    assert Cache("8.16", SOURCES).fetch(folders[1]) == set()
