"""Step (n): the operations of a primitive cell, on the basis of a supercell."""

import cython
import numpy as np
from cython.cimports.libc.math import floor
from cython.cimports.symfind.kernels.arrays import Floats2, Ints1, Ints2, Ints3
from cython.cimports.symfind.kernels.ideal import Ideal
from cython.cimports.symfind.kernels.integers import adjugate, hermite_add
from cython.cimports.symfind.kernels.matrices import row_times, wrapped

ON_THE_POINT = cython.declare(cython.double, 1e-9)  # of a step; this much short of it is rounding


@cython.final
@cython.cclass
class SupercellOperations:
    """The rotations that a supercell keeps: proper before improper, then by rising order.

    `rows` is the index of each among the primitive cell's rotations; `matrices` is (k, 3, 3), on
    the supercell's basis; `time_reversals` is -1 where an operation reverses time, else 1.
    """

    rows = cython.declare(object, visibility="readonly")
    matrices = cython.declare(object, visibility="readonly")
    time_reversals = cython.declare(object, visibility="readonly")
    kept: Ints1
    copies: cython.longlong
    inverse: cython.double[9]
    triangular: cython.longlong[9]  # a basis of the primitive lattice, in units of 1 / copies

    def __init__(self, rotations: Ints3, signs: Ints1, supercell: Ints2) -> None:
        if not cython.compiled:
            self.inverse, self.triangular = [0.0] * 9, [0] * 9
        basis: cython.longlong[9] = [0] * 9
        inverse: cython.longlong[9] = [0] * 9
        vector: cython.longlong[3] = [0] * 3
        g: cython.int
        i: cython.int
        k: cython.int
        for k in range(9):
            basis[k] = supercell[k // 3, k % 3]
        volume: cython.longlong = adjugate(basis, inverse)
        self.copies = self.triangular[0] = self.triangular[4] = self.triangular[8] = abs(volume)
        for k in range(9):
            self.inverse[k] = inverse[k] / float(volume)
            vector[k % 3] = inverse[k] % self.copies
            if k % 3 == 2:
                hermite_add(self.triangular, vector)

        result = np.zeros((rotations.shape[0], 3, 3), np.int64)
        matrices: Ints3 = result
        keys: list = []
        for g in range(rotations.shape[0]):
            whole: cython.bint = True
            for k in range(9):  # on the supercell's basis S, the rotation is S⁻ᵀ W Sᵀ
                entry: cython.longlong = 0
                for i in range(9):
                    entry += (
                        inverse[i // 3 * 3 + k // 3]
                        * rotations[g, i // 3, i % 3]
                        * basis[k % 3 * 3 + i % 3]
                    )
                whole = whole and entry % volume == 0
                matrices[g, k // 3, k % 3] = entry // volume
            if whole:
                entries = [-matrices[g, k // 3, k % 3] for k in range(9)]
                keys.append((-signs[g], _kind(rotations, g), entries, g))
        keys.sort()
        self.kept = self.rows = np.array([key[3] for key in keys], np.int64)
        self.matrices = result[self.rows]
        self.time_reversals = np.array([-key[0] for key in keys], np.int64)

    def pure_translations(self) -> np.ndarray:
        """(copies, 3), sorted."""
        result = np.empty((self.copies, 3))
        points: Floats2 = result
        basis: cython.longlong[9] = self.triangular
        row: cython.longlong = 0
        i: cython.longlong
        j: cython.longlong
        k: cython.longlong
        for i in range(self.copies // basis[0]):
            # Whole rows of the basis bring the second and third entries down to their least.
            down: cython.longlong = i * basis[1] // basis[4]
            for j in range(self.copies // basis[4]):
                second: cython.longlong = i * basis[1] + (j - down) * basis[4]
                third: cython.longlong = (i * basis[2] + (j - down) * basis[5]) % basis[8]
                third += basis[8] if third < 0 else 0
                for k in range(self.copies // basis[8]):
                    points[row, 0], points[row, 1] = i * basis[0], second
                    points[row, 2] = third + k * basis[8]
                    row += 1
        for row in range(self.copies):
            for k in range(3):
                points[row, k] /= self.copies
        return result

    def translations(self, ideal: Ideal, shift: tuple) -> np.ndarray:
        """(k, 3), about the input's origin: for each rotation, the lowest that goes with it.

        `shift` has moved all ideal atoms, and is on the primitive basis.
        """
        result = np.empty((self.kept.shape[0], 3))
        translations: Floats2 = result
        centre: cython.double[3] = [0.0] * 3
        primitive: cython.double[3] = [0.0] * 3
        moved: cython.double[3] = [0.0] * 3
        row: cython.int
        i: cython.int
        k: cython.int
        for k in range(3):
            centre[k] = ideal.centroid[k] + shift[k]
        for row in range(self.kept.shape[0]):
            g: cython.longlong = self.kept[row]
            for k in range(3):
                primitive[k] = ideal.shifts[g, k] / float(ideal.size)
                primitive[k] += centre[k]
                for i in range(3):
                    primitive[k] -= ideal.rotations[g, k, i] * centre[i]
            row_times(primitive, self.inverse, moved)
            for i in range(3 if self.copies > 1 else 0):
                steps: cython.double = moved[i] * self.copies / self.triangular[4 * i]
                steps = floor(steps + ON_THE_POINT)
                for k in range(3):
                    moved[k] -= steps * self.triangular[3 * i + k] / self.copies
            for k in range(3):
                translations[row, k] = wrapped(moved[k])
        return result


@cython.cfunc
@cython.exceptval(check=False)
def _kind(rotations: Ints3, g: cython.int) -> cython.int:
    """Rises with the order of the proper part, and is higher for every improper rotation."""
    matrix: cython.longlong[9] = [0] * 9
    inverse: cython.longlong[9] = [0] * 9
    orders: cython.int[5] = [2, 3, 4, 6, 1]  # of a proper rotation, for the traces -1 to 3
    k: cython.int
    for k in range(9):
        matrix[k] = rotations[g, k // 3, k % 3]
    sign: cython.longlong = adjugate(matrix, inverse)
    return orders[sign * (matrix[0] + matrix[4] + matrix[8]) + 1] + (6 if sign < 0 else 0)
