"""Looking up atoms by position, through spatial bins. `bins.pxd` declares the C types."""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Indices1, Ints1

NEIGHBOURS = cython.declare(cython.int, 8)  # the nearest ones that a look-up keeps
# Ideal atoms sit on simple fractions, so the walls of the bins must not.
WALL_OFFSET = cython.declare(cython.double, 0.381966)
ATOM_WIDTH = cython.declare(cython.double, 2.5)  # Å; a bin this wide holds about one atom
MOST_DIVISIONS = cython.declare(cython.double, 1e6)  # so that a bin's index fits in 64 bits
BUCKETS_PER_ATOM = cython.declare(cython.int, 4)  # enough that few occupied bins share one


class Bins:
    """The atoms of a cell with a short basis, sorted into bins for look-up by position."""

    def __init__(
        self, lattice: Floats2, positions: Floats2, types: Ints1, spacing: cython.double
    ) -> None:
        """`spacing` is the least width of a bin."""
        i: cython.int
        k: cython.int
        if not cython.compiled:
            self.lattice, self.inverse = [0.0] * 9, [0.0] * 9
            self.reciprocal_lengths, self.divisions = [0.0] * 3, [0] * 3
            self.found_atoms, self.found_squares = [0] * 8, [0.0] * 8
            self.found_offsets = [0.0] * 24
        self.size, self.positions, self.types = positions.shape[0], positions, types
        self.lookups = self.kinds = 0
        for i in range(self.size):
            self.kinds = max(self.kinds, types[i] + 1)
        for i in range(3):
            for k in range(3):
                self.lattice[3 * i + k] = lattice[i, k]
                self.inverse[3 * k + i] = (
                    lattice[(i + 1) % 3, (k + 1) % 3] * lattice[(i + 2) % 3, (k + 2) % 3]
                    - lattice[(i + 1) % 3, (k + 2) % 3] * lattice[(i + 2) % 3, (k + 1) % 3]
                )
        volume: cython.double = 0.0
        for k in range(3):
            volume += lattice[0, k] * self.inverse[3 * k]
        for k in range(9):
            self.inverse[k] /= volume

        # Bins stay about an atom wide also in a cell of mostly vacuum, where they share buckets.
        spacing = max(spacing, min(ATOM_WIDTH, pow(abs(volume) / self.size, 1.0 / 3)))
        for k in range(3):
            self.reciprocal_lengths[k] = sqrt(
                squared_length(self.inverse[k], self.inverse[3 + k], self.inverse[6 + k])
            )
            across: cython.double = 1 / (self.reciprocal_lengths[k] * spacing)
            self.divisions[k] = max(1, cython.cast(cython.longlong, min(MOST_DIVISIONS, across)))
        self.buckets = self.divisions[0] * self.divisions[1] * self.divisions[2]
        self.buckets = min(self.buckets, BUCKETS_PER_ATOM * self.size + 3**3)
        self._sort()

    def _count(self, counts: Indices1) -> cython.void:
        """The anchor is the first atom of the rarest type, which has the fewest places to go."""
        divisor: cython.int = 0
        i: cython.int
        for i in range(self.size):
            counts[self.types[i]] += 1
        self.anchor = 0
        for i in range(self.size):
            if counts[self.types[i]] < counts[self.types[self.anchor]]:
                self.anchor = i
        for i in range(self.kinds):
            count: cython.int = counts[i]
            while count:
                divisor, count = count, divisor % count
        self.may_repeat = divisor > 1  # each copy of a smaller cell has the same atoms

    def _sort(self) -> cython.void:
        i: cython.int
        k: cython.int
        indices: Indices1 = np.zeros(self.size + self.kinds + self.buckets + 2, np.int32)
        self.sorted_atoms = indices[: self.size]
        self._count(indices[self.size : self.size + self.kinds])
        starts: Indices1 = indices[self.size + self.kinds :]
        self.sorted_sites = np.empty((self.size, 4))
        site: cython.double[3] = [0.0] * 3
        for i in range(self.size):
            starts[self._bucket_of(i, site) + 2] += 1
        for i in range(self.buckets):
            starts[i + 2] += starts[i + 1]
        for i in range(self.size):
            bucket: cython.longlong = self._bucket_of(i, site)
            place: cython.int = starts[bucket + 1]
            starts[bucket + 1] += 1
            self.sorted_atoms[place] = i
            for k in range(3):
                self.sorted_sites[place, k] = site[k]
            self.sorted_sites[place, 3] = self.types[i]
        self.bucket_starts = starts

    def _bucket_of(self, atom: cython.int, site: cython.p_double) -> cython.longlong:
        k: cython.int
        index: cython.longlong = 0
        for k in range(3):
            cell: cython.longlong = round_down(
                self.positions[atom, k] * self.divisions[k] + WALL_OFFSET
            )
            period: cython.longlong = periods_below(cell, self.divisions[k])
            site[k] = self.positions[atom, k] - period
            index = index * self.divisions[k] + cell - period * self.divisions[k]
        return index % self.buckets

    def gather(
        self, point: cython.p_double, kind: cython.longlong, radius: cython.double
    ) -> cython.int:
        """Find and count the atoms of a type (any if negative) near a point, nearest first."""
        low: cython.longlong[3] = [0] * 3
        high: cython.longlong[3] = [0] * 3
        a: cython.longlong
        b: cython.longlong
        c: cython.longlong
        k: cython.int
        place: cython.int
        self.lookups += 1
        for k in range(3):
            reach: cython.double = radius * self.reciprocal_lengths[k] + 1e-12
            low[k] = round_down((point[k] - reach) * self.divisions[k] + WALL_OFFSET)
            high[k] = round_down((point[k] + reach) * self.divisions[k] + WALL_OFFSET) + 1
        count: cython.int = 0
        for a in range(low[0], high[0]):
            period_a: cython.longlong = periods_below(a, self.divisions[0])
            for b in range(low[1], high[1]):
                period_b: cython.longlong = periods_below(b, self.divisions[1])
                row: cython.longlong = (a - period_a * self.divisions[0]) * self.divisions[1]
                row = (row + b - period_b * self.divisions[1]) * self.divisions[2]
                for c in range(low[2], high[2]):
                    period_c: cython.longlong = periods_below(c, self.divisions[2])
                    bucket: cython.longlong = row + c - period_c * self.divisions[2]
                    if bucket >= self.buckets:
                        bucket %= self.buckets
                    for place in range(self.bucket_starts[bucket], self.bucket_starts[bucket + 1]):
                        if kind < 0 or self.sorted_sites[place, 3] == kind:
                            count = self._keep_if_near(
                                place,
                                point[0] - period_a - self.sorted_sites[place, 0],
                                point[1] - period_b - self.sorted_sites[place, 1],
                                point[2] - period_c - self.sorted_sites[place, 2],
                                radius,
                                count,
                            )
        return count

    def _keep_if_near(
        self,
        place: cython.int,
        u: cython.double,
        v: cython.double,
        w: cython.double,
        radius: cython.double,
        count: cython.int,
    ) -> cython.int:
        x: cython.double = u * self.lattice[0] + v * self.lattice[3] + w * self.lattice[6]
        y: cython.double = u * self.lattice[1] + v * self.lattice[4] + w * self.lattice[7]
        z: cython.double = u * self.lattice[2] + v * self.lattice[5] + w * self.lattice[8]
        squared: cython.double = squared_length(x, y, z)
        if squared > radius * radius:
            return count
        k: cython.int
        for k in range(count):  # two bins of one bucket show an atom twice
            if self.found_atoms[k] == self.sorted_atoms[place] and self.found_squares[k] == squared:
                return count
        if count == NEIGHBOURS and squared >= self.found_squares[count - 1]:
            return count
        rank: cython.int = min(count, NEIGHBOURS - 1)
        while rank and self.found_squares[rank - 1] > squared:
            self.found_atoms[rank] = self.found_atoms[rank - 1]
            self.found_squares[rank] = self.found_squares[rank - 1]
            for k in range(3 * rank, 3 * rank + 3):
                self.found_offsets[k] = self.found_offsets[k - 3]
            rank -= 1
        self.found_atoms[rank], self.found_squares[rank] = self.sorted_atoms[place], squared
        k = 3 * rank
        self.found_offsets[k], self.found_offsets[k + 1], self.found_offsets[k + 2] = x, y, z
        return min(count + 1, NEIGHBOURS)

    def closest_pair(
        self, radius: cython.double, alike: cython.bint, enough: cython.double
    ) -> tuple:
        """(distance, atom, other atom) of the closest pair within `radius`, else (inf, -1, -1).

        An atom's own periodic images count. The first pair closer than `enough` ends the search.
        """
        point: cython.double[3] = [0.0] * 3
        place: cython.int
        k: cython.int
        best = (np.inf, -1, -1)
        for place in range(self.size):
            atom: cython.int = self.sorted_atoms[place]
            for k in range(3):
                point[k] = self.sorted_sites[place, k]
            if self.gather(point, self.types[atom] if alike else -1, radius) > 1:
                other: cython.int = self.found_atoms[1 if self.found_atoms[0] == atom else 0]
                radius = sqrt(self.found_squares[1])
                best = (radius, min(atom, other), max(atom, other))
                if radius < enough:
                    break
        return best

    def nearest(
        self, points: Floats2, kinds: Ints1, radius: cython.double, partners: Indices1
    ) -> bool:
        """Fill in the nearest atom of its type for each point, or -1. True if all have one."""
        point: cython.double[3] = [0.0] * 3
        i: cython.int
        complete: cython.bint = True
        for i in range(points.shape[0]):
            point[0], point[1], point[2] = points[i, 0], points[i, 1], points[i, 2]
            partners[i] = self.found_atoms[0] if self.gather(point, kinds[i], radius) else -1
            complete = complete and partners[i] >= 0
        return complete

    def earliest(self, points: Floats2, radius: cython.double, partners: Indices1) -> None:
        """Fill in the lowest index among the atoms next to each point, or -1."""
        point: cython.double[3] = [0.0] * 3
        i: cython.int
        k: cython.int
        for i in range(points.shape[0]):
            point[0], point[1], point[2] = points[i, 0], points[i, 1], points[i, 2]
            partners[i] = -1
            for k in range(self.gather(point, -1, radius)):
                if k == 0 or self.found_atoms[k] < partners[i]:
                    partners[i] = self.found_atoms[k]


def squared_length(x: cython.double, y: cython.double, z: cython.double) -> cython.double:
    return x * x + y * y + z * z


def round_down(x: cython.double) -> cython.longlong:
    """The floor, without a call into the C library."""
    whole: cython.longlong = int(x)
    return whole - 1 if whole > x else whole


def periods_below(index: cython.longlong, length: cython.longlong) -> cython.longlong:
    """index / length rounded down, alike in C and in Python."""
    if 0 <= index < length:
        return 0
    return index // length if index >= 0 else -1 - (-1 - index) // length
