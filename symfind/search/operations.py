"""Steps (a) and (g): the operations that map a cell onto itself, with their misfits."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symfind.kernels.matching import Matcher
from symfind.search.cell import Cell, Folding, fold, unfolded
from symfind.search.rotations import NO_ROTATION, RotationSet, indices_in
from symfind.search.tolerance import Effort, Tolerance
from symfind.structure import Floats, Ints

MOST_OPERATIONS = 2048
_MOST_PARTNERS = 30_000_000
_NO_MOMENTS = np.empty((0, 3))
_NO_MAPS = np.empty((0, 3, 3))
_ALL_ALLOWED = np.empty((0, 1), dtype=np.int32)


@dataclass(eq=False)
class Operations:
    """Operations on a cell of n atoms. With the centroid as origin, each is exactly W x + S / n."""

    rotations: RotationSet
    which: Ints
    """(m,), the index of each W in `rotations`."""
    shifts: Ints
    """(m, 3), each S modulo n."""
    permutations: NDArray[np.int32]
    """(m, n), the atom that each atom lands on."""
    misfits: Floats
    complete: bool = True

    def __len__(self) -> int:
        return len(self.which)

    def select(self, rows: np.ndarray) -> Operations:
        parts = self.which[rows], self.shifts[rows], self.permutations[rows], self.misfits[rows]
        return Operations(self.rotations, *parts, self.complete)

    def without_translations(self) -> Operations:
        """A further translation makes another lattice, which has its own operations."""
        return self.select((self.which > 0) | ~self.shifts.any(axis=1))

    def by_misfit(self) -> Operations:
        """The identity, then the rest by rising misfit; of several matchings the best alone."""
        order = np.lexsort((self.misfits, self.which.astype(bool) | self.shifts.any(axis=1)))
        _, first = np.unique(self._codes(self.which, self.shifts)[order], return_index=True)
        return self.select(order[np.sort(first)])

    def products(self) -> NDArray[np.int32]:
        """(m, m), the row of each product, or -1: (W, S)(W', S') = (W W', W S' + S)."""
        which = self.rotations.products[self.which[:, None], self.which]
        turned = self.shifts @ self.rotations.matrices[self.which].transpose(0, 2, 1)
        shifts = (turned + self.shifts[:, None]) % self.permutations.shape[1]
        rows = indices_in(self._codes(self.which, self.shifts), self._codes(which, shifts))
        return np.where(which < 0, -1, rows).astype(np.int32)

    def _codes(self, which: Ints, shifts: Ints) -> Ints:
        # The shifts that occur are few, so numbering them keeps the code within 64 bits.
        digits = self.permutations.shape[1] ** np.arange(3)
        numbers = indices_in(
            np.array(sorted(set((self.shifts @ digits).tolist()))), shifts @ digits
        )
        return (numbers + 1) * (len(self.rotations) + 1) + which + 1


def find_operations(
    cell: Cell,
    rotations: RotationSet,
    tolerance: Tolerance,
    effort: Effort,
    most: int = MOST_OPERATIONS,
    exact_above: float = 1e-10,
    proposals: Callable[[int], np.ndarray] | None = None,
) -> Operations:
    """Every operation within the tolerance that has one of the rotations, or the first `most`.

    A misfit below `exact_above` may be an upper bound. Given the anchor atom, `proposals` tells
    to which atoms each rotation may take it.
    """
    size = len(cell)
    rows = min(most, len(rotations) * size + 1, max(_MOST_PARTNERS // size, len(rotations) + 1))
    permutations = np.empty((rows, size), dtype=np.int32)
    parts = np.empty((rows, 4), dtype=np.int64)
    misfits = np.empty(rows)
    moments, maps = _NO_MOMENTS, _NO_MAPS
    if cell.moments is not None:
        moments, maps = cell.moments, rotations.moment_maps(cell)
    bins = cell.bins
    before = bins.lookups
    matcher = Matcher(bins, moments, tolerance.distance, tolerance.moment)
    allowed = proposals(matcher.anchor_atom()) if proposals else _ALL_ALLOWED
    count, complete = matcher.find(
        rotations.matrices,
        maps,
        allowed,
        exact_above,
        effort.allowance,
        permutations,
        parts,
        misfits,
    )
    effort.spend(bins.lookups - before)
    found = parts[:count, 0], parts[:count, 1:], permutations[:count], misfits[:count]
    return Operations(rotations, *found, complete)


def fold_translations(cell: Cell, tolerance: Tolerance, effort: Effort) -> Folding:
    """Fold a reduced cell by one translation after another, until none is within the tolerance.

    Each fold at least halves the cell, so the cost is linear. Averaging never raises a misfit, so
    the result has every translation that passes. It can have more: `Cosets` judges them.
    """
    folding = None
    current = cell
    while step := _fold_once(current, tolerance, effort):
        folding = folding.then(step) if folding else step
        current = step.primitive
    return folding or unfolded(cell)


def _fold_once(cell: Cell, tolerance: Tolerance, effort: Effort) -> Folding | None:
    if math.gcd(*np.bincount(cell.types).tolist()) == 1:
        return None  # each copy of a smaller cell has the same atoms
    tried = 1  # the first is the identity
    for most in (2, 16, MOST_OPERATIONS):
        found = find_operations(cell, NO_ROTATION, tolerance, effort, most, tolerance.distance)
        for row in range(tried, len(found)):
            leaders = _cycle_leaders(found.permutations[row])
            if folding := fold(cell, found.shifts[row : row + 1], leaders):
                return folding
        if found.complete:
            return None
        if len(found) < most:
            break
        tried = most
    effort.cut_short = True
    return None


def _cycle_leaders(permutation: NDArray[np.int32]) -> Ints:
    """The lowest index in each index's cycle, by doubling the stride."""
    leaders = np.arange(len(permutation))
    while (leaders != (lower := np.minimum(leaders, leaders[permutation]))).any():
        leaders, permutation = lower, permutation[permutation]
    return leaders
