"""What GULP prints."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from symfind.errors import ReadError
from symfind.formats.codes.gulp_groups import GulpGroup
from symfind.formats.declared.contents import Formula
from symfind.formats.declared.operations import CellOperations, from_matrices
from symfind.formats.kinds import markers_among
from symfind.formats.listing import Atom, Listing, Results, cell_of, first_axes, from_mixed
from symfind.formats.rows import Row, Rows, starts_with_count, starts_with_number
from symfind.formats.sources import Source
from symfind.formats.words import leading_numbers
from symfind.structure import Floats

_HEADINGS = {
    "input": r"\* +Input for Configuration =",
    "output": r"\* +Output for configuration",
    "formula": r"Formula =",
    "dimension": r"Dimensionality =",
    "group": r"Space group \(",
    "shifted": r"Shift of (?:the )?origin",
    "operators": r"Number of symmetry operators",
    "vectors": r"(?:Final )?(?:Cartesian lattice|[Ss]urface Cartesian|[Pp]olymer Cartesian) vector",
    "full": r"Primitive cell parameters",
    "final_full": r"Non-primitive lattice parameters",
    "atoms": r"(?:Fractional|Mixed \S+|Cartesian) coordinates of (?:asym|surf|poly|clus)",
    "final": r"Final (?:asymmetric unit|fractional\S*|[cC]artesian) coordinates(?: of atoms)? :",
    "energy": r"(?:Total lattice energy|Primitive unit cell) += +\S+ eV",
}
_CENTRINGS = {"A": 2, "B": 2, "C": 2, "I": 2, "R": 3, "F": 4}
_UNPRINTED_SHIFTS = (85, 129, 130)
"""GULP prints no shift whose parts sum to zero, so only the formula tells these groups' origin."""


@dataclass
class _Configuration:
    """One structure, as far as the output has told it."""

    formula: str = ""
    dimensions: int = 3
    symbol: str | None = None
    shift: tuple[float, ...] | None = None
    operators: CellOperations | None = None
    vectors: Floats = field(default_factory=lambda: np.zeros((3, 3)))
    full_cell: Floats | None = None
    """The conventional cell of a centred lattice, which the positions then refer to."""
    atoms: list[Atom] = field(default_factory=list)
    energy: float | None = None
    """Of the primitive cell."""

    def events(self, warnings: tuple[str, ...]) -> Iterator[Listing | Results]:
        if not self.atoms:
            return
        centred = self.symbol is not None and self.full_cell is not None
        cell = self.full_cell if centred and self.full_cell is not None else self.vectors
        cells = _CENTRINGS.get((self.symbol or "P")[0], 1) if centred else 1
        positions = (from_mixed(atom.position, cell, self.dimensions) for atom in self.atoms)
        group = self._group(cell)
        yield Listing(
            [atom._replace(position=x) for atom, x in zip(self.atoms, positions, strict=True)],
            cell,
            1.0,
            first_axes(self.dimensions),
            markers_among(atom.kind for atom in self.atoms),
            symmetry=group.symmetry(cell) if group else self.operators,
            declared_number=group.declaration(cell).number if group else None,
            formula=Formula.of(self.formula, cells),
            warnings=warnings,
        )
        yield Results(self.energy and self.energy * cells)

    def _group(self, cell: Floats) -> GulpGroup | None:
        if self.symbol is None:
            return None
        first, shifted = GulpGroup(self.symbol), GulpGroup(self.symbol, shift=self.shift)
        if self.shift is None:
            is_open = first.declaration(cell).number in _UNPRINTED_SHIFTS
            return GulpGroup(self.symbol, None) if is_open else first
        # For `origin 2`, GULP prints the shift that would lead from there to origin 1.
        second = shifted.operations(cell).includes(first.operations(cell))
        return GulpGroup(self.symbol, "2") if second else shifted


def listings(source: Source) -> Iterator[Listing | Results]:
    """Each configuration as it ends up. All inputs are printed before the first result."""
    rows, found = Rows(source.each_line()), dict[int, _Configuration]()
    current = _Configuration()
    for heading, row in rows.headings(_HEADINGS):
        match heading:
            case "input" | "output":
                number = leading_numbers(row.after("onfiguration").without("=:").words[:1])
                current = found.setdefault(
                    int(number[0]) if number and number[0] % 1 == 0 else 1, _Configuration()
                )
            case "formula":
                current.formula = "".join(row.after("=").words)
            case "dimension":
                current.dimensions = min(row.after("=").size(0, "the dimension"), 3)
            case "group":
                current.symbol = " ".join(row.after(":").words) or None
            case "shifted":
                current.shift = tuple(row.after(":").vector(0, "the shift of the origin"))
            case "operators":
                current.operators = _operators(rows, row.after("=").size(0, "the operators"))
            case "vectors":
                current.vectors = np.zeros((3, 3))
                for axis, line in enumerate(rows.taking(current.dimensions, "a lattice vector")):
                    current.vectors[axis] = line.vector(0, "a lattice vector")
            case "full":
                lines = [line.without("=") for line in rows.taking(3, "the cell")]
                lengths, angles = ([line.value(k, "the cell") for line in lines] for k in (5, 7))
                current.full_cell = cell_of(lengths, angles)
            case "final_full" if current.full_cell is not None:  # rhombohedral axes stay
                lines = [line.without("=") for line in rows.taking(2, "the cell")]
                lengths, angles = ([line.value(k, "the cell") for k in (1, 3, 5)] for line in lines)
                current.full_cell = cell_of(lengths, angles)
            case "atoms":
                current.atoms = [_atom(line, with_occupancy=True) for line in _cores(rows)]
            case "final":
                _finish(current, row, _cores(rows))
            case "energy":
                current.energy = row.after("=").figure(0)
    several = f"the output has {len(found)} configurations; --index : gives each"
    for configuration in found.values():
        yield from configuration.events((several,) * (len(found) > 1))


def _operators(rows: Rows, count: int) -> CellOperations:
    """Three rows each, of which the first starts with the operator's number."""
    table = rows.table(starts_with_number, "the operators", heading=3)[: 3 * count]
    if len(table) != 3 * count or not count:
        raise ReadError(f"the {count} symmetry operators are not all there; check the file")
    values = [row.values(place % 3 == 0, 4, "an operator") for place, row in enumerate(table)]
    return from_matrices(np.reshape(values, (-1, 3, 4)))


def _cores(rows: Rows) -> list[Row]:
    """A surface has a table for each region."""
    table: list[Row] = []
    for _ in rows.while_(lambda row: row.key.startswith(("---", "no.", "label", "region"))):
        table += rows.while_(starts_with_count)
    if rows.peek() is None:
        rows.take("the end of the atoms")
    lines = (row.without("*") for row in table)
    return [row for row in lines if row.word(2, "a core or a shell").lstrip("b") == "c"]


def _atom(row: Row, with_occupancy: bool = False) -> Atom:
    occupancy = row.value(7, "an occupancy") if with_occupancy and len(row.words) > 7 else 1.0
    return Atom(row.words[1], row.vector(3), occupancy=occupancy)


def _finish(current: _Configuration, heading: Row, table: list[Row]) -> None:
    """The final table has no occupancies. Without symmetry, it lists the whole primitive cell."""
    if current.dimensions and "artesian coordinates" in heading.text and "/" not in heading.text:
        return  # a second table of the same atoms
    atoms = [_atom(row) for row in table]
    if len(atoms) == len(current.atoms):
        atoms = [
            old._replace(position=new.position)
            for old, new in zip(current.atoms, atoms, strict=True)
        ]
    elif any(atom.occupancy != 1 for atom in current.atoms):
        raise ReadError("the occupancies of the final atoms are not printed; use the restart file")
    if "asymmetric" not in heading.text:
        current.symbol = current.operators = None
    current.atoms = atoms
