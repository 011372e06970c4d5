"""Cutting a CIF into the data blocks that hold atoms."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from symfind.errors import ReadError

_FIELD_MARK = re.compile(r"(?m)^;")
_INDENTED_FIELD_MARK = re.compile(r"(?m)^[ \t]*;")
_TRIPLE_QUOTED = re.compile(r"(?s)(?<!\S)('''|\"\"\")(.*?)\1")
_BLOCK_START = re.compile(r"(?im)^[ \t]*data_(\S*)")
_OUTSIDE_VALUES = r"""(?:[^#'"]|'[^']*'|"[^"]*")*?"""
_COORDINATES = re.compile(_OUTSIDE_VALUES + r"(?<!\S)_atom_site[_.](?:fract|cartn)[_.]x\b")
_MAGNETIC = re.compile(
    _OUTSIDE_VALUES + r"(?:_atom_site_moment[_.]|_symop[_.]magn|_magnetic_space_g)"
)
_LONGEST_VALUE = 300


class Block(NamedTuple):
    name: str
    text: str
    """With each text field as a quoted value on its first line."""
    first_line: int
    magnetic: bool


def split_blocks(text: str) -> Iterator[Block]:
    text = _without_text_fields(text)
    heads = list(_BLOCK_START.finditer(text))
    names = chain([""], (head[1] for head in heads))
    spans = pairwise([0, *(head.start() for head in heads), len(text)])
    line, found = 1, False
    for name, (start, end) in zip(names, spans, strict=True):
        part = text[start:end]
        lines = part.lower().split("\n")
        if _holds(_COORDINATES, "_atom_site", lines):
            found = True
            yield Block(
                name, part, line, any(_holds(_MAGNETIC, clue, lines) for clue in ("magn", "moment"))
            )
        line += len(lines) - 1
    if not found:
        raise ReadError(
            "there are no atom coordinates (_atom_site_fract_x); check that the file is whole, "
            "or name another format with --input-format"
        )


def _holds(pattern: re.Pattern[str], clue: str, lines: list[str]) -> bool:
    """Trying the pattern only on lines with the clue is many times faster."""
    return any(pattern.match(line) for line in lines if clue in line)


def _without_text_fields(text: str) -> str:
    """A field may hold anything, also `data_` or a whole other file. Line numbers are kept."""
    if text.startswith("#\\#CIF_2"):
        text = _TRIPLE_QUOTED.sub(lambda field: _as_value(field[2]), text)
    marks = list(_FIELD_MARK.finditer(text))
    if not marks or len(marks) % 2:  # some writers indent the semicolons
        marks = list(_INDENTED_FIELD_MARK.finditer(text))
    parts, done = [], 0
    for start, end in zip(marks[::2], marks[1::2], strict=False):
        parts += [text[done : start.start()], _as_value(text[start.end() : end.start()])]
        done = end.end()
    return "".join([*parts, text[done:]])


def _as_value(field: str) -> str:
    value = " ".join(field[:_LONGEST_VALUE].replace("'", "").split())
    return f"'{value}' " + "\n" * field.count("\n")
