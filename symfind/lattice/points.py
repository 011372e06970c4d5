"""The lattice points in a supercell, as a finite group."""

from __future__ import annotations

import numpy as np

from symfind.lattice.normal_forms import smith_form, unimodular_inverse
from symfind.structure import Ints


class LatticePoints:
    """Z³ modulo the lattice that the rows of an integer matrix span, numbered from 0."""

    def __init__(self, vectors: Ints) -> None:
        form = smith_form(vectors)
        self._sizes = form.diagonal
        self._to_digits = form.right
        self._strides = np.array([self._sizes[1] * self._sizes[2], self._sizes[2], 1])
        self.count = int(self._sizes.prod())

    def numbers(self, points: Ints) -> Ints:
        """The number of each (..., 3) point."""
        return (points @ self._to_digits % self._sizes) @ self._strides

    def unwrapped_numbers(self, points: Ints) -> Ints:
        """Numbers that add as the points do: `wrapping` takes the sum of two to a true number."""
        _, second, third = 2 * self._sizes
        return (points @ self._to_digits % self._sizes) @ [second * third, third, 1]

    def wrapping(self) -> Ints:
        return np.tile(np.arange(self.count).reshape(self._sizes), (2, 2, 2)).ravel()

    def all(self) -> Ints:
        """(count, 3), one point for each number, the origin first."""
        digits = np.indices(self._sizes.tolist()).reshape(3, -1).T
        return digits @ unimodular_inverse(self._to_digits)
