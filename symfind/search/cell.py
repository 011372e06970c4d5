"""The cell that the search works on, and how it relates to a larger one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.groups.operations import IDENTITY
from symfind.kernels.bins import Bins
from symfind.kernels.ideal import extreme_row
from symfind.lattice.normal_forms import (
    determinant,
    hermite_basis,
    inverse,
    unimodular_inverse,
    whole,
)
from symfind.lattice.reduction import delaunay_reduction
from symfind.lazy import lazy
from symfind.structure import Floats, Ints


@dataclass(eq=False)
class Cell:
    lattice: Floats
    positions: Floats
    types: Ints
    moments: Floats | None = None
    """(n, 3), Cartesian. Operations must keep them too, with or without time reversal."""
    collinear: bool = False
    """Whether rotations leave the moments as they are, as without spin-orbit coupling."""
    layer: bool = False
    """Whether the longest vector is normal to a slab and no translation of it."""

    def __len__(self) -> int:
        return len(self.types)

    @lazy
    def bins(self) -> Bins:
        return Bins(self.lattice, self.positions, self.types, 0.0)

    def with_atoms(
        self, lattice: Floats, positions: Floats, types: Ints, moments: Floats | None
    ) -> Cell:
        return Cell(lattice, positions, types, moments, self.collinear, self.layer)


@dataclass(eq=False)
class Folding:
    """A cell as copies of a smaller, reduced one, whose atoms are the means of their copies."""

    cell: Cell
    primitive: Cell
    supercell: Ints
    """(3, 3): `cell.lattice = supercell @ primitive.lattice`."""
    classes: Ints
    """(n,), the primitive atom of each atom. They are numbered in order of appearance."""

    @property
    def copies(self) -> int:
        return len(self.cell) // len(self.primitive)

    def then(self, further: Folding) -> Folding:
        """This folding, followed by one of its primitive cell."""
        supercell = self.supercell @ further.supercell
        return Folding(self.cell, further.primitive, supercell, further.classes[self.classes])

    @lazy
    def first_copies(self) -> Ints:
        """For each primitive atom, the first atom of its class."""
        return np.unique(self.classes, return_index=True)[1] if self.copies > 1 else self.classes

    @lazy
    def _gaps(self) -> Floats:
        return self.cell.positions @ self.supercell - self.primitive.positions[self.classes]

    @lazy
    def points(self) -> Ints:
        """(n, 3), the primitive lattice point that each atom belongs to."""
        return whole(self._gaps)

    @lazy
    def offsets(self) -> Floats:
        """(n, 3), from the mean position to each atom, on the primitive basis."""
        return self._gaps - self.points

    @lazy
    def spread(self) -> float:
        """The farthest that an atom is from the mean of its copies, in Å."""
        return longest(self.offsets @ self.primitive.lattice) if self.copies > 1 else 0.0

    @lazy
    def moment_spread(self) -> float:
        if self.cell.moments is None or self.primitive.moments is None:
            return 0.0
        return longest(self.cell.moments - self.primitive.moments[self.classes])


def longest(vectors: Floats) -> float:
    """The greatest length among (n, 3) vectors."""
    return extreme_row(np.ascontiguousarray(vectors), False, 0.0)[1]


def unfolded(cell: Cell) -> Folding:
    """A reduced cell as one copy of itself."""
    return Folding(cell, cell, IDENTITY, np.arange(len(cell)))


def reduced(cell: Cell) -> Folding:
    """Any cell as one copy of the same cell on its shortest basis."""
    change = delaunay_reduction(cell.lattice)
    supercell = unimodular_inverse(change)
    positions = cell.positions @ supercell
    positions -= np.floor(positions)
    primitive = cell.with_atoms(change @ cell.lattice, positions, cell.types, cell.moments)
    return Folding(cell, primitive, supercell, np.arange(len(cell)))


def fold(cell: Cell, shifts: Ints, leaders: Ints) -> Folding | None:
    """Steps (b) and (e): fold a cell of n atoms by the translations `shifts / n`.

    `leaders` gives each atom the first atom that these translations map it onto. Returns None if
    they do not make the cell a whole number of copies.
    """
    size = len(cell)
    basis = hermite_basis(shifts.tolist(), size)
    basis = delaunay_reduction(basis @ cell.lattice) @ basis
    supercell = whole(size * inverse(basis))
    is_leader = leaders == np.arange(size)
    classes = (np.cumsum(is_leader) - 1)[leaders]
    counts = np.bincount(classes)
    copies = abs(determinant(supercell))
    if copies == 1 or (counts != copies).any() or not is_leader[leaders].all():
        return None

    def means(values: Floats) -> Floats:
        return np.stack([np.bincount(classes, column) for column in values.T], axis=1) / copies

    positions = cell.positions @ supercell
    gaps = positions - positions[leaders]
    positions = positions[is_leader] + means(gaps - np.rint(gaps))
    primitive = cell.with_atoms(
        basis @ cell.lattice / size,
        positions - np.floor(positions),
        cell.types[is_leader],
        None if cell.moments is None else means(cell.moments),
    )
    return Folding(cell, primitive, supercell, classes)
