"""Putting atoms on their ideal places, and finding their Wyckoff letters: step (o)."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, floor, sqrt
from cython.cimports.symfind.kernels.arrays import (
    Floats1,
    Floats2,
    Floats3,
    Indices2,
    Ints1,
    Ints3,
)
from cython.cimports.symfind.kernels.bins import round_down, squared_length

EXACT = cython.declare(cython.double, 1e-12)
ROUNDED_PRODUCT = cython.declare(cython.double, 1e-15)  # of two vectors at right angles, relative


def average_orbits(
    positions: Floats2,
    centroid: Floats1,
    forward: Floats3,
    backward: Floats3,
    translations: Floats2,
    permutations: Indices2,
    moves: Floats2,
    leaders: Ints1,
) -> None:
    """Fill in each atom's move to the mean of the images on it, and the first atom of its orbit.

    The operations act on rows about the centroid. One atom of each orbit is averaged, and the rest
    follow from it, so the cost does not grow with the order of the group.
    """
    order: cython.int = permutations.shape[0]
    gaps = cython.declare(cython.double[288], [0.0] * 288)  # for at most 96 operations
    mean = cython.declare(cython.double[3], [0.0] * 3)
    first: cython.int
    g: cython.int
    i: cython.int
    k: cython.int
    leaders[:] = -1
    for first in range(positions.shape[0]):
        if leaders[first] >= 0:
            continue
        mean[0] = mean[1] = mean[2] = 0.0
        for g in range(order):
            for k in range(3):
                gap: cython.double = positions[permutations[g, first], k] - centroid[k]
                for i in range(3):
                    gap -= (positions[first, i] - centroid[i]) * forward[g, i, k]
                gap -= translations[g, k]
                gaps[3 * g + k] = gap = gap - round_down(gap + 0.5)
                for i in range(3):
                    mean[i] += gap * backward[g, k, i] / order
        for g in range(order):
            member: cython.int = permutations[g, first]
            if leaders[member] < 0:
                leaders[member] = first
                for k in range(3):
                    moves[member, k] = -gaps[3 * g + k]
                    for i in range(3):
                        moves[member, k] += mean[i] * forward[g, i, k]


def symmetrized_lattice(lattice: Floats2, rotations: Ints3) -> np.ndarray:
    """(3, 3): the lattice whose metric is the mean of Wᵀ G W; a along x, b in the xy plane."""
    given: cython.double[9] = [0.0] * 9
    metric: cython.double[9] = [0.0] * 9
    g: cython.int
    i: cython.int
    j: cython.int
    k: cython.int
    for k in range(9):
        for i in range(3):
            given[k] += lattice[k // 3, i] * lattice[k % 3, i]
    for g in range(rotations.shape[0]):
        for i in range(3):
            for j in range(i + 1):
                for k in range(9):
                    metric[3 * i + j] += rotations[g, k // 3, i] * rotations[g, k % 3, j] * given[k]
    rounding: cython.double = ROUNDED_PRODUCT * max(metric[0], metric[4], metric[8])
    result = np.zeros((3, 3))
    rows: Floats2 = result
    for i in range(3):  # Cholesky's decomposition
        for j in range(i + 1):
            rest: cython.double = metric[3 * i + j] if fabs(metric[3 * i + j]) > rounding else 0.0
            rest /= rotations.shape[0]
            for k in range(j):
                rest -= rows[i, k] * rows[j, k]
            rows[i, j] = sqrt(rest) if i == j else rest / rows[j, j]
    return result


def meet_triplets(
    points: Floats2,
    orbits: Ints1,
    planes: Floats3,
    multiplicities: Ints1,
    letters: Ints1,
    meeting: Ints1,
) -> None:
    """Fill in for each orbit the position whose first triplet it meets, and the point that does.

    A point x meets the position p if (x, -1) · `planes[p, row]` is whole for all three rows. Only
    positions with as many points as the orbit count.
    """
    sizes: Ints1 = np.zeros(letters.shape[0], dtype=np.int64)
    least: Floats1 = np.empty(letters.shape[0])
    atom: cython.int
    position: cython.int
    row: cython.int
    least[:] = 1e300
    for atom in range(points.shape[0]):
        sizes[orbits[atom]] += 1
    for atom in range(points.shape[0]):
        orbit: cython.longlong = orbits[atom]
        for position in range(planes.shape[0]):
            if least[orbit] < 1e-18:
                break
            miss: cython.double = 0.0 if multiplicities[position] == sizes[orbit] else 1.0
            for row in range(3):
                gap: cython.double = (
                    points[atom, 0] * planes[position, row, 0]
                    + points[atom, 1] * planes[position, row, 1]
                    + points[atom, 2] * planes[position, row, 2]
                    - planes[position, row, 3]
                )
                gap -= round_down(gap + 0.5)
                miss += gap * gap
            if miss < least[orbit]:
                least[orbit], letters[orbit], meeting[orbit] = miss, position, atom


def simplify(values: Floats1, wrap: cython.bint) -> None:
    """Make numbers exact that are 24ths but for rounding; with `wrap`, also from 0 up to 1."""
    i: cython.Py_ssize_t
    for i in range(values.shape[0]):
        value: cython.double = values[i] - floor(values[i] + EXACT / 2) if wrap else values[i]
        simple: cython.double = floor(value * 24 + 0.5) / 24 + 0.0
        values[i] = simple if fabs(value - simple) < EXACT else value


def extreme_row(vectors: Floats2, shortest: cython.bint, tie: cython.double) -> tuple:
    """(row, length) of the longest or the shortest vector: the first of those that tie."""
    i: cython.Py_ssize_t
    row: cython.Py_ssize_t = 0
    best: cython.double = squared_length(vectors[0, 0], vectors[0, 1], vectors[0, 2])
    for i in range(1, vectors.shape[0]):
        squared: cython.double = squared_length(vectors[i, 0], vectors[i, 1], vectors[i, 2])
        if (best - squared if shortest else squared - best) > tie:
            row, best = i, squared
    return row, sqrt(best)
