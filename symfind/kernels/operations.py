"""Steps (a) and (g): the translations and the operations that map a cell onto itself.

With the centroid of n atoms as origin, an operation is exactly x -> W x + S / n, and S is a whole
vector: its shift. No atom then lands farther from its partner than the operation's gap.
The misfit is at most that, and less if another translation fits better.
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
NEVER = cython.declare(cython.double, 1e300)  # the gap of what passes at no tolerance
MOST_STRETCH = cython.declare(
    cython.double, 1.5
)  # of a vector, by a rotation of a strained lattice
NEGLIGIBLE = cython.declare(cython.double, 0.1)  # tolerances; a bound this small saves a measure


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
    most_lookups += bins.lookups
    target: cython.int
    for target in range(bins.anchor + 1, bins.size):
        if len(found) == most or bins.lookups > most_lookups:
            return found, False
        if matcher.passes(target):
            shift = [matcher.whole_shift(0), matcher.whole_shift(1), matcher.whole_shift(2)]
            found.append(
                (matcher.gap, target, np.array([shift], np.int64), np.array(matcher.partners))
            )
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
    most_lookups += bins.lookups
    which: cython.int
    target: cython.int
    for which in range(1, rotations.shape[0]):
        if alone and found.which[which]:
            continue
        matcher.load(rotations, moment_maps, which)
        first_row: cython.int = found.count
        for target in range(bins.anchor, bins.size):
            if found.count == most or bins.lookups > most_lookups:
                return found.arrays(False)
            if matcher.passes(target):
                found.add_matched(which if alone else found.count, which)
                if alone:
                    found.add_products(which, products, moment_maps)
                    break
                found.drop_twin(first_row)
    return found.arrays(True)


def shifts_of(positions: Floats2, rotations: Ints3, permutations: Indices2) -> np.ndarray:
    """(m, 3), the shift of each operation whose rotation and permutation are known."""
    result = np.zeros((rotations.shape[0], 3), np.int64)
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
    """The operations that have passed so far, one a row. Row 0 is the identity.

    If each rotation passes once at most, its index is its row, and rows between may be empty.
    """

    matcher: Matcher
    rotations: Ints3
    count: cython.int
    which: Ints1
    shifts: Ints2
    permutations: Indices2
    gaps: Floats1
    misfits: dict  # by row, of operations that may be matched in several ways
    members: list  # the rows that are filled, and of those the ones that were matched
    generators: list
    centroid: cython.double[3]
    _arrays: tuple

    def __init__(self, matcher: Matcher, rotations: Ints3, most: cython.int) -> None:
        if not cython.compiled:
            self.centroid = [0.0] * 3
        bins: Bins = matcher.bins
        self.matcher, self.rotations, self.count, self.misfits = matcher, rotations, 1, {}
        self.members, self.generators = [0], []
        self.which = which = np.zeros(most, np.int64)
        self.shifts = shifts = np.zeros((most, 3), np.int64)
        self.permutations = permutations = np.empty((most, bins.size), np.int32)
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
        filled: cython.int = 1
        row: cython.int
        for row in range(1, self.which.shape[0]):
            if filled < self.count and self.which[row]:
                if row > filled:
                    self._copy(row, filled)
                filled += 1
        which, shifts, permutations, gaps = self._arrays
        rows = slice(self.count)
        return which[rows], shifts[rows], permutations[rows], gaps[rows], complete

    @cython.cfunc
    @cython.exceptval(check=False)
    def _copy(self, source: cython.int, row: cython.int) -> cython.void:
        k: cython.int
        self.which[row], self.gaps[row] = self.which[source], self.gaps[source]
        for k in range(3):
            self.shifts[row, k] = self.shifts[source, k]
        for k in range(self.permutations.shape[1]):
            self.permutations[row, k] = self.permutations[source, k]

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_matched(self, row: cython.int, which: cython.int) -> cython.void:
        """Add the operation that has just passed in the matcher."""
        k: cython.int
        self.which[row], self.gaps[row] = which, self.matcher.gap
        for k in range(3):
            self.shifts[row, k] = self.matcher.whole_shift(k)
        for k in range(self.permutations.shape[1]):
            self.permutations[row, k] = self.matcher.partners[k]
        self.count += 1

    @cython.cfunc
    def add_products(
        self, new: cython.int, products: Indices2, moment_maps: Floats3
    ) -> cython.void:
        """Add what a newly matched row generates with the others, as far as that passes."""
        g: cython.int
        h: cython.int
        self.generators.append(new)
        self.members.append(new)
        for h in self.members:  # the list grows meanwhile
            for g in self.generators:
                which: cython.int = products[g, h]
                if which > new and not self.which[which]:  # earlier ones were matched, and failed
                    self.matcher.load(self.rotations, moment_maps, which)
                    if self._add_product(g, h, which):
                        self.members.append(which)

    @cython.cfunc
    def drop_twin(self, first_row: cython.int) -> cython.void:
        """Where atoms are close, two matchings can give one operation. The better one stays."""
        last: cython.int = self.count - 1
        row: cython.int
        self.misfits[last] = self.matcher.misfit()
        for row in range(first_row, last):
            if (
                self.shifts[row, 0] == self.shifts[last, 0]
                and self.shifts[row, 1] == self.shifts[last, 1]
                and self.shifts[row, 2] == self.shifts[last, 2]
            ):
                if self.misfits[last] < self.misfits[row]:
                    self.misfits[row] = self.misfits[last]
                    self._copy(last, row)
                self.count = last
                break

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_product(self, g: cython.int, h: cython.int, row: cython.int) -> cython.bint:
        """Add row g after row h, whose rotation the matcher holds, if its gap is small enough."""
        size: cython.int = self.permutations.shape[1]
        i: cython.int
        k: cython.int
        for k in range(3):  # (W, S)(W', S') = (W W', W S' + S)
            shift: cython.longlong = self.shifts[g, k]
            for i in range(3):
                shift += self.rotations[g, k, i] * self.shifts[h, i]
            self.shifts[row, k] = shift - periods_below(shift, size) * size
        for i in range(size):
            self.permutations[row, i] = self.permutations[g, self.permutations[h, i]]
        gap: cython.double = self.gaps[g] + MOST_STRETCH * self.gaps[h]
        if gap > NEGLIGIBLE * self.matcher.tolerance or self.matcher.moments.shape[0]:
            gap = self._gap_of(row)
        if gap > self.matcher.tolerance:
            return False
        self.which[row], self.gaps[row] = row, gap
        self.count += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _gap_of(self, row: cython.int) -> cython.double:
        """Of the operation whose rotation the matcher holds; infinite if a moment differs."""
        matcher: Matcher = self.matcher
        bins: Bins = matcher.bins
        translation: cython.double[3] = [0.0] * 3
        gap: cython.double[3] = [0.0] * 3
        widest: cython.double = 0.0
        i: cython.int
        k: cython.int
        for k in range(3):
            translation[k] = self.shifts[row, k] / float(bins.size)
            translation[k] += self.centroid[k]
            for i in range(3):
                translation[k] -= matcher.rotation[3 * k + i] * self.centroid[i]
        for i in range(bins.size):
            partner: cython.int = self.permutations[row, i]
            if matcher.moments.shape[0] and not matcher.moments_agree(i, partner):
                return NEVER
            for k in range(3):
                gap[k] = self._turned(i, k) + translation[k] - bins.positions[partner, k]
                gap[k] -= round_down(gap[k] + 0.5)
            squared: cython.double = squared_length(
                gap[0] * bins.lattice[0] + gap[1] * bins.lattice[3] + gap[2] * bins.lattice[6],
                gap[0] * bins.lattice[1] + gap[1] * bins.lattice[4] + gap[2] * bins.lattice[7],
                gap[0] * bins.lattice[2] + gap[1] * bins.lattice[5] + gap[2] * bins.lattice[8],
            )
            widest = max(widest, squared)
        return sqrt(widest)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _turned(self, atom: cython.int, k: cython.int) -> cython.double:
        return (
            self.matcher.rotation[3 * k] * self.matcher.bins.positions[atom, 0]
            + self.matcher.rotation[3 * k + 1] * self.matcher.bins.positions[atom, 1]
            + self.matcher.rotation[3 * k + 2] * self.matcher.bins.positions[atom, 2]
        )
