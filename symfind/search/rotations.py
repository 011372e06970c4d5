"""Step (f): the rotations that keep a lattice, and how they multiply."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from symfind.groups.operations import IDENTITY, linear_codes
from symfind.groups.point_groups import determinants
from symfind.kernels.lattice_rotations import NUMBERED_VECTORS, lattice_rotations
from symfind.kernels.subgroups import list_subgroups, rotation_products
from symfind.lattice.normal_forms import inverse
from symfind.lazy import inner_value, lazy
from symfind.search.cell import Cell
from symfind.search.tolerance import Tolerance
from symfind.structure import Floats, Indices, Ints

REMEMBERED = 4096
"""Entries of a cache that is keyed by a set of rotations. A large batch meets some hundred sets."""

_UNLIMITED = 2**62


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

    def __reduce__(self) -> tuple[Any, ...]:
        return rotation_set, (self.matrices, self.time_reversals)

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
    def products(self) -> Indices:
        """(m, m), the index of each product, or -1 if it is not in the set."""
        return rotation_products(self.matrices, self.time_reversals)

    @lazy
    def closed(self) -> bool:
        return bool(self.products.min() >= 0)

    @lazy
    def point_groups(self) -> dict[int, Indices]:
        """The groups within the set, by order. A row has the generators of one, then zeros."""
        by_order: dict[int, list[list[int]]] = {}
        for generators, members in list_subgroups(self.products, _UNLIMITED)[0]:
            by_order.setdefault(len(members), []).append(generators)
        width = max(len(generators) for groups in by_order.values() for generators in groups) + 1
        return {
            order: np.array([row + [0] * (width - len(row)) for row in rows], dtype=np.int32)
            for order, rows in by_order.items()
        }

    @lazy
    def pairs_with_time_reversal(self) -> bool:
        """Whether each matrix comes with both signs, as in magnetic groups of types II and IV."""
        return bool(self.time_reversals.min() < 0 <= self.find(IDENTITY, -1))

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
    signs = np.ones(len(matrices), dtype=np.int64) if time_reversals is None else time_reversals
    return _interned(matrices.tobytes(), signs.tobytes())


@lru_cache(maxsize=REMEMBERED)
def _interned(matrices: bytes, time_reversals: bytes) -> RotationSet:
    stack = np.frombuffer(matrices, dtype=np.int64).reshape(-1, 3, 3).copy()
    return RotationSet(stack, np.frombuffer(time_reversals, dtype=np.int64).copy())


@inner_value
class LatticeSymmetry:
    rotations: RotationSet
    misfits: Floats
    """(m,), in Å, as `kernels.lattice_rotations` defines them."""


def holohedry_order(cell: Cell) -> int:
    """The order of each point group divides the cube's; with time reversal, twice that."""
    return 48 if cell.moments is None else 96


def lattice_symmetry(lattice: Floats, cell: Cell, tolerance: Tolerance) -> LatticeSymmetry:
    """The rotations of a reduced lattice of a cell. With moments, each also with time reversal."""
    images, misfits = lattice_rotations(lattice, tolerance.distance, tolerance.angle, cell.layer)
    if cell.moments is None:
        return LatticeSymmetry(_with_images(images, False), misfits)
    return LatticeSymmetry(_with_images(images, True), np.tile(misfits, 2))


@lru_cache(maxsize=REMEMBERED)
def _with_images(images: tuple[int, ...], magnetic: bool) -> RotationSet:
    columns = np.unravel_index(images, (len(NUMBERED_VECTORS),) * 3)
    matrices = NUMBERED_VECTORS.take(columns, axis=0).transpose(1, 2, 0)
    if not magnetic:
        return rotation_set(matrices)
    return rotation_set(np.vstack([matrices, matrices]), np.repeat([1, -1], len(matrices)))
