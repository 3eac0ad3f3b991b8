"""Inputs modelled on public bug reports. Each folder's case.json gives a command and its answer."""

import json
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*/*/case.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: "/".join(path.parts[-3:-1]))
def test_case(run, monkeypatch, path):
    case = json.loads(path.read_text("utf-8"))
    monkeypatch.chdir(path.parent)
    result = run(*case["args"])
    text = result.out + result.err
    codes = case["exit"] if isinstance(case["exit"], list) else [case["exit"]]
    assert result.code in codes, (case["why"], text)
    assert case.get("says", "") in text, case["why"]
    assert "never" not in case or case["never"] not in text, case["why"]
    if "makespan_over_bound" in case:
        most = case["makespan_over_bound"] * result.json["makespan_lower_bound"]
        assert result.json["makespan"] <= most, case["why"]
