"""A z in tables is kept, by every way of reading them."""

import numpy as np
import pandas as pd
import pytest

import unitdisk
from kernel import InputError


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


OVER = {
    "robot": [0, 0, 1, 1],
    "time": [0, 2, 0, 2],
    "x": [-4, 4, 0, 0],
    "y": [0, 0, -4, 4],
    "z": [5, 5, 6, 10],
}


@pytest.mark.parametrize("suffix", [".parquet", ".npz", ".csv"])
def test_a_climb_is_kept_in_each_kind_of_file(tmp_path, suffix):
    path, frame = tmp_path / f"over{suffix}", pd.DataFrame(OVER)
    {
        ".parquet": frame.to_parquet,
        ".csv": lambda x: frame.to_csv(x, index=False),
        ".npz": lambda x: np.savez(x, **OVER),
    }[suffix](path)
    assert unitdisk.largest_safe_radius(path) == unitdisk.Real("sqrt(2)")


def test_a_drone_that_only_climbs_moves(tmp_path):
    (path := tmp_path / "up.csv").write_text(
        "robot,time,x,y,z\n0,0,0,0,0\n0,1,0,0,9\n1,0,0,0,5\n1,1,0,0,5\n"
    )
    assert unitdisk.certify(path, radius=1).violation.kind == "robot-robot"


@pytest.mark.parametrize("rows", [2, 3000])
def test_a_vertical_velocity_bends_a_level_step(tmp_path, rows):
    """Leaving at 8 and arriving at -8 in one second, the cubic rises by 2."""
    lines = ["robot,time,x,y,z,vx,vy,vz", "0,0,0,0,0,0,0,8", "0,1,0,0,0,0,0,-8"]
    lines += [f"1,{k},0,0,5,0,0,0" for k in range(rows)]
    (path := tmp_path / "hop.csv").write_text("\n".join(lines))
    assert unitdisk.certify(path, radius=1.5, interpolate="cubic")
    assert not unitdisk.certify(path, radius="3/2+10**-30", interpolate="cubic")


@pytest.mark.parametrize(
    ("header", "options", "says"),
    [("x [m],y [m],z [mm],a,b", {}, "mm"), ("x,y,z,vx,vy", {"interpolate": "cubic"}, "vz")],
)
def test_a_height_that_cannot_be_read_is_refused(tmp_path, header, options, says):
    (path := tmp_path / "bad.csv").write_text(f"time,{header}\n0,0,0,0,0,0\n1,1,0,9,0,0\n")
    with pytest.raises(InputError, match=says):
        unitdisk.certify(path, radius=1, **options)
