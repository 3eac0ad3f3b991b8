"""Hand-written proofs: true ones are accepted, and each rule has a false one that it stops."""

from dataclasses import replace

import pytest

from certify import certify_proof
from kernel import (
    Annulus,
    Bend,
    Circle,
    InputError,
    NoPassing,
    Point,
    Proof,
    Real,
    Ring,
    Scene,
    Slab,
    State,
    sqrt,
)
from tests.scenes import door
from unitdisk.formats import proof_from_json, proof_to_json

HAIR = Real("10**-50")
ORIGIN = Point(0, 0)
ALONG_X = (Slab(Point(1, 0)),)
LEFT_ROOM = [(0, -9), (0, -1), (0, 0), (0, 1), (0, 9), (-9, 9), (-9, -9)]


def flaw(scene, proof):
    verdict = certify_proof(scene, proof_from_json(proof_to_json(proof)))
    assert bool(verdict) == (verdict.flaw is None)
    return verdict.flaw or "none"


def fence(items):
    return Proof("unsolvable", (Ring(items),))


def circle(radius):
    spokes = [(radius, 0), (0, radius), (-radius, 0), (0, -radius)]
    return [item for spoke in spokes for item in (spoke, Bend(ORIGIN, "ccw"))]


def test_a_fence_closes_a_door_only_below_width_two():
    assert flaw(door(2 - HAIR), fence(LEFT_ROOM)) == "none"
    assert "edge 1 is not within" in flaw(door(2), fence(LEFT_ROOM))


def test_an_edge_needs_one_piece_for_both_ends():
    assert "edge 0 is not within" in flaw(door(4), fence([(0, -9), (0, 9), (-9, 9), (-9, -9)]))


@pytest.mark.parametrize("items", [LEFT_ROOM[::-1], LEFT_ROOM * 2])
def test_a_fence_may_run_backwards_or_twice(items):
    assert flaw(door(1), fence(items)) == "none"


@pytest.mark.parametrize("items", [LEFT_ROOM + LEFT_ROOM[::-1], [(0, 9)], [(0, 9), (0, 1)]])
def test_a_fence_that_winds_round_nothing_parts_nothing(items):
    assert "no fence parts" in flaw(door(1), fence(items))


def test_a_swap_across_a_fence_is_impossible_only_with_labels():
    scene = door(1, starts=[(-4, 0), (4, 0)], targets=[(4, 0), (-4, 0)])
    assert "no fence parts" in flaw(scene, fence(LEFT_ROOM))
    assert flaw(scene.replace(labeled=True), fence(LEFT_ROOM)) == "none"


def test_robots_do_not_hold_a_fence_against_every_plan():
    scene = door(2, starts=[(-4, 0), (0, 0)], targets=[(4, 0), (7, 0)])
    assert "is not within" in flaw(scene, fence(LEFT_ROOM))


def test_disks_reach_by_their_own_radius():
    def scene(radius):
        return Scene([(0, 0)], [(20, 0)], obstacles=[Circle(p, radius) for p in corners])

    corners = [(3, 3), (-3, 3), (-3, -3), (3, -3)]
    proof = fence([(3, 0), (0, 3), (-3, 0), (0, -3)])
    assert flaw(scene(2 + HAIR), proof) == "none"
    assert "is not within" in flaw(scene(2), proof)


def test_a_curved_edge_must_be_part_of_a_curved_wall():
    scene, bend = Scene([(0, 0)], [(9, 0)]), Bend(ORIGIN, "ccw")
    quarters = [[*(circle(5) * 2)[k : k + 3], Bend(ORIGIN, "cw")] for k in (0, 2, 4, 6)]
    assert flaw(scene.replace(obstacles=quarters), fence(circle(5))) == "none"
    assert "edge 3" in flaw(scene.replace(obstacles=quarters[:3]), fence(circle(5)))
    for first, last in ((0, -5), (3, -4)), (("1/2", "-sqrt(99)/2"), (5, 0)):
        short = [first, bend, last, Bend(ORIGIN, "cw")]
        assert "edge 3" in flaw(scene.replace(obstacles=[*quarters[:3], short]), fence(circle(5)))


def test_a_curved_wall_holds_neither_its_chord_nor_another_arc():
    """The robot starts between the wall and the false edge, and may go anywhere in the room."""
    scene = Scene([(6, 6)], [(0, 0)], boundary=circle(10))
    for middle in [], [Bend((-90, -90), "ccw")]:
        items = [(10, 0), *middle, *circle(10)[2:]]
        assert "edge 0 is not within" in flaw(scene, fence(items))


def test_a_disk_does_not_hold_an_arc_by_its_ends():
    scene = Scene([(0, 0)], [(9, 0)], obstacles=[Circle((0, 6), 5)])
    items = [(-4, 3), Bend((0, "7/2"), "ccw"), (4, 3)]
    assert "edge 0 is not within" in flaw(scene, fence(items))


def corridor(half, starts, targets, labeled=True):
    half = Real(half)
    boundary = [(-4, -half), (20, -half), (20, half), (-4, half)]
    return Scene(starts, targets, labeled=labeled, boundary=boundary)


def across(x, half, inner):
    """Round the corridor's left end, leaning on a robot between the heights ±inner."""
    half, inner = Real(half), Real(inner)
    return Ring([(-4, -half), (x, -half), (x, -inner), (x, inner), (x, half), (-4, half)])


def states(*moved):
    return tuple(State(frozenset(robots), frozenset(robots)) for robots in moved)


OVERTAKE = [(0, 0), (4, 0)], [(14, 0), (10, 0)]
CUTS = across(4, 2, "3/2"), across(10, 2, "3/2")
NO_OVERTAKING = Proof("no-monotone-plan", CUTS, states([], [1]))


def test_states_show_that_nobody_overtakes():
    assert flaw(corridor(2, *OVERTAKE), NO_OVERTAKING) == "none"


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        (states(), "the first state"),
        (states([0, 1]), "the first state"),
        (states([], [1], [0, 1]), "the last state"),
        (states([]), "no fence keeps starts[1] from targets[1]"),
        (states([], [1]), "no fence keeps starts[0] from targets[0]"),
    ],
)
def test_no_list_of_states_refutes_a_convoy(listed, message):
    convoy = corridor(2, [(0, 0), (4, 0)], [(10, 0), (14, 0)])
    assert message in flaw(convoy, replace(NO_OVERTAKING, states=listed))


def test_unlabeled_robots_may_take_any_target():
    scene = corridor(2, *OVERTAKE, labeled=False)
    assert "no fence keeps starts[1] from targets[0]" in flaw(scene, NO_OVERTAKING)


@pytest.mark.parametrize("x", [5, 9])
def test_a_mover_is_not_held_by_its_own_start_or_target(x):
    proof = Proof("no-monotone-plan", (across(x, 2, "3/2"),), states([]))
    assert "no fence keeps" in flaw(corridor(2, [(4, 0)], [(10, 0)]), proof)


def test_a_parked_robot_is_an_open_disk():
    def proof(inner):
        cuts = tuple(across(x, 3 - HAIR, inner) for x in (4, 10))
        return replace(NO_OVERTAKING, fences=cuts)

    assert flaw(corridor(3 - HAIR, *OVERTAKE), proof(2 - HAIR / 2)) == "none"
    assert "one wall or robot" in flaw(corridor(3, *OVERTAKE), proof(2))
    assert "one wall or robot" in flaw(corridor(3, *OVERTAKE), proof(2 + HAIR))


def test_a_robot_that_may_stray_blocks_less():
    def proof(half):
        cuts = tuple(across(x, half, 1) for x in (4, 10))
        return Proof("no-weakly-monotone-plan", cuts, states([], [1]))

    assert flaw(corridor(2 - HAIR, *OVERTAKE), proof(2 - HAIR)) == "none"
    false = replace(NO_OVERTAKING, claim="no-weakly-monotone-plan")
    assert "one wall or robot" in flaw(corridor(2, *OVERTAKE), false)


@pytest.mark.parametrize(("x", "message"), [("3/5", "none"), ("1/2", "no fence keeps starts[0]")])
def test_a_fence_must_clear_the_area_that_the_mover_starts_from(x, message):
    scene = corridor("3/2", [(0, 0), (2, "1/2")], [(14, 0), (10, 0)])
    cuts = tuple(across(at, "3/2", "3/5") for at in (x, 10))
    assert message in flaw(scene, Proof("no-weakly-monotone-plan", cuts, states([], [1])))


@pytest.mark.parametrize(("x", "message"), [("3/5", "none"), ("1/2", "no fence keeps starts[0]")])
def test_a_fence_must_clear_the_area_that_the_mover_arrives_in(x, message):
    scene = corridor("3/2", [(14, 0), (2, "1/2")], [(0, 0), (18, 0)])
    cuts = tuple(across(at, "3/2", "3/5") for at in (x, 14))
    assert message in flaw(scene, Proof("no-weakly-monotone-plan", cuts, states([])))


def test_a_fence_falls_when_any_robot_that_it_leans_on_leaves():
    """Robots 1 and 2 shut the corridor together. Either may go first, and robot 0 follows."""
    scene = corridor(4, [(0, 0), (5, "-3/2"), (5, "3/2")], [(10, 0), (14, -2), (14, 2)])
    cut = Ring([(-4, -4), (5, -4), (5, "-13/4"), (5, 0), (5, "13/4"), (5, 4), (-4, 4)])
    proof = Proof("no-monotone-plan", (cut,), states([], [1], [2], [1, 2]))
    assert "states[1]: no fence keeps starts[0]" in flaw(scene, proof)


def test_a_covered_target_needs_no_fence():
    def swap(gap):
        return Scene([(0, 0), (9, 0)], [(9, gap), (0, gap)], labeled=True)

    proof = Proof("no-monotone-plan", (), states([]))
    assert flaw(swap(0), proof) == flaw(swap(2 - HAIR), proof) == "none"
    assert "no fence keeps" in flaw(swap(2), proof)
    assert "stray anywhere" in flaw(swap(0), replace(proof, claim="no-weakly-monotone-plan"))


@pytest.mark.parametrize(("half", "message"), [(2 - HAIR, "none"), (2, "no fence keeps")])
def test_both_strays_count_against_covering_a_target(half, message):
    scene = corridor(half, [(0, 0), (9, 0)], [(9, 0), (0, 0)])
    assert message in flaw(scene, Proof("no-weakly-monotone-plan", (), states([])))


@pytest.mark.parametrize("claim", ["no-monotone-plan", "no-weakly-monotone-plan"])
@pytest.mark.parametrize("places", [[], [(0, 0)], [(0, 0), (2, 0)]])
def test_robots_that_are_already_home_cannot_be_refuted(claim, places):
    assert flaw(corridor(1, places, places), Proof(claim, (), states([]))) != "none"


def no_passing(cage, bands=ALONG_X, doors=(), robots=(0, 1)):
    cage = cage if isinstance(cage, Ring) else Ring(cage)
    return Proof("unsolvable", no_passing=NoPassing(robots, cage, bands, doors))


@pytest.mark.parametrize("robots", [(0, 1), (1, 0)])
@pytest.mark.parametrize(("half", "message"), [(2 - HAIR, "none"), (2, "enough to pass")])
def test_a_slab_must_be_narrower_than_two(robots, half, message):
    scene = corridor(half, *OVERTAKE)
    assert message in flaw(scene, no_passing(scene.boundary, robots=robots))


def test_a_slab_is_measured_across_its_direction_at_any_scale():
    scene = corridor(2 - HAIR, *OVERTAKE).transformed("sqrt(3)/2", "1/2", (10**9, 0), "1/7")
    assert flaw(scene, no_passing(scene.boundary, (Slab(Point("9*sqrt(3)", 9)),))) == "none"
    assert "enough to pass" in flaw(scene, no_passing(scene.boundary, (Slab(Point("1/99", 0)),)))


FROM_AFAR = (Annulus(Point(9, -5000), Point(0, -1)),)


@pytest.mark.parametrize("bands", [ALONG_X, FROM_AFAR])
def test_a_band_counts_the_bulge_of_an_arc(bands):
    bay = [(-4, -1), (20, -1), (20, 1), (12, 1), Bend((8, 0), "ccw"), (4, 1), (-4, 1)]
    assert "enough to pass" in flaw(
        Scene(*OVERTAKE, labeled=True, boundary=bay), no_passing(bay, bands)
    )


def test_a_cage_cannot_cut_off_a_bay():
    scene = corridor(1, *OVERTAKE)
    bay = [(-4, -1), (20, -1), (20, 1), (9, 1), (9, 6), (5, 6), (5, 1), (-4, 1)]
    assert "edge 2 is not within" in flaw(scene.replace(boundary=bay), no_passing(scene.boundary))


@pytest.mark.parametrize("robots", [(0, 1), (1, 0)])
def test_both_robots_must_be_in_the_cage(robots):
    box = [(-2, -1), (2, -1), (2, 1), (-2, 1)]
    walls = zip(box, box[1:] + box[:1], strict=True)
    scene = Scene([(0, 0), (9, 0)], [(1, 0), (-9, 0)], labeled=True, obstacles=walls)
    assert "must start inside" in flaw(scene, no_passing(box, robots=robots))


def test_the_robots_must_be_unable_to_end_in_order():
    unlabeled = corridor(1, *OVERTAKE, labeled=False)
    proof = no_passing(unlabeled.boundary)
    assert "targets[1] and targets[0] in order" in flaw(unlabeled, proof)
    convoy = corridor(1, [(0, 0), (4, 0)], [(10, 0), (14, 0)])
    assert "targets[0] and targets[1] in order" in flaw(convoy, proof)
    assert "in order" in flaw(corridor(1, *OVERTAKE), no_passing(unlabeled.boundary, ()))


@pytest.mark.parametrize("robots", [(0, 1), (1, 0)])
@pytest.mark.parametrize("along", [1, -1])
def test_the_leading_robot_can_leave_by_a_door_at_the_end(robots, along):
    walls = [[(9, -1), (-4, -1)], [(-4, -1), (-4, 1)], [(-4, 1), (9, 1)]]
    scene = Scene([(0, 0), (4, 0)], [(20, 0), (30, 0)], obstacles=walls)
    cage, bands = [(-4, -1), (9, -1), (9, 0), (9, 1), (-4, 1)], (Slab(Point(along, 0)),)
    assert "keeps robot 1 from" in flaw(scene, no_passing(cage, bands, (Point(9, 0),), robots))
    assert "is not within" in flaw(scene, no_passing(cage, bands, (), robots))


@pytest.mark.parametrize("bands", [ALONG_X, FROM_AFAR])
@pytest.mark.parametrize(("bulge", "robot"), [([], 1), ([Bend((8, "5/4"), "ccw")], 0)])
def test_a_door_is_not_at_the_end_if_an_arc_goes_beyond_it(bands, bulge, robot):
    top = [(9, 1), *bulge, (9, "3/2"), (-4, "3/2"), (-4, -1), (9, -1)]
    scene = Scene([(0, 0), (4, 0)], [(20, 0), (30, 0)], boundary=[*top, (40, -9), (40, 1)])
    assert f"keeps robot {robot} from" in flaw(
        scene, no_passing([(9, 0), *top], bands, (Point(9, 0),))
    )


def test_an_edge_between_two_doors_cannot_run_along_a_rim():
    scene, doors = corridor(2 - HAIR, *OVERTAKE), (Point(9, 1 - HAIR), Point(8, 1 - HAIR))
    cage = [*scene.boundary.vertices[:3], *doors, scene.boundary.vertices[3]]
    assert "edge 3 is not within" in flaw(scene, no_passing(cage, doors=doors))


def bent_corridor(width):
    """Three quarters of a ring, with two robots that must change places."""
    outer, ccw, cw = 5 + width, Bend(ORIGIN, "ccw"), Bend(ORIGIN, "cw")
    boundary = [(0, -outer), ccw, (outer, 0), ccw, (0, outer), ccw, (-outer, 0)]
    boundary += [(-5, 0), cw, (0, 5), cw, (5, 0), cw, (0, -5)]
    return Scene([(5, -5), (-5, 5)], [(-5, 5), (5, -5)], labeled=True, boundary=boundary)


@pytest.mark.parametrize(
    ("width", "cut", "message"),
    [
        (4 - HAIR, (-1, -1), "none"),
        (4 - HAIR, ("-10**-9", "-10**-9"), "none"),
        (4, (-1, -1), "enough to pass"),
        (4 - HAIR, ("10**-9", "10**-9"), "meets an annulus's cut"),
        (4 - HAIR, (-1, 0), "meets an annulus's cut"),
    ],
)
def test_an_annulus_orders_a_bent_corridor(width, cut, message):
    scene = bent_corridor(width)
    assert message in flaw(scene, no_passing(scene.boundary, (Annulus(ORIGIN, Point(*cut)),)))


def test_angles_are_compared_beyond_half_a_turn():
    convoy = bent_corridor(Real("7/2")).replace(starts=[(2, -7), (-7, 2)], targets=[(7, 0), (0, 7)])
    bands = (Annulus(ORIGIN, Point(-1, -1)),)
    assert "in order" in flaw(convoy, no_passing(convoy.boundary, bands))


@pytest.mark.parametrize("cut", [(1, 1), (1, 0), (-1, -1)])
def test_robots_can_change_places_round_a_whole_ring(cut):
    scene = bent_corridor(3).replace(boundary=circle(9), obstacles=[Circle(ORIGIN, 6)])
    proof = no_passing(scene.boundary, (Annulus(ORIGIN, Point(*cut)),))
    assert "meets an annulus's cut" in flaw(scene, proof)


def round_hourglass(radius, half=1):
    room = [(half, 0), (radius - 1, 0), Bend((-1, 0), "ccw"), (0, sqrt(radius * radius - 1))]
    room += [Bend((1, 0), "ccw"), (1 - radius, 0), (-half, 0)]
    boundary = [*room, (-6, -1), (-6, -9), (6, -9), (6, -1)]
    return Scene([(-1, "3/2"), (1, "3/2")], [(-3, -6), (3, -6)], boundary=boundary), room


JAMBS = tuple(Annulus(Point(x, 0), Point(0, -1)) for x in (-1, 1))


@pytest.mark.parametrize(
    ("radius", "bands", "message"),
    [
        (4 - HAIR, JAMBS, "none"),
        (Real(4), JAMBS, "enough to pass"),
        (4 - HAIR, JAMBS[:1], "keeps robot 1 from"),
        (4 - HAIR, JAMBS[1:], "keeps robot 0 from"),
        (4 - HAIR, (Annulus(ORIGIN, Point(0, -1)),), "can reach an annulus's centre"),
        (4 - HAIR, (Annulus(Point(0, sqrt((4 - HAIR) ** 2 - 1)), Point(0, 1)),), "curves through"),
    ],
)
def test_the_hourglass_with_true_arcs(radius, bands, message):
    scene, room = round_hourglass(radius)
    assert message in flaw(scene, no_passing([ORIGIN, *room], bands, (ORIGIN,)))


def test_a_door_must_touch_the_pieces_on_both_sides():
    scene, room = round_hourglass(4 - HAIR, half=1 + HAIR)
    doors = (Point(HAIR, 0),)
    assert "edge 5 is not within" in flaw(scene, no_passing([*doors, *room], JAMBS, doors))


def test_a_door_is_a_single_point():
    scene, room = round_hourglass(4 - HAIR, half=1 + HAIR)
    for doors in (ORIGIN,), (Point(-HAIR, 0), Point(HAIR, 0)):
        assert "is not within" in flaw(scene, no_passing([*doors, *room], JAMBS, doors))


@pytest.mark.parametrize(
    "proof",
    [
        Proof("no-monotone-plan", (), states([], [2])),
        Proof("no-monotone-plan", (), states([], [-1])),
        Proof("no-monotone-plan", (), (State(), State(left=frozenset([2])))),
        Proof("no-monotone-plan", (), (State(), State(filled=frozenset([2])))),
        *(no_passing([(0, 1)], robots=robots) for robots in [(0, 0), (0, 2), (2, 0), (-1, 0)]),
        *(
            no_passing(corridor(1, [], []).boundary, (band,))
            for band in (Slab(ORIGIN), Annulus(ORIGIN, ORIGIN))
        ),
    ],
)
def test_malformed_proofs_are_bad_input(proof):
    with pytest.raises(InputError, match=r"states\[1\]|no_passing\."):
        certify_proof(corridor(1, *OVERTAKE), proof)


def test_a_fence_of_one_point_must_be_held_too():
    assert "edge 0 is not within" in flaw(Scene([(0, 0)], [(9, 0)]), fence([(0, 0)]))


def test_a_fence_about_both_a_start_and_its_target_keeps_nothing_apart():
    scene = corridor(2, [(0, 0)], [(10, 0)])
    assert "no fence keeps" in flaw(scene, Proof("no-monotone-plan", (scene.boundary,), states([])))


@pytest.mark.parametrize("way", [1, -1])
def test_a_move_leads_to_a_state_that_remembers_the_earlier_ones(way):
    """The added states have no move out of them, and none into them."""
    scene = Scene([(0, 0), (0, 9)], [(9, 0), (9, 9)], labeled=True)
    added = tuple(State(*(frozenset([k]), frozenset([0, 1]))[::way]) for k in (0, 1))
    proof = Proof("no-monotone-plan", (), states([], [0], [1]) + added)
    assert "states[1]: no fence keeps" in flaw(scene, proof)
