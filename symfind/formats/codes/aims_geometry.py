"""The geometry.in of FHI-aims."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import ReadError
from symfind.formats.editing import new_numbers
from symfind.formats.kinds import NO_ATOM
from symfind.formats.listing import Atom, Listing, first_axes
from symfind.formats.rows import LocatedRows, Row, is_true
from symfind.formats.sources import Source
from symfind.formats.through_ase.writing import without_comment_lines, write_with_ase
from symfind.formats.verbatim import Change
from symfind.formats.words import quoted
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats

_ATOMS = ("atom", "atom_frac")
_OTHER_SITES = ("empty", "pseudocore")


def listings(source: Source) -> Iterator[Listing]:
    original = source.verbatim()
    yield replace(listing_of(original.plain), original=original)


def listing_of(text: str) -> Listing:
    return listing_in(LocatedRows(text, "#"))


def listing_in(rows: Iterable[Row]) -> Listing:
    """An output has such rows too."""
    vectors, atoms, fractional, ghosts = [], list[Atom](), [], {}
    last = ""
    for row in rows:
        key = row.key
        if key == "lattice_vector":
            vectors.append(row.vector(1, "a lattice vector"))
        elif key in (*_ATOMS, *_OTHER_SITES):
            kind = row.word(
                -1 if "*" in row.words[1 % len(row.words)] else 4, "a position and a species"
            )
            if key in _OTHER_SITES:
                kind = f"{key} {kind}"
                ghosts[kind] = NO_ATOM
            atoms.append(Atom(kind, row.vector(1)))
            fractional.append(key == "atom_frac")
        elif key == "initial_moment" and atoms:
            atoms[-1] = atoms[-1]._replace(moment=row.value(1, "a moment"))
        elif key == "constrain_relaxation" and last in _ATOMS:
            atoms[-1] = atoms[-1]._replace(movable=_movable(atoms[-1], row))
        elif key.startswith(("atom", "lattice")):
            raise ReadError(f"line {row.number} has the unknown keyword {quoted(key)}; correct it")
        last = key if key in ("lattice_vector", *_ATOMS, *_OTHER_SITES) else last
    if len(vectors) > 3 or (any(fractional) and len(vectors) < 3):
        raise ReadError(f"there are {len(vectors)} lattice_vector lines; give three")
    cell = np.array(vectors + [[0.0] * 3] * (3 - len(vectors)))
    if not all(fractional):
        pairs = zip(atoms, fractional, strict=True)
        atoms = [a._replace(position=(a.position @ cell).tolist()) if f else a for a, f in pairs]
    unit = None if all(fractional) else 1.0
    return Listing(atoms, cell, unit, first_axes(len(vectors)), elements=ghosts)


def _movable(atom: Atom, row: Row) -> list[bool]:
    word = row.word(1, "a direction or .true.").lower()
    before = atom.movable or (True, True, True)
    fixed = [word == axis if word in ("x", "y", "z") else is_true(word) for axis in "xyz"]
    return [was and not now for was, now in zip(before, fixed, strict=True)]


def with_cell(text: str, lattice: Floats) -> Iterator[Change]:
    rows = (row for row in LocatedRows(text, "#") if row.key == "lattice_vector")
    return new_numbers((word for row in rows for word in row.words[1:4]), lattice)


def with_positions(text: str, cartesian: Floats) -> Iterator[Change]:
    cell = listing_of(text).cell
    rows = (row for row in LocatedRows(text, "#") if row.key in (*_ATOMS, *_OTHER_SITES))
    for row, position in zip(rows, cartesian, strict=True):
        values = (
            position @ inverse(cell) if row.key == "atom_frac" and cell is not None else position
        )
        yield from new_numbers(row.words[1:4], values)


def write(refined: Refined, name: str) -> bytes:
    return without_comment_lines(write_with_ase([refined.structure], name))
