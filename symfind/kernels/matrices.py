"""3×3 matrices as nine numbers, row by row; and tidy fractions. Types: `matrices.pxd`."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, floor, sqrt
from cython.cimports.symfind.kernels.arrays import Floats1, Floats2

DENOMINATOR = cython.declare(cython.double, 24)  # holds every special coordinate
EXACT = cython.declare(cython.double, 1e-12)  # a fraction this near a 24th is one
RIGHT_ANGLE = cython.declare(cython.double, 1e-15)  # a relative dot product that is only rounding
FLAT = cython.declare(cython.double, 1e-15)  # the same for a volume
POLAR_ROUNDS = cython.declare(cython.int, 8)  # each doubles the digits, from a strain below 1/2


def load(array: Floats2, matrix: cython.p_double) -> cython.void:
    k: cython.int
    for k in range(9):
        matrix[k] = array[k // 3, k % 3]


def as_array(matrix: cython.p_double) -> object:
    result = np.empty((3, 3))
    entries: Floats2 = result
    k: cython.int
    for k in range(9):
        entries[k // 3, k % 3] = matrix[k]
    return result


def multiply(
    left: cython.p_double, right: cython.p_double, product: cython.p_double
) -> cython.void:
    i: cython.int
    k: cython.int
    for i in range(0, 9, 3):
        for k in range(3):
            product[i + k] = (
                left[i] * right[k] + left[i + 1] * right[3 + k] + left[i + 2] * right[6 + k]
            )


def row_times(
    row: cython.p_double, matrix: cython.p_double, product: cython.p_double
) -> cython.void:
    k: cython.int
    for k in range(3):
        product[k] = row[0] * matrix[k] + row[1] * matrix[3 + k] + row[2] * matrix[6 + k]


def invert(matrix: cython.p_double, inverse: cython.p_double) -> cython.double:
    """Fill in the inverse, unless there is none. Returns the determinant."""
    i: cython.int
    k: cython.int
    for i in range(3):
        for k in range(3):
            inverse[3 * k + i] = (
                matrix[(i + 1) % 3 * 3 + (k + 1) % 3] * matrix[(i + 2) % 3 * 3 + (k + 2) % 3]
                - matrix[(i + 1) % 3 * 3 + (k + 2) % 3] * matrix[(i + 2) % 3 * 3 + (k + 1) % 3]
            )
    volume: cython.double = matrix[0] * inverse[0] + matrix[1] * inverse[3] + matrix[2] * inverse[6]
    for k in range(9 if volume else 0):
        inverse[k] /= volume
    return volume


def metric_of(lattice: cython.p_double, metric: cython.p_double) -> cython.void:
    """Fill in the dot products of the rows."""
    i: cython.int
    j: cython.int
    for i in range(0, 9, 3):
        for j in range(3):
            metric[i + j] = (
                lattice[i] * lattice[3 * j]
                + lattice[i + 1] * lattice[3 * j + 1]
                + lattice[i + 2] * lattice[3 * j + 2]
            )


def lower_triangular(metric: cython.p_double, lattice: cython.p_double) -> cython.void:
    """Fill in the lattice of a metric that has a along x and b in the xy plane, by Cholesky."""
    rounding: cython.double = RIGHT_ANGLE * max(metric[0], metric[4], metric[8])
    i: cython.int
    j: cython.int
    k: cython.int
    lattice[1] = lattice[2] = lattice[5] = 0.0
    for i in range(3):
        for j in range(i + 1):
            rest: cython.double = metric[3 * j + i]
            rest = rest if i == j or fabs(rest) >= rounding else 0.0
            for k in range(j):
                rest -= lattice[3 * i + k] * lattice[3 * j + k]
            lattice[3 * i + j] = sqrt(rest) if i == j else rest / lattice[4 * j]


def greatest_stretch(rotation: cython.p_longlong, lattice: cython.p_double) -> cython.double:
    """A bound on how much a rotation lengthens a vector, as the lattice is not quite ideal.

    With the Cartesian matrix F, no eigenvalue of F Fᵀ is more than its largest absolute row sum.
    """
    on_rows: cython.double[9] = [0.0] * 9
    turned: cython.double[9] = [0.0] * 9
    inverse: cython.double[9] = [0.0] * 9
    cartesian: cython.double[9] = [0.0] * 9
    i: cython.int
    for i in range(9):
        on_rows[i] = rotation[i % 3 * 3 + i // 3]
    multiply(on_rows, lattice, turned)
    invert(lattice, inverse)
    multiply(inverse, turned, cartesian)
    metric_of(cartesian, turned)
    largest: cython.double = 0.0
    for i in range(0, 9, 3):
        largest = max(largest, fabs(turned[i]) + fabs(turned[i + 1]) + fabs(turned[i + 2]))
    return sqrt(largest)


def nearest_whole(value: cython.double) -> cython.longlong:
    """A half goes to the even side, as in NumPy."""
    whole: cython.longlong = int(floor(value + 0.5))
    return whole - 1 if whole == value + 0.5 and whole % 2 else whole


def tidied(value: cython.double) -> cython.double:
    """Made exact if it is a 24th but for rounding, and no negative zero."""
    simple: cython.double = floor(value * DENOMINATOR + 0.5) / DENOMINATOR + 0.0
    return simple if fabs(value - simple) < EXACT else value


def wrapped(value: cython.double) -> cython.double:
    """Tidied, and from 0 up to 1."""
    return tidied(value - floor(value + EXACT / 2))


def tidy_all(values: Floats1, wrap: cython.bint) -> None:
    i: cython.Py_ssize_t
    for i in range(values.shape[0]):
        values[i] = wrapped(values[i]) if wrap else tidied(values[i])


def rotation_and_stretch(lattice: Floats2, ideal: Floats2) -> tuple:
    """The rotation R and the symmetric matrix U with `ideal = lattice @ U @ R.T`.

    The mean of a matrix and its transposed inverse is nearer to its orthogonal factor (Newton).
    """
    given: cython.double[9] = [0.0] * 9
    inverse: cython.double[9] = [0.0] * 9
    change: cython.double[9] = [0.0] * 9
    turn: cython.double[9] = [0.0] * 9
    k: cython.int
    load(lattice, given)
    invert(given, inverse)
    load(ideal, given)
    multiply(inverse, given, change)
    for k in range(9):
        turn[k] = change[k % 3 * 3 + k // 3]
    for _ in range(POLAR_ROUNDS):
        invert(turn, inverse)
        for k in range(9):
            turn[k] = (turn[k] + inverse[k % 3 * 3 + k // 3]) / 2
    multiply(change, turn, given)
    for k in range(9):
        turn[k] = tidied(turn[k])
    return as_array(turn), as_array(given)


def is_flat(lattice: Floats2) -> bool:
    """Whether the vectors span no volume, but for rounding."""
    inverse: cython.double[9] = [0.0] * 9
    return not _invert_solid(lattice, inverse)


@cython.cfunc
@cython.exceptval(check=False)
def _invert_solid(lattice: Floats2, inverse: cython.p_double) -> cython.bint:
    rows: cython.double[9] = [0.0] * 9
    least: cython.double = FLAT
    k: cython.int
    load(lattice, rows)
    for k in range(0, 9, 3):
        least *= sqrt(rows[k] * rows[k] + rows[k + 1] * rows[k + 1] + rows[k + 2] * rows[k + 2])
    return fabs(invert(rows, inverse)) > least


def fractional_positions(lattice: Floats2, cartesian: Floats2) -> np.ndarray | None:
    """(n, 3); None if the lattice is flat."""
    inverse: cython.double[9] = [0.0] * 9
    i: cython.Py_ssize_t
    k: cython.int
    if not _invert_solid(lattice, inverse):
        return None
    result = np.empty((cartesian.shape[0], 3))
    positions: Floats2 = result
    for i in range(cartesian.shape[0]):
        for k in range(3):
            positions[i, k] = (
                cartesian[i, 0] * inverse[k]
                + cartesian[i, 1] * inverse[3 + k]
                + cartesian[i, 2] * inverse[6 + k]
            )
    return result


def first_row_past(rows: Floats2, limit: cython.double) -> cython.Py_ssize_t:
    """The first row with NaN or a number of at least that size, or -1."""
    i: cython.Py_ssize_t
    for i in range(rows.shape[0]):
        if not (fabs(rows[i, 0]) < limit and fabs(rows[i, 1]) < limit and fabs(rows[i, 2]) < limit):
            return i
    return -1


def longest_row(vectors: Floats2) -> float:
    """The greatest length among (n, 3) vectors."""
    longest: cython.double = 0.0
    i: cython.Py_ssize_t
    for i in range(vectors.shape[0]):
        x, y, z = vectors[i, 0], vectors[i, 1], vectors[i, 2]
        longest = max(longest, x * x + y * y + z * z)
    return sqrt(longest)
