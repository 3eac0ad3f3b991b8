"""The exceptions that every package raises on purpose."""


class UnitdiskError(Exception):
    """The base of every expected failure."""


class InputError(UnitdiskError, ValueError):
    """Bad input. The message names the place and the cause."""


class LimitError(InputError):
    """A number or a file is past a documented limit, which the message names."""


class UndecidedError(UnitdiskError):
    """The question is well formed, and no answer was reached. Never a verdict."""
