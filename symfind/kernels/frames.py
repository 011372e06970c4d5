"""Steps (m) and (o): the ideal crystal in a conventional cell."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, floor, sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Ints1, Ints2, Ints3
from cython.cimports.symfind.kernels.balls import ball_radius
from cython.cimports.symfind.kernels.bins import squared_length
from cython.cimports.symfind.kernels.equations import OriginSolver
from cython.cimports.symfind.kernels.ideal import Ideal
from cython.cimports.symfind.kernels.matrices import (
    as_array,
    invert,
    multiply,
    row_times,
    tidied,
    wrapped,
)
from cython.cimports.symfind.kernels.placing import Table

DENOMINATOR = cython.declare(cython.double, 24)  # of tabulated and of simple fractions
WHOLE = cython.declare(cython.double, 1e-6)  # a ratio of small integers this near a whole is one
NEARLY_ZERO = cython.declare(cython.double, 1e-5)  # a coordinate this far below 1 counts as 0
SORTING = cython.declare(cython.double, 100)  # x outweighs y, and y outweighs z, by this
# An origin's offset from a simple fraction is noise, if within the atoms' own noise and a margin.
MARGIN_NOISES = cython.declare(cython.double, 3)
MOST_MARGIN = cython.declare(cython.double, 0.005)  # Å
ROUNDING = cython.declare(cython.double, 1e-7)  # Å, of a file's digits


@cython.final
@cython.cclass
class Frame:
    """A conventional cell on the primitive one: x_conventional = (x - origin) @ inverse(basis)."""

    ideal: Ideal
    table: Table
    rows: cython.double[9]
    inverse: cython.double[9]
    origin: cython.double[3]

    def __init__(self, ideal: Ideal, table: Table, bases: Ints3, row: cython.int) -> None:
        """On one of some bases. One of the next two methods gives it its origin."""
        if not cython.compiled:
            self.rows, self.inverse, self.origin = [0.0] * 9, [0.0] * 9, [0.0] * 3
        k: cython.int
        self.ideal, self.table = ideal, table
        for k in range(9):
            self.rows[k] = bases[row, k // 3, k % 3]
        invert(self.rows, self.inverse)

    def at_nearest_origin(self, solver: OriginSolver, translations: Ints2, row: cython.int) -> None:
        solver.solve(self.ideal, translations, row, self.origin)
        solver.move_nearest(self.ideal.lattice, self.origin)

    def at_origin(self, x: cython.double, y: cython.double, z: cython.double) -> None:
        self.origin[0], self.origin[1], self.origin[2] = x, y, z

    def basis(self) -> np.ndarray:
        """(3, 3), on the primitive cell."""
        return as_array(self.rows)

    def lattice(self) -> np.ndarray:
        """(3, 3), the ideal conventional lattice."""
        lattice: cython.double[9] = [0.0] * 9
        self.table.ideal_lattice(self.rows, self.ideal.lattice, lattice)
        return as_array(lattice)

    def centred_atoms(self, order: Ints1, lowest_first: cython.bint) -> tuple:
        """Each primitive atom in some order, with its copies by the centrings.

        Returns their positions, and the primitive atom that each is a copy of.
        """
        centrings: Ints2 = self.table.centrings
        copies: cython.int = centrings.shape[0]
        result = np.empty((order.shape[0] * copies, 3))
        source_array = np.empty(order.shape[0] * copies, np.int64)
        positions: Floats2 = result
        sources: Ints1 = source_array
        point: cython.double[3] = [0.0] * 3
        i: cython.int
        copy: cython.int
        k: cython.int
        for i in range(order.shape[0]):
            self._place(order[i], point)
            if lowest_first:
                self._move_to_lowest_copy(point)
            for copy in range(copies):
                sources[i * copies + copy] = order[i]
                for k in range(3):
                    value: cython.double = point[k] + centrings[copy, k] / DENOMINATOR
                    positions[i * copies + copy, k] = self._inside(value, k)
        return result, source_array

    def is_cell_of(self, supercell: Ints2) -> bool:
        """Whether a supercell of as many lattice points has this cell's lattice."""
        change: cython.double[9] = [0.0] * 9
        whole: cython.int = 0
        k: cython.int
        self._from_supercell(supercell, change)
        for k in range(9):
            whole += fabs(change[k] - floor(change[k] + 0.5)) < WHOLE
        return whole == 9

    def input_atoms(self, classes: Ints1, points: Ints2) -> np.ndarray:
        """(N, 3), the positions of the input's atoms: primitive atoms at lattice points."""
        result = np.empty((classes.shape[0], 3))
        positions: Floats2 = result
        point: cython.double[3] = [0.0] * 3
        whole: cython.double[3] = [0.0] * 3
        centring: cython.double[3] = [0.0] * 3
        i: cython.int
        k: cython.int
        for i in range(classes.shape[0]):
            self._place(classes[i], point)
            whole[0], whole[1], whole[2] = points[i, 0], points[i, 1], points[i, 2]
            row_times(whole, self.inverse, centring)
            for k in range(3):
                positions[i, k] = self._inside(point[k] + centring[k], k)
        return result

    def primitive_cell(self, order: Ints1, to_conventional: Ints2) -> tuple:
        """The lattice, positions and basis of the cell that a whole matrix takes to this one."""
        change: cython.double[9] = [0.0] * 9
        back: cython.double[9] = [0.0] * 9
        conventional: cython.double[9] = [0.0] * 9
        product: cython.double[9] = [0.0] * 9
        point: cython.double[3] = [0.0] * 3
        moved: cython.double[3] = [0.0] * 3
        result = np.empty((order.shape[0], 3))
        positions: Floats2 = result
        i: cython.int
        k: cython.int
        for k in range(9):
            change[k] = to_conventional[k // 3, k % 3]
        for i in range(order.shape[0]):
            self._place(order[i], point)
            row_times(point, change, moved)
            for k in range(3):
                positions[i, k] = self._inside(moved[k], k)
        invert(change, back)
        self.table.ideal_lattice(self.rows, self.ideal.lattice, conventional)
        multiply(back, conventional, product)
        for k in range(9):
            product[k] += 0.0  # no negative zero
        lattice = as_array(product)
        multiply(back, self.rows, product)
        return lattice, result, as_array(product)

    def common_shift(self, classes: Ints1, offsets: Floats2, tolerance: cython.double) -> tuple:
        """A shift of all ideal atoms, after which no input atom has moved past the tolerance.

        If the origin misses simple fractions by no more than noise explains, it goes onto them.
        `offsets` are the atoms' from the means of their classes, or no rows if all are zero.
        Returns the shift on the primitive basis, and the farthest that an atom then moves.
        """
        ideal: Ideal = self.ideal
        moves: Floats2 = np.empty((classes.shape[0], 3))
        vector: cython.double[3] = [0.0] * 3
        shift: cython.double[3] = [0.0] * 3
        step: cython.double[3] = [0.0] * 3
        i: cython.Py_ssize_t
        k: cython.int
        for i in range(classes.shape[0]):
            for k in range(3):
                vector[k] = ideal.steps[classes[i], k] - (offsets[i, k] if offsets.shape[0] else 0)
            row_times(vector, ideal.lattice, step)
            moves[i, 0], moves[i, 1], moves[i, 2] = step[0], step[1], step[2]
        noise: cython.double = _longest(moves, shift)

        row_times(self.origin, self.inverse, vector)
        for k in range(3):
            vector[k] = floor(vector[k] * DENOMINATOR + 0.5) / DENOMINATOR - vector[k]
        row_times(vector, self.rows, shift)
        row_times(shift, ideal.lattice, step)
        margin: cython.double = min(MARGIN_NOISES * noise, MOST_MARGIN) + ROUNDING
        if sqrt(squared_length(step[0], step[1], step[2])) <= noise + margin:
            farthest: cython.double = _longest(moves, step)
            if farthest <= tolerance:
                return (shift[0], shift[1], shift[2]), farthest
        if noise <= tolerance:
            return (0.0, 0.0, 0.0), noise
        # The best translation of each operation is not the one that keeps the centroid.
        inverse: cython.double[9] = [0.0] * 9
        farthest = ball_radius(moves, moves.shape[0], step)
        invert(ideal.lattice, inverse)
        row_times(step, inverse, shift)
        return (-shift[0], -shift[1], -shift[2]), farthest

    def transformation(self, supercell: Ints2, shift: tuple) -> tuple:
        """P and p of x_conventional = P x_input + p."""
        change: cython.double[9] = [0.0] * 9
        matrix: cython.double[9] = [0.0] * 9
        origin: cython.double[3] = [0.0] * 3
        offset: cython.double[3] = [0.0] * 3
        k: cython.int
        self._from_supercell(supercell, change)
        for k in range(9):
            matrix[k] = tidied(change[k % 3 * 3 + k // 3])
        for k in range(3):
            origin[k] = -(self.origin[k] + shift[k])
        row_times(origin, self.inverse, offset)
        return as_array(matrix), np.array([tidied(offset[k]) for k in range(3)])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _from_supercell(self, supercell: Ints2, change: cython.p_double) -> cython.void:
        rows: cython.double[9] = [0.0] * 9
        k: cython.int
        for k in range(9):
            rows[k] = supercell[k // 3, k % 3]
        multiply(rows, self.inverse, change)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self, atom: cython.longlong, point: cython.p_double) -> cython.void:
        position: cython.double[3] = [0.0] * 3
        k: cython.int
        self.ideal.position(atom, position)
        for k in range(3):
            position[k] -= self.origin[k]
        row_times(position, self.inverse, point)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _move_to_lowest_copy(self, point: cython.p_double) -> cython.void:
        best: cython.int = 0
        lowest: cython.double = 0.0
        copy: cython.int
        k: cython.int
        for copy in range(self.table.centrings.shape[0]):
            key: cython.double = 0.0
            for k in range(3):
                value: cython.double = point[k] + self.table.centrings[copy, k] / DENOMINATOR
                key = key * SORTING + value + NEARLY_ZERO - floor(value + NEARLY_ZERO)
            if copy == 0 or key < lowest:
                best, lowest = copy, key
        for k in range(3):
            point[k] += self.table.centrings[best, k] / DENOMINATOR

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _inside(self, value: cython.double, axis: cython.int) -> cython.double:
        """A slab stays in one piece, about z = 0."""
        if axis == 2 and self.table.layer:
            return tidied(value - floor(value + 0.5))
        return wrapped(value)


@cython.cfunc
@cython.exceptval(check=False)
def _longest(vectors: Floats2, added: cython.p_double) -> cython.double:
    longest: cython.double = 0.0
    i: cython.Py_ssize_t
    for i in range(vectors.shape[0]):
        x, y, z = vectors[i, 0] + added[0], vectors[i, 1] + added[1], vectors[i, 2] + added[2]
        longest = max(longest, x * x + y * y + z * z)
    return sqrt(longest)
