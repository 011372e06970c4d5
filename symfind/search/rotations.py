"""Step (f): the rotations that keep a lattice, and how they multiply."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from symfind.groups.operations import IDENTITY, linear_codes
from symfind.groups.point_groups import determinants
from symfind.kernels.lattices import MOST_ROTATIONS, lattice_rotations
from symfind.lattice.normal_forms import inverse
from symfind.lazy import lazy
from symfind.search.cell import Cell
from symfind.search.tolerance import Tolerance
from symfind.structure import Floats, Ints


class RotationSet:
    """Distinct integer rotations, each with a sign for time reversal. The identity comes first.

    Equal sets are one object, so that what follows from the set alone is worked out once.
    """

    def __init__(self, matrices: Ints, time_reversals: Ints) -> None:
        self.matrices = matrices
        self.time_reversals = time_reversals
        self._subsets: dict[bytes, RotationSet] = {}

    def __len__(self) -> int:
        return len(self.matrices)

    def select(self, which: Ints) -> RotationSet:
        """By an array of indices."""
        key = which.tobytes()
        if key not in self._subsets:
            self._subsets[key] = rotation_set(self.matrices[which], self.time_reversals[which])
        return self._subsets[key]

    def find(self, matrices: Ints, time_reversals: Ints | int = 1) -> Ints:
        """The index of each (..., 3, 3) matrix, or -1."""
        codes = linear_codes(self.matrices, self.time_reversals)
        return indices_in(codes, linear_codes(matrices, time_reversals))

    @lazy
    def products(self) -> Ints:
        """(m, m), the index of each product, or -1 if it is not in the set."""
        signs = self.time_reversals
        return self.find(self.matrices[:, None] @ self.matrices, signs[:, None] * signs)

    @lazy
    def closed(self) -> bool:
        return bool(self.products.min() >= 0)

    @lazy
    def pairs_with_time_reversal(self) -> bool:
        """Whether each matrix comes with both signs, as in magnetic groups of types II and IV."""
        return bool(self.time_reversals.min() < 0 <= self.find(IDENTITY, -1))

    @lazy
    def on_rows(self) -> tuple[Floats, Floats]:
        """Each rotation and its inverse, transposed, so that they act on rows."""
        forward = np.ascontiguousarray(self.matrices.transpose(0, 2, 1), dtype=np.float64)
        return forward, np.rint(np.linalg.inv(forward))

    @lazy
    def generators(self) -> list[int]:
        """A few indices that generate a closed set."""
        products = self.products.tolist()
        generators: list[int] = []
        reached = [0]
        for candidate in range(len(self) - 1, 0, -1):
            if candidate not in reached:
                generators.append(candidate)
                for member in reached:
                    reached += {products[member][g] for g in generators}.difference(reached)
        return generators or [0]

    def moment_maps(self, cell: Cell) -> Floats:
        """(m, 3, 3), Cartesian. A moment is an axial vector, and time reversal turns it round."""
        if cell.collinear:
            return self.time_reversals[:, None, None] * np.eye(3)
        signs = self.time_reversals * determinants(self.matrices)
        return signs[:, None, None] * (cell.lattice.T @ self.matrices @ inverse(cell.lattice).T)


def indices_in(known: Ints, wanted: Ints) -> Ints:
    """Where each wanted integer stands among the distinct known ones, or -1."""
    order = known.argsort()
    places = order[np.minimum(known[order].searchsorted(wanted), len(known) - 1)]
    return np.where(known[places] == wanted, places, -1)


def rotation_set(matrices: Ints, time_reversals: Ints | None = None) -> RotationSet:
    return _interned(
        matrices.tobytes(), b"" if time_reversals is None else time_reversals.tobytes()
    )


@lru_cache(maxsize=4096)
def _interned(matrices: bytes, time_reversals: bytes) -> RotationSet:
    stack = np.frombuffer(matrices, dtype=np.int64).reshape(-1, 3, 3).copy()
    signs = np.frombuffer(time_reversals, dtype=np.int64).copy()
    return RotationSet(stack, signs if len(signs) else np.ones(len(stack), dtype=np.int64))


NO_ROTATION = rotation_set(IDENTITY[None])


@dataclass(eq=False)
class LatticeSymmetry:
    rotations: RotationSet
    misfits: Floats
    culprits: Ints
    """(m, 2), the numbered lattice vectors whose length or angle gives each misfit."""


def lattice_symmetry(cell: Cell, tolerance: Tolerance) -> LatticeSymmetry:
    """The rotations that a reduced lattice allows; with moments, each also with time reversal."""
    matrices = np.empty((MOST_ROTATIONS, 3, 3), dtype=np.int64)
    misfits = np.empty(MOST_ROTATIONS)
    culprits = np.empty((MOST_ROTATIONS, 2), dtype=np.int64)
    angle = math.radians(tolerance.angle or 0)
    count = lattice_rotations(cell.lattice, tolerance.distance, angle, matrices, misfits, culprits)
    rotations, kept = _arranged(
        rotation_set(matrices[:count]), cell.layer, cell.moments is not None
    )
    return LatticeSymmetry(rotations, misfits[kept], culprits[kept])


@lru_cache(maxsize=4096)
def _arranged(found: RotationSet, layer: bool, magnetic: bool) -> tuple[RotationSet, Ints]:
    matrices = found.matrices
    kept = np.argsort((matrices != IDENTITY).any(axis=(1, 2)), kind="stable")
    if layer:
        kept = kept[~(matrices[kept, 2, :2].any(axis=1) | matrices[kept, :2, 2].any(axis=1))]
    signs = np.repeat([1, -1] if magnetic else [1], len(kept))
    kept = np.tile(kept, 2 if magnetic else 1)
    return rotation_set(matrices[kept], signs), kept
