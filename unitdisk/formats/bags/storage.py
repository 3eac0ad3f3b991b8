"""The topics and messages in the files of a bag, by way of the library `rosbags`."""

from __future__ import annotations

import re
import struct
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from unitdisk._kernel import InputError

from ..text.document import Document
from ..text.files import container_of
from ..text.places import fault

METADATA_KEY = "rosbag2_bagfile_information"
TRANSFORMS = "tf2_msgs/msg/TFMessage"

_METADATA = "metadata.yaml"
_STORAGE_SUFFIXES = (".bag", ".mcap", ".db3")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tum", ".parquet", ".npz")
_REPAIRS = {
    "bag": "`rosbag reindex` may repair it",
    "mcap": "`mcap recover` may repair it",
    "sqlite": "if its messages are compressed, give the bag's folder",
    "folder": "`ros2 bag reindex` may repair it",
}
_NO_LIBRARY = (
    'a ROS bag needs the extra "ros": run pip install ".[ros]" in a clone of unitdisk, '
    "or pip install rosbags"
)


class Topic(NamedTuple):
    """A topic of a bag. `publishers` counts the nodes that wrote to it; only ROS 1 records that."""

    type: str
    messages: int
    publishers: int


class Message(NamedTuple):
    """A message of a bag. `received` is the recorder's time in nanoseconds."""

    topic: str
    received: int
    content: Any


class _Part(NamedTuple):
    """An open reader of `rosbags`, and the container that it reads. `name` is for messages."""

    name: str
    container: str
    reader: Any


class Bag:
    """One recording, in one or more files. Every topic's name begins with a slash."""

    def __init__(self, parts: Sequence[_Part]) -> None:
        self._parts = parts
        connections: dict[str, list[Any]] = {}
        for part in parts:
            for connection in part.reader.connections:
                connections.setdefault(topic_name(connection.topic), []).append(connection)
        self.topics = {name: _topic(connections[name]) for name in sorted(connections)}

    def messages(self, topics: Collection[str]) -> Iterator[Message]:
        """The messages of some topics, file by file in the order of their arrival."""
        for part in self._parts:
            wanted = [c for c in part.reader.connections if topic_name(c.topic) in topics]
            if not wanted:
                continue
            decode, read = _decoder(ros1=part.container == "bag"), Counter[str]()
            with _reading(part.name, part.container):
                for connection, received, data in part.reader.messages(wanted):
                    read[topic := topic_name(connection.topic)] += 1
                    yield Message(topic, received, decode(data, _type(connection)))
                for topic in topics:
                    listed = sum(c.msgcount for c in wanted if topic_name(c.topic) == topic)
                    if read[topic] < listed:
                        raise ValueError(f"{topic} has {read[topic]} of its {listed} messages")


def topic_name(name: str) -> str:
    return "/" + name.strip("/")


def is_bag_folder(folder: Path) -> bool:
    """Whether a folder has a bag's metadata, or else has bag files and no tables."""
    with suppress(OSError), open(folder / _METADATA, "rb") as file:
        if METADATA_KEY.encode() in file.read(4000):
            return True
    return bool(_files(folder, _STORAGE_SUFFIXES)) and not _files(folder, _TABLE_SUFFIXES)


@contextmanager
def open_bag(document: Document) -> Iterator[Bag]:
    """The bag in a file, in a folder, or in the folder of a metadata file."""
    if find_spec("rosbags") is None:
        raise InputError(_NO_LIBRARY)
    path = Path(document.name)
    if document.container is None:
        path = path.parent
    with ExitStack() as stack:
        parts = []
        for source in _sources(path, document.note):
            name, container = "" if source == path else source.name, container_of(source) or ""
            with _reading(name, container):
                reader = _reader(source, container)
                reader.open()
            stack.callback(reader.close)
            parts.append(_Part(name, container, reader))
        yield Bag(parts)


def _sources(path: Path, note: Callable[[str], None]) -> list[Path]:
    """What to open: a file, a folder with metadata, or each file of a folder with none."""
    if not path.is_dir():
        if (path.parent / _METADATA).exists() and _files(path.parent, [path.suffix])[1:]:
            note("this is one file of a split bag; give the folder to judge all of it")
        return [path]
    files = _files(path, _STORAGE_SUFFIXES)
    if not (path / _METADATA).exists():
        if not files:
            raise InputError(f"a bag's metadata must be named {_METADATA}, and lie in its folder")
        names = ", ".join(file.name for file in files)
        note(f"there is no {_METADATA}, so these files are taken for one recording: {names}")
        return files
    with _reading(_METADATA, "folder"):
        metadata = (path / _METADATA).read_bytes().decode(errors="replace")
    # A long name may be folded over several lines.
    unlisted = [f.name for f in files if "".join(f.name.split()) not in "".join(metadata.split())]
    if unlisted:
        note(f"{_METADATA} does not list these files, so they are not read: {', '.join(unlisted)}")
    return [path]


def _files(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """The files with these suffixes that are not hidden, with run_9 before run_10."""
    files = [f for f in folder.glob("[!.]*") if f.suffix.lower() in suffixes and f.is_file()]
    return sorted(files, key=lambda f: re.sub(r"\d+", lambda n: n[0].zfill(20), f.name))


def _reader(path: Path, container: str) -> Any:
    """The reader for a file, chosen by its content so that the file may have any name."""
    from rosbags.rosbag1 import Reader
    from rosbags.rosbag2.reader import DirectoryReader
    from rosbags.rosbag2.storage_mcap import McapReader

    readers: dict[str, Any] = {"bag": Reader, "mcap": McapReader, "sqlite3": _sqlite_reader}
    if container == "folder":
        folder = DirectoryReader(path)
        folder.STORAGE_PLUGINS = {key: readers[key] for key in ("mcap", "sqlite3")}
        return folder
    if (reader := readers.get("sqlite3" if container == "sqlite" else container)) is None:
        raise ValueError("it does not begin as a bag does")
    return reader(path)


def _sqlite_reader(path: Path) -> Any:
    from rosbags.rosbag2.storage_sqlite3 import Sqlite3Reader

    # The library would silently skip the messages in a write-ahead log.
    log = path.with_name(f"{path.name}-wal")
    if log.exists() and log.stat().st_size:
        raise InputError(
            f"the recording was not closed, and its last messages are in {log.name}; "
            "run `PRAGMA wal_checkpoint(TRUNCATE)` on the database with sqlite3"
        )
    # The library puts the path into a URI as it stands.
    # SQLite reads a last page that is cut short as if it ended in zeros. Its header gives the size.
    with open(path, "rb") as file:
        page, pages = struct.unpack(">16xH10xI", file.read(32))
    if path.stat().st_size < pages * (65536 if page == 1 else page):
        raise OSError("the database is shorter than its header says")
    return Sqlite3Reader(Path(re.sub("[%?#]", lambda c: f"%{ord(c[0]):02X}", str(path))))


@contextmanager
def _reading(name: str, container: str) -> Iterator[None]:
    """Turns the many kinds of error that damaged data raises in the library into input errors."""
    try:
        yield
    except InputError:
        raise
    except ImportError as error:
        raise InputError(f"{error}; {_NO_LIBRARY} --upgrade") from None
    except Exception as error:
        detail = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        cause = f"the bag is damaged, cut short or of a kind that is not read ({detail})"
        repair = _REPAIRS.get(container)
        raise fault(name, f"{cause}; {repair}" if repair else cause) from None


def _topic(connections: Sequence[Any]) -> Topic:
    used = [c for c in connections if c.msgcount] or connections
    types = " and ".join(sorted({_type(c) for c in used}))
    publishers = {getattr(c.ext, "callerid", None) for c in used}
    return Topic(types, sum(c.msgcount for c in used), len(publishers))


def _type(connection: Any) -> str:
    """The message type, allowing for the other name that the first version of tf used."""
    return TRANSFORMS if connection.msgtype == "tf/msg/tfMessage" else str(connection.msgtype)


@cache
def _decoder(ros1: bool) -> Callable[[bytes, str], Any]:
    """A decoder that needs no definitions in the bag: our messages are alike in every ROS."""
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    if not ros1:
        return get_typestore(Stores.ROS2_HUMBLE).deserialize_cdr
    store = get_typestore(Stores.ROS1_NOETIC)
    store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", TRANSFORMS))
    return store.deserialize_ros1
