"""The verdicts that the README and the manual show are what the commands print."""

import re
import shlex
from pathlib import Path

import pytest

from unitdisk.cli import main

ROOT = Path(__file__).parents[1]
SHOWN = re.compile(r"^```sh\nunitdisk (.*)\n```\n\n```text\n([^`]*)```", re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/certifying.md"])
def test_shown_output(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    examples = SHOWN.findall(Path(page).read_text("utf-8"))
    assert examples
    for command, output in examples:
        with pytest.raises(SystemExit):
            main(shlex.split(command, comments=True))
        assert capsys.readouterr().out == output
