"""The largest safe radius beside the other limits."""

import pytest

from certify import certify_plan, largest_safe_radius
from kernel import Move, Plan, Scene
from unitdisk.cli.safe_radius import safe_radius

LANES = Scene([(0, 0), (0, 4)], [(6, 0), (0, 4)])
DRIVE = Plan([Move(0, 0, 2, (6, 0))])


def test_a_plan_that_is_too_fast_is_safe_at_no_radius():
    assert largest_safe_radius(LANES, DRIVE, max_speed=3) == 2
    assert largest_safe_radius(LANES, DRIVE, max_speed="3-10**-30") is None
    assert safe_radius(LANES, DRIVE, {"max_speed": 2}).exact is None


@pytest.mark.parametrize("jump", ["1e-9", "1e-5", "3"])
@pytest.mark.parametrize(("rows", "code"), [("1,0,2,0\n1,1,0,0\n", 1), ("", 0)])
def test_the_chosen_radius_is_above_the_jump_tolerance(run, tmp_path, jump, rows, code):
    (path := tmp_path / "log.csv").write_text("robot,time,x,y\n0,0,0,0\n0,1,2,0\n" + rows)
    assert run("certify", path, "--safe-radius", "--jump-tolerance", jump).code == code


@pytest.mark.parametrize(("half_width", "valid"), [("0.96", True), ("0.96-10**-30", False)])
def test_a_jump_passes_a_door_as_narrow_as_the_manual_says(half_width, valid):
    # With r = 1 and J = 0.56, the narrowest door is 1.92 wide.
    posts = [[(0, half_width)], [(0, f"-({half_width})")]]
    scene = Scene([(-0.28, 0)], [(3, 0)], obstacles=posts)
    plan = Plan([Move(0, 1, 2, (3, 0), from_=(0.28, 0))])
    assert certify_plan(scene, plan, jump_tolerance=0.56).valid == valid
