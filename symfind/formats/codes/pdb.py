"""The PDB format, after version 3.3 of its specification. Its fields stand in fixed columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from symfind.formats.building import check_count
from symfind.formats.declared.groups import GroupNames
from symfind.formats.elements import NUMBERS, symbol_of
from symfind.formats.kinds import is_marker, markers_among
from symfind.formats.listing import Atom, Listing, cell_of
from symfind.formats.options import spans_volume
from symfind.formats.rows import Row
from symfind.formats.sources import Source
from symfind.formats.words import leading_numbers
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats

_CELL, _POSITION = (6, 15, 24, 33, 40, 47, 54), (30, 38, 46, 54)
_MATRIX_ROW = ((10, 20), (20, 30), (30, 40), (45, 55))
_SAME_SCALE = 0.002
"""SCALE has few digits. Within this share of the cell's own matrix, it is that one."""


@dataclass
class _Crystal:
    """The records that hold for every model after them."""

    cell: Floats | None = None
    symbol: str = ""
    scale: dict[str, list[float]] = field(default_factory=dict)
    copies: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    """The rows of each MTRIX whose atoms the file does not list."""

    def listing(self, atoms: list[Atom]) -> Listing:
        shares = [atom.occupancy for atom in atoms]
        # Programs that know no occupancies write 0 there, or a charge.
        misused = not 0 <= min(shares) <= max(shares) <= 1
        if misused or not any(shares):
            atoms = [atom._replace(occupancy=1.0) for atom in atoms]
        check_count(len(atoms) * (1 + len(self.copies)))
        positions = np.array([atom.position for atom in atoms])
        matrices = [
            np.array([rows[k] for k in "123"]) for rows in self.copies.values() if len(rows) == 3
        ]
        moved = (
            positions @ m[:, :3].T + m[:, 3]
            for m in matrices
            if not np.allclose(m, np.eye(3, 4), atol=1e-4)
        )
        positions = np.concatenate([positions, *moved])
        if self.cell is not None:
            positions = self._fractional(positions, self.cell)
        placed = [
            atoms[k % len(atoms)]._replace(position=x) for k, x in enumerate(positions.tolist())
        ]
        plain = self.cell is None or self.symbol.replace(" ", "").upper() in ("", "P1")
        return Listing(
            placed,
            self.cell,
            1.0 if self.cell is None else None,
            elements=markers_among(atom.kind for atom in atoms),
            symmetry=None if plain else GroupNames(symbol=self.symbol),
            divided_occupancies=True,
            warnings=("the occupancies are not all from 0 to 1, and were ignored",) * misused,
        )

    def _fractional(self, cartesian: Floats, cell: Floats) -> Floats:
        own = inverse(cell)
        table = np.array([self.scale.get(k, [0.0] * 4) for k in "123"])
        matrix, shift = table[:, :3].T, table[:, 3]
        # Programs leave a unit matrix or an old cell's there, so it must fit the cell's shape.
        if not spans_volume(matrix.tolist()):
            return cartesian @ own
        vectors, slack = inverse(matrix), _SAME_SCALE * np.abs(cell).max()
        if np.abs(vectors @ vectors.T - cell @ cell.T).max() > 2 * slack * np.abs(cell).max():
            return cartesian @ own
        return cartesian @ (own if np.abs(vectors - cell).max() < slack else matrix) + shift


def listings(source: Source) -> Iterator[Listing]:
    """One for each model."""
    crystal, atoms = _Crystal(), list[Atom]()
    for number, line in enumerate(source.each_line(), 1):
        name, row = line[:6].rstrip().upper(), Row([], number, line)
        if name.startswith(("ATOM", "HETATM")):
            atoms.append(_atom(row))
            check_count(len(atoms))
        elif name in ("MODEL", "ENDMDL", "END") and atoms:
            yield crystal.listing(atoms)
            atoms = []
        elif name == "CRYST1":
            line = _in_columns(line)
            row = row._replace(text=line)
            values = _fields(row, list(pairwise(_CELL)), "three lengths and three angles")
            # A cube of 1 Å marks a structure that is no crystal, and so do zeros.
            no_cell = values[:3] in ([1, 1, 1], [0, 0, 0])
            crystal.cell = None if no_cell else cell_of(values[:3], values[3:])
            crystal.symbol = _symbol(line)
        elif name[:5] == "SCALE":
            crystal.scale[name[5:]] = _fields(row, _MATRIX_ROW, "a row of a matrix")
        elif name[:5] == "MTRIX" and line[59:60] != "1":
            rows = crystal.copies.setdefault(line[7:10], {})
            rows[name[5:]] = _fields(row, _MATRIX_ROW, "a row of a matrix")
    if atoms:
        yield crystal.listing(atoms)


def _in_columns(line: str) -> str:
    """A CRYST1 record as it should be, also where a script has parted its fields by blanks."""
    words = line.split()[1:]
    fields = (line[start:end] for start, end in pairwise(_CELL))
    if len(leading_numbers(words[:6])) < 6 or [x.strip() for x in fields] == words[:6]:
        return line
    widths = np.diff(_CELL).tolist()
    cell = "".join(f"{word:>{width}.{width}}" for word, width in zip(words, widths, strict=False))
    # Z may follow the symbol, and only a wider gap tells it from a last axis.
    symbol = re.split(r"\s{2,}", line.split(maxsplit=7)[7].strip())[0] if words[6:] else ""
    return f"CRYST1{cell} {symbol}\n"


def _symbol(line: str) -> str:
    """Columns 56 to 66, before Z. A longer symbol runs on into the columns of Z."""
    runs_on = line[65:67].strip() == line[65:67] != "" and len(line.rstrip()) > 66
    return (line[54:66] + (line[66:].split()[0] if runs_on else "")).strip()


def _fields(row: Row, spans: Sequence[tuple[int, int]], what: str) -> list[float]:
    words = [row.text[start:end].strip() for start, end in spans]
    cut = len(row.text.rstrip("\n")) < spans[-1][1] and not row.text.endswith("\n")
    if cut:
        raise row.fault(what)
    return [
        row._replace(words=words).value(k, f"{what}, in their columns") for k in range(len(words))
    ]


def _atom(row: Row) -> Atom:
    line = row.text
    position = _fields(row, list(pairwise(_POSITION)), "an atom's x, y and z")
    occupancy = _fields(row, [(54, 60)], "an occupancy")[0] if line[54:60].strip() else 1.0
    label = line[12:16].strip() or None
    return Atom(_element(line), position, occupancy=occupancy, label=label)


def _element(line: str) -> str:
    """From its own columns. Else from the name, whose first two columns hold the symbol."""
    stated, name = line[76:78].strip(), line[12:16]
    if stated.isalpha() and (symbol_of(stated) or is_marker(stated)):
        return stated.capitalize()
    if is_marker(name.strip()):
        return name.strip()
    letters = "".join(filter(str.isalpha, name[:2] if name[:1].isalpha() else name[1:3]))
    # A hydrogen's name of four signs starts in the first column too, as in `HG11`.
    two = (name[0].isalpha() and not (name[0] == "H" and name[3] != " ")) or letters[1:].islower()
    return (
        letters.capitalize()
        if two and letters.capitalize() in NUMBERS
        else letters[:1].upper() or "X"
    )
