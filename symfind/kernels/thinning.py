"""Steps (c), (d), (k) and (l): the groups among operations that need not be closed.

A space group is a lattice of translations, and one coset of it for each rotation of a point group.
`sublattices` lists the lattices whose translations pass, and `Cosets` lifts point groups onto one.
Lattices are Hermite bases on the folded cell, and each holds the lattice of the whole cell.
"""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Floats1, Indices1, Indices2, Ints1, Ints2
from cython.cimports.symfind.kernels.bins import periods_below
from cython.cimports.symfind.kernels.integers import (
    member_count,
    member_point,
    numbered_point,
    point_number,
)
from cython.cimports.symfind.kernels.misfits import Misfits

FAILS = cython.declare(cython.int, -1)
PASSES = cython.declare(cython.int, 1)
GROUP_STEPS = cython.declare(cython.int, 100)  # what it costs to hand a group to the interpreter


def sublattices(misfits: Misfits, index: cython.longlong, distance: cython.double) -> list:
    """The lattices of an index in the folded cell's whose translations all pass, each as 9 numbers.

    A basis is built from its last row up, and is given up as soon as the rows so far fail.
    """
    whole: cython.longlong[9] = [0] * 9
    basis: cython.longlong[9] = [0] * 9
    found: list = []
    a: cython.longlong
    b: cython.longlong
    c: cython.longlong
    x: cython.longlong
    y: cython.longlong
    z: cython.longlong
    for a in range(9):
        whole[a] = misfits.supercell[a]
    for c in range(1, whole[8] + 1):
        for b in range(1, whole[4] + 1 if whole[8] % c == 0 and index % c == 0 else 0):
            a = index // (b * c)
            if whole[4] % b or a * b * c != index or whole[0] % a:
                continue
            for x in range(c):
                basis[0], basis[4], basis[5], basis[8] = whole[0], b, x, c
                if (whole[4] // b * x - whole[5]) % c:  # the whole cell's second row is no member
                    continue
                if _worst(misfits, 0, basis, basis, distance, distance) > distance:
                    continue
                basis[0] = a
                for y in range(b):
                    for z in range(c):
                        basis[1], basis[2] = y, z
                        misfits.steps_left -= 1
                        if point_number(whole, basis):  # nor is its first
                            continue
                        if _worst(misfits, 0, basis, basis, distance, distance) <= distance:
                            found.append(tuple([basis[k] for k in range(9)]))
    return found


@cython.cfunc
@cython.exceptval(check=False)
def _worst(
    misfits: Misfits,
    g: cython.int,
    start: cython.p_longlong,
    lattice: cython.p_longlong,
    floor: cython.double,
    ceiling: cython.double,
) -> cython.double:
    """The largest misfit of operation g with the points of a lattice, moved to `start` if g > 0."""
    point: cython.longlong[3] = [0] * 3
    member: cython.longlong
    k: cython.int
    for member in range(0 if g else 1, member_count(lattice, misfits.supercell)):
        member_point(member, lattice, misfits.supercell, point)
        for k in range(3 if g else 0):
            point[k] += start[k]
        floor = misfits.clamped(g, point, floor, ceiling)
        if floor > ceiling:
            break
    return floor


@cython.final
@cython.cclass
class Cosets:
    """The operations modulo one lattice. Coset g Q + p is operation g with point p of the Q."""

    misfits: Misfits
    lattice: cython.longlong[9]
    index: cython.longlong
    distance: cython.double
    which: Ints1
    first_rows: Indices1  # of the operations with each rotation
    products: Indices2
    lattice_misfits: Floats1
    verdicts: Indices2  # FAILS, PASSES or 0: of each coset with its powers
    # The group so far: its cosets in the order of joining, and the coset of each rotation or -1.
    members: Ints1
    coset_of: Ints1
    order: cython.int
    generators: cython.longlong[8]

    def __init__(
        self,
        misfits: Misfits,
        lattice: tuple,
        which: Ints1,
        products: Indices2,
        lattice_misfits: Floats1,
    ) -> None:
        """`which` gives each operation's rotation, and is sorted; `products` is their table.

        `lattice_misfits` are the rotations' on this lattice, and infinite if they do not keep it.
        """
        if not cython.compiled:
            self.lattice, self.generators = [0] * 9, [0] * 8
        k: cython.int
        rotations: cython.int = products.shape[0]
        for k in range(9):
            self.lattice[k] = lattice[k]
        self.index = self.lattice[0] * self.lattice[4] * self.lattice[8]
        self.misfits, self.which, self.products = misfits, which, products
        self.lattice_misfits = lattice_misfits
        self.first_rows = np.zeros(rotations + 1, np.int32)
        for k in range(which.shape[0]):
            self.first_rows[which[k] + 1] += 1
        self.members = np.zeros(rotations, np.int64)
        self.coset_of = np.zeros(rotations, np.int64)
        for k in range(rotations):
            self.first_rows[k + 1] += self.first_rows[k]
            self.coset_of[k] = -1 if k else 0
        self.order = 1

    def groups(self, point_groups: Indices2, distance: cython.double) -> list:
        """The groups within a distance that have one of some point groups.

        A row of `point_groups` lists the rotations that generate one, then zeros. Each group is
        an (order, 4) array: a row for each coset, of its operation and its point.
        """
        found: list = []
        row: cython.int
        level: cython.int
        self.distance = distance
        self.verdicts = np.zeros((self.which.shape[0], self.index), np.int32)
        for row in range(point_groups.shape[0]):
            choices: list = []
            possible: cython.bint = True
            for level in range(point_groups.shape[1]):
                possible = possible and self.lattice_misfits[point_groups[row, level]] <= distance
            for level in range(point_groups.shape[1]):
                if possible and point_groups[row, level]:
                    choices.append(self._passing_cosets(point_groups[row, level]))
                    possible = len(choices[level]) > 0
            if possible:
                self._extend(choices, 0, found)
        return found

    def misfit(self, group: Ints2) -> float:
        """Of one of the groups; past the distance if the steps run out."""
        worst: cython.double = 0.0
        row: cython.int
        for row in range(group.shape[0]):
            worst = max(worst, self.lattice_misfits[self.which[group[row, 0]]])
        for row in range(group.shape[0]):
            worst = self._misfit(self._coset(group, row), worst)
        return worst

    def mean_misfit(self, group: Ints2) -> float:
        """Over the cosets of one of the groups."""
        total: cython.double = 0.0
        row: cython.int
        for row in range(group.shape[0]):
            total += self._misfit(self._coset(group, row), 0.0)
        return total / group.shape[0]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _coset(self, group: Ints2, row: cython.int) -> cython.longlong:
        point: cython.longlong[3] = [group[row, 1], group[row, 2], group[row, 3]]
        return group[row, 0] * self.index + point_number(point, self.lattice)

    @cython.cfunc
    def _passing_cosets(self, rotation: cython.int) -> list:
        coset: cython.longlong
        passing: list = []
        first: cython.longlong = self.first_rows[rotation] * self.index
        for coset in range(first, self.first_rows[rotation + 1] * self.index):
            if self._passes(coset):
                passing.append(coset)
        return passing

    @cython.cfunc
    def _extend(self, choices: list, level: cython.int, found: list) -> cython.void:
        """Try each choice of the next generator, depth first."""
        if level == len(choices):
            found.append(self._described())
            return
        before: cython.int = self.order
        coset: cython.longlong
        for coset in choices[level]:
            if self.misfits.steps_left < 0:
                return
            self.generators[level] = coset
            if self._close(before, level):
                self._extend(choices, level + 1, found)
            while self.order > before:
                self.order -= 1
                self.coset_of[self.which[self.members[self.order] // self.index]] = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _close(self, before: cython.int, level: cython.int) -> cython.bint:
        """Add all products with a new generator. False if one fails, or repeats a rotation."""
        i: cython.int = 0
        k: cython.int
        while i < self.order:
            for k in range(level if i < before else 0, level + 1):
                coset: cython.longlong = self._product(self.members[i], self.generators[k])
                if coset < 0 or self.verdicts[coset // self.index, coset % self.index] == FAILS:
                    return False
                rotation: cython.longlong = self.which[coset // self.index]
                if self.coset_of[rotation] < 0:
                    self.coset_of[rotation] = self.members[self.order] = coset
                    self.order += 1
                elif self.coset_of[rotation] != coset:  # they differ by a further translation
                    return False
            i += 1
        i = before  # misfits cost more than products, so they come last
        while i < self.order and self._passes(self.members[i]):
            i += 1
        return i == self.order

    @cython.cfunc
    @cython.exceptval(check=False)
    def _passes(self, coset: cython.longlong) -> cython.bint:
        """Whether a coset is within the distance, and has a power that is the lattice itself."""
        g: cython.longlong = coset // self.index
        if not self.verdicts[g, coset % self.index]:
            power: cython.longlong = (
                coset if self.lattice_misfits[self.which[g]] <= self.distance else -1
            )
            while power >= self.index:
                power = self._product(power, coset)
            passes: cython.bint = power == 0 and self._misfit(coset, self.distance) <= self.distance
            self.verdicts[g, coset % self.index] = PASSES if passes else FAILS
        return self.verdicts[g, coset % self.index] == PASSES

    @cython.cfunc
    @cython.exceptval(check=False)
    def _misfit(self, coset: cython.longlong, floor: cython.double) -> cython.double:
        point: cython.longlong[3] = [0] * 3
        g: cython.int = coset // self.index
        numbered_point(coset % self.index, self.lattice, point)
        floor = max(floor, self.lattice_misfits[self.which[g]])
        return _worst(self.misfits, g, point, self.lattice, floor, self.distance)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _product(self, first: cython.longlong, second: cython.longlong) -> cython.longlong:
        """(W, w)(W', w') = (W W', W w' + w), with w = S / n + point; -1 if that is no candidate."""
        misfits: Misfits = self.misfits
        size: cython.longlong = misfits.size
        g: cython.longlong = first // self.index
        h: cython.longlong = second // self.index
        rotation: cython.int = self.products[self.which[g], self.which[h]]
        misfits.steps_left -= 1
        if rotation < 0:
            return -1
        point: cython.longlong[3] = [0] * 3
        other: cython.longlong[3] = [0] * 3
        shift: cython.longlong[3] = [0] * 3
        i: cython.int
        k: cython.int
        if self.index > 1:
            numbered_point(first - g * self.index, self.lattice, point)
            numbered_point(second - h * self.index, self.lattice, other)
        for k in range(3):
            shift[k] = misfits.shifts[g, k]
            for i in range(3):
                shift[k] += misfits.rotations[g, k, i] * misfits.shifts[h, i]
                point[k] += misfits.rotations[g, k, i] * other[i]
            carried: cython.longlong = periods_below(shift[k], size)
            point[k] += carried
            shift[k] -= carried * size
        for i in range(self.first_rows[rotation], self.first_rows[rotation + 1]):
            if (
                misfits.shifts[i, 0] == shift[0]
                and misfits.shifts[i, 1] == shift[1]
                and misfits.shifts[i, 2] == shift[2]
            ):
                return i * self.index + (point_number(point, self.lattice) if self.index > 1 else 0)
        return -1

    @cython.cfunc
    def _described(self) -> np.ndarray:
        result = np.empty((self.order, 4), np.int64)
        rows: Ints2 = result
        point: cython.longlong[3] = [0] * 3
        row: cython.int = 0
        rotation: cython.int
        self.misfits.steps_left -= GROUP_STEPS
        for rotation in range(self.coset_of.shape[0]):
            coset: cython.longlong = self.coset_of[rotation]
            if coset >= 0:
                numbered_point(coset % self.index, self.lattice, point)
                rows[row, 0] = coset // self.index
                rows[row, 1], rows[row, 2], rows[row, 3] = point[0], point[1], point[2]
                row += 1
        return result
