"""The entry point: which command is meant, and how each kind of ending is reported."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NoReturn

import click

from symfind import __version__
from symfind.cli import process, streams
from symfind.cli.batch.tasks import Failure
from symfind.cli.commands import DEFAULT, NAMES, all_commands, command_named
from symfind.cli.help import overview
from symfind.cli.process import Status, Stopped
from symfind.errors import OptionError

_HELP = ("-h", "--help")


def main() -> NoReturn:
    process.prepare()
    process.catch_stop_signals()
    try:
        status = run(sys.argv[1:])
    except Stopped as stop:
        process.die_of(stop.signal_number)
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):
            stream.flush()
    os._exit(status)  # taking the modules apart would add a tenth to a run on one file


def run(arguments: Sequence[str]) -> Status:
    """Do what the command line asks. Only a signal makes this raise."""
    try:
        return _dispatch(list(arguments))
    except click.UsageError as error:
        name = error.ctx.command_path if error.ctx else "symfind"
        streams.say(f"{_as_clause(error.format_message())} (see {name} --help)")
        return Status.USAGE
    except OptionError as error:
        streams.say(str(error))
        return Status.USAGE
    except Exception as error:
        streams.say(Failure.of(error).message)
        return Status.FAILED


def _dispatch(arguments: list[str]) -> Status:
    if arguments[:1] == ["help"] and not os.path.lexists("help"):
        arguments = [*arguments[1:2], "--help"]
    if not arguments or arguments[0] in _HELP:
        text = overview(all_commands())
        streams.write(text, streams.OUT if arguments else streams.ERR)
        return Status.DONE if arguments else Status.USAGE
    if arguments[0] in ("-V", "--version"):
        streams.write(_version())
        return Status.DONE
    if arguments[0] in NAMES:
        name = arguments.pop(0)
    else:
        name = DEFAULT
        _refuse_mistyped_command(arguments[0])
        _refuse_late_command(arguments)
    command = command_named(name)
    try:
        with command.make_context(f"symfind {name}", arguments) as context:
            return command.invoke(context)
    except click.exceptions.Exit as early:
        return Status(early.exit_code)


def _refuse_mistyped_command(word: str) -> None:
    if not word.isalpha() or os.path.lexists(word):
        return
    from difflib import get_close_matches

    if near := get_close_matches(word.lower(), NAMES, n=1, cutoff=0.7):
        raise OptionError(f"{word!r} is neither a file nor a command; did you mean {near[0]}?")


def _refuse_late_command(arguments: list[str]) -> None:
    for before, word in pairwise(arguments):
        if word in NAMES and before not in ("--glob", "--") and not os.path.lexists(word):
            raise OptionError(
                f"there is no file {word!r}; a command goes first: symfind {word} ..."
            )


def _version() -> str:
    from symfind.kernels import is_compiled

    kernels = "compiled kernels" if is_compiled() else "pure-Python kernels, not compiled"
    return f"symfind {__version__} ({kernels})\n"


def _as_clause(sentence: str) -> str:
    text = " ".join(sentence.split()).removesuffix(".")
    return text[:1].lower() + text[1:]
