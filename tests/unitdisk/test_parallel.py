"""Results do not depend on who does the work, and Ctrl-C leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import LocalCluster

import unitdisk
from kernel import Move, Plan, Scene
from tests.scenes import CASES
from unitdisk._certify.filters import parallel
from unitdisk.fuzzing import fuzz


@pytest.fixture(autouse=True)
def small_tasks(monkeypatch):
    monkeypatch.setattr(parallel, "_PHASES_PER_TASK", 1)


def shuttle():
    """Robot 0 runs to and fro between two resting robots, and clips one on runs 20 and 41."""
    ends = [(9 - 18 * (k % 2), {20: 1, 41: -1}.get(k, 0)) for k in range(60)]
    scene = Scene([(-9, 0), (7, 2), (-7, -2)], [(-9, 0), (7, 2), (-7, -2)], obstacles=[[(9, 1.5)]])
    return scene, Plan([Move(0, k, k + 1, end) for k, end in enumerate(ends)])


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_stretches_of_time_give_the_same_verdicts(pool):
    lattice = unitdisk.load_scene(CASES / "plan" / "lattice-least-rho.json")
    good = unitdisk.plan(lattice).plan
    with pool(2) as executor:
        faults = unitdisk.certify(*shuttle(), every=True, executor=executor).violations
        assert [fault.robots for fault in faults] == [(0, 1), (0,), (0, 2)]
        for pair in (shuttle(), (lattice, good), (lattice, Plan(good.moves, good.yields[:-1]))):
            for every in (False, True):
                alone = unitdisk.certify(*pair, every=every).violations
                assert unitdisk.certify(*pair, every=every, executor=executor).violations == alone


def test_a_campaign_is_the_same_in_workers():
    with ProcessPoolExecutor(2) as executor:
        assert fuzz(examples=8, max_robots=4, executor=executor) == fuzz(examples=8, max_robots=4)


def test_a_dask_cluster(run, tmp_path):
    scene, plan = shuttle()
    unitdisk.write_scene(scene, tmp_path / "scene.json")
    unitdisk.write_plan(plan, tmp_path / "plan.json")
    commands = [
        ["certify", tmp_path / "scene.json", tmp_path / "plan.json", "--all"],
        ["fuzz", "--examples", 3, "--max-robots", 3],
        ["fixtures", "-o", tmp_path / "fixtures", "--count", 4],
    ]
    with LocalCluster(
        host="127.0.0.1",
        n_workers=1,
        threads_per_worker=2,
        dashboard_address=None,
        local_directory=tmp_path,
    ) as cluster:
        for command in commands:
            spread = run(*command, "--json", "--scheduler", cluster.scheduler_address)
            alone = run(*command, "--json")
            assert (spread.code, spread.json) == (alone.code, alone.json)


def test_ctrl_c_leaves_no_worker_command_or_file(tmp_path):
    pids, scratch = tmp_path / "pids", tmp_path / "scratch"
    pids.mkdir()
    scratch.mkdir()
    code = (
        "import os, sys, time;"
        "open(f'{sys.argv[2]}/{os.getpid()}-{os.getppid()}', 'w'); time.sleep(99)"
    )
    command = ["fuzz", "-o", tmp_path / "out", "--jobs", "2", "--timeout", "99", "--"]
    command += [sys.executable, "-c", code, "{scene}", pids]
    process = subprocess.Popen(
        [sys.executable, "-m", "unitdisk", *command],
        start_new_session=True,
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while len(list(pids.iterdir())) < 2 and process.poll() is None:
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 130
    for pid in (int(x) for path in pids.iterdir() for x in path.name.split("-")):
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)
    assert not (tmp_path / "out").exists()
    assert not list(scratch.iterdir())
