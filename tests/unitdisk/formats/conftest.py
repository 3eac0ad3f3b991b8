import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    """Files go by short names, so that tests can spell out whole messages."""
    monkeypatch.chdir(tmp_path)
