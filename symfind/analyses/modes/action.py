"""How a group acts on an exactly symmetric structure, and on waves of displacements in it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symfind.kernels.bins import Bins
from symfind.lattice.normal_forms import inverse, whole
from symfind.lazy import lazy
from symfind.structure import Floats, Ints

Complexes = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Action:
    """One operation for each rotation, the identity first, on a primitive cell.

    Operation g takes the row x to `x @ rotations[g] + translations[g]`, and so atom j to atom
    `permutations[g, j]` in the cell `cells[g, j]`. A molecule is a cell that never repeats.
    """

    lattice: Floats
    positions: Floats
    types: Ints
    rotations: Floats
    translations: Floats
    permutations: Ints
    cells: Ints

    def __len__(self) -> int:
        return len(self.rotations)

    @lazy
    def cartesian(self) -> Floats:
        """(g, 3, 3), each acting on rows."""
        return inverse(self.lattice) @ self.rotations @ self.lattice

    @lazy
    def on_waves(self) -> Floats:
        """(g, 3, 3): operation g takes a wave of vector k to one of `k @ on_waves[g]`."""
        return np.linalg.inv(self.rotations).swapaxes(1, 2).astype(float)

    @lazy
    def products(self) -> Ints:
        """[g, h] is the operation with the rotation of "h, then g"."""
        return self.index_of(self.rotations[None] @ self.rotations[:, None])

    @lazy
    def remainders(self) -> Ints:
        """[g, h] is the lattice vector that "h, then g" adds to operation `products[g, h]`."""
        moved = self.translations @ self.rotations + self.translations[:, None]
        return whole(moved - self.translations[self.products])

    def index_of(self, rotations: Floats) -> Ints:
        """The operation whose rotation is nearest to each of some (..., 3, 3) ones."""
        ours = self.rotations.reshape(-1, 9)
        theirs = rotations.reshape(*rotations.shape[:-2], 9)
        return ((ours * ours).sum(axis=1) - 2 * theirs @ ours.T).argmin(axis=-1)

    def apply(self, operations: Ints, wave: Complexes, k: Floats) -> Complexes:
        """(len(operations), n, 3): the images of a wave, which all have the vector k.

        In a wave of vector k, atom j of the cell at l is moved by `wave[j] * exp(2πi k·l)`.
        """
        moved = wave @ self.cartesian[operations] * self._phases(operations, k)
        images = np.empty_like(moved)
        images[np.arange(len(operations))[:, None], self.permutations[operations]] = moved
        return images

    def undo(self, operation: int, image: Complexes, k: Floats) -> Complexes:
        """The wave that an operation takes to one of vector k."""
        moved = image[self.permutations[operation]] / self._phases(operation, k)
        return moved @ self.cartesian[operation].T

    def _phases(self, operations: Ints | int, k: Floats) -> Complexes:
        return np.exp(-2j * np.pi * (self.cells[operations] @ k))[..., None]


def action_on(
    lattice: Floats, positions: Floats, types: Ints, rotations: Floats, translations: Floats
) -> Action:
    """From exact positions and rotations, and a lattice and translations that are nearly so."""
    order = np.abs(rotations - np.eye(3)).sum(axis=(1, 2)).argsort(kind="stable")
    rotations, translations = rotations[order], translations[order]
    translations[0] = 0
    images = positions @ rotations + translations[:, None]
    partners = np.empty(images.shape[0] * images.shape[1], np.int32)
    bins = Bins(lattice, positions, types, 0.0)
    radius = min(1.0, bins.closest_pair(1.0, True, 0.0)[0])
    if not bins.nearest(images.reshape(-1, 3), np.tile(types, len(images)), radius, partners):
        raise AssertionError("an operation does not map the ideal structure onto itself")
    permutations = partners.reshape(len(images), -1).astype(np.int64)
    gaps = images - positions[permutations]
    cells = whole(gaps)
    metric = (rotations @ lattice @ lattice.T @ rotations.swapaxes(1, 2)).mean(axis=0)
    exact = translations - (gaps - cells).mean(axis=1)
    return Action(
        np.linalg.cholesky(metric), positions, types, rotations, exact, permutations, cells
    )
