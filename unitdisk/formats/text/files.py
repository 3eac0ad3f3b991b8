"""The one place where bytes are read and written."""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from unitdisk._kernel import InputError, LimitError
from unitdisk.signals import cleaning_up, uninterrupted

from .places import fault

PathLike: TypeAlias = str | os.PathLike[str]
Container: TypeAlias = Literal["folder", "bag", "mcap", "sqlite", "parquet", "zip"]

MAX_BYTES = 256 * 2**20
TOO_LARGE = "past the limit of 256 MB in one file"
# A table of more bytes than this is read in blocks, and may pass MAX_BYTES.
LARGE_BYTES, MAX_TABLE_BYTES = 8 * 2**20, 32 * 2**30

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{0,80}encoding=["'](ISO-8859-[1-9]|windows-125[0-8])""", re.I
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it",
    **dict.fromkeys(
        (b"\x89PNG", b"\xff\xd8\xff", b"P5\n", b"P5 ", b"P5\r", b"P2\n", b"P2\r"),
        "an image; give the map.yaml that names it",
    ),
    b"%PDF-": "a PDF file; if Ipe made it, save it as .ipe, or convert it with `ipetoipe -xml`",
    b"\x93NUMPY": "a NumPy file; load it in Python, or save it as CSV",
    b"{\\rtf": "rich text; save it as plain text",
}
_CONTAINERS: dict[bytes, Container] = {
    b"#ROSBAG": "bag",
    b"\x89MCAP": "mcap",
    b"SQLite format 3\0": "sqlite",
    b"PAR1\x15": "parquet",
    b"PK\x03\x04": "zip",
}
_MAX_LINKS = 40


def container_of(path: PathLike) -> Container | None:
    """The kind of a folder or a binary file that may hold a log. A pipe is left unread."""
    if not os.path.isfile(path):
        return "folder" if os.path.isdir(path) else None
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(16)
        return next((kind for mark, kind in _CONTAINERS.items() if head.startswith(mark)), None)
    return None


class Stamp(NamedTuple):
    """What changes when a file is replaced or written to."""

    size: int
    inode: int
    modified: int


def stamp_of(status: os.stat_result) -> Stamp:
    return Stamp(status.st_size, status.st_ino, status.st_mtime_ns)


def unreadable(error: Exception) -> InputError:
    return InputError(f"cannot read it: {_reason(error)}")


def read_opening(path: PathLike) -> tuple[str, Stamp] | None:
    """The first lines of a large file of UTF-8; None for any other file."""
    if not os.path.isfile(path) or os.path.getsize(path) <= LARGE_BYTES:
        return None
    try:
        with open(path, "rb") as file:
            stamp, data = stamp_of(os.fstat(file.fileno())), file.read(LARGE_BYTES // 2)
    except OSError as error:
        raise unreadable(error) from None
    if _encoding(data) != "utf-8":
        return None
    return _decoded(data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1]), stamp


def read_text(path: PathLike) -> str:
    """The file's text, with no byte-order mark and plain newlines. The caller names the file."""
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = file.read(MAX_BYTES + 1) if size <= MAX_BYTES else b""
    except (OSError, ValueError) as error:
        raise unreadable(error) from None
    if max(size, len(data)) > MAX_BYTES:
        raise LimitError(TOO_LARGE)
    return _decoded(data)


def _decoded(data: bytes) -> str:
    for mark, what in _NOT_TEXT.items():
        if data.startswith(mark):
            raise InputError(f"this is {what}")
    encoding = _encoding(data)
    try:
        text = _plain(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = _plain(data[: error.start].decode(encoding)).count("\n") + 1
        cause = f"byte {error.start + 1} (0x{data[error.start]:02x}) is not {encoding.upper()} text"
        raise fault(f"line {line}", f"{cause}; save the file as UTF-8") from None
    if re.match(r"\s*```", text):
        raise InputError("it begins with a Markdown code fence; delete the lines of ```")
    return text


def _encoding(data: bytes) -> str:
    """From the mark, an XML declaration, or the zeros in the first character if it is ASCII."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if declared := _DECLARED.match(data[:200]):
        return declared[1].decode()
    if data[:3] == b"\0\0\0":
        return "utf-32-be"
    if data[1:4] == b"\0\0\0":
        return "utf-32-le"
    if data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[1:2] == b"\0" else "utf-8"


def _plain(text: str) -> str:
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def write_text(path: PathLike, text: str) -> None:
    """Writes UTF-8 text, whole or not at all.

    Symbolic links are followed. Devices, pipes and `/dev/stdout` are written directly.
    """
    write_texts([(path, text)])


@cleaning_up()
def write_texts(files: Sequence[tuple[PathLike, str]]) -> None:
    """Writes several files as `write_text` does. None is replaced until all are ready."""
    staged: dict[str, tuple[str, str]] = {}
    name = ""
    try:
        for path, text in files:
            name, data = os.fspath(path), text.encode()
            if not os.path.basename(name):
                raise ValueError("the path has no file name")
            if (descriptor := _own_descriptor(name)) is not None:
                sys.stdout.flush()
                with open(descriptor, "wb", closefd=False) as stream:
                    stream.write(data)
            elif (mode := _mode(name)) is None or stat.S_ISREG(mode):
                if (target := os.path.realpath(name)) in staged:
                    raise ValueError("two outputs name this same file")
                spare = f".unitdisk-{os.urandom(8).hex()}.tmp"
                staged[target] = name, os.path.join(os.path.dirname(target), spare)
                _stage(staged[target][1], target, data, mode)
            else:
                with open(name, "wb") as file:
                    file.write(data)
        with uninterrupted():
            for target in staged:
                name, temporary = staged[target]
                os.replace(temporary, target)
    except (OSError, ValueError) as error:
        raise fault(name, f"cannot write it: {_reason(error)}") from None
    finally:
        for _, temporary in staged.values():
            with suppress(OSError):
                os.unlink(temporary)


@cleaning_up()
def write_folder(folder: Path, files: dict[str, str]) -> None:
    """Writes all the files or none, and leaves no empty folder behind."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
    try:
        write_texts([(folder / name, text) for name, text in files.items()])
    finally:
        with suppress(OSError):
            folder.rmdir()


def _own_descriptor(name: str) -> int | None:
    """The open descriptor that a path such as /dev/stdout stands for, even when redirected."""
    for _ in range(_MAX_LINKS):
        folder, base = os.path.split(name)
        folder = os.path.realpath(folder)
        if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd") and re.fullmatch("[0-9]{1,9}", base):
            return int(base)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _mode(name: str) -> int | None:
    try:
        return os.stat(name).st_mode
    except FileNotFoundError:
        return None


def _stage(temporary: str, target: str, data: bytes, mode: int | None) -> None:
    if mode is not None and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    with open(temporary, "xb") as file:
        if mode is not None:
            os.chmod(temporary, stat.S_IMODE(mode))
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _reason(error: Exception) -> str:
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]
