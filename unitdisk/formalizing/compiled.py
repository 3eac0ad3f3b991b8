"""The sources of the Coq library, and the user's cache of its compiled files."""

from __future__ import annotations

import os
import re
import tempfile
from contextlib import suppress
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

from unitdisk._certify import formal

_DIGEST_BYTES = sha256().digest_size


def library(*modules: str) -> dict[str, str]:
    """These files of the Coq library, each after those that it requires."""
    texts: dict[str, str] = {}

    def add(module: str) -> None:
        if (name := f"{module}.v") not in texts:
            text = files(formal).joinpath(name).read_text("utf-8")
            for required in _required(text):
                add(required)
            texts[name] = text

    for module in modules:
        add(module)
    return texts


def _required(text: str) -> list[str]:
    return " ".join(re.findall(r"^Require \w+ (.*)\.$", text, re.M)).split()


class Cache:
    """The compiled forms of some sources, which come each after those that it requires.

    An entry is named by a hash of all that went into it: Coq's version, the source, and the
    compiled files that it requires. It is renamed into place whole, and begins with a hash of the
    rest, so a damaged one is passed over. A cache that cannot be read or written is just empty.
    """

    def __init__(self, version: str, sources: dict[str, str]) -> None:
        self._version = version
        self._sources = {name.removesuffix(".v"): text for name, text in sources.items()}

    def fetch(self, folder: Path) -> set[str]:
        """Copies the cached files into the folder, and returns the names of their sources."""
        found = set()
        for module in self._sources:
            with suppress(OSError):
                entry = self._entry(module, folder).read_bytes()
                digest, compiled = entry[:_DIGEST_BYTES], entry[_DIGEST_BYTES:]
                if sha256(compiled).digest() == digest:
                    (folder / f"{module}.vo").write_bytes(compiled)
                    found.add(f"{module}.v")
        return found

    def store(self, folder: Path, fetched: set[str]) -> None:
        """Keeps the files that Coq has just compiled in the folder."""
        for module in self._sources:
            if f"{module}.v" in fetched:
                continue
            with suppress(OSError):
                compiled, entry = (
                    (folder / f"{module}.vo").read_bytes(),
                    self._entry(module, folder),
                )
                entry.parent.mkdir(0o700, parents=True, exist_ok=True)
                with tempfile.TemporaryDirectory(dir=entry.parent) as staging:
                    staged = Path(staging, entry.name)
                    staged.write_bytes(sha256(compiled).digest() + compiled)
                    staged.replace(entry)

    def _entry(self, module: str, folder: Path) -> Path:
        text = self._sources[module]
        inputs = [self._version.encode(), text.encode()]
        inputs += [(folder / f"{name}.vo").read_bytes() for name in _required(text)]
        key = sha256(b"".join(sha256(x).digest() for x in inputs)).hexdigest()
        return _user_cache() / "unitdisk" / "coq" / f"{module}-{key}"


def _user_cache() -> Path:
    for folder in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")):
        if os.path.isabs(folder):
            return Path(folder)
    raise FileNotFoundError("the user has no home folder")
