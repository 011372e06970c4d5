"""The syntax of a CP2K input: its preprocessor, and its tree of sections."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from symfind.errors import LimitError
from symfind.formats.rows import CutShortError, Row, Rows, is_true, lines_of, without_comments
from symfind.formats.sources import Source, missing_file
from symfind.formats.words import quoted
from symfind.formats.xml_stream import DEEPEST

_VARIABLE = re.compile(r"\$\{(\w+)(?:-([^}$]*))?\}|\$(\w+)")
MISSING = "@missing"
"""Starts a row of the root, in place of an included file that is not there."""
_GEOMETRY = ("cell", "coord", "topology")
_LONGEST_EXPANSION = 10_000
"""Characters that variables may add to a line. Each could otherwise double the one before."""


@dataclass
class Section:
    name: str
    parameter: str = ""
    rows: list[Row] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)

    def all(self, name: str) -> list[Section]:
        return [section for section in self.sections if section.name == name]

    def first(self, name: str) -> Section:
        """An empty one if there is none."""
        return next(iter(self.all(name)), Section(name))

    def row(self, *keys: str) -> Row | None:
        return next((row for row in self.rows if row.key in keys), None)

    def text(self, key: str) -> str:
        row = self.row(key)
        return row.word(1, f"the value of {key.upper()}").strip("'\"") if row else ""

    def flag(self, key: str) -> bool:
        """A keyword without a value is true."""
        row = self.row(key)
        return row is not None and (len(row.words) == 1 or is_true(row.words[1]))


def read_sections(source: Source) -> Section:
    """Names are in lower case."""
    stack = [Section("")]
    for row in Rows(_Preprocessor(source).lines(source.each_line())):
        if row.key.startswith("&end"):
            if len(stack) == 1:
                raise row.fault("no &END, as no section is open")
            stack.pop()
        elif row.key[0] == "&":
            if len(stack) > DEEPEST:
                raise LimitError(f"sections are nested past the limit of {DEEPEST}; add each &END")
            stack.append(Section(row.key[1:], "".join(row.words[1:2]).strip("'\"")))
            stack[-2].sections.append(stack[-1])
        elif row.key == MISSING:
            if stack[-1].name in _GEOMETRY:
                raise missing_file("".join(row.words[1:]))
            stack[0].rows.append(row)
        else:
            stack[-1].rows.append(row)
    if len(stack) > 1:
        raise CutShortError(f"&END {stack[-1].name.upper()[:40]}")
    return stack[0]


class _Preprocessor:
    """@SET, @IF and @INCLUDE. A line that is passed over stays as a blank, to keep the count."""

    def __init__(self, source: Source) -> None:
        self._source, self._variables = source, dict[str, str]()

    def lines(self, lines: Iterator[str]) -> Iterator[str]:
        conditions, continued = list[bool](), list[str]()
        for line in lines:
            line = without_comments(line, "#", "!") if "#" in line or "!" in line else line
            command, rest = [*line.split(maxsplit=1), "", ""][:2]
            command, active = command.upper(), not conditions or conditions[-1]
            if command == "@IF":
                conditions.append(active and _holds(self._expanded(rest)))
            elif command == "@ENDIF":
                conditions = conditions[:-1]
            elif active and command == "@SET":
                name, value = [*self._expanded(rest).split(maxsplit=1), "", ""][:2]
                self._variables[name.upper()] = value.strip()
            elif active and command == "@INCLUDE":
                yield from self._included(self._expanded(rest).strip())
            elif active and line.rstrip().endswith("\\"):
                continued.append(line.rstrip()[:-1])
            elif active and not command.startswith("@"):
                yield self._expanded(" ".join([*continued, line]))
                continued = []
                continue
            yield "\n"

    def _included(self, name: str) -> Iterator[str]:
        if self._source.lacks(name):
            return iter([f"{MISSING} {name}\n"])
        return self.lines(lines_of(self._source.included(name)))

    def _expanded(self, text: str) -> str:
        if "$" not in text:
            return text
        added = 0

        def value(found: re.Match[str]) -> str:
            nonlocal added
            # One that the command line sets stays as it is, and is refused where it is a number.
            known = self._variables.get((found[1] or found[3]).upper(), found[2])
            added += len(known or "")
            if added > _LONGEST_EXPANSION:
                raise LimitError(f"the variables of {quoted(text)} expand too far; check @SET")
            return found[0] if known is None else known

        return _VARIABLE.sub(value, text)


def _holds(condition: str) -> bool:
    condition = condition.strip().removeprefix("(").removesuffix(")").upper()
    for sign, wanted in (("==", True), ("/=", False)):
        left, found, right = condition.partition(sign)
        if found:
            return (left.strip() == right.strip()) == wanted
    return condition.strip() not in ("", "0")
