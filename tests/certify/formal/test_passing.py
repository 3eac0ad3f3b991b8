"""Coq on proofs that two robots cannot pass, and on twins in which one step fails."""

from dataclasses import replace

import pytest

import unitdisk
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
)
from unitdisk.constructions import strip
from unitdisk.formalizing import sources

ALONG = Slab(Point(1, 0))


def proof(cage, *bands, robots=(0, 1)):
    return Proof("unsolvable", no_passing=NoPassing(robots, Ring(cage), bands))


def turned(scene, answer):
    """Both after a turn by 30 degrees."""
    cos, sin, old = Real("sqrt(3)/2"), Real("1/2"), answer.no_passing

    def turn(p):
        return p.rotated(cos, sin)

    bands = (
        Slab(turn(b.along)) if isinstance(b, Slab) else Annulus(turn(b.center), turn(b.cut))
        for b in old.bands
    )
    cage, doors = Ring(map(turn, old.cage.vertices)), tuple(map(turn, old.doors))
    new = NoPassing(old.robots, cage, tuple(bands), doors)
    return scene.transformed(cos, sin), replace(answer, no_passing=new)


@pytest.mark.parametrize(("name", "omega"), [("strip", "2-10**-30"), ("hourglass", "1.49")])
def test_the_constructions(accepted, name, omega):
    found = unitdisk.construct(name, omega)
    assert accepted(found.scene, found.proof)
    assert accepted(*turned(found.scene, found.proof))
    assert not accepted(found.scene.replace(radius="0.9"), found.proof)


NARROW = strip("1.9")
WALLS = NARROW.boundary.vertices
FAULTS = {
    "just wide enough": (strip(2), proof(strip(2).boundary.vertices, ALONG)),
    "unlabeled": (NARROW.replace(labeled=False), proof(WALLS, ALONG)),
    "an open cage": (NARROW, proof([(-6, "-1.9"), *WALLS[1:3], (-6, "1.9")], ALONG)),
}


@pytest.mark.parametrize("name", FAULTS)
def test_faults(accepted, name):
    assert not accepted(*FAULTS[name])


def test_a_door_must_be_barred_to_both(accepted):
    found = unitdisk.construct("hourglass", "1.49")
    argument = found.proof.no_passing
    assert not accepted(found.scene, proof(argument.cage.vertices, argument.bands[0]))


def test_a_cage_in_a_disk_and_thin_walls(accepted):
    lines = [[(-12, y), (12, y)] for y in ("-1.9", "1.9")]
    plugs = [Circle((-14, 0), 3), *lines, Circle((14, 0), 3)]
    scene = Scene(NARROW.starts, NARROW.targets, labeled=True, obstacles=plugs)
    assert accepted(scene, proof(WALLS, Slab(Point(-7, 0)), robots=(1, 0)))


def bend(outer, cut=(-1, -1)):
    walls = [(5, 0), (outer, 0), Bend((0, 0), "ccw"), (0, outer), (0, 5), Bend((0, 0), "cw")]
    scene = Scene([(7, 2), (2, 7)], [(2, 7), (7, 2)], labeled=True, boundary=walls)
    return scene, proof(walls, Annulus(Point(0, 0), Point(*cut)))


def test_a_bend(accepted):
    assert accepted(*bend("8.9"))
    assert not accepted(*bend("9.01"))
    assert not accepted(*bend("8.9", cut=(1, 1)))


def test_a_bend_too_tight_for_chords_is_refused():
    with pytest.raises(InputError, match="curved edge as chords"):
        sources(*bend("9-10**-9"))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (proof(WALLS, ALONG, robots=(0, 2)), "two of the scene's 2 robots"),
        (proof(WALLS, ALONG, robots=(1, 1)), "two of the scene's 2 robots"),
        (proof(WALLS, Slab(Point(0, 0))), "direction cannot be zero"),
        (proof(WALLS, Annulus(Point(0, 0), Point(0, 0))), "cut cannot be zero"),
    ],
)
def test_bad_input(answer, message):
    with pytest.raises(InputError, match=message):
        sources(NARROW, answer)
