"""Plain and extended XYZ. The extended form is specified at github.com/libAtoms/extxyz."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError, SymfindError
from symfind.formats.building import Extras, from_cartesian
from symfind.formats.checks import cut_off
from symfind.formats.objects import MOMENT_NAMES, as_moments
from symfind.formats.pairs import Pair, info_of, pairs_in
from symfind.formats.sources import Part, Source, cleaned
from symfind.formats.words import is_count, leading_numbers, quoted
from symfind.formats.xyz.atoms import (
    LABELS,
    SHARES,
    named_species,
    with_atom_shares,
    with_site_shares,
    without_markers,
)
from symfind.formats.xyz.frames import VECTOR_ROW, XyzFrame, ends_in_vector, frames_in
from symfind.formats.xyz.table import read_table
from symfind.structure import Floats, Structure

STRUCTURE_KEYS = ("lattice", "properties", "pbc")
_FLAGS = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}
_SEPARATORS = str.maketrans("[],", "   ")
_CELL_IN_TEXT = re.compile(
    r"(?i)(?:cell|lattice|box|abc)[^\d\n]{0,20}(?:[-+]?\d+(?:\.\d*)?[\s,]+){2}[-+]?\d"
)
_CELL_WORD = re.compile(r"(?i)lattice|vector|cell|periodic")
_BOHR_IN_TEXT = re.compile(r"(?i)(?<![/a-z])bohrs?\b(?! *magneton)|positions\{atomic_unit")


class _Comment(NamedTuple):
    keys: dict[str, str]
    """The values that describe the structure, by `STRUCTURE_KEYS`."""
    pairs: list[Pair]
    """The other pairs."""


def split(source: Source, name: str) -> Iterator[Part]:
    for frame in frames_in(source.lines()):
        yield Part(frame, 0 if isinstance(frame, SymfindError) else len(frame.text))


def read(frame: XyzFrame, by_label: bool) -> Structure:
    text = cleaned(frame.text).rstrip("\0\x1a")
    line, *rows = text.rstrip("\n").split("\n")
    keys, pairs = _comment(line)
    warnings = [] if text.endswith("\n") else list(filter(None, [cut_off(text)]))
    rows, vector_rows = _apart(rows)
    table = read_table(rows, keys.get("properties"), frame.first_line + 1, warnings)
    table = without_markers(table, warnings)
    cell, periodic = _cell(keys, vector_rows)
    if "lattice" not in keys and not vector_rows:
        warnings += _doubts(line, keys, frame.notes)

    types, species = named_species(table.names, _labels(table.names, table.arrays), by_label)
    if shares := next((pair.json for pair in pairs if pair.key == SHARES), None):
        types, species = with_site_shares(shares, table, types, species)
    elif SHARES in table.arrays:
        table, types, species = with_atom_shares(table, types, species)
    arrays, labels = table.arrays, tuple(_labels(table.names, table.arrays))
    arrays.pop(LABELS, None)
    moments_name = _moments_name(arrays)
    extended = "properties" in keys or "lattice" in keys
    unread = {
        "its dummy atoms": len(types) < len(rows),
        "its further columns": table.has_more,
        "the notes after its atoms": bool(frame.notes),
        "its box": "lattice" in keys and not any(periodic),
    }
    return from_cartesian(
        cell,
        periodic,
        table.cartesian,
        types,
        species,
        moments=as_moments(arrays.pop(moments_name, None), len(types)),
        labels=labels,
        kinds=_kinds(labels, len(species), any(periodic)),
        warnings=tuple(warnings),
        info=info_of(pairs) if pairs else {},
        extras=Extras(
            "" if extended else line.strip(),
            arrays,
            " ".join([pair.text for pair in pairs]) if extended else "",
            moments_name=moments_name,
            unread=tuple(filter(unread.get, unread)),
        ),
    )


def _comment(line: str) -> _Comment:
    comment = _Comment({}, [])
    for pair in pairs_in(line):
        key = pair.key.lower()
        if key in STRUCTURE_KEYS and (pair.key == "Lattice" or _describes(key, pair.value)):
            comment.keys[key] = pair.value.strip()
        else:
            comment.pairs.append(pair)
    return comment


def _describes(key: str, value: str) -> bool:
    """In free text, `lattice = fcc` is no cell."""
    if key == "properties":
        return ":" in value
    return key == "pbc" or len(_words(value)) > 2


def _words(value: str) -> list[str]:
    return (value.translate(_SEPARATORS) if "," in value or "[" in value else value).split()


def _apart(rows: list[str]) -> tuple[list[str], list[str]]:
    """The rows of atoms, and those of lattice vectors, which the count may or may not include."""
    if not any(map(VECTOR_ROW.match, rows[:1] + rows[-1:])):
        return rows, []
    vector_rows = [row for row in rows if VECTOR_ROW.match(row)]
    return [row for row in rows if not VECTOR_ROW.match(row)], vector_rows


def _cell(keys: dict[str, str], vector_rows: list[str]) -> tuple[Floats, list[bool]]:
    values = _lattice(keys["lattice"]) if "lattice" in keys else [0.0] * 9
    for axis, row in enumerate(vector_rows):
        vector = leading_numbers(row.split()[1:])[-3:]
        if len(vector) != 3 or axis > 2:
            raise ReadError(f"{quoted(row)} is no lattice vector; give three numbers an axis")
        values[3 * axis : 3 * axis + 3] = vector
    flags = _words(keys.get("pbc", "t").lower()) if any(values) else ["f"]
    if len(flags) not in (1, 3) or not _FLAGS.keys() >= set(flags):
        raise ReadError(f'pbc={quoted(keys["pbc"])} is not understood; write it like pbc="T T F"')
    return np.array(values).reshape(3, 3), [_FLAGS[flag] for flag in (flags * 3)[:3]]


def _lattice(text: str) -> list[float]:
    """Three vectors, or the edges of a box."""
    words = _words(text)
    values = leading_numbers(words)
    if len(values) == len(words) == 3:
        return np.diag(values).ravel().tolist()
    if len(values) != 9:
        raise ReadError(
            f"Lattice={quoted(text)} is no cell; give the nine numbers of three vectors, in quotes"
        )
    return values


def _doubts(line: str, keys: dict[str, str], notes: str) -> list[str]:
    """About a frame without a cell."""
    doubts = []
    periodic = any(_FLAGS.get(word) for word in _words(keys.get("pbc", "").lower()))
    cell_follows = _CELL_WORD.search(notes) or sum(map(ends_in_vector, notes.splitlines())) > 1
    if cell_follows or periodic or _CELL_IN_TEXT.search(line):
        doubts.append(
            "the file speaks of a cell, but not in a form that is read; "
            'a crystal needs Lattice="..." on its second line, or --lattice'
        )
    if _BOHR_IN_TEXT.search(line):
        doubts.append("the second line speaks of bohr, but XYZ is read in Å; convert the positions")
    return doubts


def _labels(names: Sequence[str], arrays: dict[str, np.ndarray]) -> Sequence[str]:
    return list(map(str, arrays[LABELS].tolist())) if LABELS in arrays else names


def _moments_name(arrays: dict[str, np.ndarray]) -> str:
    if not arrays:
        return Extras.moments_name
    present = {name.lower(): name for name in arrays}
    return next((present[n] for n in MOMENT_NAMES if n in present), Extras.moments_name)


def _kinds(labels: tuple[str, ...], species: int, periodic: bool) -> tuple[str, ...] | None:
    """The labels, if they tell more kinds apart than there are species."""
    distinct = set(labels)
    if len(distinct) <= species:
        return None
    # C1, C2, C3 in a molecule only count its atoms, and 6 beside C is no other kind.
    counting = not periodic and len(distinct) == len(labels)
    return None if counting or any(map(is_count, distinct)) else labels
