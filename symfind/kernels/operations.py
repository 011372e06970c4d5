"""Steps (a) and (g): the translations and the operations that map a cell onto itself.

With the centroid of n atoms as origin, an operation is exactly x -> W x + S / n, and S is a whole
vector: its shift. An operation's gap is the farthest that it then puts an atom from its partner.
The misfit is at most that, since another translation may fit a little better.
"""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import (
    Floats1,
    Floats2,
    Floats3,
    Indices2,
    Ints1,
    Ints2,
    Ints3,
)
from cython.cimports.symfind.kernels.bins import Bins, periods_below, round_down, squared_length
from cython.cimports.symfind.kernels.matching import Matcher

IDENTITY = np.eye(3, dtype=np.int64)[None]
SAME_MOMENTS = np.eye(3)[None]


def match_translations(
    bins: Bins,
    moments: Floats2,
    tolerance: cython.double,
    moment_tolerance: cython.double,
    most: cython.int,
    most_lookups: cython.longlong,
) -> tuple:
    """The first `most` translations within the tolerance.

    Returns a list with the gap, the anchor's partner, the (1, 3) shift and the permutation of each,
    and whether every
    candidate was tried.
    """
    found: list = []
    matcher: Matcher = Matcher(bins, moments, tolerance, moment_tolerance)
    matcher.load(IDENTITY, SAME_MOMENTS, 0)
    matcher.partners = partners = np.empty(bins.size, dtype=np.int32)
    most_lookups += bins.lookups
    target: cython.int
    for target in range(bins.anchor + 1, bins.size):
        if len(found) == most or bins.lookups > most_lookups:
            return found, False
        if matcher.passes(target):
            shift = [matcher.whole_shift(0), matcher.whole_shift(1), matcher.whole_shift(2)]
            found.append((matcher.gap, target, np.array([shift], np.int64), partners.copy()))
    return found, True


def match_operations(
    bins: Bins,
    rotations: Ints3,
    products: Indices2,
    moments: Floats2,
    moment_maps: Floats3,
    tolerance: cython.double,
    moment_tolerance: cython.double,
    alone: cython.bint,
    most: cython.int,
    most_lookups: cython.longlong,
) -> tuple:
    """The operations within the tolerance that have one of (m, 3, 3) rotations, the identity first.

    `products[g, h]` is the index of rotation g h, or -1. `alone` says that no rotation can pass
    with two translations; then a product of operations that passed needs no matching.
    Returns for each operation the index of its rotation (rising), its shift, its permutation and
    its gap; and whether every candidate was tried.
    """
    matcher: Matcher = Matcher(bins, moments, tolerance, moment_tolerance)
    found: Found = Found(matcher, rotations, most)
    # For each rotation, the rows of two operations whose product has it.
    factors: Ints2 = np.zeros((rotations.shape[0], 2), dtype=np.int64)
    most_lookups += bins.lookups
    which: cython.int
    target: cython.int
    other: cython.int
    for which in range(1, rotations.shape[0]):
        matcher.load(rotations, moment_maps, which)
        row: cython.int = found.count
        first: cython.longlong = factors[which, 0]
        if not (first and found.add_product(first, factors[which, 1], which)):
            for target in range(bins.anchor, bins.size):
                if found.count == most or bins.lookups > most_lookups:
                    return found.arrays(False)
                if found.add_matched(which, target, row, alone) and alone:
                    break
        for other in range(1, found.count if alone and found.count > row else 0):
            product: cython.int = products[which, found.which[other]]
            if product > which:
                factors[product, 0], factors[product, 1] = row, other
    return found.arrays(True)


def shifts_of(positions: Floats2, rotations: Ints3, permutations: Indices2) -> np.ndarray:
    """(m, 3), the shift of each operation whose rotation and permutation are known."""
    result = np.zeros((rotations.shape[0], 3), dtype=np.int64)
    shifts: Ints2 = result
    size: cython.int = positions.shape[0]
    g: cython.int
    i: cython.int
    k: cython.int
    for g in range(rotations.shape[0]):
        for k in range(3):
            first: cython.double = 0.0
            for i in range(size):
                gap: cython.double = (
                    rotations[g, k, 0] * positions[i, 0]
                    + rotations[g, k, 1] * positions[i, 1]
                    + rotations[g, k, 2] * positions[i, 2]
                    - positions[permutations[g, i], k]
                )
                first = gap if i == 0 else first
                shifts[g, k] += round_down(gap - first + 0.5)
            shifts[g, k] -= periods_below(shifts[g, k], size) * size
    return result


@cython.final
@cython.cclass
class Found:
    """The operations that have passed so far, one a row. Row 0 is the identity."""

    matcher: Matcher
    rotations: Ints3
    count: cython.int
    which: Ints1
    shifts: Ints2
    permutations: Indices2
    gaps: Floats1
    misfits: dict  # by row, of operations that may be matched in several ways
    centroid: cython.double[3]
    _arrays: tuple

    def __init__(self, matcher: Matcher, rotations: Ints3, most: cython.int) -> None:
        if not cython.compiled:
            self.centroid = [0.0] * 3
        bins: Bins = matcher.bins
        self.matcher, self.rotations, self.count, self.misfits = matcher, rotations, 1, {}
        self.which = which = np.zeros(most, dtype=np.int64)
        self.shifts = shifts = np.zeros((most, 3), dtype=np.int64)
        self.permutations = permutations = np.empty((most, bins.size), dtype=np.int32)
        self.gaps = gaps = np.zeros(most)
        self._arrays = which, shifts, permutations, gaps
        i: cython.int
        k: cython.int
        for i in range(bins.size):
            self.permutations[0, i] = i
            for k in range(3):
                self.centroid[k] += bins.positions[i, k] / bins.size

    @cython.cfunc
    def arrays(self, complete: cython.bint) -> tuple:
        which, shifts, permutations, gaps = self._arrays
        rows = slice(self.count)
        return which[rows], shifts[rows], permutations[rows], gaps[rows], complete

    @cython.cfunc
    def add_matched(
        self, which: cython.int, target: cython.int, first_row: cython.int, alone: cython.bint
    ) -> cython.bint:
        """Add the operation that takes the anchor onto a target atom, if it passes."""
        matcher: Matcher = self.matcher
        row: cython.int = self.count
        k: cython.int
        if matcher.bins.types[target] != matcher.bins.types[matcher.bins.anchor]:
            return False
        matcher.partners = self.permutations[row]
        if not matcher.passes(target):
            return False
        self.which[row], self.gaps[row] = which, matcher.gap
        for k in range(3):
            self.shifts[row, k] = matcher.whole_shift(k)
        self.count += 1
        if not alone:
            self.misfits[row] = matcher.misfit()
            self._drop_twin(first_row)
        return True

    @cython.cfunc
    def _drop_twin(self, first_row: cython.int) -> cython.void:
        """Where atoms are close, two matchings can give one operation. The better one stays."""
        last: cython.int = self.count - 1
        row: cython.int
        for row in range(first_row, last):
            if (
                self.shifts[row, 0] == self.shifts[last, 0]
                and self.shifts[row, 1] == self.shifts[last, 1]
                and self.shifts[row, 2] == self.shifts[last, 2]
            ):
                if self.misfits[last] < self.misfits[row]:
                    self.misfits[row], self.gaps[row] = self.misfits[last], self.gaps[last]
                    self.permutations[row, :] = self.permutations[last, :]
                self.count = last
                break

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_product(self, g: cython.longlong, h: cython.longlong, which: cython.int) -> cython.bint:
        """Add row g after row h, whose rotation the matcher holds, if its gap is small enough."""
        matcher: Matcher = self.matcher
        bins: Bins = matcher.bins
        row: cython.int = self.count
        translation: cython.double[3] = [0.0] * 3
        gap: cython.double[3] = [0.0] * 3
        widest: cython.double = 0.0
        i: cython.int
        k: cython.int
        for k in range(3):  # (W, S)(W', S') = (W W', W S' + S)
            shift: cython.longlong = self.shifts[g, k]
            for i in range(3):
                shift += self.rotations[self.which[g], k, i] * self.shifts[h, i]
            self.shifts[row, k] = shift - periods_below(shift, bins.size) * bins.size
            translation[k] = self.shifts[row, k] / cython.cast(cython.double, bins.size)
            translation[k] += self.centroid[k] - (
                matcher.rotation[3 * k] * self.centroid[0]
                + matcher.rotation[3 * k + 1] * self.centroid[1]
                + matcher.rotation[3 * k + 2] * self.centroid[2]
            )
        for i in range(bins.size):
            partner: cython.int = self.permutations[g, self.permutations[h, i]]
            self.permutations[row, i] = partner
            if matcher.moments.shape[0] and not matcher.moments_agree(i, partner):
                return False
            for k in range(3):
                gap[k] = self._turned(i, k) + translation[k] - bins.positions[partner, k]
                gap[k] -= round_down(gap[k] + 0.5)
            squared: cython.double = squared_length(
                gap[0] * bins.lattice[0] + gap[1] * bins.lattice[3] + gap[2] * bins.lattice[6],
                gap[0] * bins.lattice[1] + gap[1] * bins.lattice[4] + gap[2] * bins.lattice[7],
                gap[0] * bins.lattice[2] + gap[1] * bins.lattice[5] + gap[2] * bins.lattice[8],
            )
            widest = max(widest, squared)
        if sqrt(widest) > matcher.tolerance:
            return False
        self.which[row], self.gaps[row] = which, sqrt(widest)
        self.count += 1
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _turned(self, atom: cython.int, k: cython.int) -> cython.double:
        return (
            self.matcher.rotation[3 * k] * self.matcher.bins.positions[atom, 0]
            + self.matcher.rotation[3 * k + 1] * self.matcher.bins.positions[atom, 1]
            + self.matcher.rotation[3 * k + 2] * self.matcher.bins.positions[atom, 2]
        )
