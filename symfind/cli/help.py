"""Commands and options that carry their own manual, and the help that is made of it."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from enum import Enum
from typing import Any

import click

from symfind.cli import streams
from symfind.report.text import joined, wrapped

Example = tuple[str, str]
"""A command line, and what it does."""

SUMMARY = "Find the symmetry of crystals, slabs, magnetic structures and molecules."
USAGES = ("PATH... [OPTIONS]", "COMMAND [ARGUMENTS] [OPTIONS]", "--version")
EXAMPLES = (
    ("symfind POSCAR", "group, Wyckoff sites, cell, operations"),
    ("symfind runs/ --csv > groups.csv", "every structure below a directory"),
    ("symfind CONTCAR --expect Fm-3m", "exit 1 if it has another group"),
    ("symfind CONTCAR -t auto", "tell noise from distortion"),
    ("symfind scan CONTCAR", "which group at which tolerance"),
    ("symfind refine CONTCAR -o ideal.cif", "an exactly symmetric standard cell"),
)
EXIT_STATUSES = (
    ("0", "Done."),
    ("1", "--expect or --expect-same failed, or compare found no match."),
    ("2", "Wrong usage."),
    ("3", "An input could not be read or analysed, or an output not written. Wins over 1."),
)
ENVIRONMENT = (
    ("SYMFIND_TOLERANCE", "The default of --tolerance: a number of Å, or auto."),
    ("SYMFIND_TRACEBACK", "If set, a fault in symfind itself also prints its traceback."),
    ("NO_COLOR", "If set, tables have no colour on a terminal either."),
    ("COLUMNS", "The width of the rows for several structures. Default: the terminal's, or 80."),
)
VERSION_HELP = "Show the version, and whether the kernels are compiled."
_TERM_WIDTH = 26


class Purpose(Enum):
    """What a command is for. The help lists the commands under these headings, in this order."""

    FIND = "Find the symmetry"
    COMPARE = "Compare structures"
    USE = "Use the symmetry"
    REFERENCE = "Look up and set up"


class Option(click.Option):
    def __init__(self, *names: Any, section: str = "Options", **details: Any) -> None:
        super().__init__(*names, **details)
        self.section = section

    @property
    def names(self) -> list[str]:
        """Short ones first."""
        return sorted([*self.opts, *self.secondary_opts], key=lambda name: name[:2] == "--")

    @property
    def placeholder(self) -> str:
        if self.is_flag:
            return ""
        return self.metavar or "|".join(map(str, getattr(self.type, "choices", ())))


class Command(click.Command):
    """Its docstring's first line is the summary; the rest is the description."""

    def __init__(
        self,
        *args: Any,
        operands: str,
        examples: Sequence[Example],
        purpose: Purpose = Purpose.USE,
        **details: Any,
    ) -> None:
        details["add_help_option"] = False
        super().__init__(*args, **details)
        self.operands = operands
        self.examples = examples
        self.purpose = purpose
        paragraphs = inspect.cleandoc(self.help or "").split("\n\n")
        self.summary, *self.description = (" ".join(text.split()) for text in paragraphs)
        self.params.append(
            Option(
                ["-h", "--help"],
                is_flag=True,
                is_eager=True,
                expose_value=False,
                callback=self._show_help,
                help="Show the help and exit.",
                section="Other options",
            )
        )

    @property
    def options(self) -> list[Option]:
        return [option for option in self.params if isinstance(option, Option)]

    @property
    def sections(self) -> dict[str, list[Option]]:
        found: dict[str, list[Option]] = {}
        for option in self.options:
            found.setdefault(option.section, []).append(option)
        return found

    def _show_help(self, context: click.Context, _option: click.Parameter, asked: bool) -> None:
        if asked:
            text = joined(
                wrapped(self.summary),
                _examples(self.examples),
                [f"Usage: symfind {self.name} {self.operands} [OPTIONS]"],
                *map(wrapped, self.description),
                *_option_blocks(self),
                [f"More in: man symfind-{self.name}"],
            )
            streams.write(text)
            context.exit()


def by_purpose(commands: Sequence[Command]) -> dict[str, list[Command]]:
    """The commands under each heading that has any."""
    groups = {p.value: [command for command in commands if command.purpose is p] for p in Purpose}
    return {heading: members for heading, members in groups.items() if members}


def overview(commands: Sequence[Command]) -> str:
    """The help of the whole program. The first command is the one that needs no name."""
    default = commands[0]
    *blocks, last = _option_blocks(default)
    return joined(
        [SUMMARY],
        _examples(EXAMPLES),
        [f"{'' if i else 'Usage:':7}symfind {usage}" for i, usage in enumerate(USAGES)],
        *(
            _terms(heading, [(str(command.name), command.summary) for command in members], 14)
            for heading, members in by_purpose(commands).items()
        ),
        wrapped(f"Without a command, symfind runs {default.name}. {default.description[0]}"),
        *blocks,
        last + _terms("", [("-V, --version", VERSION_HELP)])[1:],
        _terms("Exit status", EXIT_STATUSES, 5),
        ["More in: symfind COMMAND --help, man symfind"],
    )


def _examples(examples: Sequence[Example]) -> list[str]:
    return _terms("Examples", examples, min(42, 4 + max(len(line) for line, _ in examples)))


def _option_blocks(command: Command) -> list[list[str]]:
    return [
        _terms(title, [(f"{', '.join(o.names)} {o.placeholder}", o.help or "") for o in options])
        for title, options in command.sections.items()
    ]


def _terms(title: str, terms: Sequence[tuple[str, str]], indent: int = _TERM_WIDTH) -> list[str]:
    lines = [f"{title}:"]
    for term, meaning in terms:
        start = f"  {term}".rstrip()
        if len(start) + 2 > indent:
            lines.append(start)
            start = ""
        lines += wrapped(meaning, start.ljust(indent))
    return lines
