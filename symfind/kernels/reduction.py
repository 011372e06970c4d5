"""Steps (b) and (e): a cell on its shortest basis, and folded onto a smaller one."""

import cython
import numpy as np
from cython.cimports.libc.math import floor, sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Indices1, Ints1, Ints2
from cython.cimports.symfind.kernels.bins import round_down, squared_length
from cython.cimports.symfind.kernels.integers import adjugate, point_number

# A vector counts as shorter only by more than rounding, so that ties cannot make a reduction cycle.
SHORTER = cython.declare(cython.double, 1 - 1e-12)
SHORTENED = cython.declare(cython.double, 1 - 1e-13)


def shortest_basis(lattice: Floats2) -> np.ndarray:
    """(3, 3): the whole matrix that makes a basis right-handed, shortest and sorted by length."""
    change: cython.longlong[9] = [1, 0, 0, 0, 1, 0, 0, 0, 1]
    _shorten(lattice, change)
    return _as_array(change)


def reduce_lattice(lattice: Floats2, vectors: Ints2, scale: cython.longlong) -> tuple:
    """The shortest basis of the lattice `vectors @ lattice / scale`, which holds `lattice`.

    Returns that basis in Å, and the whole (3, 3) matrix that takes it back to `lattice`.
    """
    rows: cython.longlong[9] = [0] * 9
    inverse: cython.longlong[9] = [0] * 9
    result = np.empty((3, 3))
    basis: Floats2 = result
    k: cython.int
    for k in range(9):
        rows[k] = vectors[k // 3, k % 3]
    _combine(rows, lattice, 1, basis)
    _shorten(basis, rows)
    _combine(rows, lattice, scale, basis)
    # The determinant is scale³ / copies, which may be past 64 bits; the quotients below are not.
    adjugate(rows, inverse)
    volume = sum([int(rows[k]) * int(inverse[3 * k]) for k in range(3)])
    for k in range(9):
        inverse[k] = int(inverse[k]) * int(scale) // volume
    return result, _as_array(inverse)


def wrapped_positions(positions: Floats2, supercell: Ints2) -> np.ndarray:
    """(n, 3): `positions @ supercell`, from 0 up to 1."""
    result = np.empty((positions.shape[0], 3))
    wrapped: Floats2 = result
    i: cython.Py_ssize_t
    k: cython.int
    for i in range(positions.shape[0]):
        for k in range(3):
            value: cython.double = _on_basis(positions, i, supercell, k)
            wrapped[i, k] = value - floor(value)
    return result


def cycle_numbers(permutation: Indices1, length: cython.longlong) -> np.ndarray | None:
    """(n,): each index's cycle, numbered in order of appearance. None if one has another length."""
    result = np.full(permutation.shape[0], -1, np.int64)
    cycles: Ints1 = result
    count: cython.longlong = 0
    first: cython.int
    for first in range(permutation.shape[0]):
        if cycles[first] < 0:
            member: cython.int = first
            steps: cython.longlong = 0
            while cycles[member] < 0:
                cycles[member], member = count, permutation[member]
                steps += 1
            if steps != length:
                return None
            count += 1
    return result


def split_classes(classes: Ints1, points: Ints2, lattice: tuple) -> np.ndarray:
    """(n,): new classes, whose atoms also have the same point modulo a lattice.

    The lattice is nine numbers, its Hermite basis. Classes are numbered in order of appearance.
    """
    basis: cython.longlong[9] = [0] * 9
    point: cython.longlong[3] = [0] * 3
    i: cython.Py_ssize_t
    for i in range(9):
        basis[i] = lattice[i]
    result = np.empty(classes.shape[0], np.int64)
    split: Ints1 = result
    numbers: Ints1 = np.zeros(classes.shape[0], np.int64)  # from 1, once met
    count: cython.longlong = 0
    for i in range(classes.shape[0]):
        point[0], point[1], point[2] = points[i, 0], points[i, 1], points[i, 2]
        place: cython.longlong = classes[i] * basis[0] * basis[4] * basis[8]
        place += point_number(point, basis)
        if not numbers[place]:
            count += 1
            numbers[place] = count
        split[i] = numbers[place] - 1
    return result


def mean_positions(positions: Floats2, supercell: Ints2, classes: Ints1, size: cython.int) -> tuple:
    """Fold atoms onto a cell of `size` atoms, where atom i is a copy of atom `classes[i]`.

    Returns the (size, 3) mean positions on the smaller cell, and the first atom of each class.
    """
    result, first_atoms = np.zeros((size, 3)), np.empty(size, np.int64)
    means: Floats2 = result
    firsts: Ints1 = first_atoms
    i: cython.Py_ssize_t
    k: cython.int
    for i in range(positions.shape[0] - 1, -1, -1):
        firsts[classes[i]] = i
    for i in range(positions.shape[0]):
        for k in range(3):
            gap: cython.double = _on_basis(positions, i, supercell, k)
            gap -= _on_basis(positions, firsts[classes[i]], supercell, k)
            means[classes[i], k] += gap - round_down(gap + 0.5)
    for i in range(size):
        for k in range(3):
            value: cython.double = _on_basis(positions, firsts[i], supercell, k)
            value += means[i, k] / (positions.shape[0] // size)
            means[i, k] = value - floor(value)
    return result, first_atoms


def copy_places(
    positions: Floats2, supercell: Ints2, classes: Ints1, means: Floats2, lattice: Floats2
) -> tuple:
    """Where each atom lies beside the mean of its class, on the smaller cell's basis.

    Returns (n, 3) lattice points and (n, 3) offsets, so that an atom is at mean + point + offset;
    and the longest offset in Å.
    """
    point_array = np.empty((positions.shape[0], 3), np.int64)
    offset_array = np.empty((positions.shape[0], 3))
    points: Ints2 = point_array
    offsets: Floats2 = offset_array
    longest: cython.double = 0.0
    i: cython.Py_ssize_t
    k: cython.int
    for i in range(positions.shape[0]):
        for k in range(3):
            gap: cython.double = _on_basis(positions, i, supercell, k) - means[classes[i], k]
            points[i, k] = round_down(gap + 0.5)
            offsets[i, k] = gap - points[i, k]
        u, v, w = offsets[i, 0], offsets[i, 1], offsets[i, 2]
        squared: cython.double = squared_length(
            u * lattice[0, 0] + v * lattice[1, 0] + w * lattice[2, 0],
            u * lattice[0, 1] + v * lattice[1, 1] + w * lattice[2, 1],
            u * lattice[0, 2] + v * lattice[1, 2] + w * lattice[2, 2],
        )
        longest = max(longest, squared)
    return point_array, offset_array, sqrt(longest)


@cython.cfunc
@cython.exceptval(check=False)
def _shorten(lattice: Floats2, change: cython.p_longlong) -> cython.void:
    """Reduce a copy of `lattice`, and do to the rows of `change` what is done to its rows."""
    basis: cython.double[9] = [0.0] * 9
    i: cython.int
    j: cython.int
    k: cython.int
    for k in range(9):
        basis[k] = lattice[k // 3, k % 3]
    shortened: cython.bint = True
    while shortened:
        for j in range(3):  # sorts the rows by three exchanges
            i = j % 2
            if _dot(basis, i + 1, i + 1) < _dot(basis, i, i) * SHORTER:
                for k in range(3 * i, 3 * i + 3):
                    basis[k], basis[k + 3] = basis[k + 3], basis[k]
                    change[k], change[k + 3] = change[k + 3], change[k]
        aa: cython.double = _dot(basis, 0, 0)
        ab: cython.double = _dot(basis, 0, 1)
        shortened = _subtract(basis, change, 1, floor(ab / aa + 0.5), 0)
        if not shortened:
            # The lattice point of the plane (a, b) that is nearest to c.
            area: cython.double = aa * _dot(basis, 1, 1) - ab * ab
            along_b: cython.double = (aa * _dot(basis, 1, 2) - ab * _dot(basis, 0, 2)) / area
            for j in range(2):
                times_b: cython.double = floor(along_b) + j
                times_a: cython.double = floor((_dot(basis, 0, 2) - times_b * ab) / aa + 0.5)
                shortened = shortened or _subtract(basis, change, 2, times_a, times_b)
    volume: cython.double = 0.0
    for k in range(3):
        i, j = (k + 1) % 3, (k + 2) % 3
        volume += basis[k] * (basis[3 + i] * basis[6 + j] - basis[3 + j] * basis[6 + i])
    if volume < 0:
        for k in range(6, 9):
            change[k] = -change[k]


@cython.cfunc
@cython.exceptval(check=False)
def _subtract(
    basis: cython.p_double,
    change: cython.p_longlong,
    row: cython.int,
    times_a: cython.double,
    times_b: cython.double,
) -> cython.bint:
    """Take multiples of the first two vectors from another, if that shortens it."""
    k: cython.int
    squared: cython.double = 0.0
    for k in range(3):
        part: cython.double = basis[3 * row + k] - times_a * basis[k] - times_b * basis[3 + k]
        squared += part * part
    if not squared < _dot(basis, row, row) * SHORTENED:
        return False
    for k in range(3):
        basis[3 * row + k] = basis[3 * row + k] - times_a * basis[k] - times_b * basis[3 + k]
        change[3 * row + k] -= (
            cython.cast(cython.longlong, times_a) * change[k]
            + cython.cast(cython.longlong, times_b) * change[3 + k]
        )
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _dot(rows: cython.p_double, i: cython.int, j: cython.int) -> cython.double:
    return (
        rows[3 * i] * rows[3 * j]
        + rows[3 * i + 1] * rows[3 * j + 1]
        + rows[3 * i + 2] * rows[3 * j + 2]
    )


@cython.cfunc
@cython.exceptval(check=False)
def _combine(
    rows: cython.p_longlong, lattice: Floats2, scale: cython.longlong, result: Floats2
) -> cython.void:
    i: cython.int
    k: cython.int
    for i in range(3):
        for k in range(3):
            result[i, k] = (
                rows[3 * i] * lattice[0, k]
                + rows[3 * i + 1] * lattice[1, k]
                + rows[3 * i + 2] * lattice[2, k]
            ) / scale


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _on_basis(
    positions: Floats2, i: cython.Py_ssize_t, supercell: Ints2, k: cython.int
) -> cython.double:
    return (
        positions[i, 0] * supercell[0, k]
        + positions[i, 1] * supercell[1, k]
        + positions[i, 2] * supercell[2, k]
    )


@cython.cfunc
def _as_array(matrix: cython.p_longlong) -> np.ndarray:
    result = np.empty((3, 3), np.int64)
    entries: Ints2 = result
    k: cython.int
    for k in range(9):
        entries[k // 3, k % 3] = matrix[k]
    return result
