"""The group of all commands, and the exit codes of the errors that they expect."""

from __future__ import annotations

from contextlib import suppress
from importlib import import_module

import click

from .common import BAD_INPUT, UNDECIDED, say

_NAMES = """
    check plan certify audit order refute threshold formalize construct fuzz fixtures draw convert
"""


@click.group(
    commands=[import_module(f".{name}", __package__).command for name in _NAMES.split()],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(package_name="unitdisk")
def unitdisk() -> None:
    """Exact motion planning and certification for disk robots among polygons.

    Exit codes: 0 yes, 1 no, 2 bad input, 3 undecided, 70 the run failed.
    """


def run(arguments: list[str]) -> tuple[int, str | None]:
    """The exit code, and the message of the error if there was one."""
    # Click's own main loop would exit with 1, which means "no", on Ctrl-C or a closed pipe.
    try:
        with unitdisk.make_context("unitdisk", list(arguments)) as context:
            return int(unitdisk.invoke(context)), None
    except click.exceptions.Exit as done:
        return done.exit_code, None
    except click.ClickException as error:
        with suppress(OSError):
            error.show()
        return BAD_INPUT, error.format_message()
    except Exception as error:
        from unitdisk._kernel import InputError, UndecidedError

        if not isinstance(error, InputError | UndecidedError):
            raise
        is_input = isinstance(error, InputError)
        say(f"{'error' if is_input else 'undecided'}: {error}")
        return BAD_INPUT if is_input else UNDECIDED, str(error)
