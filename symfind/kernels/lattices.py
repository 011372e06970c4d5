"""Reducing a basis, and finding the rotations that keep its lattice: steps (e) and (f)."""

import cython
import numpy as np
from cython.cimports.libc.math import asin, fabs, floor, sqrt
from cython.cimports.symfind.kernels.arrays import Floats1, Floats2, Ints2, Ints3

MOST_ROTATIONS = 1584
"""The matrices of finite order with entries -1, 0 and 1."""


def shortest_basis(lattice: Floats2, change: Ints2) -> None:
    """Fill in `change`, so that `change @ lattice` is right-handed, shortest and sorted by length.

    Every step shortens a vector by more than rounding, so ties cannot make it cycle.
    """
    basis: Floats2 = np.array(lattice)
    i: cython.int
    j: cython.int
    k: cython.int
    for i in range(3):
        for k in range(3):
            change[i, k] = i == k
    shortened: cython.bint = True
    while shortened:
        for j in range(3):
            i = j % 2
            if _dot(basis, i + 1, i + 1) < _dot(basis, i, i) * (1 - 1e-12):
                for k in range(3):
                    basis[i, k], basis[i + 1, k] = basis[i + 1, k], basis[i, k]
                    change[i, k], change[i + 1, k] = change[i + 1, k], change[i, k]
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
        volume += basis[0, k] * (basis[1, i] * basis[2, j] - basis[1, j] * basis[2, i])
    if volume < 0:
        for k in range(3):
            change[2, k] = -change[2, k]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _dot(vectors: Floats2, i: cython.int, j: cython.int) -> cython.double:
    return (
        vectors[i, 0] * vectors[j, 0]
        + vectors[i, 1] * vectors[j, 1]
        + vectors[i, 2] * vectors[j, 2]
    )


@cython.cfunc
def _subtract(
    basis: Floats2, change: Ints2, row: cython.int, times_a: cython.double, times_b: cython.double
) -> cython.bint:
    """Take multiples of the first two vectors from another, if that shortens it."""
    k: cython.int
    squared: cython.double = 0.0
    for k in range(3):
        part: cython.double = basis[row, k] - times_a * basis[0, k] - times_b * basis[1, k]
        squared += part * part
    if not squared < _dot(basis, row, row) * (1 - 1e-13):
        return False
    for k in range(3):
        basis[row, k] = basis[row, k] - times_a * basis[0, k] - times_b * basis[1, k]
        change[row, k] -= (
            cython.cast(cython.longlong, times_a) * change[0, k]
            + cython.cast(cython.longlong, times_b) * change[1, k]
        )
    return True


def lattice_rotations(
    lattice: Floats2,
    tolerance: cython.double,
    angle_tolerance: cython.double,
    rotations: Ints3,
    misfits: Floats1,
    culprits: Ints2,
) -> int:
    """Fill in the rotations of a shortest basis within the tolerance, and return how many.

    A misfit is the largest change of a length, or of an angle as sin(change) sqrt(|u| |v|). If
    `angle_tolerance` (radians) is positive, angles must stay within it and are no part of the
    misfit. Vectors that tie with a basis vector count as well, since they could have been chosen.
    `culprits` gets the two vectors behind each misfit, equal for a length, where the vector
    (i, j, k) is numbered 9 i + 3 j + k + 13.
    """
    n: cython.int
    k: cython.int
    # Rows 0 to 26 are the numbered vectors; rows 27 on are the images of the judged ones.
    vectors: Floats2 = np.empty((40, 3))
    lengths = cython.declare(cython.double[40], [0.0] * 40)
    judged = cython.declare(cython.int[13], [22, 16, 14, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0])
    columns = cython.declare(cython.int[3], [0] * 3)
    matrix = cython.declare(cython.int[9], [0] * 9)
    for n in range(27):
        for k in range(3):
            vectors[n, k] = (
                _part(n, 0) * lattice[0, k]
                + _part(n, 1) * lattice[1, k]
                + _part(n, 2) * lattice[2, k]
            )
        lengths[n] = sqrt(_dot(vectors, n, n))
    size: cython.int = 3
    for n in range(14, 27):
        replaced: cython.int = 14 if _part(n, 2) else 16 if _part(n, 1) else 22
        if n != replaced and lengths[n] < lengths[replaced] + 1e-7:
            judged[size] = n
            size += 1

    a: cython.int
    b: cython.int
    c: cython.int
    count: cython.int = 0
    for a in range(27):
        if fabs(lengths[a] - lengths[22]) > tolerance:
            continue
        for b in range(27):
            if b == a or b == 26 - a or fabs(lengths[b] - lengths[16]) > tolerance:
                continue
            if _bend(vectors, lengths, 22, 16, a, b, angle_tolerance) > tolerance:
                continue
            for c in range(27):
                if fabs(lengths[c] - lengths[14]) > tolerance:
                    continue
                if _bend(vectors, lengths, 22, 14, a, c, angle_tolerance) > tolerance:
                    continue
                columns[0], columns[1], columns[2] = a, b, c
                for n in range(9):
                    matrix[n] = _part(columns[n % 3], n // 3)
                if not _has_finite_order(matrix):
                    continue
                misfit: cython.double = -1.0
                for n in range(size):
                    for k in range(3):
                        vectors[27 + n, k] = (
                            _part(judged[n], 0) * vectors[a, k]
                            + _part(judged[n], 1) * vectors[b, k]
                            + _part(judged[n], 2) * vectors[c, k]
                        )
                    lengths[27 + n] = sqrt(_dot(vectors, 27 + n, 27 + n))
                    for k in range(n + 1):
                        change: cython.double = fabs(lengths[27 + n] - lengths[judged[n]])
                        if k < n:
                            change = _bend(
                                vectors,
                                lengths,
                                judged[k],
                                judged[n],
                                27 + k,
                                27 + n,
                                angle_tolerance,
                            )
                        if change > misfit:
                            misfit = change
                            culprits[count, 0], culprits[count, 1] = judged[k], judged[n]
                if a == 22 and b == 16 and c == 14:
                    misfit = 0.0  # not even rounding may cost the identity
                if misfit <= tolerance:
                    for n in range(9):
                        rotations[count, n // 3, n % 3] = matrix[n]
                    misfits[count] = misfit
                    count += 1
    return count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _part(number: cython.uint, axis: cython.int) -> cython.int:
    digit: cython.int = number // 9 if axis == 0 else number // 3 % 3 if axis == 1 else number % 3
    return digit - 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bend(
    vectors: Floats2,
    lengths: cython.p_double,
    u: cython.int,
    v: cython.int,
    new_u: cython.int,
    new_v: cython.int,
    angle_tolerance: cython.double,
) -> cython.double:
    """How much the angle between two vectors changes, as a distance."""
    if lengths[new_u] == 0 or lengths[new_v] == 0:
        return 1e300
    before: cython.double = _dot(vectors, u, v) / (lengths[u] * lengths[v])
    after: cython.double = _dot(vectors, new_u, new_v) / (lengths[new_u] * lengths[new_v])
    if after == before:
        return 0.0
    sine: cython.double = fabs(
        sqrt(fabs(1 - after * after)) * before - after * sqrt(fabs(1 - before * before))
    )
    if fabs(after - before) > 1:  # keeps to changes on which the sine still rises
        return 1e300
    if angle_tolerance > 0:
        return 0.0 if asin(min(sine, 1.0)) <= angle_tolerance else 1e300
    return sine * sqrt((lengths[u] + lengths[new_u]) * (lengths[v] + lengths[new_v])) / 2


@cython.cfunc
@cython.exceptval(check=False)
def _has_finite_order(matrix: cython.p_int) -> cython.bint:
    """Whether one of the first six powers of a 3 x 3 matrix is the identity."""
    power = cython.declare(cython.int[9], [0] * 9)
    n: cython.int
    i: cython.int
    for n in range(9):
        power[n] = matrix[n]
    for _ in range(6):
        wrong: cython.int = 0
        for n in range(9):
            wrong += power[n] != (n % 4 == 0)
        if not wrong:
            return True
        for i in range(3):
            x: cython.int = power[3 * i]
            y: cython.int = power[3 * i + 1]
            z: cython.int = power[3 * i + 2]
            for n in range(3):
                power[3 * i + n] = x * matrix[n] + y * matrix[3 + n] + z * matrix[6 + n]
    return False
