"""ROS bags, written here with `rosbags`. Expected positions are worked out by hand."""

import math
import random
import shutil
import sqlite3
import sys
from contextlib import closing, suppress
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

import unitdisk
from kernel import InputError, Point, Real
from unitdisk.formats.bags import bag
from unitdisk.formats.options import Options
from unitdisk.formats.text.document import Document

ODOMETRY, POSE = "nav_msgs/msg/Odometry", "geometry_msgs/msg/PoseStamped"
TF, OLD_TF = "tf2_msgs/msg/TFMessage", "tf/msg/tfMessage"
EPOCH = 1_700_000_000 + Fraction(123_456_789, 10**9)
KINDS = ["bag", "bag bz2", "bag lz4", "sqlite3", "sqlite3 file", "sqlite3 message"]
KINDS += ["mcap", "mcap file", "mcap message", "mcap storage"]


@cache
def store(ros1):
    types = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
    for name in (TF, OLD_TF) if ros1 else ():
        types.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    return types


def build(types, field, given):
    """A message with the `given` fields, and zeros in the others."""
    kind, detail = field
    if kind.name == "NAME":
        fields = types.fielddefs[detail][1]
        return types.types[detail](*(build(types, f, (given or {}).get(k)) for k, f in fields))
    if kind.name == "SEQUENCE":
        return [build(types, detail[0], item) for item in given]
    if kind.name == "ARRAY":
        return np.zeros(detail[1])
    return given if given is not None else "" if detail[0] == "string" else 0


def header(time, frame):
    sec, nanosec = divmod(int(Fraction(time) * 10**9), 10**9)
    return {"stamp": {"sec": sec, "nanosec": nanosec}, "frame_id": frame}


def odom(topic, time, x, y, z=0, frame="map", child="base_link"):
    pose = {"pose": {"position": {"x": x, "y": y, "z": z}}}
    return topic, ODOMETRY, {"header": header(time, frame), "child_frame_id": child, "pose": pose}


def pose(topic, time, x, y, frame="map"):
    return topic, POSE, {"header": header(time, frame), "pose": {"position": {"x": x, "y": y}}}


def tf(time, parent, child, x=0, y=0, yaw=0, topic="/tf", turn=None, type=TF):
    half = math.radians(yaw) / 2
    turn = turn or {"z": math.sin(half), "w": math.cos(half)}
    transform = {"translation": {"x": x, "y": y}, "rotation": turn}
    item = {"header": header(time, parent), "child_frame_id": child, "transform": transform}
    return topic, type, {"transforms": [item]}


def static(parent, child, *where, topic="/tf_static", **more):
    return tf(0, parent, child, *where, topic=topic, **more)


def write(messages, kind="bag", name="run"):
    """Writes a bag, and gives its path. The messages arrive a nanosecond apart."""
    storage, _, compression = kind.upper().partition(" ")
    types = store(ros1 := storage == "BAG")
    if ros1:
        writer = rosbag1.Writer(path := Path(f"{name}.bag"))
        if compression:
            writer.set_compression(writer.CompressionFormat[compression])
    else:
        plugin = rosbag2.StoragePlugin[storage]
        writer = rosbag2.Writer(path := Path(name), version=9, storage_plugin=plugin)
        if compression:
            mode = rosbag2.CompressionMode[compression]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    serialize = types.serialize_ros1 if ros1 else types.serialize_cdr
    named = type(types.fielddefs[POSE][1][0][1][0]).NAME
    with writer:
        topics = dict.fromkeys(message[:2] for message in messages)
        connections = {key: writer.add_connection(*key, typestore=types) for key in topics}
        for k, (topic, msgtype, fields) in enumerate(messages):
            if fields is not None:
                data = serialize(build(types, (named, msgtype), fields), msgtype)
                writer.write(connections[topic, msgtype], k + 1, data)
    return path


def crossing(wait=0, frames=("map", "map")):
    """Two robots whose paths cross at the origin. They meet there unless the second waits."""
    return [
        odom("/a/odom", EPOCH, -5, 0, frame=frames[0]),
        odom("/b/odom", EPOCH + wait, 0, -5, frame=frames[1]),
        odom("/a/odom", EPOCH + 10, 5, 0, frame=frames[0]),
        odom("/b/odom", EPOCH + wait + 10, 0, 5, frame=frames[1]),
    ]


def read(source, **options):
    """The rows (time, x, y) of each robot, and the notes."""
    document = Document.open(write(source) if isinstance(source, list) else source)
    tracks = bag.FORMAT.read(document, Options.of(**options)).tracks
    rows = {
        name: [tuple(round(float(v), 9) for v in (w.time, w.point.x, w.point.y)) for w in track]
        for name, track in tracks.items()
    }
    return rows, "\n".join(document.notes)


def is_valid(path, **options):
    return bool(unitdisk.certify(path, radius=1, **options))


@pytest.mark.parametrize("kind", KINDS)
def test_two_robots_get_the_right_verdict(kind):
    assert not is_valid(write(crossing(), kind, "meet"))
    assert is_valid(write(crossing(wait=5), kind, "miss"))
    with pytest.raises(InputError, match=r"different frames.*/b/odom in 'b'.*--frame"):
        is_valid(write(crossing(5, ("a", "b")), kind, "frames"))


def test_stamps_and_coordinates_are_exact():
    tick = Fraction(1, 10**9)
    path = write([odom("/odom", EPOCH, 0.1, 0), odom("/odom", EPOCH + tick, 0.1 + 0.2, 0)])
    (move,) = unitdisk.load(path, radius=1)[1].moves
    assert (move.start, move.end) == (Real(EPOCH), Real(EPOCH + tick))
    assert move.to == Point("0.30000000000000004", 0)


@pytest.mark.parametrize(("gap", "valid"), [(2, True), (1.9999999999999998, False)])
def test_a_long_bag_is_decided_exactly(gap, valid):
    rows = [(EPOCH + Fraction(k, 50), k / 100, gap if k == 700 else 3) for k in range(1100)]
    messages = [m for t, x, y in rows for m in (pose("/a", t, x, 0), pose("/b", t, x, y))]
    assert is_valid(write(messages)) == valid


@pytest.mark.parametrize(("kind", "suffix"), [("sqlite3", "db3"), ("mcap", "mcap")])
def test_a_split_bag_is_read_whole(kind, suffix):
    folder, second = write(crossing()[:2], kind), write(crossing()[2:], kind, "run_1")
    shutil.move(second / f"run_1.{suffix}", folder)
    assert f"not read: run_1.{suffix}" in read(folder)[1]
    metadata = folder / "metadata.yaml"
    line = f"  - run.{suffix}\n"
    metadata.write_text(metadata.read_text().replace(line, line + line.replace("run", "run_1")))
    assert not is_valid(folder)
    assert bag.METADATA.recognises(Document.open(metadata))
    assert read(metadata)[0] == read(folder)[0]
    assert "one file of a split bag" in read(folder / f"run.{suffix}")[1]
    metadata.unlink()
    assert not is_valid(folder)
    assert "there is no metadata.yaml" in read(folder)[1]


@pytest.mark.parametrize(("kind", "file"), [("bag", ""), ("sqlite3", "db3"), ("mcap", "mcap")])
def test_a_file_may_have_any_name(kind, file):
    path = write(crossing(), kind)
    assert not is_valid(shutil.copy(path / f"run.{file}" if file else path, "run #2 %41 é.OLD"))
    assert not is_valid(path.rename("day #2%20.bag"))


def edited(*statements):
    folder = write(crossing(), "sqlite3")
    with closing(sqlite3.connect(folder / "run.db3")) as database:
        database.executescript(";".join(statements))
    return folder


def test_a_bag_needs_no_definitions():
    older = edited("DROP TABLE message_definitions", "UPDATE schema SET schema_version = 3")
    assert not is_valid(older)


def test_lost_messages_are_refused():
    with pytest.raises(InputError, match="/b/odom has 1 of its 2 messages"):
        is_valid(edited("DELETE FROM messages WHERE id = 4"))
    Path("run/run.db3-wal").write_bytes(b"more")
    with pytest.raises(InputError, match="was not closed"):
        is_valid("run/run.db3")


@pytest.mark.parametrize("kind", ["bag", "bag lz4", "sqlite3", "sqlite3 file", "mcap storage"])
def test_damage_is_bad_input(kind):
    path = write(crossing(), kind)
    file = next(path.glob("run.*")) if path.is_dir() else path
    whole, rng = file.read_bytes(), random.Random(1)
    for size in (20, len(whole) // 2, len(whole) * 9 // 10):
        file.write_bytes(whole[:size])
        with pytest.raises(InputError, match=r"^run.*damaged, cut short"):
            is_valid(path)
    for _ in range(10):
        place = rng.randrange(16, len(whole))
        file.write_bytes(whole[:place] + rng.randbytes(8) + whole[place + 8 :])
        with suppress(InputError):
            read(path)


def test_a_missing_library_gives_its_install_line(monkeypatch):
    path = write(crossing())
    monkeypatch.setitem(sys.modules, "rosbags", None)
    with pytest.raises(InputError, match=r'pip install "\.\[ros\]"'):
        is_valid(path)


def test_odometry_comes_before_poses_unless_topics_are_named():
    path = write([odom("/odom", 1, 2, 3), pose("/p", 1, 4, 5), ("/idle", ODOMETRY, None)])
    rows, notes = read(path)
    assert rows == {"/odom": [(1, 2, 3)]}
    assert "and not '/idle', '/p'" in notes
    assert read(path, topic=["p", "/p"])[0] == {"/p": [(1, 4, 5)]}


def test_each_child_frame_of_a_topic_is_a_robot():
    rows, notes = read([odom("/all", 1, 0, 0, child="a"), odom("/all", 1, 5, 0, child="/b")])
    assert rows == {"a": [(1, 0, 0)], "b": [(1, 5, 0)]}
    assert "each is taken for a robot" in notes


def test_poses_are_sorted_and_repeats_dropped():
    rows, notes = read([pose("/p", t, t, 0) for t in (0, 2, 1, 2, 3)])
    assert rows == {"/p": [(t, t, 0) for t in range(4)]}
    assert "1 came out of order" in notes


def test_z_is_dropped_only_on_request():
    path = write([odom("/odom", 1, 0, 0), odom("/odom", 2, 1, 0, z=0.5)])
    assert tuple(unitdisk.load(path, radius=1)[1].moves[0].to) == (1, 0, 0.5)
    assert read(path, from_above=True)[0] == {"/odom": [(1, 0, 0), (2, 1, 0)]}


STILL = [tf(1, "map", "a"), tf(2, "map", "a")]
IN_MAP, FOLLOW = {"frame": "map"}, {"frame": "map", "child": "a"}


@pytest.mark.parametrize(
    ("messages", "options", "note"),
    [
        (crossing(5, ("odom", "/odom")), {}, "2 robots name the frame 'odom'"),
        ([*crossing(5, ("odom", "odom")), static("map", "odom")], IN_MAP, "2 robots name the"),
        (
            [tf(1, "odom", "base", topic=f"/{robot}/tf") for robot in "ab"],
            {"child": "base"},
            "2 robots name the frame 'odom'",
        ),
        (crossing(5, ("", "")), {}, "name no frame"),
        (crossing(5), {}, "clock of /b/odom is 5 s ahead"),
        (crossing(11), {}, "/a/odom end before those of /b/odom begin"),
        ([odom("/odom", 1, 0, 0), odom("/filtered", 1, 0, 0)], {}, "if they are one"),
        ([pose("/a/amcl", 1, 0, 0), pose("/a/mocap", 1, 0, 0)], {}, "if they are one"),
        ([pose("/goal_pose", 1, 0, 0)], {}, "may hold commands"),
        ([*STILL, tf(2, "map", "a", 1)], FOLLOW, "different values at one stamp"),
        ([static("map", "a"), static("map", "a", 1)], FOLLOW, "static but changes"),
    ],
)
def test_an_assumption_gets_a_note(messages, options, note):
    assert note in read(messages, **options)[1]


def test_a_plain_bag_gets_one_note():
    assert read(crossing())[1] == (
        "run.bag: the topics that are read as robots are '/a/odom', '/b/odom'; "
        "--topic chooses others"
    )


@pytest.mark.parametrize(
    ("messages", "options", "cause"),
    [
        ([pose("/p", 0, 0, 0), pose("/p", 0, 1, 0)], {}, "every header stamp is 0"),
        ([pose("/p", 0, 0, 0), pose("/p", EPOCH, 1, 0)], {}, "pose 1: its header stamp is 0"),
        ([pose("/p", 1, 0, 0), pose("/p", 1, 1, 0)], {}, "stamp 1: two different poses"),
        ([pose("/p", 1.5, math.nan, 0)], {}, r"stamp 1\.5: .* not finite"),
        ([pose("/p", t % 20, 0, 0) for t in range(40)], {}, "go back from 19 to 0"),
        ([pose("/p", 1, 0, 0), pose("/p", 2, 0, 0, "odom")], {}, "different frames"),
        (crossing(0, ("map", "")), {}, "different frames"),
        (crossing(0, ("map", "")), IN_MAP, "/b/odom: its frame_id is empty"),
        (crossing(), {"frame": "world"}, "from the frame 'map' to 'world'; the bag has no /tf"),
        (crossing(), {"topic": "/c"}, "no topic '/c'; those with poses are '/a/odom'"),
        ([("/p", POSE, None)], {"topic": "/p"}, "has no messages"),
        ([("/p", "geometry_msgs/msg/Pose", {})], {"topic": "/p"}, "not a stamped pose"),
        ([], {}, "the bag is empty"),
        (STILL, {}, "--child.*'a', 'map'"),
        (STILL, {"topic": "/tf"}, "--child"),
        (STILL, {"child": "b"}, "no frame 'b'"),
        (STILL, {"child": "map"}, "in itself"),
        ([*STILL, tf(1, "world", "b")], {"child": ["a", "b"]}, "different frames"),
        ([*STILL, pose("/p", 3, 0, 0, "a")], IN_MAP, "at none of its stamps"),
        ([*STILL, tf(3, "odom", "a")], FOLLOW, "several parents"),
        ([*STILL, tf(1, "a", "map")], FOLLOW, "loop"),
        ([*STILL, static("map", "a")], FOLLOW, "both /tf and /tf_static"),
        ([tf(1, "map", "a", turn={"w": 0})], FOLLOW, "quaternion"),
        ([tf(1, "map", "a", math.inf)], FOLLOW, "not finite"),
        ([tf(t % 20, "map", "a") for t in range(40)], FOLLOW, "clock was reset"),
    ],
)
def test_a_guess_is_refused(messages, options, cause):
    with pytest.raises(InputError, match=cause):
        read(messages, **options)


@pytest.mark.parametrize("kind", ["bag", "mcap"])
def test_the_frame_decides_the_verdict(kind):
    """Each robot drives along its own x axis, and the axes cross in the map."""
    runs = [odom(f"/{r}/odom", t, t, 0, frame=f"{r}/odom") for t in (0, 10) for r in "ab"]
    for yaw, valid in ((90, False), (-90, True)):
        places = [static("map", "a/odom", -5, 0), static("/map", "/b/odom", 0, -5, yaw)]
        assert is_valid(write(runs + places, kind, f"run{yaw}"), frame="/map") == valid


def test_transforms_are_interpolated_and_never_extrapolated():
    """The frame turns from 135 to -135 degrees the short way, which is by 180."""
    turning = [tf(2, "map", "a", 0, 0, 135), tf(8, "map", "a", 6, 0, -135)]
    rows, notes = read(turning + [pose("/p", t, 2, 0, "a") for t in (1, 3, 5, 9)], frame="map")
    assert rows == {"/p": [(3, round(1 - 3**0.5, 9), 1), (5, 1, 0)]}
    assert "2 of its 4 poses are left out" in notes


def test_a_chain_goes_up_and_down_the_tree():
    """The point is (10, 2) in the world, (7, 2) from the dock's foot, and the dock is upturned."""
    tree = [static("world", "odom", 10, 0, 90), static("odom", "base", 1, 0)]
    tree += [static("world", "foot", 3, 0, -90), static("foot", "dock", 1, 1, turn={"x": 1})]
    rows, _ = read([*tree, pose("/p", 1, 1, 0, "base")], frame="dock")
    assert rows == {"/p": [(1, -3, -6)]}


@pytest.mark.parametrize("msgtype", [TF, OLD_TF])
def test_a_child_has_a_pose_at_each_stamp_of_its_chain(msgtype):
    links = [tf(t, "odom", "base", t, 0, type=msgtype) for t in (0, 2, 4)]
    links += [tf(t, "map", "odom", 0, t, type=msgtype) for t in (1, 5)]
    links += [static("base", "nose", 0.5, 0), static("map", "post", 7, 7)]
    rows, _ = read(links, child=["nose", "post"])
    assert rows == {"nose": [(t, t + 0.5, t) for t in (1, 2, 4)], "post": [(1, 7, 7), (4, 7, 7)]}


def test_each_namespace_has_its_own_tree():
    messages = [static("world", "map", 0, 1)]
    for robot, x in (("a", 10), ("b", 20)):
        messages += [static("map", "odom", x, 0, topic=f"/{robot}/tf_static")]
        messages += [tf(1, "odom", "base", 2, 0, topic=f"/{robot}/tf")]
        messages += [odom(f"/{robot}/odom", 1, 2, 0, frame="odom")]
    rows, notes = read(path := write(messages), frame="world")
    assert rows == {"/a/odom": [(1, 12, 1)], "/b/odom": [(1, 22, 1)]}
    assert "origin of its own" not in notes
    assert read(path, child="base")[0] == {"/a/base": [(1, 12, 1)], "/b/base": [(1, 22, 1)]}


def test_a_robot_outside_the_namespaces_is_followed_too():
    messages = [tf(1, "map", "base", 1), tf(1, "map", "base", 2, topic="/b/tf")]
    assert read(messages, child="base")[0] == {"base": [(1, 1, 0)], "/b/base": [(1, 2, 0)]}
