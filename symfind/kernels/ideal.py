"""Step (o): the atoms of a primitive cell, moved onto their ideal places. Types: `ideal.pxd`."""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Floats2, Indices2, Ints2, Ints3
from cython.cimports.symfind.kernels.bins import round_down
from cython.cimports.symfind.kernels.integers import adjugate
from cython.cimports.symfind.kernels.matrices import as_array, load, lower_triangular, metric_of


class Ideal:
    """Each atom at the mean of the images that land on it. The centroid stays where it is.

    `moves` is (n, 3), fractional, from each atom to that place. `leaders` is (n,), the first atom
    of each atom's orbit.
    """

    def __init__(
        self,
        lattice: Floats2,
        positions: Floats2,
        rotations: Ints3,
        shifts: Ints2,
        permutations: Indices2,
    ) -> None:
        """The primitive cell, and its group as `match_operations` gives one."""
        if not cython.compiled:
            self.lattice, self.centroid = [0.0] * 9, [0.0] * 3
        i: cython.int
        k: cython.int
        load(lattice, self.lattice)
        self.order, self.size = permutations.shape[0], permutations.shape[1]
        self.given, self.rotations, self.shifts = positions, rotations, shifts
        self.steps = self.moves = np.empty((self.size, 3))
        self.firsts = self.leaders = np.empty(self.size, np.int64)
        for i in range(self.size):
            self.firsts[i] = -1
            for k in range(3):
                self.centroid[k] += positions[i, k]
        for k in range(3):
            self.centroid[k] /= self.size
        for i in range(self.size):
            if self.firsts[i] < 0:
                self._average_orbit(i, permutations)

    def _average_orbit(self, first: cython.int, permutations: Indices2) -> cython.void:
        """One atom is averaged and the rest follow, so the cost does not grow with the order."""
        gaps: cython.double[288] = [0.0] * 288  # three for each of at most 96 operations
        mean: cython.double[3] = [0.0] * 3
        rotation: cython.longlong[9] = [0] * 9
        inverse: cython.longlong[9] = [0] * 9
        g: cython.int
        i: cython.int
        k: cython.int
        for g in range(self.order):
            for k in range(9):
                rotation[k] = self.rotations[g, k // 3, k % 3]
            sign: cython.longlong = adjugate(rotation, inverse)
            for k in range(3):
                gap: cython.double = self.given[permutations[g, first], k] - self.centroid[k]
                for i in range(3):
                    gap -= (self.given[first, i] - self.centroid[i]) * rotation[3 * k + i]
                gap -= self.shifts[g, k] / float(self.size)
                gaps[3 * g + k] = gap = gap - round_down(gap + 0.5)
                for i in range(3):
                    mean[i] += gap * (sign * inverse[3 * i + k])
        for i in range(3):
            mean[i] /= self.order
        for g in range(self.order):
            member: cython.int = permutations[g, first]
            if self.firsts[member] < 0:
                self.firsts[member] = first
                for k in range(3):
                    self.steps[member, k] = -gaps[3 * g + k]
                    for i in range(3):
                        self.steps[member, k] += mean[i] * self.rotations[g, k, i]

    def position(self, atom: cython.longlong, point: cython.p_double) -> cython.void:
        k: cython.int
        for k in range(3):
            point[k] = self.given[atom, k] + self.steps[atom, k]

    def positions(self) -> np.ndarray:
        """(n, 3), the ideal places."""
        result = np.empty((self.size, 3))
        points: Floats2 = result
        i: cython.int
        k: cython.int
        for i in range(self.size):
            for k in range(3):
                points[i, k] = self.given[i, k] + self.steps[i, k]
        return result

    def symmetrized_lattice(self) -> np.ndarray:
        """(3, 3): the lattice whose metric is the mean of Wᵀ G W; a along x, b in the xy plane."""
        given: cython.double[9] = [0.0] * 9
        metric: cython.double[9] = [0.0] * 9
        g: cython.int
        i: cython.int
        j: cython.int
        k: cython.int
        metric_of(self.lattice, given)
        for g in range(self.order):
            for j in range(3):
                for k in range(3):
                    column: cython.double = (
                        given[3 * k] * self.rotations[g, 0, j]
                        + given[3 * k + 1] * self.rotations[g, 1, j]
                        + given[3 * k + 2] * self.rotations[g, 2, j]
                    ) / self.order
                    for i in range(3):
                        metric[3 * i + j] += self.rotations[g, k, i] * column
        lower_triangular(metric, given)
        return as_array(given)
