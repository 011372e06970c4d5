"""The operations that may map a molecule onto itself.

Two anchor atoms and a determinant fix an operation. As in a crystal the anchors only propose:
partners are sought more widely than the tolerance, then the operation is fitted, then judged.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symfind.kernels.bins import Bins
from symfind.molecules.fitting import least_squares
from symfind.search.rotations import indices_in
from symfind.structure import Floats, Ints

_PROBES = 16
_POINTS_AT_ONCE = 300_000


@dataclass(eq=False)
class Matchings:
    """The identity comes first."""

    permutations: Ints
    """(m, n), the atom that each atom lands on."""
    signs: Ints
    anchors: tuple[int, int]

    def select(self, rows: np.ndarray) -> Matchings:
        return Matchings(self.permutations[rows], self.signs[rows], self.anchors)

    @property
    def codes(self) -> Ints:
        first, second = self.permutations[:, self.anchors].T
        return self._code(first, second, self.signs)

    def products(self) -> NDArray[np.int32]:
        """(m, m), the row of each product, or -1."""
        first, second = (self.permutations[:, self.permutations[:, a]] for a in self.anchors)
        codes = self._code(first, second, self.signs[:, None] * self.signs)
        return np.ascontiguousarray(indices_in(self.codes, codes), dtype=np.int32)

    def _code(self, first: Ints, second: Ints, signs: Ints) -> Ints:
        return 2 * (first * self.permutations.shape[1] + second) + (signs < 0)


class MoleculeMatcher:
    def __init__(self, positions: Floats, types: Ints, tolerance: float) -> None:
        """`positions` are about their centroid, and not all on one line."""
        self._positions, self._types, self._tolerance = positions, types, tolerance
        self._radii = np.linalg.norm(positions, axis=1)
        self._reach = max(4 * tolerance, min(16 * tolerance, 1.5))
        self._box = 2 * float(self._radii.max() + self._reach) + 1
        self._bins = Bins(self._box * np.eye(3), positions / self._box, types, self._reach)
        first = self._rarest(self._radii)
        levers = np.linalg.norm(np.cross(positions, positions[first]), axis=1)
        self._anchors = first, self._rarest(levers)

    def _rarest(self, levers: Floats) -> int:
        """Of the atoms with a long lever, the one with the fewest like atoms at its radius."""
        levels = self._radii + self._types * (2 * self._box)
        ordered, margin = np.sort(levels), 2 * self._tolerance
        counts = ordered.searchsorted(levels + margin, "right") - ordered.searchsorted(
            levels - margin
        )
        return int(np.lexsort((-levers, counts, levers < 0.6 * levers.max()))[0])

    def matchings(self) -> Matchings:
        """Those whose root-mean-square distance is within the tolerance."""
        size = len(self._types)
        probes = np.unique([*self._anchors, *np.linspace(0, size - 1, _PROBES).astype(int)])
        permutations, signs = [np.arange(size)[None]], [np.ones(1, dtype=np.int64)]
        errors = [np.array([-1.0])]
        for rotations in self._proposals():
            if size > len(probes):
                rotations = self._matched(rotations, probes)[0]
            for part in np.array_split(rotations, 1 + len(rotations) * size // _POINTS_AT_ONCE):
                fitted, partners, error = self._matched(part, np.arange(size))
                one_to_one = (np.sort(partners, axis=1) == np.arange(size)).all(axis=1)
                permutations.append(partners[one_to_one])
                signs.append(np.where(np.linalg.det(fitted[one_to_one]) > 0, 1, -1))
                errors.append(error[one_to_one])
        found = Matchings(np.vstack(permutations), np.concatenate(signs), self._anchors)
        found = found.select(np.concatenate(errors).argsort(kind="stable"))
        return found.select(np.sort(np.unique(found.codes, return_index=True)[1]))

    def _proposals(self) -> Iterator[Floats]:
        """The rotations that take the anchors onto like atoms at like distances."""
        positions, margin = self._positions, 2 * self._tolerance + 1e-12
        firsts, seconds = (
            (
                (self._types == self._types[a]) & (abs(self._radii - self._radii[a]) <= margin)
            ).nonzero()[0]
            for a in self._anchors
        )
        pair = positions[list(self._anchors)]
        span, frame = np.linalg.norm(pair[0] - pair[1]), _frames(pair[:1], pair[1:])[0]
        for part in np.array_split(firsts, 1 + len(firsts) * len(seconds) // _POINTS_AT_ONCE):
            spans = np.linalg.norm(positions[part, None] - positions[seconds], axis=2)
            i, j = ((np.abs(spans - span) <= margin) & (spans > 0)).nonzero()
            images = _frames(positions[part[i]], positions[seconds[j]])
            yield np.vstack([images, images * [[1], [1], [-1]]]).transpose(0, 2, 1) @ frame

    def _matched(self, rotations: Floats, atoms: Ints) -> tuple[Floats, Ints, Floats]:
        """Those rotations that fit some atoms, refitted; with the partners and the errors."""
        points = self._positions[atoms]
        shifts = np.zeros((len(rotations), 3))
        for limit in (self._reach, self._tolerance):  # the second look is from the fitted image
            images = (points @ rotations.transpose(0, 2, 1) + shifts[:, None]) / self._box
            found = np.empty(images.shape[:2], dtype=np.int32)
            kinds = np.tile(self._types[atoms], len(rotations))
            self._bins.nearest(images.reshape(-1, 3), kinds, self._reach, found.reshape(-1))
            whole = (found >= 0).all(axis=1)
            partners = found[whole].astype(np.int64)
            signs = np.where(np.linalg.det(rotations[whole]) > 0, 1, -1)
            fit = least_squares(points, self._positions[partners], signs)
            near = fit.root_mean_squares <= limit
            rotations, shifts = fit.rotations[near], fit.translations[near]
        return rotations, partners[near], fit.root_mean_squares[near]


def _frames(firsts: Floats, seconds: Floats) -> Floats:
    """(k, 3, 3): orthonormal rows, along the first vector and in the plane of both."""
    along, normal = _unit(firsts), _unit(np.cross(firsts, seconds))
    return np.stack([along, np.cross(normal, along), normal], axis=1)


def _unit(vectors: Floats) -> Floats:
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300)
