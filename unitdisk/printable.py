"""Keeps text from files and command lines from steering the user's terminal."""

import re

# Control characters, line separators, the marks that reorder text, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    r"""One line, with every control character spelled out.

    >>> print(printable("ρ\x1b[2J\n"))
    ρ\x1b[2J\n
    """
    return _UNSAFE.sub(lambda match: repr(match[0])[1:-1], text)


def printable_lines(text: str) -> str:
    """Like `printable`, but line breaks stay."""
    return "\n".join(map(printable, text.split("\n")))
