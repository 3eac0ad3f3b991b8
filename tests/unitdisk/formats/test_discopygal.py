import json
from pathlib import Path

import pytest

from kernel import Circle, InputError, Scene
from unitdisk.formats import read_scene

POLYGON = {"__class__": "ObstaclePolygon", "poly": [[3, 3], [4, 3], [4, 4]], "data": {}}
DISC = {"__class__": "ObstacleDisc", "location": [9, 9], "radius": 2.5}


def robot(radius, y=0):
    return {"__class__": "RobotDisc", "radius": radius, "start": [0, y], "end": [5, y], "data": {}}


def read(disks, obstacles=(), **options):
    data = {"__class__": "Scene", "obstacles": obstacles, "robots": disks, "metadata": {}}
    Path("s").write_text(json.dumps(data))
    return read_scene("s", **options)


def test_a_scene_is_labeled_and_unbounded():
    obstacles = [POLYGON["poly"], Circle((9, 9), "5/2")]
    expected = Scene([(0, 0)], [(5, 0)], "1/10", labeled=True, obstacles=obstacles)
    assert read([robot(0.1)], [POLYGON, DISC]).scene == expected


def test_unequal_radii_are_kept_unless_a_radius_is_given():
    disks = [robot(1), robot(2, y=7)]
    assert read(disks).scene.radii == (1, 2)
    found = read(disks, radius=3)
    assert (found.scene.radius, len(found.notes)) == (3, 1)
    assert read(disks, robots=1).scene.radius == 1


@pytest.mark.parametrize(
    ("disks", "obstacles", "message"),
    [
        ([{"__class__": "RobotRod"}], [], "robots[0]: a 'RobotRod' is not a disk"),
        ([robot(0)], [], "robots[0].radius: must be positive"),
        ([3], [], "robots[0]: expected a DiscoPygal object"),
        ([], [{"__class__": "Wall"}], "obstacles[0].__class__: expected ObstaclePolygon"),
    ],
)
def test_bad_input(disks, obstacles, message):
    with pytest.raises(InputError) as caught:
        read(disks, obstacles)
    assert str(caught.value).startswith(f"s: {message}")
