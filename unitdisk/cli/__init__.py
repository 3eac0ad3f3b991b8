"""The `unitdisk` command. Each command imports what it needs when it runs, so help is instant."""

from __future__ import annotations

import gc
import logging
import os
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

import click

from . import (
    certify,
    check,
    construct,
    convert,
    draw,
    fixtures,
    formalize,
    fuzz,
    plan,
    refute,
    threshold,
)
from .common import BAD_INPUT, CRASH, INTERRUPTED, UNDECIDED, say

__all__ = ["main"]


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="unitdisk")
def unitdisk() -> None:
    """Exact motion planning and certification for disk robots among polygons.

    Exit codes: 0 yes, 1 no, 2 bad input, 3 undecided.
    """


for _module in (
    check,
    plan,
    certify,
    refute,
    threshold,
    formalize,
    construct,
    fuzz,
    fixtures,
    draw,
    convert,
):
    unitdisk.add_command(_module.command)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Runs a command and exits. Only a command's own answer exits with 0 or 1."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    # Plans are many small objects that last, so frequent searches for garbage are wasted.
    gc.set_threshold(100_000)
    notes = logging.StreamHandler()
    logging.getLogger("unitdisk").addHandler(notes)
    try:
        sys.exit(_run(arguments))
    finally:
        logging.getLogger("unitdisk").removeHandler(notes)


def _run(arguments: list[str]) -> int:
    # Click's own main loop would exit with 1, which means "no", on Ctrl-C or a closed pipe.
    try:
        with unitdisk.make_context("unitdisk", list(arguments)) as context:
            return int(unitdisk.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        message, code = error.format_message(), BAD_INPUT
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CRASH
    except Exception as error:
        from unitdisk._kernel import InputError, UndecidedError

        message = str(error)
        if isinstance(error, InputError | UndecidedError):
            code = BAD_INPUT if isinstance(error, InputError) else UNDECIDED
            say(f"{'error' if code == BAD_INPUT else 'undecided'}: {message}")
        else:
            traceback.print_exc()
            say("unitdisk failed. This is a fault in unitdisk, and no answer to your question.")
            code = CRASH
    if "--json" in arguments[: arguments.index("--") if "--" in arguments else None]:
        import json

        click.echo(json.dumps({"error": message}))
    return code
