"""Write the manual pages and the completion scripts in man/ from the commands' definitions.

usage: python tools/make_man.py
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from symfind import __version__
from symfind.cli import help as manual
from symfind.cli.commands import all_commands
from symfind.cli.help import Command, Option
from symfind.cli.shells import SCRIPTS

FOLDER = Path(__file__).resolve().parent.parent / "man"
_SCRIPT_NAMES = {"bash": "symfind", "zsh": "_symfind", "fish": "symfind.fish"}
_GLYPHS = {
    "\\": r"\e", "-": r"\-", "'": r"\(aq", '"': r"\(dq", "~": r"\(ti", "Å": r"\(oA", "Γ": r"\(*G",
}  # fmt: skip
_STREAMS = (
    "Results go to standard output, and all else to standard error. No file is written unless one "
    "is asked for. A file that has a command's name is given as ./scan."
)


def files() -> dict[str, str]:
    """The text of each file, by its path below man/."""
    commands = all_commands()
    pages = {f"symfind-{command.name}.1": _command_page(command) for command in commands}
    scripts = {
        f"completion/{_SCRIPT_NAMES[shell]}": make(commands) for shell, make in SCRIPTS.items()
    }
    return {"symfind.1": _main_page(commands), **pages, **scripts}


def _main_page(commands: Sequence[Command]) -> str:
    default = commands[0]
    names = [
        line
        for heading, members in manual.by_purpose(commands).items()
        for line in (f".SS {heading}", *_terms((_bold(str(c.name)), c.summary) for c in members))
    ]
    description = [
        f"Without a command, symfind runs {default.name}.",
        *default.description,
        _STREAMS,
    ]
    sections = {
        "SYNOPSIS": _synopsis("symfind", manual.USAGES),
        "DESCRIPTION": _paragraphs(description),
        "COMMANDS": names,
        "OPTIONS": [*_terms([(_bold("-V, --version"), manual.VERSION_HELP)]), *_options(default)],
        "EXAMPLES": _examples(manual.EXAMPLES),
        **_fields(default),
    }
    others = [f"symfind-{command.name}" for command in commands]
    return _page("symfind", manual.SUMMARY, sections, others)


def _command_page(command: Command) -> str:
    sections = {
        "SYNOPSIS": _synopsis(f"symfind {command.name}", [f"{command.operands} [OPTIONS]"]),
        "DESCRIPTION": _paragraphs(command.description),
        "OPTIONS": _options(command),
        "EXAMPLES": _examples(command.examples),
        **_fields(command),
    }
    return _page(f"symfind-{command.name}", command.summary, sections, ["symfind"])


def _page(name: str, summary: str, sections: dict[str, list[str]], others: list[str]) -> str:
    sections = {
        "NAME": [_text(f"{name} - {summary[0].lower()}{summary[1:-1]}")],
        **sections,
        "EXIT STATUS": _terms((_bold(code), text) for code, text in manual.EXIT_STATUSES),
        "ENVIRONMENT": _terms((_bold(variable), text) for variable, text in manual.ENVIRONMENT),
        "SEE ALSO": [", ".join(f"{_bold(other)}(1)" for other in others)],
    }
    lines = [
        r".\" Written by tools/make_man.py. Edit the command's definition, not this file.",
        f'.TH {_text(name.upper())} 1 "" "symfind {__version__}" "User Commands"',
        ".nh",
        ".ad l",
    ]
    for title, body in sections.items():
        lines += [f".SH {title}", *body]
    return "\n".join(lines) + "\n"


def _synopsis(program: str, usages: Iterable[str]) -> list[str]:
    return [".nf", *(f"{_bold(program)} {_text(usage)}" for usage in usages), ".fi"]


def _paragraphs(texts: Iterable[str]) -> list[str]:
    return [line for text in texts for line in (".PP", _text(text))][1:]


def _options(command: Command) -> list[str]:
    return [
        line
        for title, options in command.sections.items()
        for line in (f".SS {title}", *_terms((_usage(o), o.help or "") for o in options))
    ]


def _usage(option: Option) -> str:
    value = rf" \fI{_text(option.placeholder)}\fR" if option.placeholder else ""
    return ", ".join(map(_bold, option.names)) + value


def _fields(command: Command) -> dict[str, list[str]]:
    for option in command.options:
        if option.name == "print":
            return {"FIELDS": [_text(f"--print takes: {', '.join(option.type.suggestions)}.")]}
    return {}


def _examples(examples: Iterable[manual.Example]) -> list[str]:
    return _terms((_bold(line), meaning) for line, meaning in examples)


def _terms(terms: Iterable[tuple[str, str]]) -> list[str]:
    return [line for term, meaning in terms for line in (".TP", term, _text(meaning))]


def _bold(text: str) -> str:
    return rf"\fB{_text(text)}\fR"


def _text(text: str) -> str:
    escaped = "".join(_GLYPHS.get(letter, letter) for letter in text)
    return r"\&" * escaped.startswith(".") + escaped


if __name__ == "__main__":
    for name, content in files().items():
        (FOLDER / name).parent.mkdir(exist_ok=True)
        (FOLDER / name).write_text(content, encoding="utf-8")
