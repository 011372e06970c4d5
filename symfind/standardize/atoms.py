"""Step (o): the atoms of the primitive cell, moved onto their ideal places."""

from __future__ import annotations

import math

import numpy as np

from symfind.kernels.balls import enclosing_ball
from symfind.kernels.ideal import simplify
from symfind.lattice.normal_forms import inverse
from symfind.lazy import lazy
from symfind.search.cell import longest
from symfind.search.group import FoundGroup
from symfind.search.tolerance import ROUNDING
from symfind.structure import Floats, Ints


class IdealAtoms:
    """Each atom at the mean of the images that land on it. The centroid stays where it is."""

    def __init__(self, group: FoundGroup) -> None:
        self._group = group
        self.moves, self.leaders = group.averaged
        self.positions: Floats = group.folding.primitive.positions + self.moves

    @lazy
    def orbit_sizes(self) -> Ints:
        """(n,), of each atom's orbit in the primitive cell."""
        return np.bincount(self.leaders)[self.leaders]

    @property
    def moments(self) -> Floats | None:
        return self._group.ideal_moments

    @lazy
    def firsts(self) -> Ints:
        """The first atom of each orbit."""
        return np.flatnonzero(self.leaders == np.arange(len(self.leaders)))

    @property
    def displacements(self) -> Floats:
        return self._group.displacements

    def common_shift(self, to_simple_origin: Floats, tolerance: float) -> Floats:
        """A shift of all ideal atoms, after which none has moved past the tolerance.

        If the origin misses simple fractions by no more than noise explains, it goes onto them.
        """
        displacements, lattice = self.displacements, self._group.folding.primitive.lattice
        noise, step = longest(displacements), to_simple_origin @ lattice
        near = math.hypot(*step.tolist()) <= noise + min(3 * noise, 0.005) + ROUNDING
        if near and longest(displacements + step) <= tolerance:
            return to_simple_origin
        centre = np.zeros(3)
        if noise <= tolerance:
            return centre
        # The best translation of each operation is not the one that keeps the centroid.
        enclosing_ball(displacements, len(displacements), centre)
        return -centre @ inverse(lattice)


def tidy(fractions: Floats, wrap: bool = False) -> Floats:
    """With numbers that are 24ths but for rounding made exact, and no negative zero."""
    result = np.array(fractions, dtype=np.float64, order="C")
    simplify(result.ravel(), wrap)
    return result


def wrapped(fractions: Floats) -> Floats:
    """Tidy, and from 0 up to 1."""
    return tidy(fractions, wrap=True)
