"""One module a command, each with a click command of the same name, imported when it is run."""

import os
from importlib import import_module

from symfind.cli.help import Command

DEFAULT = "find"
"""The command that runs when none is named."""

_MODULES = {file.partition(".")[0] for file in os.listdir(os.path.dirname(__file__))}
NAMES = (DEFAULT, *sorted(name for name in _MODULES - {DEFAULT} if name.isalpha()))


def command_named(name: str) -> Command:
    return getattr(import_module(f"{__name__}.{name}"), name)


def all_commands() -> list[Command]:
    return [command_named(name) for name in NAMES]
