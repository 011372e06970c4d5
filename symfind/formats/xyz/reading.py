"""Plain and extended XYZ: split into frames as a stream, and each frame read by ASE."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np

from symfind.errors import ReadError, SymfindError
from symfind.formats.building import (
    Extras,
    check_count,
    classified,
    from_cartesian,
    pure,
    with_species,
)
from symfind.formats.elements import LabelReader, symbol_of
from symfind.formats.objects import MOMENT_NAMES, as_moments
from symfind.formats.sources import MOST_BYTES, Part, Source, cleaned, too_large
from symfind.formats.words import is_count, leading_numbers, number_in, quoted
from symfind.structure import Floats, Ints, Species, Structure

_LONGEST_LINE = 1 << 24
_MOST_BLANK_LINES = 10_000
_PAIR = re.compile(
    r"""(?ix) "(?:\\.|[^"\\])*" | (?<![^\s,;]) (lattice|properties|pbc) \s*=\s*
    ( "[^"]*" | '[^']*' | \{[^}]*\} | \[\s*\[.*?\]\s*\] | \[[^\]]*\] | \S* )"""
)
_PLAIN_COLUMNS = "species:S:1:pos:R:3"
_SEPARATORS = str.maketrans("\"'{}[],", "       ")
_FLAGS = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}
_SPECIES_COLUMNS = ("species", "element", "symbols", "z", "numbers", "type")
_POSITION_COLUMNS = ("pos", "positions", "position")
LABELS = "label"


class XyzFrame(NamedTuple):
    text: str
    """From the comment line on."""
    atoms: int
    first_line: int
    """The number of the comment line in the file."""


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


def split(source: Source, name: str) -> Iterator[Part]:
    for frame in _frames(source.lines()):
        yield Part(frame, 0 if isinstance(frame, SymfindError) else len(frame.text))


def _frames(stream: IO[str]) -> Iterator[XyzFrame | SymfindError]:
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
        if len(reader.line) < 30:  # too short for most rows, so worth a closer look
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
    reader.skip_blank()
    while reader.line.lstrip()[:3].upper() == "VEC" and len(lines) < atoms + 4:
        lines.append(reader.advance())
        reader.skip_blank()
    if not reader.at_count:
        _pass_trailer(reader, start, atoms)
    return XyzFrame("".join(lines), atoms, start + 1)


def _pass_trailer(reader: _Reader, start: int, atoms: int) -> None:
    """Notes may follow the atoms, but no further atom."""
    words = reader.line.split()
    if len(leading_numbers(words[1:4])) == 3 and LabelReader(()).element(words[0]) is not None:
        raise ReadError(
            f"line {start} promises {atoms:,} atoms, but line {reader.number} holds another; "
            "correct the count"
        )
    for _ in range(_MOST_BLANK_LINES):
        words = reader.line.split()
        if not reader.line or (words and is_count(words[0])):
            return
        reader.advance()


class _Column(NamedTuple):
    name: str
    kind: str
    width: int


def read(frame: XyzFrame, by_label: bool) -> Structure:
    comment, *rows = cleaned(frame.text).rstrip("\n\0\x1a").split("\n")
    keys, rest = _known_pairs(comment)
    columns = _columns(keys.get("properties", _PLAIN_COLUMNS))
    arrays = _table(rows[: frame.atoms], columns, frame.first_line + 1)
    cell, periodic = _cell(keys, rows[frame.atoms :])

    cartesian = arrays.pop("pos")
    kind_name, names = _popped(arrays, _SPECIES_COLUMNS)
    if names is None or names.ndim != 1:
        raise ReadError("Properties names no column of species; add species:S:1")
    words = [str(name) for name in names.tolist()]
    words = (
        ["X" + word if is_count(word) else word for word in words] if kind_name == "type" else words
    )
    labels = [str(x) for x in arrays.pop(LABELS).tolist()] if LABELS in arrays else words
    types, species = _species(words, labels, by_label)
    moments_name, moments = _popped(arrays, MOMENT_NAMES)
    extended = "properties" in keys or "lattice" in keys
    return from_cartesian(
        cell,
        periodic,
        cartesian.astype(np.float64, order="C"),
        types,
        species,
        moments=as_moments(moments, len(types)),
        labels=tuple(labels),
        extras=Extras(
            "" if extended else rest,
            arrays,
            rest if extended else "",
            moments_name=moments_name or Extras.moments_name,
        ),
    )


def _known_pairs(comment: str) -> tuple[dict[str, str], str]:
    """The values that describe the structure, and the rest, which may be free text."""
    keys: dict[str, str] = {}

    def take(pair: re.Match[str]) -> str:
        key = (pair[1] or "").lower()
        # In free text, `lattice = fcc` is no cell.
        if not key or (pair[1] != "Lattice" and not _is_value(key, pair[2])):
            return pair[0]
        keys[key] = pair[2].translate(_SEPARATORS).strip()
        return ""

    return keys, _PAIR.sub(take, comment).strip()


def _is_value(key: str, value: str) -> bool:
    if key == "properties":
        return ":" in value
    return key == "pbc" or len(value.translate(_SEPARATORS).split()) > 2


def _columns(text: str) -> list[_Column]:
    fields = text.split(":")
    names, kinds, widths = fields[::3], [kind.upper() for kind in fields[1::3]], fields[2::3]
    valid = len(fields) % 3 == 0 and set(kinds) <= set("SRIL") and all(map(is_count, widths))
    if not valid or len(set(names)) < len(names) or not all(0 < int(n) < 10_000 for n in widths):
        raise ReadError(
            f"Properties={quoted(text)} is not understood; write it like {_PLAIN_COLUMNS}"
        )
    columns = list(map(_Column, names, kinds, map(int, widths)))
    for place, column in enumerate(columns):
        if column.name.lower() in _POSITION_COLUMNS and column.kind in "RI" and column.width == 3:
            columns[place] = _Column("pos", "R", 3)
            return columns
    raise ReadError("Properties names no column of positions; add pos:R:3")


def _table(rows: list[str], columns: list[_Column], first_line: int) -> dict[str, np.ndarray]:
    if not rows:
        raise ReadError("there are no atoms: the count is 0; correct it")
    try:
        return _read_by_ase(rows, columns)
    except (ValueError, OverflowError, OSError):
        mended = [_mended(row, columns, first_line + place) for place, row in enumerate(rows)]
        return _read_by_ase(mended, columns)


def _read_by_ase(rows: list[str], columns: list[_Column]) -> dict[str, np.ndarray]:
    from ase.io.extxyz import read_xyz

    # Under neutral names ASE hands back each column as it is, also labels that are no elements.
    names = ["pos" if column.name == "pos" else f"c{k}_" for k, column in enumerate(columns)]
    neutral = "".join(f":{n}:{c.kind}:{c.width}" for n, c in zip(names, columns, strict=True))
    text = f"{len(rows)}\n-\n" + "\n".join(rows) + "\n"

    def properties(_: str) -> dict[str, Any]:
        return {"Properties": neutral[1:]}

    arrays = next(read_xyz(io.StringIO(text), 0, properties)).arrays
    arrays["pos"] = arrays["positions"]
    return {column.name: arrays[name] for name, column in zip(names, columns, strict=True)}


def _mended(row: str, columns: list[_Column], line: int) -> str:
    """The row with plain numbers, or the reason why it cannot be read."""
    kinds = "".join(column.kind * column.width for column in columns)
    words = row.split()
    if len(words) < len(kinds) or words[0].endswith(","):
        words = row.replace(",", " ").split() if row.count(",") == len(kinds) - 1 else words
    if len(words) < len(kinds):
        raise ReadError(
            f"line {line} has {len(words)} columns where {len(kinds)} are needed: {quoted(row)}; "
            "complete it"
        )
    for place, kind in enumerate(kinds):
        if kind in "RI":
            value = number_in(words[place])
            if value is None or (kind == "I" and not (abs(value) < 2**31 and value % 1 == 0)):
                raise ReadError(
                    f"line {line} has {quoted(words[place])} in place of "
                    f"{'a number' if kind == 'R' else 'an integer'}; correct it"
                )
            words[place] = repr(value if kind == "R" else int(value))
    return " ".join(words)


def _popped(arrays: dict[str, np.ndarray], names: tuple[str, ...]) -> tuple[str, np.ndarray | None]:
    """The first of some columns that is there, taken out."""
    present = {name.lower(): name for name in arrays}
    name = next((present[name] for name in names if name in present), "")
    return name, arrays.pop(name, None)


def _cell(keys: dict[str, str], vector_rows: list[str]) -> tuple[Floats, list[bool]]:
    values = [0.0] * 9
    if "lattice" in keys:
        values = leading_numbers(keys["lattice"].split())
        if len(values) != 9:
            raise ReadError(
                f"Lattice={quoted(keys['lattice'])} is no cell; give the nine numbers of three "
                "vectors, in quotes"
            )
    for axis, row in enumerate(vector_rows):
        vector = leading_numbers(row.split()[1:4])
        if len(vector) != 3:
            raise ReadError(f"{quoted(row)} is no lattice vector; give three numbers")
        values[3 * axis : 3 * axis + 3] = vector
    flags = keys.get("pbc", "T").lower().split() if any(values) else ["f"]
    if len(flags) not in (1, 3) or not set(flags) <= _FLAGS.keys():
        raise ReadError(f'pbc={quoted(keys["pbc"])} is not understood; write it like pbc="T T F"')
    return np.array(values).reshape(3, 3), [_FLAGS[flag] for flag in (flags * 3)[:3]]


def _species(
    words: list[str], labels: list[str], by_label: bool
) -> tuple[Ints, tuple[Species, ...]]:
    kinds, distinct = classified(list(zip(words, labels, strict=True)))
    species = []
    for word, label in distinct:
        element = symbol_of(word) if word != "HO" else None
        element = element or LabelReader(()).element(word)
        element = element or (label if word == "X" else "X" + word if is_count(word) else word)
        species.append(pure(element, label if by_label and not is_count(label) else None))
    return with_species(kinds, species)
