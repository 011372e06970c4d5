"""One module a command, each with a click command of the same name, imported when it is run."""

from importlib import import_module

from symfind.cli.help import Command

NAMES = ("find", "refine", "scan", "group", "kpoints", "completion")
"""The first is the one that runs when none is named."""


def command_named(name: str) -> Command:
    return getattr(import_module(f"{__name__}.{name}"), name)


def all_commands() -> list[Command]:
    return [command_named(name) for name in NAMES]
