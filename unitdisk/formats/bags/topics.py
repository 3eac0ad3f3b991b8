"""Which topics of a bag are robots, and the poses and transforms that are read from them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from statistics import median_low

import numpy as np

from unitdisk._kernel import InputError

from ..options import Options
from ..text.places import quoted
from .poses import Note, Poses, frame_name, in_order, stamp_of
from .storage import TRANSFORMS, Bag, topic_name
from .transforms import Published, Tree, listed

_ODOMETRY = {"nav_msgs/msg/Odometry": "pose.pose.position"}
_POSES = {
    "geometry_msgs/msg/PoseStamped": "pose.position",
    "geometry_msgs/msg/PoseWithCovarianceStamped": "pose.pose.position",
    "geometry_msgs/msg/TransformStamped": "transform.translation",
}
# Where each type of message keeps its position. A point is read only if its topic is named.
_POSITIONS = {**_ODOMETRY, **_POSES, "geometry_msgs/msg/PointStamped": "point"}


def chosen_topics(bag: Bag, options: Options, note: Note) -> list[str]:
    """The topics that the options name; by default all odometry topics, or else all pose topics."""
    usable = [name for name, topic in bag.topics.items() if topic.type in _POSITIONS]
    if options.topic or options.child:
        chosen = list(dict.fromkeys(map(topic_name, options.topic)))
        for name in chosen:
            _check_topic(bag, name, usable)
        return chosen
    filled = [name for name in usable if bag.topics[name].messages]
    chosen = [name for name in filled if bag.topics[name].type in _ODOMETRY]
    chosen = chosen or [name for name in filled if bag.topics[name].type in _POSES]
    if not chosen:
        raise _no_robots(bag, note)
    text = f"the topics that are read as robots are {listed(chosen)}"
    if unused := [name for name in usable if name not in chosen]:
        text += f", and not {listed(unused)}"
    note(f"{text}; --topic chooses others")
    if goals := [name for name in chosen if "goal" in name or name.endswith("/initialpose")]:
        note(f"{listed(goals)} may hold commands, not a robot's poses; --topic leaves them out")
    return chosen


def read_poses(bag: Bag, topics: Sequence[str], note: Note) -> list[Poses]:
    """A robot for each topic, or for each child frame of a topic that has several."""
    position = {name: attrgetter(_POSITIONS[bag.topics[name].type]) for name in topics}
    rows: dict[str, dict[str, list[tuple[int, tuple[float, ...], str, int]]]] = {
        name: defaultdict(list) for name in topics
    }
    for topic, received, message in bag.messages(topics):
        stamp, p = stamp_of(message.header), position[topic](message)
        frame, child = message.header.frame_id, getattr(message, "child_frame_id", "")
        row = stamp, (p.x, p.y, p.z), frame_name(frame), received - stamp
        rows[topic][frame_name(child)].append(row)
    robots = []
    for topic, children in rows.items():
        if len(children) > 1:
            note(f"{topic} has the child frames {listed(children)}; each is taken for a robot")
        elif (count := bag.topics[topic].publishers) > 1:
            note(f"{count} nodes publish on {topic}; all their poses are taken for one robot's")
        for child, own in children.items():
            stamps, points, frames, lags = zip(*own, strict=True)
            columns = np.array(stamps), np.array(points), np.array(frames, dtype=object)
            robots.append(in_order(Poses(topic, *columns, child, median_low(lags)), note))
    return robots


def read_trees(bag: Bag, note: Note) -> dict[str, Tree]:
    """The tree of frames in each namespace, such as /amr_1, that has a tf topic.

    The tree of /tf itself has the key "". The others fall back on it for frames they lack.
    """
    topics = [
        name
        for name, topic in bag.topics.items()
        if topic.type == TRANSFORMS and name.endswith(("/tf", "/tf_static"))
    ]
    spaces: dict[str, dict[str, Published]] = defaultdict(lambda: defaultdict(Published))
    shared = spaces[""]
    for topic, _, message in bag.messages(topics):
        space, _, last = topic.rpartition("/")
        for item in message.transforms:
            child, parent = frame_name(item.child_frame_id), frame_name(item.header.frame_id)
            # tf2 ignores a transform that does not join two named frames.
            if child and parent and child != parent:
                spaces[space][child].add(item, static=last == "tf_static")
    return {space: Tree({**shared, **own}, note) for space, own in sorted(spaces.items())}


def _check_topic(bag: Bag, name: str, usable: Sequence[str]) -> None:
    others = f"those with poses are {listed(usable)}" if usable else "no topic has poses"
    if (topic := bag.topics.get(name)) is None:
        raise InputError(f"there is no topic {quoted(name)}; {others}")
    if topic.type == TRANSFORMS:
        raise InputError(f"{quoted(name)} holds transforms; follow one of its frames with --child")
    if name not in usable:
        cause = f"{quoted(name)} holds {quoted(topic.type)}, which is not a stamped pose"
        raise InputError(f"{cause}; {others}")
    if not topic.messages:
        raise InputError(f"the topic {quoted(name)} has no messages")


def _no_robots(bag: Bag, note: Note) -> InputError:
    cause = "the bag has no odometry and no stamped poses"
    if frames := sorted({f for tree in read_trees(bag, note).values() for f in tree.frames}):
        how = "name each robot's frame with --child, and the frame to judge in with --frame"
        return InputError(f"{cause}; {how}. Its frames are {listed(frames)}")
    filled = [name for name, topic in bag.topics.items() if topic.messages]
    return InputError(f"{cause}; its topics are {listed(filled)}" if filled else "the bag is empty")
