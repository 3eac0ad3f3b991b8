"""A z in tables is kept, by every way of reading them."""

import numpy as np
import pytest

import unitdisk


def crossing(steps, above):
    """Two drones cross at the origin, where the second has come down to `above` the first."""
    times = range(steps + 1)
    half = steps // 2
    first = [(t, t - half, 0, 0) for t in times]
    return [first, [(t, 0, t - half, above + abs(t - half) / 4) for t in times]]


@pytest.mark.parametrize("above", [2, 1.9375])
@pytest.mark.parametrize("steps", [10, 1100])
@pytest.mark.parametrize("source", ["arrays", "text", "blocks"])
def test_spheres_collide_only_below_their_reach(source, steps, above, tmp_path, monkeypatch):
    paths = crossing(steps, above)
    given = np.array(paths, float)
    if source != "arrays":
        rows = [",".join(map(str, (k, *row))) for k, path in enumerate(paths) for row in path]
        (given := tmp_path / "log.csv").write_text("\n".join(["robot,t,x,y,z", *rows, ""]))
    if source == "blocks":
        monkeypatch.setattr("unitdisk.formats.traces.table._COMPILED_BYTES", 0)
        monkeypatch.setattr("unitdisk.formats.traces.table.LARGE_BYTES", 0)
    assert unitdisk.certify(given, radius=1).valid == (above == 2)
    assert not unitdisk.certify(given, radius=1, from_above=True).valid


@pytest.mark.parametrize("steps", [10, 1100])
def test_starts_with_no_z_are_judged_from_above(steps):
    for above in (2, 1.9375):
        paths = np.array(crossing(steps, above), float)
        scene = unitdisk.Scene(paths[:, 0, 1:3].tolist(), paths[:, -1, 1:3].tolist())
        assert unitdisk.certify(scene, paths).valid == (above == 2)
