"""Step (o): the atoms of the primitive cell, moved onto their ideal places."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from symfind.groups.operations import DENOMINATOR
from symfind.kernels.balls import enclosing_ball
from symfind.search.cell import longest
from symfind.search.group import FoundGroup
from symfind.structure import Floats, Ints

_EXACT = 1e-12


class IdealAtoms:
    """Each atom at the mean of the images that land on it. The centroid stays where it is."""

    def __init__(self, group: FoundGroup) -> None:
        self._group = group
        cell, permutations = group.folding.primitive, group.permutations
        self.leaders: Ints = permutations.min(axis=0).astype(np.int64)
        """(n,), the first atom of each atom's orbit."""
        self._firsts = (self.leaders == np.arange(len(cell))).nonzero()[0]
        self._members = permutations[:, self._firsts]

        # One atom of each orbit is averaged, and the rest follow from it: that is linear in n.
        forward, backward = group.rotations.on_rows
        centred = cell.positions - group.centroid
        gaps = centred[self._members] - centred[self._firsts] @ forward
        gaps -= group.translations[:, None]
        gaps -= np.rint(gaps)
        corrections = (gaps @ backward).sum(axis=0) / len(gaps)
        self.moves = np.empty_like(centred)
        self.moves[self._members] = corrections @ forward - gaps
        self.positions: Floats = cell.positions + self.moves

    @cached_property
    def orbit_sizes(self) -> Ints:
        """(n,), of each atom's orbit in the primitive cell."""
        return np.bincount(self.leaders)[self.leaders]

    @cached_property
    def moments(self) -> Floats | None:
        cell = self._group.folding.primitive
        if cell.moments is None:
            return None
        forward = self._group.rotations.moment_maps(cell).transpose(0, 2, 1)
        means = (cell.moments[self._members] @ np.linalg.inv(forward)).mean(axis=0)
        moments = np.empty_like(cell.moments)
        moments[self._members] = means @ forward
        return moments

    @cached_property
    def displacements(self) -> Floats:
        """(N, 3), Cartesian, of the atoms of the whole cell."""
        folding = self._group.folding
        moves = self.moves if folding.copies == 1 else self.moves[folding.classes] - folding.offsets
        return moves @ folding.primitive.lattice

    def common_shift(self, to_simple_origin: Floats, tolerance: float) -> Floats:
        """A Cartesian shift of all ideal atoms, after which none has moved past the tolerance.

        If the origin misses simple fractions by no more than noise explains, it goes onto them.
        """
        displacements = self.displacements
        noise = longest(displacements)
        near = longest(to_simple_origin) <= noise + min(3 * noise, 0.005) + 1e-7
        if near and longest(displacements + to_simple_origin) <= tolerance:
            return to_simple_origin
        centre = np.zeros(3)
        if noise > tolerance:
            # The best translation of each operation is not the one that keeps the centroid.
            enclosing_ball(displacements, len(displacements), centre)
        return -centre


def tidy(fractions: Floats) -> Floats:
    """With numbers that are 24ths but for rounding made exact, and no negative zero."""
    simple = np.rint(fractions * DENOMINATOR) / DENOMINATOR + 0.0
    return np.where(np.abs(fractions - simple) < _EXACT, simple, fractions)


def wrapped(fractions: Floats) -> Floats:
    """Tidy, and from 0 up to 1."""
    return tidy(fractions - np.floor(fractions + _EXACT / 2))
