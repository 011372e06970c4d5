"""Step (n): the operations of a primitive cell, on the basis of a supercell."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from symfind.groups.point_groups import rotation_types
from symfind.lattice.normal_forms import adjugate, determinant, hermite_basis
from symfind.lazy import lazy
from symfind.search.rotations import RotationSet
from symfind.standardize.atoms import wrapped
from symfind.structure import Floats, Ints


class SupercellOperations:
    """The rotations that a supercell keeps: proper before improper, then by rising order."""

    def __init__(self, rotations: RotationSet, supercell: Ints) -> None:
        volume = int(determinant(supercell))
        self._copies = abs(volume)
        self._adjugate = adjugate(supercell) * (1 if volume > 0 else -1)
        self._inverse = self._adjugate / self._copies
        scaled = self._adjugate.T @ rotations.matrices @ supercell.T
        rows = (~(scaled % self._copies).any(axis=(1, 2))).nonzero()[0]
        matrices, signs = scaled[rows] // self._copies, rotations.time_reversals[rows]
        types = rotation_types(rotations.matrices[rows])
        order = np.lexsort((*-matrices.reshape(-1, 9).T[::-1], np.abs(types), types < 0, -signs))
        self.rows: Ints = rows[order]
        """The index of each among the primitive cell's rotations."""
        self.matrices: Ints = matrices[order]
        self.time_reversals: Ints = signs[order]

    @lazy
    def _triangular(self) -> Ints:
        """A basis of the primitive lattice, in units of 1 / copies."""
        return hermite_basis(self._adjugate.tolist(), self._copies)

    @property
    def pure_translations(self) -> Floats:
        """(copies, 3), sorted."""
        counts = np.indices((self._copies // self._triangular.diagonal()).tolist()).reshape(3, -1)
        points = counts.T @ self._triangular % self._copies
        return points[np.lexsort(points.T[::-1])] / self._copies

    def translations(self, primitive_translations: Floats) -> Floats:
        """For each kept rotation, the lowest of the translations that go with it."""
        translations = primitive_translations[self.rows] @ self._inverse
        if self._copies > 1:
            for axis, step in enumerate(self._triangular / self._copies):
                translations -= np.floor(translations[:, axis, None] / step[axis] + 1e-9) * step
        return wrapped(translations)


def supercell_operations(rotations: RotationSet, supercell: Ints) -> SupercellOperations:
    return _cached(rotations, supercell.tobytes())


@lru_cache(maxsize=4096)
def _cached(rotations: RotationSet, supercell: bytes) -> SupercellOperations:
    return SupercellOperations(rotations, np.frombuffer(supercell, dtype=np.int64).reshape(3, 3))
