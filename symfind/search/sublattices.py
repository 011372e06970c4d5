"""The lattices that a group may have, and the groups on each.

A subgroup may keep only some translations of the folded cell. Its primitive cell is then larger,
and has lattice rotations and lattice misfits of its own.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from symfind.kernels.misfits import Misfits
from symfind.kernels.operations import shifts_of
from symfind.kernels.reduction import reduce_lattice, split_classes
from symfind.kernels.thinning import Cosets
from symfind.lattice.normal_forms import adjugate, determinant, inverse, whole
from symfind.lazy import inner_value, lazy
from symfind.search.candidates import Candidates, matched
from symfind.search.cell import Folding, counting, fold
from symfind.search.group import FoundGroup
from symfind.search.misfits import Misfit
from symfind.search.rotations import REMEMBERED, LatticeSymmetry, RotationSet, lattice_symmetry
from symfind.structure import Floats, Ints

Hermite = tuple[int, ...]
"""A lattice on the folded cell's basis: the nine entries of its Hermite normal form."""
WHOLE: Hermite = (1, 0, 0, 0, 1, 0, 0, 0, 1)


@inner_value
class WholeLattice:
    """The folded cell's own lattice."""

    candidates: Candidates
    misfits: Misfits
    hermite: Hermite

    @lazy
    def cosets(self) -> Cosets:
        candidates = self.candidates
        products = candidates.rotations.products
        return Cosets(self.misfits, self.hermite, self._places, products, self._lattice_misfits())

    @lazy
    def _places(self) -> Ints:
        """The index of each candidate's rotation among the distinct ones."""
        which = self.candidates.which
        return counting(len(which)) if self.candidates.alone else np.unique_inverse(which)[1]

    def _lattice_misfits(self) -> Floats:
        if self.candidates.alone:
            return self.candidates.lattice_misfits
        misfits = np.empty(len(self.candidates.rotations))
        misfits[self._places] = self.candidates.lattice_misfits
        return misfits

    def group(self, outer: Folding, members: Ints, misfit: Misfit) -> FoundGroup:
        """From a row for each coset: its operation, then its point. `outer` ends at the cell."""
        candidates, rows = self.candidates, members[:, 0]
        return FoundGroup(
            outer.then(candidates.folding),
            candidates.tried.select(candidates.which.take(rows)),
            candidates.shifts.take(rows, axis=0),
            candidates.permutations.take(rows, axis=0),
            misfit,
        )


@inner_value
class Sublattice(WholeLattice):
    """A lattice with fewer translations."""

    @lazy
    def copies(self) -> int:
        """Of its cell in the whole cell."""
        return self.candidates.folding.copies // (
            self.hermite[0] * self.hermite[4] * self.hermite[8]
        )

    @lazy
    def _reduction(self) -> tuple[Floats, Ints]:
        folding = self.candidates.folding
        vectors = np.array(self.hermite).reshape(3, 3) @ adjugate(folding.supercell)
        return reduce_lattice(folding.cell.lattice, vectors, folding.copies)

    @lazy
    def symmetry(self) -> LatticeSymmetry:
        candidates = self.candidates
        return lattice_symmetry(self._reduction[0], candidates.folding.cell, candidates.tolerance)

    @lazy
    def folding(self) -> Folding:
        parent = self.candidates.folding
        classes = split_classes(parent.classes, parent.points, self.hermite)
        return fold(parent.cell, *self._reduction, classes, self.copies)

    @lazy
    def _kinship(self) -> _Kinship:
        basis = whole(inverse(self._reduction[1]) @ self.candidates.folding.supercell)
        sets = self.symmetry.rotations, self.candidates.tried, self.candidates.rotations
        return _kinship(basis.tobytes(), *sets)

    def has_own_operations(self) -> bool:
        """Whether a rotation passes here that the folded lattice lacks, so that none tried it."""
        untried = self._kinship.untried
        if len(untried) == 1:
            return False
        which, *_, complete = matched(
            self.folding.primitive, untried, self.candidates.tolerance, alone=False
        )
        return len(which) > 1 or not complete

    def _lattice_misfits(self) -> Floats:
        return np.append(self.symmetry.misfits, np.inf)[self._kinship.own]

    def group(self, outer: Folding, members: Ints, misfit: Misfit) -> FoundGroup:
        folding, own = self.folding, self._kinship.own[self._places[members[:, 0]]]
        order = own.argsort()
        rotations = self.symmetry.rotations.select(own[order])
        partners = self.misfits.partners(members[order], folding.first_copies)
        permutations = folding.classes[partners].astype(np.int32)
        shifts = shifts_of(folding.primitive.positions, rotations.matrices, permutations)
        return FoundGroup(outer.then(folding), rotations, shifts, permutations, misfit)


@inner_value
class _Kinship:
    """How the rotations of a sublattice stand to those of the folded cell."""

    own: Ints
    """For each rotation that passed there, its index here or -1."""
    untried: RotationSet
    """The identity, and the rotations that only the sublattice has."""


@lru_cache(maxsize=REMEMBERED)
def _kinship(basis: bytes, own: RotationSet, tried: RotationSet, passed: RotationSet) -> _Kinship:
    columns = np.frombuffer(basis, dtype=np.int64).reshape(3, 3).T
    matrices, rests = np.divmod(columns @ own.matrices @ adjugate(columns), determinant(columns))
    # No rotation of a reduced basis has larger entries, and none is zero.
    matrices[rests.any(axis=(1, 2)) | (np.abs(matrices) > 1).any(axis=(1, 2))] = 0
    untried = tried.find(matrices, own.time_reversals) < 0
    untried[0] = True
    places = np.full(len(passed) + 1, -1)
    places[passed.find(matrices, own.time_reversals)] = np.arange(len(own))
    return _Kinship(places[:-1], own.select(untried.nonzero()[0]))
