"""The robots of a bag, by name and in one frame, with a note on each thing that is assumed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from unitdisk._kernel import InputError
from unitdisk._kernel.runtime.arrays import Array

from ..options import Options
from ..text.places import at, quoted
from .poses import SECOND, Note, Poses, frame_name, require_finite, seconds
from .storage import Bag
from .topics import chosen_topics, read_poses, read_trees
from .transforms import Tree, listed


def robots_in(bag: Bag, options: Options, note: Note) -> dict[str, Poses]:
    """A robot for each topic, then one for each child frame."""
    frame = None if options.frame is None else frame_name(options.frame)
    robots = read_poses(bag, chosen_topics(bag, options, note), note)
    elsewhere = frame is not None and any(p.frame_names() != [frame] for p in robots)
    trees = read_trees(bag, note) if elsewhere or options.child else {}
    if frame is not None:
        for space in trees:
            _note_shared_odometry([p for p in robots if _space(p, trees) == space], note)
        robots = [_in_frame(poses, frame, trees, note) for poses in robots]
    for child in dict.fromkeys(map(frame_name, options.child)):
        robots += _followed(child, frame, trees, note)
    named = _named(_with_standing(robots))
    _require_one_frame(named, note)
    _note_shared_odometry(robots, note)
    _note_doubles(named, note)
    _note_clocks(named, note)
    return named


def _in_frame(poses: Poses, frame: str, trees: Mapping[str, Tree], note: Note) -> Poses:
    """Transforms the poses to another frame, using the tf tree of the topic's namespace."""
    if (sources := poses.frame_names()) == [frame]:
        note(f"{poses.source} is in the frame {quoted(frame)} already")
        return poses
    space = _space(poses, trees)
    points, known = poses.points.copy(), np.zeros(len(poses.stamps), dtype=bool)
    with at(poses.source):
        for source in sources:
            if not source:
                raise InputError("its frame_id is empty, so no transform applies to it")
            chain = trees[space].chain(source, frame)
            rows = (poses.frames == source) & chain.covers(poses.stamps)
            points[rows] = chain.carry(points[rows], poses.stamps[rows])
            known |= rows
    note(f"{poses.source} is carried from {listed(sources)} to {quoted(frame)} {_by(space)}")
    moved = replace(poses, points=points, frames=_all_in(frame, len(points)))
    return _where_known(moved, known, note)


def _followed(
    child: str, frame: str | None, trees: Mapping[str, Tree], note: Note
) -> Iterator[Poses]:
    """The path of a frame's origin, once for each namespace that has the frame."""
    for space in _spaces_with(child, trees):
        name = f"{space}/{child}" if space else child
        target = trees[space].root(child) if frame is None else frame
        if target == child:
            raise InputError(f"{quoted(child)} cannot be followed in itself; give another --frame")
        chain = trees[space].chain(child, target)
        stamps = chain.stamps()
        why = "; that is the root of its tree, and --frame chooses another" if frame is None else ""
        note(f"{name} is followed in the frame {quoted(target)} {_by(space)}{why}")
        if not stamps.size:
            note(f"{name} has only static transforms, so it stands still")
            point = chain.carry(np.zeros((1, 3)), stamps)
            yield Poses(name, stamps, point, _all_in(target, 1), child)
            continue
        points, inside = np.zeros((len(stamps), 3)), chain.covers(stamps)
        points[inside] = chain.carry(points[inside], stamps[inside])
        poses = Poses(name, stamps, points, _all_in(target, len(stamps)), child)
        yield _where_known(poses, inside, note)


def _spaces_with(child: str, trees: Mapping[str, Tree]) -> list[str]:
    """The namespaces that each have a robot with this frame.

    Each needs its own link above the frame. /tf also counts if it has a moving link that none uses.
    """
    links = {space: tree.above(child) for space, tree in trees.items() if child in tree.frames}
    if not links:
        frames = sorted({name for tree in trees.values() for name in tree.frames})
        known = f"the frames are {listed(frames)}" if frames else "the bag has no transforms"
        raise InputError(f"there is no frame {quoted(child)} in /tf or /tf_static; {known}")
    shared = links.get("", set())
    spaces = [space for space in links if links[space] - shared]
    unused = shared.difference(*(links[space] for space in spaces))
    if any(False in link.static for link in unused):
        return ["", *spaces]
    return spaces or list(links)[:1]


def _space(poses: Poses, trees: Mapping[str, Tree]) -> str:
    """The innermost namespace of the topic that has a tree."""
    return max((space for space in trees if poses.source.startswith(f"{space}/")), key=len)


def _by(space: str) -> str:
    return f"by {space}/tf and {space}/tf_static, in floating point"


def _all_in(frame: str, count: int) -> Array:
    return np.full(count, frame, dtype=object)


def _where_known(poses: Poses, known: Array, note: Note) -> Poses:
    """The poses for which every transform is known. Like tf2, we do not extrapolate."""
    if not known.any():
        span = f"from {seconds(poses.stamps[0])} to {seconds(poses.stamps[-1])}"
        raise InputError(f"{poses.source}: at none of its stamps, {span}, are all transforms known")
    kept = poses.take(known)
    if not known.all():
        note(
            f"{poses.source} is judged from {seconds(kept.stamps[0])} to "
            f"{seconds(kept.stamps[-1])}; {np.count_nonzero(~known)} of its {len(known)} poses are "
            "left out, because a transform is not known at their stamps"
        )
    require_finite(kept)
    return kept


def _with_standing(robots: Sequence[Poses]) -> list[Poses]:
    """Gives stamps to frames with only static transforms, so they stand still throughout."""
    ends = [stamp for poses in robots for stamp in (*poses.stamps[:1], *poses.stamps[-1:])] or [0]
    span = np.unique([min(ends), max(ends)])
    rows = np.zeros(len(span), dtype=int)
    return [
        p
        if p.stamps.size
        else replace(p, stamps=span, points=p.points[rows], frames=p.frames[rows])
        for p in robots
    ]


def _named(robots: Sequence[Poses]) -> dict[str, Poses]:
    """Names each robot by its source; if that is not unique, by its child frame, or by both."""
    sources, children = Counter(p.source for p in robots), Counter(p.child for p in robots)
    named: dict[str, Poses] = {}
    for poses in robots:
        name = poses.source
        if sources[name] > 1:
            name = poses.child if poses.child and children[poses.child] == 1 else ""
            name = name or f"{poses.source}:{poses.child}"
        if named.setdefault(name, poses) is not poses:
            raise InputError(f"two robots are named {quoted(name)}; leave one of them out")
    return named


def _require_one_frame(robots: Mapping[str, Poses], note: Note) -> None:
    # One robot in each frame is enough for the message.
    frames = {
        frame: name for name, p in reversed(list(robots.items())) for frame in p.frame_names()
    }
    if len(frames) > 1:
        where = ", ".join(
            f"{name} in {quoted(frame)}" for frame, name in sorted(frames.items())[:6]
        )
        raise InputError(
            f"the poses are in different frames ({where}); name the frame to judge in with --frame"
        )
    if "" in frames:
        note("the poses name no frame; they are all taken to be in that of the scene")


def _note_shared_odometry(robots: Sequence[Poses], note: Note) -> None:
    frames = Counter(frame for poses in robots for frame in poses.frame_names())
    for frame, count in frames.items():
        if count > 1 and "odom" in frame.lower():
            note(
                f"{count} robots name the frame {quoted(frame)}, but each robot's odometry often "
                "has an origin of its own; they share one here, unless --frame and a tf topic in "
                "each robot's namespace place them apart"
            )


def _note_doubles(robots: Mapping[str, Poses], note: Note) -> None:
    """Notes two topics that may be one robot. /a/odom and /b/odom are plainly two, and get none."""
    for (a, first), (b, second) in combinations(robots.items(), 2):
        (space, _, last), (other_space, _, other_last) = a.rpartition("/"), b.rpartition("/")
        same_child = first.child and first.child == second.child and last != other_last
        same_space = space and space == other_space and not (first.child and second.child)
        if same_child or same_space:
            note(f"{a} and {b} are judged as two robots; if they are one, choose with --topic")
            return


def _note_clocks(robots: Mapping[str, Poses], note: Note) -> None:
    early = min(robots, key=lambda name: robots[name].stamps[-1])
    late = max(robots, key=lambda name: robots[name].stamps[0])
    lags = {name: poses.lag for name, poses in robots.items() if poses.lag is not None}
    if robots[early].stamps[-1] < robots[late].stamps[0]:
        note(f"the stamps of {early} end before those of {late} begin; do they share a clock?")
    elif lags and (spread := max(lags.values()) - min(lags.values())) > SECOND:
        ahead, *_, behind = sorted(lags, key=lags.__getitem__)
        note(
            f"by the times of arrival, the clock of {ahead} is {spread / SECOND:.3g} s ahead of "
            f"that of {behind}; the stamps are used as they are"
        )
