"""Each `run` imports the same small package afresh, as a new process would."""

import ctypes
import errno
import importlib
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import event

from unitdisk._kernel.runtime import compiled as compiler

SOURCES = {
    "constants": """
from typing import NamedTuple
SCALE, SHIFT = 10, 1
class Pair(NamedTuple):
    first: int
    second: int
""",
    "callee": """
from unitdisk._kernel.runtime.jitable import jitable
from .constants import SCALE
@jitable
def scaled(x):
    return SCALE * x
""",
    "caller": """
from unitdisk._kernel.runtime.compiled import compiled
from . import constants
from .callee import scaled
@compiled(inline=True)
def total(pair):
    return scaled(pair.first) + constants.SHIFT
""",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    (folder := tmp_path / "sample").mkdir()
    for name, source in SOURCES.items():
        (folder / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return folder


def run():
    """The result, and whether it came from the cache."""
    try:
        caller = importlib.import_module("sample.caller")
        return caller.total(caller.constants.Pair(2, 3)), bool(caller.total.stats.cache_hits)
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "sample"]:
            del sys.modules[name]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("callee", "SCALE * x", "SCALE + x", (13, False)),
        ("constants", "10, 1", "20, 1", (41, False)),
        ("constants", "10, 1", "10, 2", (22, False)),
        ("constants", "first: int\n    second", "second: int\n    first", (31, False)),
        ("constants", "SCALE,", "UNUSED = 0\nSCALE,", (21, True)),
    ],
)
def test_an_edit_recompiles_just_what_can_reach_it(package, name, old, new, expected):
    assert [run(), run()] == [(21, False), (21, True)]
    (package / f"{name}.py").write_text(SOURCES[name].replace(old, new))
    assert run() == expected


def test_a_damaged_entry_is_replaced(package):
    run()
    (entry,) = package.glob("__pycache__/*")
    whole = entry.read_bytes()
    for damaged in (b"", whole[:500], whole[:900] + bytes([whole[900] ^ 1]) + whole[901:]):
        entry.write_bytes(damaged)
        assert [run(), run()] == [(21, False), (21, True)]


def test_a_full_disk_leaves_nothing_behind(package, monkeypatch):
    def write_nothing(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_nothing)
    assert run() == (21, False)
    assert not list(package.glob("__pycache__/*"))


def test_it_runs_where_no_folder_can_be_written(package, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("os.makedirs", refuse)
    assert [run(), run()] == [(21, False), (21, False)]


def test_two_processes_compile_at_once_and_a_third_loads(package):
    code = f"import sys; sys.path.append({str(package.parent)!r}); from sample.caller import *\n"
    code += "import numba; numba.config.CACHE_DIR = ''; print(total(constants.Pair(2, 3)))"
    with ThreadPoolExecutor() as pool:
        outputs = pool.map(subprocess.check_output, [[sys.executable, "-c", code]] * 2)
    assert [int(output) for output in outputs] == [21, 21]
    assert run() == (21, True)


def test_only_a_real_compile_is_announced_and_timed(package, caplog):
    compiler._announce.cache_clear()
    before = compiler.compile_time()
    run()
    (package / "callee.py").write_text(SOURCES["callee"].replace("*", "+"))
    assert run() == (13, False)
    assert ["compiling for first use" in message for message in caplog.messages] == [True]
    assert (after := compiler.compile_time()) > before
    compiler._announce.cache_clear()
    run()
    assert (len(caplog.messages), compiler.compile_time()) == (1, after)


def test_ctrl_c_in_a_callback_from_llvm_is_not_lost(package):
    presses = [ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))]

    class Press(event.Listener):
        def on_start(self, _):
            if presses:
                presses.pop()()

        def on_end(self, _):
            pass

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with event.install_listener("numba:run_pass", Press()), pytest.raises(KeyboardInterrupt):
            run()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert run() == (21, False)


def test_borrowed_arrays_are_the_same_arrays_and_keep_their_counts():
    borrowed = compiler.borrowed

    @compiler.inlined
    def fill(pair):
        found, (given, scale) = pair
        for k, value in enumerate(given[::-1]):
            found[k] = scale * value

    found, given = np.zeros(3), np.arange(3.0)
    counts = sys.getrefcount(found), sys.getrefcount(given)
    numba.njit(lambda pair: fill(borrowed(pair)))((found, (given, 2)))
    assert (sys.getrefcount(found), sys.getrefcount(given)) == counts
    assert found.tolist() == [4, 2, 0]


def test_the_mark_does_not_import_numba():
    code = "import sys, unitdisk._kernel.runtime.jitable; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
