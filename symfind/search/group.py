"""What the search finds: a space group on its primitive cell."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symfind.kernels.ideal import average_orbits
from symfind.lazy import lazy
from symfind.search.cell import Folding
from symfind.search.rotations import RotationSet, rotation_set
from symfind.structure import Floats, Ints


@dataclass(eq=False)
class FoundGroup:
    """One operation for each rotation. About the centroid, row g is exactly W x + S / n."""

    folding: Folding
    rotations: RotationSet
    shifts: Ints
    """(m, 3), each S."""
    permutations: NDArray[np.int32]
    """(m, n), the primitive atom that each primitive atom lands on."""
    misfit: float
    """The tolerance from which the group holds, or a bound on it if the case was clear."""
    mean_misfit: float = 0.0
    strained: Ints | None = None
    """If the lattice sets the misfit: the one or two numbered vectors that do."""

    @property
    def order(self) -> int:
        """The number of operations, counting every translation within the cell."""
        return len(self.rotations) * self.folding.copies

    @lazy
    def centroid(self) -> Floats:
        positions = self.folding.primitive.positions
        return np.add.reduce(positions) / len(positions)

    @lazy
    def translations(self) -> Floats:
        """(m, 3), the translation parts about the centroid."""
        return self.shifts / self.permutations.shape[1]

    @lazy
    def averaged(self) -> tuple[Floats, Ints]:
        """For each primitive atom: its move to the mean of its images, and its orbit's first."""
        positions = self.folding.primitive.positions
        moves, leaders = np.empty_like(positions), np.empty(len(positions), dtype=np.int64)
        operations = *self.rotations.on_rows, self.translations, self.permutations
        average_orbits(positions, self.centroid, *operations, moves, leaders)
        return moves, leaders

    def without_time_reversal(self) -> FoundGroup:
        """The space group that a magnetic group is named after in the BNS notation."""
        signs = self.rotations.time_reversals
        rows = (signs > 0) | (not self.rotations.pairs_with_time_reversal)
        rotations = rotation_set(self.rotations.matrices[rows])
        return FoundGroup(
            self.folding, rotations, self.shifts[rows], self.permutations[rows], self.misfit
        )

    def acts_on_atoms(self) -> bool:
        """Whether the partners of a product are those of its factors, one after the other.

        That can fail only where like atoms are within a few tolerances of each other.
        """
        matrices, permutations = self.rotations.matrices, self.permutations
        centred = self.folding.primitive.positions - self.centroid

        def residuals(g: np.ndarray | int) -> Floats:
            turned = centred @ np.swapaxes(matrices[g], -1, -2)
            gaps = turned + self.translations[g][..., None, :] - centred[permutations[g]]
            return gaps - np.rint(gaps)

        pieces = 1 + permutations.size // 200_000
        for h in self.rotations.generators:
            first = residuals(h)
            for g in np.array_split(np.arange(len(matrices)), min(pieces, len(matrices))):
                gh = self.rotations.products[g, h]
                if (permutations[g][:, permutations[h]] != permutations[gh]).any():
                    return False
                in_turn = first @ matrices[g].transpose(0, 2, 1) + residuals(g)[:, permutations[h]]
                if np.abs(in_turn - residuals(gh)).max() > 0.5:
                    return False
        return True
