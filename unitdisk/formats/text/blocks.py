"""The lines of a large text file, as blocks of UTF-8 that are read one at a time."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import BinaryIO

from unitdisk._kernel import InputError, LimitError
from unitdisk._kernel.runtime.progress import progress

from .document import Document
from .files import stamp_of, unreadable

BLOCK_BYTES = 2**21
_LONGEST_LINE = 2**24
_LINE = re.compile(rb"[^\r\n]*(\r\n?|\n)")


def blocks_of(document: Document, line: int) -> Iterator[bytes]:
    """Whole lines from this one on. Each block ends with a line feed."""
    skip = line - 1
    for k, block in enumerate(_blocks(document)):
        begin = 0
        while k == 0 and block.startswith("\ufeff".encode(), begin):
            begin += 3
        while skip and (found := _LINE.match(block, begin)):
            begin, skip = found.end(), skip - 1
        if begin < len(block):
            yield block[begin:]


def _blocks(document: Document) -> Iterator[bytes]:
    if document.stamp is None:
        text, begin = document.text, 0
        while begin < len(text):
            end = text.find("\n", begin + BLOCK_BYTES) + 1 or len(text)
            yield text[begin:end].removesuffix("\n").encode(errors="replace") + b"\n"
            begin = end
        return
    try:
        with open(document.name, "rb") as file:
            yield from _whole_lines(file, document.stamp.size)
            if stamp_of(os.fstat(file.fileno())) != document.stamp:
                raise InputError("the file changed while it was read; try again when it is whole")
    except OSError as error:
        raise unreadable(error) from None


def _whole_lines(file: BinaryIO, size: int) -> Iterator[bytes]:
    rest = b""
    while data := file.read(min(BLOCK_BYTES, size - file.tell())):
        progress("reading", file.tell(), size)
        # A carriage return at the very end may be half of a line's end.
        if end := data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1:
            yield b"".join([rest, memoryview(data)[:end], b"\n" * (data[end - 1] != ord("\n"))])
            rest = data[end:]
        elif len(rest := rest + data) > _LONGEST_LINE:
            raise LimitError("past the limit of 16 MB in one line")
    if rest := rest.removesuffix(b"\x1a"):
        yield rest + b"\n"
