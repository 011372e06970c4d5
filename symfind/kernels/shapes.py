"""Step (i): choosing among bases by the shape of their cells, where symmetry leaves a choice."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Ints2, Ints3
from cython.cimports.symfind.kernels.ideal import Ideal
from cython.cimports.symfind.kernels.matrices import (
    load,
    metric_of,
    multiply,
    nearest_whole,
    row_times,
)
from cython.cimports.symfind.kernels.placing import Table

TIE = cython.declare(cython.double, 1e-6)  # lengths in Å, and cosines, are equal within this
ROUNDING = cython.declare(cython.double, 1e-12)  # relative; no tie may make a reduction cycle
MOST_OBLIQUE = cython.declare(cython.double, -0.7071067811865476)  # cos 135°
NEIGHBOURS = cython.declare(cython.int, 26)
MOST_CHOICES = cython.declare(cython.int, 384)  # of three shortest vectors, which fcc has


def niggli_bases(reduced: Floats2) -> bytes:
    """Every right-handed change of a shortest basis that gives the Niggli cell.

    Each is three bytes, the places of its rows in `lattice.reduction.NEIGHBOURS`. The choice is
    among finitely many cells, so no tie can make it loop. Of the shortest cells with all angles
    acute or none, Niggli's is the one whose angles are farthest from 90°.
    """
    lattice: cython.double[9] = [0.0] * 9
    whole: cython.double[3] = [0.0] * 3
    vector: cython.double[3] = [0.0] * 3
    directions: cython.double[78] = [0.0] * 78
    lengths: cython.double[26] = [0.0] * 26
    keys: Floats2 = np.empty((MOST_CHOICES, 5))
    picks: list = []
    a: cython.int
    b: cython.int
    c: cython.int
    k: cython.int
    load(reduced, lattice)
    for a in range(NEIGHBOURS):
        whole[0], whole[1], whole[2] = _part(a, 0), _part(a, 1), _part(a, 2)
        row_times(whole, lattice, vector)
        lengths[a] = sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2])
        for k in range(3):
            directions[3 * a + k] = vector[k] / lengths[a]
    count: cython.int = 0
    for a in range(NEIGHBOURS):  # the basis vectors themselves are in the places 8, 2 and 0
        for b in range(NEIGHBOURS if fabs(lengths[a] - lengths[8]) <= TIE else 0):
            for c in range(NEIGHBOURS if fabs(lengths[b] - lengths[2]) <= TIE else 0):
                if fabs(lengths[c] - lengths[0]) > TIE or _volume(a, b, c) != 1:
                    continue
                if count == MOST_CHOICES:  # only a needle's lengths can tie more often
                    continue
                alpha: cython.double = _dot(directions, b, c)
                beta: cython.double = _dot(directions, a, c)
                gamma: cython.double = _dot(directions, a, b)
                acute: cython.int = int(alpha > TIE) + int(beta > TIE) + int(gamma > TIE)
                keys[count, 0] = acute % 3
                keys[count, 1] = -(fabs(alpha) + fabs(beta) + fabs(gamma))
                keys[count, 2], keys[count, 3], keys[count, 4] = -acute, fabs(alpha), fabs(beta)
                picks.append((a, b, c))
                count += 1
    return bytes([place for k in _least(keys, count) for place in picks[k]])


def reduce_pair(metric: Floats2, pair: Ints2) -> None:
    """Make (2, 3) whole vectors the shortest two that span their lattice, the shorter first."""
    products: cython.double[9] = [0.0] * 9
    load(metric, products)
    _reduce_rows(products, pair, 0, 1)


def monoclinic_basis(lattice: Floats2, basis: np.ndarray) -> np.ndarray:
    """A right-handed basis with its first and third vectors reduced. The second is the axis."""
    result = basis.copy()
    rows: Ints2 = result
    vectors: cython.double[9] = [0.0] * 9
    metric: cython.double[9] = [0.0] * 9
    k: cython.int
    load(lattice, vectors)
    metric_of(vectors, metric)
    if _reduce_rows(metric, rows, 0, 2) % 2:
        for k in range(9):
            rows[k // 3, k % 3] *= -1
    return result


@cython.cfunc
@cython.exceptval(check=False)
def _reduce_rows(metric: cython.p_double, rows: Ints2, a: cython.int, b: cython.int) -> cython.int:
    """By Lagrange's algorithm. Returns how often the two rows changed places."""
    exchanges: cython.int = 0
    k: cython.int
    while True:
        near: cython.double = _product(metric, rows, a, a)
        mixed: cython.double = _product(metric, rows, a, b)
        if _product(metric, rows, b, b) < near * (1 - ROUNDING):
            exchanges += 1
            for k in range(3):
                rows[a, k], rows[b, k] = rows[b, k], rows[a, k]
        elif fabs(mixed) > near * (0.5 + ROUNDING):
            times: cython.longlong = nearest_whole(mixed / near)
            for k in range(3):
                rows[b, k] -= times * rows[a, k]
        else:
            return exchanges


def best_shaped(
    ideal: Ideal, table: Table, bases: Ints3, oblique: cython.bint, unwanted: bytes
) -> list:
    """The rows of the bases with a ≤ b ≤ c, as far as there is a choice.

    Before that, an `oblique` cell is to be short, then not marked in `unwanted` (a byte a basis,
    or empty), then obtuse. After it, its angles are to be wide.
    """
    keys: Floats2 = np.zeros((bases.shape[0], 8))
    metric: cython.double[9] = [0.0] * 9
    row: cython.int
    k: cython.int
    for row in range(bases.shape[0]):
        _metric(ideal, table, bases, row, metric)
        keys[row, 3], keys[row, 4] = sqrt(metric[0]), sqrt(metric[4])
        if oblique:
            keys[row, 0] = keys[row, 3] + keys[row, 4] + sqrt(metric[8])
            keys[row, 1] = unwanted[row] if unwanted else 0
            for k in range(3):
                keys[row, 5 + k] = _cosine(metric, k)
                keys[row, 2] += keys[row, 5 + k] > TIE
    return _least(keys, bases.shape[0])


def is_obtuse(ideal: Ideal, table: Table, bases: Ints3, row: cython.int) -> bool:
    """Whether each angle is from 90° to 135°. Each monoclinic setting has such a cell."""
    metric: cython.double[9] = [0.0] * 9
    fitting: cython.int = 0
    k: cython.int
    _metric(ideal, table, bases, row, metric)
    for k in range(3):
        fitting += MOST_OBLIQUE - TIE < _cosine(metric, k) < TIE
    return fitting == 3


def least_turned(ideal: Ideal, table: Table, bases: Ints3, rows: list) -> int:
    """Of bases with one shape, the first whose conventional orientation is nearest the input's.

    The trace of a rotation is largest for the least turn.
    """
    basis: cython.double[9] = [0.0] * 9
    standard: cython.double[9] = [0.0] * 9
    given: cython.double[9] = [0.0] * 9
    best: cython.int = -1
    largest: cython.double = 0.0
    row: cython.int
    k: cython.int
    for row in rows:
        for k in range(9):
            basis[k] = bases[row, k // 3, k % 3]
        if best < 0:
            table.ideal_lattice(basis, ideal.lattice, standard)
        multiply(basis, ideal.lattice, given)
        trace: cython.double = 0.0
        for k in range(9):
            trace += given[k] * standard[k]
        trace = nearest_whole(trace / TIE)
        if best < 0 or trace > largest:
            best, largest = row, trace
    return best


@cython.cfunc
def _least(keys: Floats2, count: cython.int) -> list:
    """The rows whose first key is least, then among those the second, and so on."""
    rows: list = list(range(count))
    row: cython.int
    k: cython.int
    for k in range(keys.shape[1]):
        if len(rows) > 1:
            row = rows[0]
            lowest: cython.double = keys[row, k]
            for row in rows:
                lowest = min(lowest, keys[row, k])
            kept: list = []
            for row in rows:
                if keys[row, k] <= lowest + TIE:
                    kept.append(row)
            rows = kept
    return rows


@cython.cfunc
@cython.exceptval(check=False)
def _metric(
    ideal: Ideal, table: Table, bases: Ints3, row: cython.int, metric: cython.p_double
) -> cython.void:
    basis: cython.double[9] = [0.0] * 9
    k: cython.int
    for k in range(9):
        basis[k] = bases[row, k // 3, k % 3]
    table.ideal_metric(basis, ideal.lattice, metric)


@cython.cfunc
@cython.exceptval(check=False)
def _cosine(metric: cython.p_double, angle: cython.int) -> cython.double:
    """Of α, β or γ."""
    i: cython.int = 1 if angle == 0 else 0
    j: cython.int = 1 if angle == 2 else 2
    return metric[3 * i + j] / sqrt(metric[4 * i] * metric[4 * j])


@cython.cfunc
@cython.exceptval(check=False)
def _product(
    metric: cython.p_double, vectors: Ints2, i: cython.int, j: cython.int
) -> cython.double:
    total: cython.double = 0.0
    k: cython.int
    for k in range(9):
        total += vectors[i, k // 3] * metric[k] * vectors[j, k % 3]
    return total


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _dot(vectors: cython.p_double, i: cython.int, j: cython.int) -> cython.double:
    return (
        vectors[3 * i] * vectors[3 * j]
        + vectors[3 * i + 1] * vectors[3 * j + 1]
        + vectors[3 * i + 2] * vectors[3 * j + 2]
    )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _part(place: cython.int, axis: cython.int) -> cython.int:
    """One entry of a neighbour. Its place plus one has the digits 0, 1 and 2 for 0, 1 and -1."""
    number: cython.int = place + 1
    digit: cython.int = number // 9 if axis == 0 else number // 3 % 3 if axis == 1 else number % 3
    return (digit + 1) % 3 - 1


@cython.cfunc
@cython.exceptval(check=False)
def _volume(a: cython.int, b: cython.int, c: cython.int) -> cython.int:
    total: cython.int = 0
    k: cython.int
    for k in range(3):
        i, j = (k + 1) % 3, (k + 2) % 3
        total += _part(a, k) * (_part(b, i) * _part(c, j) - _part(b, j) * _part(c, i))
    return total
