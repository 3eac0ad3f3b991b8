"""A user's own planner.py, kernel.py or certify.py neither breaks unitdisk nor is hidden by it."""

import subprocess
import sys

import pytest

WORK = """
scene = unitdisk.Scene(starts=[(0, 0), (4, 0)], targets=[(0, 9), (4, 9)])
outcome = unitdisk.plan(scene)
assert outcome and unitdisk.draw(scene, outcome.plan).svg
assert pickle.loads(pickle.dumps(outcome.plan)) == outcome.plan
with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    assert unitdisk.certify(scene, outcome.plan, executor=pool)
    assert not unitdisk.certify(scene, outcome.plan, executor=pool, radius=2.1)
"""
HEAD = "import multiprocessing, pickle, sys\nfrom concurrent.futures import ProcessPoolExecutor\n"


def run_script(folder, text):
    (folder / "script.py").write_text(text)
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def main(text):
    return "if __name__ == '__main__':\n" + text.replace("\n", "\n    ")


@pytest.mark.parametrize(
    ("names", "first"), [("planner", True), ("kernel", False), ("planner, kernel, certify", True)]
)
def test_beside_the_script(tmp_path, names, first):
    for name in names.split(", "):
        (tmp_path / f"{name}.py").write_text("MINE = True\n")
    theirs = f"import {names}\nassert all(module.MINE for module in [{names}])\n"
    run_script(tmp_path, HEAD + theirs * first + "import unitdisk\n" + main(WORK + theirs))


def test_on_a_path_that_is_added_later(tmp_path):
    (tmp_path / "src" / "planner").mkdir(parents=True)
    (tmp_path / "src" / "planner" / "__init__.py").write_text("MINE = True\n")
    late = "import unitdisk\nsys.path.insert(0, 'src')\nimport planner\n"
    run_script(tmp_path, HEAD + late + main(WORK + "assert planner.MINE"))


def test_values_pass_to_a_process_with_no_such_module(tmp_path):
    for folder in ("here", "there"):
        (tmp_path / folder).mkdir()
    (tmp_path / "here" / "kernel.py").write_text("")
    made = "import pickle, unitdisk\nprint(pickle.dumps(unitdisk.Point(1, 'sqrt(2)')))"
    data = run_script(tmp_path / "here", made).strip()
    read = f"import pickle, kernel\nassert pickle.loads({data}) == kernel.Point(1, 'sqrt(2)')"
    run_script(tmp_path / "there", read)
