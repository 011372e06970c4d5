"""The result of `refine`: a structure to go on with, and the symmetry that was imposed on it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from symfind.analyses.refine import Refined
from symfind.conveniences import Displayable, Exportable
from symfind.lattice.normal_forms import inverse
from symfind.results.fields import FIELDS
from symfind.results.read_only import read_only
from symfind.results.symmetry import Symmetry
from symfind.structure import Structure


@dataclass(frozen=True, eq=False, repr=False)
class Refinement(Exportable, Displayable):
    """`structure` is the new one. The record's fields describe the input, as `symmetry` does."""

    refined: Refined
    """As the writers take it."""
    shown_by = "symfind.report.refinement"

    @property
    def structure(self) -> Structure:
        return read_only(self.refined.structure)

    @property
    def symmetry(self) -> Symmetry:
        return self.refined.symmetry

    @property
    def cell(self) -> str:
        """`conventional`, `primitive` or `input`."""
        return self.refined.cell

    @property
    def idealized(self) -> bool:
        return self.refined.idealized

    @property
    def source_atoms(self) -> tuple[int, ...]:
        """For each atom of `structure`, the input atom that it comes from."""
        return tuple(self.refined.source_atoms.tolist())

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the search, and what the input had that this cell cannot hold."""
        return self.symmetry.warnings + self.refined.warnings

    def record(self, fields: Iterable[str] | None = None) -> dict[str, Any]:
        """The record of the input, or some of its fields, in the types of JSON."""
        return self.symmetry.record(fields)

    def __getattr__(self, name: str) -> Any:
        if name not in FIELDS:
            raise AttributeError(f"a Refinement has no attribute {name!r}")
        return getattr(self.symmetry, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *FIELDS})

    def __repr__(self) -> str:
        formula, group = self.symmetry.formula, self.symmetry.group_name
        atoms = len(self.refined.structure)
        return f"<Refinement of {formula}: {group}, {atoms}-atom {self.cell} cell>"


def back_in_box(refined: Refined, boxed: Structure) -> Refined:
    """A refined molecule in the box that it came from, each atom on its own side of the faces."""
    made, found = refined.structure, refined.symmetry.structure
    moves = made.positions @ made.lattice - found.positions @ found.lattice
    positions = boxed.positions + moves @ inverse(boxed.lattice)
    return replace(
        refined,
        structure=replace(
            made, lattice=boxed.lattice, positions=positions, periodic=boxed.periodic
        ),
    )
