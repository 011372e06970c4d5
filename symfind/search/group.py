"""What the search finds: a space group on its primitive cell."""

from __future__ import annotations

import numpy as np

from symfind.kernels.ideal import Ideal
from symfind.lattice.normal_forms import inverse
from symfind.lazy import inner_value, lazy
from symfind.search.candidates import Candidates
from symfind.search.cell import Cell, Folding
from symfind.search.misfits import Misfit, misfit_of_all
from symfind.search.rotations import RotationSet, rotation_set
from symfind.structure import Floats, Indices, Ints

_PAIRS_AT_ONCE = 200_000
"""Of an operation and an atom, in one array."""
_SAME_RESIDUAL = 1e-7
"""Fractional. Residuals that differ at all differ by a multiple of 1 / n."""


@inner_value
class FoundGroup:
    """One operation for each rotation, on the n atoms of a primitive cell."""

    folding: Folding
    rotations: RotationSet
    shifts: Ints
    """(m, 3): row g is n times operation g's translation about the centroid, a whole vector."""
    permutations: Indices
    """(m, n), the primitive atom that each primitive atom lands on."""
    judged: Misfit
    """What the search learned of the misfit: at least that it is within the tolerance."""
    unmeasured: Candidates | None = None
    """The operations, if the group is all of them. Its exact misfit then follows on demand."""
    cut_short: bool = False
    """Whether the search stopped before it could rule out a larger group."""

    @property
    def size(self) -> int:
        """The number of operations, counting every translation within the input cell."""
        return len(self.shifts) * self.folding.copies

    @property
    def misfit_bound(self) -> float:
        return self.judged.at_most

    @lazy
    def misfit(self) -> Misfit:
        measured = misfit_of_all(self.unmeasured) if self.unmeasured else self.judged
        return measured if measured.exact else self.judged

    @lazy
    def ideal(self) -> Ideal:
        cell, rotations = self.folding.primitive, self.rotations.matrices
        return Ideal(cell.lattice, cell.positions, rotations, self.shifts, self.permutations)

    @lazy
    def displacements(self) -> Floats:
        """(N, 3), Cartesian: from each input atom to its ideal place, if the centroid stays."""
        folding, moves = self.folding, self.ideal.moves
        moves = moves if folding.copies == 1 else moves[folding.classes] - folding.offsets
        return moves @ folding.primitive.lattice

    @lazy
    def ideal_moments(self) -> Floats | None:
        """(n, 3), each primitive atom's moment as the mean of the images that land on it."""
        cell = self.folding.primitive
        if cell.moments is None:
            return None
        forward = self.rotations.moment_maps(cell).transpose(0, 2, 1)
        members = self.permutations[:, np.unique(self.ideal.leaders)]
        means = (cell.moments[members] @ np.linalg.inv(forward)).mean(axis=0)
        moments = np.empty_like(cell.moments)
        moments[members] = means @ forward
        return moments

    def ideal_cell(self) -> Cell:
        """The primitive cell, made exactly symmetric. Its orientation is not the input's."""
        cell, moments = self.folding.primitive, self.ideal_moments
        lattice = self.ideal.symmetrized_lattice()
        if moments is not None and not cell.collinear:
            moments = moments @ inverse(cell.lattice) @ lattice
        return cell.with_atoms(lattice, self.ideal.positions(), cell.types, moments)

    def without_time_reversal(self) -> FoundGroup:
        """The space group that a magnetic group is named after in the BNS notation."""
        signs = self.rotations.time_reversals
        rows = (signs > 0) | (not self.rotations.pairs_with_time_reversal)
        rotations = rotation_set(self.rotations.matrices[rows])
        return FoundGroup(
            self.folding, rotations, self.shifts[rows], self.permutations[rows], self.judged
        )

    def acts_on_atoms(self) -> bool:
        """Whether the partners of a product are those of its factors, one after the other.

        That can fail only where like atoms are within a few misfits of each other.
        """
        matrices, permutations = self.rotations.matrices, self.permutations
        positions = self.folding.primitive.positions
        centred, translations = positions - positions.mean(axis=0), self.shifts / len(positions)

        def residuals(g: np.ndarray | int) -> Floats:
            turned = centred @ np.swapaxes(matrices[g], -1, -2)
            gaps = turned + translations[g][..., None, :] - centred[permutations[g]]
            return gaps - np.rint(gaps)

        pieces = 1 + permutations.size // _PAIRS_AT_ONCE
        for h in self.rotations.generators:
            first = residuals(h)
            for g in np.array_split(np.arange(len(matrices)), min(pieces, len(matrices))):
                gh = self.rotations.products[g, h]
                if (permutations[g][:, permutations[h]] != permutations[gh]).any():
                    return False
                in_turn = first @ matrices[g].transpose(0, 2, 1) + residuals(g)[:, permutations[h]]
                if np.abs(in_turn - residuals(gh)).max() > _SAME_RESIDUAL:
                    return False
        return True


def group_of_all(outer: Folding, candidates: Candidates, misfit_bound: float) -> FoundGroup:
    """Of candidates that are closed. `outer` ends at the cell that their folding starts from."""
    operations = candidates.rotations, candidates.shifts, candidates.permutations
    return FoundGroup(
        outer.then(candidates.folding), *operations, Misfit(misfit_bound, False), candidates
    )
