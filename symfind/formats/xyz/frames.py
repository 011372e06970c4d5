"""Cutting an XYZ file into frames, as a stream."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from symfind.errors import ReadError, SymfindError
from symfind.formats.building import check_count
from symfind.formats.elements import LabelReader
from symfind.formats.sources import MOST_BYTES, cleaned, too_large
from symfind.formats.words import is_count, leading_numbers, quoted

VECTOR_ROW = re.compile(r"(?i)\s*(?:vec[123]?|tv)(?!\S)")
"""A lattice vector in the place of an atom: `VEC1` in AMS, `Tv` in Gaussian and MOPAC."""
_MOST_NOTES = 20
_LONGEST_NOTE = 200
_LONGEST_LINE = 1 << 24
_MOST_BLANK_LINES = 10_000
_SHORTEST_USUAL_ROW = 30


class XyzFrame(NamedTuple):
    text: str
    """From the comment line on."""
    atoms: int
    first_line: int
    """The number of the comment line in the file."""
    notes: str = ""
    """The first lines of what follows the atoms."""


class _Reader:
    """Lines, with one of look-ahead."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream
        self.number = 0
        self.line = ""
        self.advance()

    def advance(self) -> str:
        taken, self.line = self.line, self._stream.readline(_LONGEST_LINE)
        self.number += 1
        if len(self.line) == _LONGEST_LINE:
            raise ReadError(f"line {self.number} is longer than any in an XYZ file; check the file")
        return taken

    def skip_blank(self) -> None:
        for _ in range(_MOST_BLANK_LINES):
            if not self.line or cleaned(self.line).strip().strip("\0\x1a"):
                return
            self.advance()

    @property
    def at_count(self) -> bool:
        return is_count(self.line.strip().lstrip("\ufeff"))


def frames_in(stream: IO[str]) -> Iterator[XyzFrame | SymfindError]:
    """A frame that its count does not fit gives an error, and the next count starts afresh."""
    reader = _Reader(stream)
    reader.skip_blank()
    while reader.line:
        try:
            yield _next_frame(reader)
        except SymfindError as error:
            yield error
            if len(reader.line) == _LONGEST_LINE:
                return
            for _ in range(MOST_BYTES >> 7):
                if not reader.line or reader.at_count:
                    break
                reader.advance()
            else:
                return


def _next_frame(reader: _Reader) -> XyzFrame:
    start, words = reader.number, cleaned(reader.advance()).split()
    if not words or not is_count(words[0]) or len(leading_numbers(words)) > 3:
        raise ReadError(
            f"line {start} should hold the number of atoms, but has {quoted(' '.join(words))}; "
            "correct it"
        )
    atoms, lines, size = int(words[0]), [reader.advance()], 0
    check_count(atoms)
    while len(lines) <= atoms:
        if len(reader.line) < _SHORTEST_USUAL_ROW:  # so worth a closer look
            reader.skip_blank()
            if not reader.line or reader.at_count:
                raise ReadError(
                    f"line {start} promises {atoms:,} atoms, but only {len(lines) - 1:,} follow; "
                    "the frame is cut short, or the count is wrong"
                )
        size += len(reader.line)
        if size > MOST_BYTES:
            raise too_large()
        lines.append(reader.advance())
    if reader.at_count:
        return XyzFrame("".join(lines), atoms, start + 1)
    reader.skip_blank()
    while VECTOR_ROW.match(reader.line) and len(lines) < atoms + 4:
        lines.append(reader.advance())
        reader.skip_blank()
    return XyzFrame("".join(lines), atoms, start + 1, _pass_trailer(reader, start, atoms))


def _pass_trailer(reader: _Reader, start: int, atoms: int) -> str:
    """Notes may follow the atoms, but no further atom."""
    words = reader.line.split()
    if len(leading_numbers(words[1:4])) == 3 and LabelReader(()).element(words[0]) is not None:
        raise ReadError(
            f"line {start} promises {atoms:,} atoms, but line {reader.number} holds another; "
            "correct the count"
        )
    notes = []
    for _ in range(_MOST_BLANK_LINES):
        words = reader.line.split()
        if not reader.line or (words and is_count(words[0]) and not ends_in_vector(reader.line)):
            break
        notes.append(reader.advance()[:_LONGEST_NOTE])
    return "".join(notes[:_MOST_NOTES])


def ends_in_vector(line: str) -> bool:
    return len(leading_numbers(line.split()[-3:])) == 3
