"""Exit 1 means only "no", and a run that is ended leaves no process and no file behind."""

import json
import os
import resource
import shlex
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from tests.scenes import CASES
from unitdisk import fuzzing

CASE = CASES / "certify" / "graze-touches"
VALID = [CASE / "scene.json", CASE / "plan.json"]
UNITDISK = [sys.executable, "-m", "unitdisk"]
# Starts a child, and another in a process group of its own. Then it leaves a record and waits.
FAMILY = 'sleep 99 & timeout 99 sleep 99 & touch "$PIDS/$$"; wait'
slow = pytest.mark.slow


def shell(*arguments, then="", **env):
    line = f"{shlex.join(map(str, [*UNITDISK, *arguments]))} {then}"
    return subprocess.run(line, shell=True, capture_output=True, text=True, env=os.environ | env)


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def start(tmp_path):
    """Starts unitdisk, waits for so many records in $PIDS, and returns it with its descendants."""
    started = []
    for name in ("pids", "scratch"):
        (tmp_path / name).mkdir()

    def begin(arguments, records, hangup=signal.SIG_DFL):
        def dispositions():
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            signal.signal(signal.SIGHUP, hangup)

        env = os.environ | {"PIDS": str(tmp_path / "pids"), "TMPDIR": str(tmp_path / "scratch")}
        process = psutil.Popen([*UNITDISK, *arguments], env=env, preexec_fn=dispositions)
        started.append(process)
        until(lambda: len(os.listdir(tmp_path / "pids")) >= records or process.poll() is not None)
        started.extend(children := process.children(recursive=True))
        assert len(children) >= records
        return process, children

    yield begin
    for process in filter(is_running, started):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def fuzz(folder, jobs, script=FAMILY):
    options = ["-o", folder / "out", "--jobs", str(jobs), "--timeout", "99"]
    return ["fuzz", *options, "--", "sh", "-c", script, "{scene}"]


@pytest.fixture
def fake_coq(tmp_path, monkeypatch):
    """Puts a script in the place of coqc, under the real make. Returns the command to run."""

    def install(script):
        makefile = r"printf 'all:\n\tcoqc\n' > CoqMakefile"
        for name, text in (("coqc", script), ("coq_makefile", makefile)):
            (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
            (tmp_path / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
        return ["formalize", *VALID, "-o", tmp_path / "out", "--check"]

    return install


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    ("arguments", "redirection", "code"),
    [
        (["--help"], ">/dev/full", 70),
        (["--help"], ">/dev/full 2>&1", 70),
        (["--help"], ">&-", 70),
        (["--help"], ">&- 2>&- <&-", 70),
        (["--help"], "2>&-", 0),
        (["nonsense"], "2>/dev/full", 2),
        (["nonsense"], "2>&-", 2),
        (["check", "--json"], ">/dev/full", 70),
        pytest.param(["certify", *VALID], ">/dev/full", 70, marks=slow),
        pytest.param(["certify", *VALID, "--json"], ">/dev/full 2>&1", 70, marks=slow),
        pytest.param(["certify", "nowhere.json", "nowhere.json"], "2>/dev/full", 2, marks=slow),
    ],
)
def test_a_stream_that_cannot_be_written(arguments, redirection, code, unbuffered):
    done = shell(*arguments, then=redirection, PYTHONUNBUFFERED=unbuffered)
    assert done.returncode == code
    assert "Traceback" not in done.stderr and "Exception ignored" not in done.stderr


def test_a_reader_that_has_gone():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*UNITDISK, "--help"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (70, b"")


@pytest.mark.parametrize(
    ("library", "text", "cause"),
    [
        ("click", "raise ImportError('broken')", "a library cannot be loaded: broken"),
        ("gmpy2", "raise ImportError('broken')", "a library cannot be loaded: broken"),
        ("gmpy2", "raise MemoryError", "out of memory"),
        ("gmpy2", "raise SystemExit(1)", "a fault in unitdisk: 1"),
    ],
)
def test_a_library_that_fails_to_load(tmp_path, library, text, cause):
    (tmp_path / f"{library}.py").write_text(text)
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    done = shell("certify", *VALID, "--json", PYTHONPATH=path)
    assert (done.returncode, json.loads(done.stdout)) == (70, {"error": cause})


def test_our_planner_is_not_blamed_for_a_lack_of_memory(run, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise MemoryError

    monkeypatch.setattr(fuzzing.trials, "our_planner", fail)
    done = run("fuzz", "-o", tmp_path / "out")
    assert done.code == 70 and "out of memory" in done.err


@pytest.mark.parametrize("command", ["convert", pytest.param("fuzz", marks=slow)])
def test_files_that_cannot_grow(tmp_path, command):
    """A limit on the size of files fails a write just as a full disk does."""
    convert = ["convert", VALID[0], "-o", tmp_path / "out.json"]
    done = subprocess.run(
        [*UNITDISK, *(convert if command == "convert" else fuzz(tmp_path, 1, "exit 1"))],
        env=os.environ | {"TMPDIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
        capture_output=True,
    )
    assert (done.returncode, os.listdir(tmp_path)) == (2 if command == "convert" else 70, [])


@pytest.mark.parametrize(
    ("number", "jobs"),
    [
        (signal.SIGTERM, 2),
        pytest.param(signal.SIGTERM, 1, marks=slow),
        pytest.param(signal.SIGHUP, 1, marks=slow),
        pytest.param(signal.SIGHUP, 2, marks=slow),
        pytest.param(signal.SIGINT, 1, marks=slow),
        pytest.param(signal.SIGKILL, 2, marks=slow),
    ],
)
def test_a_signal_leaves_no_worker_planner_or_file(start, tmp_path, number, jobs):
    process, children = start(fuzz(tmp_path, jobs), jobs)
    process.send_signal(number)
    assert process.wait(60) == (130 if number == signal.SIGINT else -number)
    until(lambda: not any(map(is_running, children)))
    assert not os.listdir(tmp_path / "scratch") and not (tmp_path / "out").exists()


@slow
def test_nohup_is_respected(start, tmp_path):
    process, _ = start(fuzz(tmp_path, 1), 1, hangup=signal.SIG_IGN)
    process.send_signal(signal.SIGHUP)
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == -signal.SIGTERM


@slow
def test_a_killed_worker_is_no_answer_and_its_planner_ends(start, tmp_path, capfd):
    process, children = start(fuzz(tmp_path, 2, 'sleep 99 & touch "$PIDS/$$"; wait'), 2)
    worker = psutil.Process(int(os.listdir(tmp_path / "pids")[0])).parent()
    until(lambda: len(worker.children()) == 2)  # The planner and its watchdog.
    assert worker in children
    worker.kill()
    assert process.wait(60) == 70
    assert "a worker process was killed" in capfd.readouterr().err
    until(lambda: not any(map(is_running, children)))


@pytest.mark.parametrize(("step", "left"), [("fsync", []), ("replace", ["a", "b"])])
def test_sigterm_while_writing_leaves_all_files_or_none(tmp_path, step, left):
    code = f"""if True:
        import os, signal
        from unitdisk.formats import write_texts
        real = os.{step}
        os.{step} = lambda *given: (real(*given), signal.raise_signal(signal.SIGTERM))
        write_texts([({str(tmp_path / "a")!r}, "1"), ({str(tmp_path / "b")!r}, "2")])
    """
    assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGTERM
    assert sorted(path.name for path in tmp_path.iterdir()) == left


def coq_error(text):
    return f"echo 'File \"./Certificate.v\", line 9:'; echo 'Error: {text}'; exit 1"


@pytest.mark.parametrize(
    ("script", "code"),
    [
        ("exit 0", 0),
        (coq_error('The term "eq_refl" has type "true = true" while it is expected'), 1),
        ("kill -9 $$", 3),
        ("kill -9 $PPID", 3),
        (coq_error("Out of memory."), 3),
        (coq_error('System error: "No space left on device"'), 3),
    ],
)
def test_only_the_checkers_false_is_a_no_from_coq(run, fake_coq, monkeypatch, script, code):
    monkeypatch.setenv("MAKEFLAGS", "i")  # An outer `make -i` must not hide the errors.
    assert run(*fake_coq(script)).code == code


@slow
def test_sigterm_ends_coq_and_its_children(start, fake_coq):
    process, children = start(fake_coq(FAMILY), 1)
    process.terminate()
    assert process.wait(60) == -signal.SIGTERM
    until(lambda: not any(map(is_running, children)))
