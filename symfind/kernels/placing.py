"""Steps (j) and (m): a tabulated group, laid onto found operations. Types: `placing.pxd`.

A basis is a whole matrix on the primitive cell: `basis @ primitive lattice` is a conventional cell.
"""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Ints1, Ints2, Ints3
from cython.cimports.symfind.kernels.equations import OriginSolver
from cython.cimports.symfind.kernels.integers import adjugate
from cython.cimports.symfind.kernels.matrices import lower_triangular, metric_of, multiply

DENOMINATOR = cython.declare(cython.int, 24)  # tabulated translations are counted in 24ths


class Table:
    """One setting: an operation for each rotation, and the centrings, zero first."""

    def __init__(
        self,
        rotations: Ints3,
        translations: Ints2,
        signs: Ints1,
        centrings: Ints2,
        layer: cython.bint,
        rhombohedral: cython.bint,
    ) -> None:
        if not cython.compiled:
            self.averaging = [0.0] * 81
        g: cython.int
        i: cython.int
        k: cython.int
        self.rotations, self.translations, self.signs = rotations, translations, signs
        self.centrings, self.layer, self.rhombohedral = centrings, layer, rhombohedral
        # Entry (i, k) is the share of a metric's entry i in entry k of the mean of Wᵀ G W.
        for i in range(9):
            for k in range(9):
                total: cython.double = 0.0
                for g in range(rotations.shape[0]):
                    total += rotations[g, i // 3, k // 3] * rotations[g, i % 3, k % 3]
                self.averaging[9 * i + k] = total / rotations.shape[0]

    def place(self, solver: OriginSolver, signature: bytes, bases: Ints3) -> tuple:
        """Those of (k, 3, 3) bases on which some origin makes the found group this one.

        Returns their rows, and for each the (3 g,) translations that the table gives the
        generators: on the primitive basis, in 24ths.
        """
        count: cython.int = solver.generators.shape[0]
        result = np.zeros((bases.shape[0], 3 * count), np.int64)
        translations: Ints2 = result
        rows: list = []
        basis: cython.longlong[9] = [0] * 9
        inverse: cython.longlong[9] = [0] * 9
        turned: cython.longlong[9] = [0] * 9
        row: cython.int
        g: cython.int
        i: cython.int
        k: cython.int
        for row in range(bases.shape[0] if solver.order == self.rotations.shape[0] else 0):
            for k in range(9):
                basis[k] = bases[row, k // 3, k % 3]
            volume: cython.longlong = adjugate(basis, inverse)
            fits: cython.bint = volume == self.centrings.shape[0]
            if self.layer and (basis[2] or basis[5] or basis[6] or basis[7]):
                continue
            for g in range(self.centrings.shape[0]):  # each must be a primitive lattice vector
                for k in range(3):
                    fits = fits and not _row_times(self.centrings, g, basis, k) % DENOMINATOR
            for g in range(count if fits else 0):
                generator: cython.longlong = solver.generators[g]
                for k in range(9):  # on the conventional basis B, the rotation is B⁻ᵀ W Bᵀ
                    turned[k] = 0
                    for i in range(9):
                        turned[k] += (
                            inverse[i // 3 * 3 + k // 3]
                            * solver.rotations[generator, i // 3, i % 3]
                            * basis[k % 3 * 3 + i % 3]
                        )
                    fits = fits and turned[k] % volume == 0
                    turned[k] //= volume
                found: cython.int = self._row_of(turned, solver.signs[generator]) if fits else -1
                if found < 0:
                    fits = False
                    break
                for k in range(3):
                    translations[row, 3 * g + k] = _row_times(self.translations, found, basis, k)
            if fits and solver.has_signature(translations, row, signature):
                rows.append(row)
        return rows, result

    def _row_of(self, rotation: cython.p_longlong, sign: cython.longlong) -> cython.int:
        row: cython.int
        for row in range(self.rotations.shape[0]):
            k: cython.int = 0
            while k < 9 and self.rotations[row, k // 3, k % 3] == rotation[k]:
                k += 1
            if k == 9 and self.signs[row] == sign:
                return row
        return -1

    def ideal_metric(
        self, basis: cython.p_double, lattice: cython.p_double, metric: cython.p_double
    ) -> cython.void:
        """Step (m): fill in the metric of the conventional cell, averaged over the rotations."""
        conventional: cython.double[9] = [0.0] * 9
        given: cython.double[9] = [0.0] * 9
        i: cython.int
        k: cython.int
        multiply(basis, lattice, conventional)
        metric_of(conventional, given)
        for k in range(9):
            metric[k] = 0.0
            for i in range(9):
                metric[k] += given[i] * self.averaging[9 * i + k]

    def ideal_lattice(
        self, basis: cython.p_double, lattice: cython.p_double, ideal: cython.p_double
    ) -> cython.void:
        """With a along x, and b in the xy plane. Rhombohedral axes follow their hexagonal cell."""
        metric: cython.double[9] = [0.0] * 9
        self.ideal_metric(basis, lattice, metric)
        if not self.rhombohedral:
            lower_triangular(metric, ideal)
            return
        thirds: cython.double[9] = [2, 1, 1, -1, 1, 1, -1, -2, 1]  # of the hexagonal vectors
        hexagonal: cython.double[9] = [0.0] * 9
        edge: cython.double = 2 * (metric[0] - metric[1])
        height: cython.double = 3 * (metric[0] + 2 * metric[1])
        metric[0], metric[1], metric[2] = edge, -edge / 2, 0.0
        metric[4], metric[5], metric[8] = edge, 0.0, height
        lower_triangular(metric, hexagonal)
        multiply(thirds, hexagonal, ideal)
        k: cython.int
        for k in range(9):
            ideal[k] /= 3


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _row_times(
    rows: Ints2, i: cython.int, matrix: cython.p_longlong, k: cython.int
) -> cython.longlong:
    return rows[i, 0] * matrix[k] + rows[i, 1] * matrix[3 + k] + rows[i, 2] * matrix[6 + k]
