import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from kernel import InputError, LimitError
from unitdisk.formats import read_plan, read_scene, write_text


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings(encoding, mark):
    text = mark + '\r\n\t{"name": "√",\r"starts": [], "targets": []}'
    Path("s").write_bytes(text.encode(encoding))
    assert read_scene("s").scene.name == "√"


def test_undecodable_bytes_are_placed():
    Path("s").write_bytes(b'{\r\n"\xff')
    with pytest.raises(InputError, match=r"^s: line 2: byte 5 \(0xff\) is not UTF-8"):
        read_scene("s")


@pytest.mark.parametrize("path", ["missing", ".", "a\0b"])
def test_unreadable_paths(path):
    with pytest.raises(InputError, match="cannot read it"):
        read_plan(path)


def test_the_size_limit():
    with open("big", "wb") as file:
        file.truncate(256 * 2**20 + 1)
    with pytest.raises(LimitError, match=r"^big: .*256 MB"):
        read_scene("big")


@pytest.mark.parametrize("path", ["missing/out", ".", "", "new/", "a\0b"])
def test_unwritable_paths(path):
    with pytest.raises(InputError, match="cannot write it"):
        write_text(path, "x")
    assert os.listdir() == []


def test_an_interrupt_leaves_the_old_file_and_nothing_else(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    Path("out").write_text("old")
    monkeypatch.setattr(os, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_text("out", "new")
    assert (os.listdir(), Path("out").read_text()) == (["out"], "old")


def test_permissions_are_normal_and_links_are_followed():
    Path("plain").touch()
    write_text("out", "old")
    assert os.stat("out").st_mode == os.stat("plain").st_mode
    os.chmod("out", 0o640)
    os.symlink("out", "link")
    write_text("link", "new")
    assert os.path.islink("link")
    assert (Path("out").read_text(), stat.S_IMODE(os.stat("out").st_mode)) == ("new", 0o640)


def test_a_pipe_is_written_directly():
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_text("pipe", "text")
        assert reader.read() == "text"


def test_redirected_standard_output_keeps_its_order():
    code = "import unitdisk.formats as f; print(1); f.write_text('/dev/stdout', '2'); print(3)"
    with open("log", "w") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert Path("log").read_text() == "1\n23\n"
