"""Lattices of whole vectors. `integers.pxd` declares the C types.

A 3×3 matrix is nine numbers, row by row. A lattice is given by its Hermite basis: the rows
(a, y, z), (0, b, x) and (0, 0, c). Its index in Z³ is a b c.
"""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Ints1, Ints2
from cython.cimports.symfind.kernels.bins import periods_below


def point_number(point: cython.p_longlong, basis: cython.p_longlong) -> cython.longlong:
    """Numbers the points of Z³ modulo a lattice, from 0 for the lattice itself."""
    times: cython.longlong = periods_below(point[0], basis[0])
    first: cython.longlong = point[0] - times * basis[0]
    second: cython.longlong = point[1] - times * basis[1]
    third: cython.longlong = point[2] - times * basis[2]
    times = periods_below(second, basis[4])
    second -= times * basis[4]
    third -= times * basis[5]
    third -= periods_below(third, basis[8]) * basis[8]
    return (first * basis[4] + second) * basis[8] + third


def numbered_point(
    number: cython.longlong, basis: cython.p_longlong, point: cython.p_longlong
) -> cython.void:
    """Fill in a point that has this `point_number`."""
    point[2] = number % basis[8]
    point[1] = number // basis[8] % basis[4]
    point[0] = number // (basis[8] * basis[4])


def member_count(lattice: cython.p_longlong, sublattice: cython.p_longlong) -> cython.longlong:
    """How many points a lattice has in one cell of its sublattice."""
    return sublattice[0] * sublattice[4] * sublattice[8] // (lattice[0] * lattice[4] * lattice[8])


def member_point(
    member: cython.longlong,
    lattice: cython.p_longlong,
    sublattice: cython.p_longlong,
    point: cython.p_longlong,
) -> cython.void:
    """Fill in one of the points that `member_count` counts. Member 0 is the origin."""
    row: cython.int
    k: cython.int
    point[0] = point[1] = point[2] = 0
    for row in range(2, -1, -1):
        if member:
            steps: cython.longlong = sublattice[4 * row] // lattice[4 * row]
            for k in range(3):
                point[k] += member % steps * lattice[3 * row + k]
            member //= steps


def hermite_add(basis: cython.p_longlong, vector: cython.p_longlong) -> cython.void:
    """Widen a lattice to hold one more vector, by Euclid's algorithm. The vector is used up."""
    row: cython.int
    k: cython.int
    for row in range(3):
        times: cython.longlong = periods_below(vector[row], basis[4 * row])
        for k in range(3):
            vector[k] -= times * basis[3 * row + k]
        vector[2] -= periods_below(vector[2], basis[8]) * basis[8]  # stays within 64 bits
        while vector[row]:
            times = basis[4 * row] // vector[row]
            for k in range(3):
                basis[3 * row + k], vector[k] = vector[k], basis[3 * row + k] - times * vector[k]
    for row in range(1, -1, -1):  # makes the entries above the diagonal the least, so unique
        for below in range(row + 1, 3):
            times = periods_below(basis[3 * row + below], basis[4 * below])
            for k in range(3):
                basis[3 * row + k] -= times * basis[3 * below + k]


def adjugate(matrix: cython.p_longlong, result: cython.p_longlong) -> cython.longlong:
    """Fill in the inverse times the determinant, and return the determinant."""
    i: cython.int
    k: cython.int
    for i in range(3):
        for k in range(3):
            result[3 * k + i] = (
                matrix[(i + 1) % 3 * 3 + (k + 1) % 3] * matrix[(i + 2) % 3 * 3 + (k + 2) % 3]
                - matrix[(i + 1) % 3 * 3 + (k + 2) % 3] * matrix[(i + 2) % 3 * 3 + (k + 1) % 3]
            )
    return matrix[0] * result[0] + matrix[1] * result[3] + matrix[2] * result[6]


def hermite_form(vectors: Ints2, period: cython.longlong) -> np.ndarray:
    """(3, 3), the Hermite basis of the lattice that `period` Z³ spans with (k, 3) vectors."""
    basis: cython.longlong[9] = [period, 0, 0, 0, period, 0, 0, 0, period]
    vector: cython.longlong[3] = [0] * 3
    i: cython.int
    k: cython.int
    for i in range(vectors.shape[0]):
        for k in range(3):
            vector[k] = vectors[i, k]
        hermite_add(basis, vector)
    result = np.empty((3, 3), np.int64)
    entries: Ints2 = result
    for k in range(9):
        entries[k // 3, k % 3] = basis[k]
    return result


def turn_row(
    matrix: cython.p_longlong, rows: cython.p_longlong, i: cython.int, result: cython.p_longlong
) -> cython.void:
    """Fill in the image of row i, taken as a column."""
    k: cython.int
    for k in range(3):
        result[k] = (
            matrix[3 * k] * rows[3 * i]
            + matrix[3 * k + 1] * rows[3 * i + 1]
            + matrix[3 * k + 2] * rows[3 * i + 2]
        )


def numbered(keys: list) -> tuple:
    """An index for each key, and the distinct keys in order of appearance."""
    places: dict = {}
    result = np.empty(len(keys), np.int64)
    indices: Ints1 = result
    i: cython.Py_ssize_t
    for i in range(len(keys)):
        indices[i] = places.setdefault(keys[i], len(places))
    return result, list(places)
