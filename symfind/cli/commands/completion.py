"""`symfind completion`."""

from __future__ import annotations

import click

from symfind.cli import streams
from symfind.cli.commands import all_commands
from symfind.cli.help import Command, Purpose
from symfind.cli.process import Status
from symfind.cli.shells import SCRIPTS


@click.command(
    cls=Command,
    purpose=Purpose.REFERENCE,
    operands="bash|zsh|fish",
    examples=(
        ('eval "$(symfind completion bash)"', "in ~/.bashrc"),
        ('eval "$(symfind completion zsh)"', "in ~/.zshrc, after compinit"),
        ("symfind completion fish | source", "in ~/.config/fish/config.fish"),
    ),
)
@click.argument("shell", type=click.Choice(list(SCRIPTS)), metavar="SHELL")
def completion(shell: str) -> Status:
    """Print the script that completes symfind's words in a shell.

    It completes commands, options, formats, fields and files. Installing symfind also puts these
    scripts below share/ in its prefix, where a shell that searches that prefix finds them itself.
    """
    streams.write(SCRIPTS[shell](all_commands()))
    return Status.DONE
