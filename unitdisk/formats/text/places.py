"""Puts the place of an error in front of its cause."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from unitdisk._kernel import InputError, LimitError

from ...printable import printable


def fault(place: str, cause: str | Exception) -> InputError:
    """The error `place: cause`. A limit stays a `LimitError`."""
    kind = LimitError if isinstance(cause, LimitError) else InputError
    return kind(printable(f"{place}: {cause}" if place else str(cause)))


@contextmanager
def at(place: str) -> Iterator[None]:
    """Names the place in any input error raised inside."""
    try:
        yield
    except (InputError, ZeroDivisionError) as error:
        raise fault(place, error) from None


def child(place: str, key: str) -> str:
    """The place of an object's member."""
    return f"{place}.{key}" if place else key


def quoted(text: str) -> str:
    """Text from a file, made short and safe for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
