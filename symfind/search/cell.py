"""The cell that the search works on, and how it relates to a larger one."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from symfind.groups.operations import IDENTITY
from symfind.kernels.bins import Bins
from symfind.kernels.matrices import longest_row
from symfind.kernels.reduction import copy_places, mean_positions, reduce_lattice, wrapped_positions
from symfind.lazy import inner_value, lazy
from symfind.structure import Floats, Ints, as_floats

_UNIT = IDENTITY.copy()
"""Kernels take no read-only array."""


@inner_value
class Cell:
    lattice: Floats
    """(3, 3), rows in Å."""
    positions: Floats
    """(n, 3), fractional."""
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


@inner_value
class Folding:
    """A cell as copies of a smaller, reduced one, whose atoms are the means of their copies."""

    cell: Cell
    primitive: Cell
    supercell: Ints
    """(3, 3): `cell.lattice = supercell @ primitive.lattice`."""
    classes: Ints
    """(n,), the primitive atom of each atom. They are numbered in order of appearance."""
    copies: int = 1

    def then(self, further: Folding) -> Folding:
        """This folding, followed by one of its primitive cell."""
        if further.primitive is further.cell:
            return self
        supercell = self.supercell.dot(further.supercell)
        classes = further.classes.take(self.classes) if self.copies > 1 else further.classes
        return Folding(
            self.cell, further.primitive, supercell, classes, self.copies * further.copies
        )

    @lazy
    def first_copies(self) -> Ints:
        """For each primitive atom, the first atom of its class."""
        if self.copies == 1:
            return self.classes
        return np.maximum.accumulate(self.classes).searchsorted(np.arange(len(self.primitive)))

    @lazy
    def _places(self) -> tuple[Ints, Floats, float]:
        means, lattice = self.primitive.positions, self.primitive.lattice
        return copy_places(self.cell.positions, self.supercell, self.classes, means, lattice)

    @property
    def points(self) -> Ints:
        """(n, 3), the primitive lattice point that each atom belongs to."""
        return self._places[0]

    @property
    def offsets(self) -> Floats:
        """(n, 3), from the mean position to each atom, on the primitive basis."""
        return self._places[1]

    @property
    def spread(self) -> float:
        """The farthest that an atom is from the mean of its copies, in Å."""
        return self._places[2] if self.copies > 1 else 0.0

    @property
    def moment_spread(self) -> float:
        if self.cell.moments is None or self.primitive.moments is None:
            return 0.0
        return longest(self.cell.moments - self.primitive.moments[self.classes])


@lru_cache(maxsize=64)
def counting(count: int) -> Ints:
    """0, 1, 2 and so on. The array is shared."""
    return np.arange(count)


def longest(vectors: Floats) -> float:
    """The greatest length among (n, 3) vectors."""
    return longest_row(np.ascontiguousarray(vectors))


def cell_of(lattice: Floats, positions: Floats, types: Ints, moments: Floats | None = None) -> Cell:
    """From arrays of any layout. One number an atom for `moments` is a collinear order."""
    collinear = moments is not None and moments.ndim == 1
    if moments is not None:
        moments = np.array(
            np.outer(moments, IDENTITY[2]) if collinear else moments, float, order="C"
        )
    atoms = as_floats(lattice), as_floats(positions), np.array(types, np.int64)
    return Cell(*atoms, moments, collinear)


def unfolded(cell: Cell) -> Folding:
    """A reduced cell as one copy of itself."""
    return Folding(cell, cell, _UNIT, counting(len(cell.types)))


def reduced(cell: Cell) -> Folding:
    """Step (e): any cell as one copy of the same cell on its shortest basis."""
    lattice, supercell = reduce_lattice(cell.lattice, _UNIT, 1)
    positions = wrapped_positions(cell.positions, supercell)
    primitive = cell.with_atoms(lattice, positions, cell.types, cell.moments)
    return Folding(cell, primitive, supercell, counting(len(positions)))


def fold(cell: Cell, lattice: Floats, supercell: Ints, classes: Ints, copies: int) -> Folding:
    """Step (b): a cell as some copies of a smaller one, whose lattice and classes are known."""
    means, firsts = mean_positions(cell.positions, supercell, classes, len(cell.types) // copies)
    moments = cell.moments
    if moments is not None:
        moments = np.stack([np.bincount(classes, column) for column in moments.T], axis=1) / copies
    primitive = cell.with_atoms(lattice, means, cell.types.take(firsts), moments)
    return Folding(cell, primitive, supercell, classes, copies)
