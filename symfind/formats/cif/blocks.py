"""Cutting a CIF into the data blocks that hold atoms."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from symfind.errors import ReadError
from symfind.formats.cif import version2

_FIELD_MARK = re.compile(r"(?m)^;")
_INDENTED_FIELD_MARK = re.compile(r"(?m)^[ \t]*;")
_BLOCK_START = re.compile(r"(?im)^[ \t]*data_(\S*)")
_OUTSIDE_VALUES = r"""(?:[^#'"]|'[^']*'|"[^"]*")*?"""
_COORDINATES = re.compile(_OUTSIDE_VALUES + r"(?<!\S)_atom_site[_.](?:fract|cartn)[_.]x(?:yz)?\b")
_MAGNETIC = re.compile(
    _OUTSIDE_VALUES + r"(?:_atom_site_moment[_.]|_symop[_.]magn|_magnetic_space_g)"
)


class Block(NamedTuple):
    name: str
    text: str
    """With each text field as a quoted value on its first line."""
    first_line: int
    magnetic: bool
    beside_others: bool = False
    """Whether its file also has blocks without atoms, such as one on the publication."""


def split_blocks(text: str) -> Iterator[Block]:
    text = _without_text_fields(text)
    heads = list(_BLOCK_START.finditer(text))
    names = chain([""], (head[1] for head in heads))
    spans = pairwise([0, *(head.start() for head in heads), len(text)])
    line, blocks, others = 1, [], False
    for name, (start, end) in zip(names, spans, strict=True):
        part = text[start:end]
        lower = part.lower()
        if _holds(_COORDINATES, ("fract_x", "fract.x", "cartn_x", "cartn.x"), lower):
            blocks.append(Block(name, part, line, _holds(_MAGNETIC, ("magn", "moment"), lower)))
        else:
            others = others or any(words.lstrip()[:1] == "_" for words in lower.split("\n"))
        line += part.count("\n")
    yield from (block._replace(beside_others=others) for block in blocks)
    if not blocks:
        raise ReadError(
            "there are no atom coordinates (_atom_site_fract_x); check that the file is whole, "
            "or name another format with --input-format"
        )


def _holds(pattern: re.Pattern[str], clues: tuple[str, ...], text: str) -> bool:
    """Trying the pattern only on lines with a clue is many times faster."""
    for clue in clues:
        end = 0
        while (place := text.find(clue, end)) >= 0:
            start, end = text.rfind("\n", 0, place) + 1, text.find("\n", place) % (len(text) + 1)
            if pattern.match(text[start:end]):
                return True
    return False


def _without_text_fields(text: str) -> str:
    """A field may hold anything, also `data_` or a whole other file. Line numbers are kept."""
    if text.startswith(version2.MARK):
        return version2.in_first_version(text)
    if ";" not in text:
        return text
    marks = list(_FIELD_MARK.finditer(text))
    if not marks or len(marks) % 2:  # some writers indent the semicolons
        marks = list(_INDENTED_FIELD_MARK.finditer(text))
    parts, done = [], 0
    for start, end in zip(marks[::2], marks[1::2], strict=False):
        field = text[start.end() : end.start()]
        parts += [text[done : start.start()], version2.as_value(field, field.count("\n"))]
        done = end.end()
    return "".join([*parts, text[done:]])
