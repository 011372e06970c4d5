"""Symmetry operations as a file lists them: on any origin, and in any cell."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np

from symfind.errors import LimitError, ReadError, SymbolError
from symfind.formats.words import quoted
from symfind.groups.hall import decode_hall
from symfind.groups.operations import DENOMINATOR, IDENTITY, OperationSet
from symfind.groups.settings import Setting
from symfind.groups.triplets import parse_triplet
from symfind.kernels.bins import Bins
from symfind.lattice.normal_forms import inverse, whole
from symfind.lazy import lazy
from symfind.search.rotations import indices_in
from symfind.structure import Floats, Ints

MOST_OPERATIONS = 20_000
_DIGITS = 113 ** np.arange(9)
_LARGEST_ENTRY = 16
_SAME_SHIFT = 1e-3
_ROUNDED_SHIFT = 0.007
"""0.66 may stand for 2/3."""


@dataclass(frozen=True, eq=False)
class CellOperations:
    """Distinct operations x -> W x + w, the identity first."""

    rotations: np.ndarray
    """Whole numbers, unless a rotation takes an axis of the cell to one of its centring vectors."""
    translations: Floats
    time_reversals: Ints

    @classmethod
    def exact(cls, group: OperationSet) -> CellOperations:
        return cls(group.rotations, group.translations / DENOMINATOR, group.time_reversals)

    @classmethod
    def distinct(cls, rotations: np.ndarray, translations: Floats, signs: Ints) -> CellOperations:
        rotations = np.concatenate([IDENTITY[None], rotations])
        translations = np.concatenate([np.zeros((1, 3)), translations % 1])
        signs = np.concatenate([[1], signs])
        keys = np.column_stack([_codes(rotations, signs), whole(translations * 1e5) % 10**5])
        firsts = np.sort(np.unique(keys, axis=0, return_index=True)[1])
        return cls(rotations[firsts], translations[firsts], signs[firsts])

    def __reduce__(self) -> tuple[type, tuple[np.ndarray, ...]]:
        """Without the index, which cannot be pickled."""
        return CellOperations, (self.rotations, self.translations, self.time_reversals)

    def __len__(self) -> int:
        return len(self.rotations)

    def images(self, positions: Floats) -> Floats:
        """(n, m, 3), of n positions."""
        turned = positions @ self._side_by_side
        return turned.reshape(len(positions), len(self), 3) + self.translations

    @lazy
    def _side_by_side(self) -> Floats:
        """(3, 3m): the transposed rotations, so that one product applies them all."""
        return np.ascontiguousarray(self.rotations.reshape(-1, 3).T, dtype=np.float64)

    @lazy
    def keeps_cell(self) -> bool:
        """Whether the rotations are whole."""
        return bool((self.rotations % 1 == 0).all())

    def includes(self, other: CellOperations) -> bool:
        return self._places(other.rotations, other.translations, other.time_reversals) is not None

    def times(self, other: CellOperations) -> CellOperations:
        """Each of these after each of the others."""
        _check_count(len(self) * len(other))
        return CellOperations.distinct(
            (self.rotations[:, None] @ other.rotations).reshape(-1, 3, 3),
            self.images(other.translations).swapaxes(0, 1).reshape(-1, 3),
            np.outer(self.time_reversals, other.time_reversals).ravel(),
        )

    def on_basis(self, change: Floats, shift: Floats) -> CellOperations | None:
        """For the coordinates `change @ x + shift`. None if their cell breaks the symmetry."""
        if not 1 / 64 <= abs(np.linalg.det(change)) <= 64:
            return None
        rotations = change @ self.rotations @ inverse(change)
        if np.abs(rotations - np.rint(rotations)).max() > 1e-6:
            return None
        shifts = self.translations @ change.T + shift - rotations @ shift
        moved = CellOperations(whole(rotations), shifts, self.time_reversals)
        return moved.centred(np.array(list(product(range(6), repeat=3))) @ change.T)

    def shifted(self, shift: Floats) -> CellOperations:
        """For the coordinates x whose tabulated ones are `x + shift`."""
        translations = (self.translations + self.rotations @ shift - shift) % 1
        return CellOperations(self.rotations, translations, self.time_reversals)

    def centred(self, points: Floats) -> CellOperations:
        """With these lattice points added."""
        ones = np.ones(len(points), dtype=np.int64)
        return CellOperations.distinct(ones[:, None, None] * IDENTITY, points, ones).times(self)

    @lazy
    def closed(self) -> bool:
        """Whether they are a group: a few generators permute them, and reach every one."""
        reached = np.arange(len(self)) == 0
        permutations = []
        while not reached.all():
            new = reached.argmin()
            rotation, sign = self.rotations[new], self.time_reversals[new]
            shifts = self.translations @ rotation.T + self.translations[new]
            places = self._places(rotation @ self.rotations, shifts, sign * self.time_reversals)
            if places is None:
                return False
            permutations.append(places)
            reached[new], count = True, 0
            while count < (count := reached.sum()):
                for permutation in permutations:
                    reached[permutation[reached]] = True
        return True

    def strain_in(self, lattice: Floats) -> float:
        """How far the rotations are from keeping the cell's lengths and angles, as a fraction."""
        metric = lattice @ lattice.T
        lengths = np.sqrt(metric.diagonal())
        turned = self.rotations.swapaxes(1, 2) @ metric @ self.rotations
        return float(np.abs((turned - metric) / np.outer(lengths, lengths)).max()) / 2

    @lazy
    def _index(self) -> tuple[Ints, Bins]:
        codes = _codes(self.rotations, self.time_reversals)
        distinct, kinds = np.unique(codes, return_inverse=True)
        return distinct, Bins(np.eye(3), self.translations.copy(), kinds.astype(np.int64), 0.0)

    def _places(
        self, rotations: np.ndarray, translations: Floats, signs: Ints
    ) -> np.ndarray | None:
        """Where each of some operations stands among these. None if one is missing."""
        distinct, bins = self._index
        kinds = indices_in(distinct, _codes(rotations, signs))
        places = np.empty(len(kinds), dtype=np.int32)
        found = kinds.min() >= 0 and bins.nearest(translations % 1, kinds, _SAME_SHIFT, places)
        return places if found else None


IDENTITY_ONLY = CellOperations(IDENTITY[None], np.zeros((1, 3)), np.ones(1, dtype=np.int64))


def from_matrices(matrices: Floats, centring: str = "P") -> CellOperations:
    """From (n, 3, 4) rows of W and w, which with a lattice letter's centring must be a group.

    Programs differ in whether they print W by rows or by columns. Only one way closes the group.
    """
    _check_count(len(matrices))
    rotations, shifts = matrices[:, :, :3], matrices[:, :, 3]
    exact = (np.abs(matrices) < _LARGEST_ENTRY).all() and np.allclose(
        rotations, np.rint(rotations), atol=_ROUNDED_SHIFT
    )
    if exact and np.allclose(np.abs(np.linalg.det(np.rint(rotations))), 1):
        signs = np.ones(len(matrices), dtype=np.int64)
        for turned in (whole(rotations), whole(rotations).swapaxes(1, 2)):
            group = with_centring(_snapped(turned, shifts, signs), centring)
            if group.closed:
                return group
    raise ReadError("the symmetry operations are no group of this cell; correct them")


def with_centring(group: CellOperations, letter: str) -> CellOperations:
    return group if letter == "P" else group.centred(decode_hall(f"{letter} 1").centring_fractions)


def _codes(rotations: np.ndarray, signs: Ints) -> Ints:
    """One integer for each matrix and its sign."""
    return 2 * (whole(12 * rotations).reshape(-1, 9) @ _DIGITS) + (signs < 0)


@cache
def of_setting(setting: Setting, centring: str = "") -> CellOperations:
    """With a lattice letter, in a cell that has that centring besides."""
    return with_centring(CellOperations.exact(setting.operations), centring or "P")


@lru_cache(maxsize=256)
def parse_operations(triplets: tuple[str, ...]) -> CellOperations:
    """A fourth part, +1 or -1, is a magnetic operation's time reversal."""
    _check_count(len(triplets))
    rotations, shifts, signs = map(np.array, zip(*map(_parsed, triplets), strict=True))
    return _snapped(rotations, shifts, signs)


def _snapped(rotations: np.ndarray, shifts: Floats, signs: Ints) -> CellOperations:
    """With the exact fractions that rounded shifts stand for."""
    snapped = np.rint(shifts * DENOMINATOR) / DENOMINATOR
    as_written = CellOperations.distinct(rotations, shifts, signs)
    if 1e-12 < np.abs(shifts - snapped).max() < _ROUNDED_SHIFT:
        exact = CellOperations.distinct(rotations, snapped, signs)
        if np.abs(shifts - snapped).max() < _SAME_SHIFT or not as_written.closed:
            return exact
    return as_written


@lru_cache(maxsize=4096)
def _parsed(text: str) -> tuple[Floats, Floats, int]:
    *axes, last = parts = text.replace(";", ",").replace(" ", "").split(",")
    magnetic = len(parts) == 4 and last in ("1", "+1", "-1")
    try:
        rotation, shift = parse_triplet(",".join(axes if magnetic else parts))
    except SymbolError:
        rotation, shift = np.zeros((3, 3)), np.zeros(3)
    small = np.abs(rotation).max() < _LARGEST_ENTRY and np.abs(shift).max() < 1e3
    if not small or abs(abs(np.linalg.det(rotation)) - 1) > 1e-6:
        raise ReadError(f"{quoted(text)} is no symmetry operation; write one such as -x,y+1/2,z")
    return rotation, shift, int(last) if magnetic else 1


def _check_count(operations: int) -> None:
    if operations > MOST_OPERATIONS:
        raise LimitError(
            f"{operations:,} symmetry operations are past the limit of {MOST_OPERATIONS:,}; "
            "use a smaller cell"
        )
