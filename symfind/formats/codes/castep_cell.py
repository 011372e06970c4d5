"""The .cell file of CASTEP."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.columns import LENGTH_DIGITS
from symfind.formats.editing import new_numbers
from symfind.formats.kinds import of_number
from symfind.formats.listing import Atom, Listing, cell_of
from symfind.formats.rows import CutShortError, LocatedRows, Row
from symfind.formats.sources import Source
from symfind.formats.through_ase.writing import write_with_ase
from symfind.formats.units import length_unit
from symfind.formats.verbatim import Change
from symfind.formats.words import is_count, leading_numbers
from symfind.lattice.normal_forms import inverse
from symfind.lattice.parameters import lengths_and_angles
from symfind.structure import Floats

_MARK = re.compile(r"%\s*(end)?\s*block\s*[:=]?\s*([-.\w]*)")
_KNOWN = re.compile(r"^(lattice|positions|ionic)[-._]?")
"""Blocks that are read. The sign between the parts of a name plays no part."""
_LATTICES, _POSITIONS = ("lattice_cart", "lattice_abc"), ("positions_frac", "positions_abs")


class _Block(NamedTuple):
    name: str
    rows: list[Row]
    unit: float = 1.0

    @property
    def words(self) -> list[str]:
        return [word for row in self.rows for word in row.words]


def _blocks(text: str) -> dict[str, _Block]:
    rows, blocks = LocatedRows(text, "#", "!", ";"), dict[str, _Block]()
    for row in rows:
        mark = _MARK.match(" ".join(row.words[:4]).lower())
        if mark and not mark[1]:
            name = _KNOWN.sub(r"\1_", mark[2])
            own = list(rows.while_(lambda line: line.key[0] != "%"))
            if rows.peek() is None and name in (*_LATTICES, *_POSITIONS):
                raise CutShortError(f"%ENDBLOCK {name.upper()}")
            if name in blocks and name in (*_LATTICES, *_POSITIONS):
                raise ReadError(f"there are two {name.upper()} blocks; keep one")
            blocks[name] = _Block(name, own)
    return blocks


def _one_of(blocks: dict[str, _Block], names: tuple[str, str]) -> _Block:
    """Without the row that names its unit."""
    found = [blocks[name] for name in names if name in blocks]
    if len(found) != 1:
        raise ReadError(f"give just one of the blocks {' and '.join(names).upper()}")
    name, rows, _ = found[0]
    if rows and len(rows[0].words) == 1 and rows[0].key[0].isalpha():
        return _Block(name, rows[1:], length_unit(rows[0].key))
    return found[0]


def _lattice(block: _Block) -> Floats:
    what, count = (
        ("three lengths and three angles", 6) if "abc" in block.name else ("three vectors", 9)
    )
    values = [evaluated(word) for word in block.words]
    if len(values) != count or None in values:
        raise ReadError(f"{block.name.upper()} must hold {what}; correct it")
    table = np.array(values).reshape(-1, 3)
    return (cell_of(*table.tolist()) if count == 6 else table) * block.unit


def listings(source: Source) -> Iterator[Listing]:
    original = source.verbatim()
    yield replace(listing_of(original.plain), original=original)


def listing_of(text: str) -> Listing:
    blocks = _blocks(text)
    lattice, positions = _lattice(_one_of(blocks, _LATTICES)), _one_of(blocks, _POSITIONS)
    atoms = [_atom(row) for row in positions.rows]
    if "ionic_constraints" in blocks:
        atoms = _constrained(atoms, blocks["ionic_constraints"].rows)
    others = (name for name in blocks if name.startswith("positions_") and name not in _POSITIONS)
    return Listing(
        atoms,
        lattice,
        None if positions.name == "positions_frac" else positions.unit,
        elements={atom.kind: _element(atom.kind) for atom in atoms},
        warnings=tuple(f"the further structure in {name.upper()} was not read" for name in others),
    )


def _element(kind: str) -> str:
    """Of `Fe`, `FE:up` or `26`."""
    name = kind.partition(":")[0]
    return of_number(int(name)) if is_count(name) else name.capitalize() or "X"


def _atom(row: Row) -> Atom:
    position = row.values(1, 3, "a species and its position", evaluated)
    details = re.findall(r"""(?<=["'])\w[^"']*(?=["'])|[^\s=:()"']+""", " ".join(row.words[4:]))
    keys = [word.lower() for word in details]

    def after(*names: str) -> list[str]:
        return next((details[keys.index(name) + 1 :] for name in names if name in keys), [])

    spin, mixture = leading_numbers(after("spin", "magmom")), leading_numbers(after("mixture"))
    if len(spin) not in (0, 1, 3) or ("mixture" in keys and len(mixture) != 2):
        raise row.fault("SPIN=m with one number or three, or MIXTURE=(index weight)")
    return Atom(
        str(row.words[0]),
        position,
        moment=spin if len(spin) == 3 else next(iter(spin), None),
        occupancy=mixture[1] if mixture else 1.0,
        label=next((f"{row.words[0]}:{label}" for label in after("label")), None),
    )


def _constrained(atoms: list[Atom], rows: list[Row]) -> list[Atom]:
    """With the constraints that fix one atom along one axis. An atom is the nth of its species."""
    places, terms = defaultdict(list), defaultdict(list)
    for place, atom in enumerate(atoms):
        places[atom.kind.lower()].append(place)
    for row in rows:
        terms[row.key].append(row)
    movable = np.ones((len(atoms), 3), dtype=bool)
    for row, *others in terms.values():
        values = leading_numbers(row.words[2:6])
        if not others and len(values) == 4 and np.count_nonzero(values[1:]) == 1:
            alike = places[row.words[1].lower()]
            if values[0] % 1 == 0 and 1 <= values[0] <= len(alike):
                movable[alike[int(values[0]) - 1], np.flatnonzero(values[1:])] = False
    return [
        atom._replace(movable=flags) for atom, flags in zip(atoms, movable.tolist(), strict=True)
    ]


def with_cell(text: str, lattice: Floats) -> Iterator[Change]:
    block = _one_of(_blocks(text), _LATTICES)
    scaled = lattice / block.unit
    values = np.array(lengths_and_angles(scaled)) if "abc" in block.name else scaled
    return new_numbers(block.words, values)


def with_positions(text: str, cartesian: Floats) -> Iterator[Change]:
    blocks = _blocks(text)
    lattice, block = _lattice(_one_of(blocks, _LATTICES)), _one_of(blocks, _POSITIONS)
    values = cartesian @ inverse(lattice) if "frac" in block.name else cartesian / block.unit
    return new_numbers((word for row in block.rows for word in row.words[1:4]), values)


def write(refined: Refined, name: str) -> bytes:
    """Fractional, since phonopy reads no other positions."""
    details = {"precision": LENGTH_DIGITS, "magnetic_moments": "initial", "positions_frac": True}
    return write_with_ase([refined.structure], name, **details)
