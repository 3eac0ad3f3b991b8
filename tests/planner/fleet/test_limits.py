"""Long work returns to Python and answers to a limit, which is counted here in steps."""

import numpy as np
import pytest

from kernel import Scene
from kernel.batch import ShapeArray, frame_of, walls_of
from unitdisk._kernel.runtime.limits import Limit, TimeUpError, check_time
from unitdisk._planner.fleet import together, tswap
from unitdisk._planner.fleet.lattice import Lattice, lattices
from unitdisk._planner.fleet.network import Network
from unitdisk._planner.setting.problem import Positions


def shapes_of(scene):
    frame = frame_of(scene)
    return ShapeArray(Positions.of(scene).points, frame), walls_of(scene, frame)


def network_of(scene, step):
    lattice = Lattice(scene.starts[0], scene.starts[0] + (scene.targets[0] * step), True)
    return Network(scene, Positions.of(scene), *shapes_of(scene), lattice, False)


@pytest.mark.parametrize("digits", range(1, 13))
def test_a_position_just_off_a_lattice_gives_no_shared_lattice(digits):
    for units in (1, 2, 5):
        scene = Scene([(0, 0), (0, 8)], [(8, 0), (f"8+{units}*10**-{digits}", 8)])
        found = list(lattices(scene, *shapes_of(scene), 9999))
        assert found and not any(lattice.shared for lattice in found)


def test_the_edges_of_a_large_lattice_are_tested_in_batches():
    scene = Scene([(0, 0), (0, 400)], [(4, 0), (400, 400)])
    with Limit(steps=10), pytest.raises(TimeUpError):
        network_of(scene, 1)


def test_a_long_plan_is_timed_step_by_step():
    network = network_of(Scene([(0, 0)], [(4, 0)]), 1)
    with Limit(steps=50), pytest.raises(TimeUpError):
        tswap.timed(network, np.tile(network.starts, (100, 1)))


def test_a_limit_that_has_passed_still_gives_lower_bounds():
    scene = Scene([(0, 0), (0, 4)], [(3, 0), (0, 40)])
    with Limit(steps=0):
        with pytest.raises(TimeUpError):
            check_time()
        length, makespan, _ = together.least_costs(scene)
    assert 0 < length <= 3 + 36 and 0 < makespan <= 36
