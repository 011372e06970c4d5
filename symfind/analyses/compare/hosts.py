"""The pattern on which another is laid, and the lattice that the other's vectors must lie on.

Let two crystals pair within w, and let v be a translation of the second. An atom of the first has
a partner, whose copy at v has a partner again. So v takes each atom of the first within 2w of a
like one: it is a near translation. If like atoms are more than 4w apart, this permutes the atoms
of the first's cell, and v is an exact fraction of a lattice vector. The near translations of one
crystal thus hold the lattice of every crystal that is the same, whatever its cell and group.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from symfind.analyses.compare.limits import STEPS_TO_DECIDE
from symfind.analyses.compare.patterns import Pattern
from symfind.groups.operations import IDENTITY
from symfind.kernels.bins import Bins
from symfind.kernels.surroundings import near_translations
from symfind.lattice.normal_forms import determinant, hermite_basis, inverse
from symfind.lattice.reduction import delaunay_reduction
from symfind.lazy import lazy
from symfind.structure import Floats, Ints


@dataclass(frozen=True, eq=False, slots=True)
class Superlattice:
    """A lattice that holds a pattern's own. Its reduced basis is `numerators / denominator`."""

    numerators: Ints
    denominator: int
    lattice: Floats
    inverse: Floats
    index: int
    """Its points in the pattern's cell."""

    @classmethod
    def spanned(cls, lattice: Floats, vectors: list, denominator: int) -> Superlattice:
        """By a reduced lattice and some whole vectors over a denominator."""
        if not vectors:
            return cls(IDENTITY, 1, lattice, inverse(lattice), 1)
        basis = hermite_basis(vectors, denominator)
        index = denominator**3 // round(determinant(basis))
        basis = delaunay_reduction(basis @ lattice) @ basis
        finer = basis @ lattice / denominator
        return cls(basis, denominator, finer, inverse(finer), index)


@dataclass(frozen=True, eq=False)
class Host:
    """Ready for partners within a radius, as a length of the pattern, and a strain."""

    pattern: Pattern
    radius: float
    strain: float

    @property
    def reach(self) -> float:
        return reach_of(self.radius, self.strain)

    @lazy
    def bins(self) -> Bins:
        return Bins(self.pattern.lattice, self.pattern.positions, self.pattern.types, 0.0)

    @lazy
    def own(self) -> Superlattice:
        return Superlattice.spanned(self.pattern.lattice, [], 1)

    @lazy
    def crowded(self) -> bool:
        """Whether some point is within reach of two like atoms."""
        return self.bins.closest_pair(2 * self.reach, True, 2 * self.reach)[0] < math.inf

    @lazy
    def near(self) -> Superlattice | None:
        """What the near translations span; None if they are too many to find."""
        return self.near_up_to(math.inf)

    def near_up_to(self, length: float) -> Superlattice | None:
        """What those of up to that length span, with perhaps some longer ones."""
        pattern = self.pattern
        denominator = len(pattern) // sum(count for count, _ in pattern.composition)
        if denominator == 1:
            return self.own
        budget = np.array([STEPS_TO_DECIDE])
        others = np.arange(1, pattern.types.searchsorted(1))
        if length < math.inf:
            gaps = pattern.positions[others] - pattern.positions[0]
            widths = (length + self.reach) * np.linalg.norm(self.own.inverse, axis=0)
            others = others[(np.abs(gaps - np.rint(gaps)) <= widths).all(axis=1)]
        arrays = pattern.positions, pattern.types, others, self.own.inverse
        vectors = near_translations(self.bins, *arrays, denominator, self.reach, budget)
        if budget[0] < 0:
            return None
        return Superlattice.spanned(pattern.lattice, vectors, denominator) if vectors else self.own


def reach_of(radius: float, strain: float) -> float:
    """Twice the distance between partners, at most, on the lattice of either."""
    return 2 * radius / shrinkage(strain)


def shrinkage(strain: float) -> float:
    """The least ratio of a length on the mean lattice to that on one of the two. For the greatest,
    give the strain a minus sign."""
    return math.sqrt((1 + math.exp(-2 * strain)) / 2)
