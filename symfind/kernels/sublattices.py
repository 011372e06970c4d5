"""The cells of one lattice that have nearly the shape of a given cell."""

import cython
from cython.cimports.libc.math import exp, sqrt, tanh
from cython.cimports.symfind.kernels.arrays import Floats2, Ints1, Ints2, Ints3
from cython.cimports.symfind.kernels.bins import round_down, squared_length
from cython.cimports.symfind.kernels.integers import hermite_add

# A step is the time of one look-up of an atom. These tests are cheaper, and a result is dearer.
TESTS_PER_STEP = cython.declare(cython.longlong, 32)
PAIRS_PER_STEP = cython.declare(cython.longlong, 4)
STEPS_PER_CELL = cython.declare(cython.longlong, 30)


def similar_cells(
    lattice: Floats2,
    inverse: Floats2,
    target: Floats2,
    index: cython.longlong,
    strain: cython.double,
    flat: cython.bint,
    budget: Ints1,
) -> list:
    """Each whole matrix M of determinant ±index for which `M @ lattice` is `target`, strained.

    A matrix is nine numbers, row by row. `target` is a reduced basis, and `strain` bounds the
    logarithm of each principal stretch. If `flat`, the third vectors are normal to the others and
    stay as they are. The steps are taken from `budget[0]`, and the list is partial if it runs out.
    """
    shape = cython.declare(cython.double[9], [0.0] * 9)  # the target's metric
    metric = cython.declare(cython.double[9], [0.0] * 9)  # the lattice's
    rows = cython.declare(cython.longlong[9], [0] * 9)
    i: cython.int
    j: cython.int
    k: cython.int
    for i in range(3):
        for j in range(3):
            for k in range(3):
                shape[3 * i + j] += target[i, k] * target[j, k]
                metric[3 * i + j] += lattice[i, k] * lattice[j, k]
    most: cython.double = exp(2 * strain) * (1 + 1e-9)  # of a squared length
    found: list = []
    firsts = _shell(metric, inverse, shape[0], most, budget)
    seconds = _shell(metric, inverse, shape[4], most, budget) if firsts else []
    for first in firsts:
        rows[0], rows[1], rows[2] = first
        budget[0] -= 1 + len(seconds) // PAIRS_PER_STEP
        for second in seconds:
            rows[3], rows[4], rows[5] = second
            if budget[0] < 0:
                return found
            if _fits(metric, shape, rows, 2, most):
                shear: cython.double = 0.0 if flat else sqrt(most) * tanh(2 * strain)
                _complete(inverse, metric, shape, rows, index, most, shear, found, budget)
    return found


def count_repeats(numerators: Ints3, denominator: cython.longlong, repeats: Ints2) -> None:
    """For each cell with rational rows, fill in its copies in the least cell that has whole ones.

    These copies are at the multiples (i, j, k) of its rows that are below `repeats[c]`. The rows
    join the whole lattice one by one, and each makes it as many times finer as the cell repeats
    along that row.
    """
    basis = cython.declare(cython.longlong[9], [0] * 9)
    vector = cython.declare(cython.longlong[3], [0] * 3)
    c: cython.int
    row: cython.int
    k: cython.int
    for c in range(numerators.shape[0]):
        for k in range(9):
            basis[k] = 0 if k % 4 else denominator
        for row in range(3):
            before: cython.longlong = basis[0] * basis[4] * basis[8]
            for k in range(3):
                vector[k] = numerators[c, row, k]
            hermite_add(basis, vector)
            repeats[c, row] = before // (basis[0] * basis[4] * basis[8])


@cython.cfunc
def _shell(
    metric: cython.p_double,
    inverse: Floats2,
    squared: cython.double,
    most: cython.double,
    budget: Ints1,
) -> list:
    """The lattice vectors whose squared length is within a factor `most` of the one given."""
    reach = cython.declare(cython.longlong[3], [0] * 3)
    vector = cython.declare(cython.longlong[3], [0] * 3)
    k: cython.int
    a: cython.longlong
    b: cython.longlong
    c: cython.longlong
    tests: cython.double = 1.0
    for k in range(3):
        across: cython.double = squared_length(inverse[0, k], inverse[1, k], inverse[2, k])
        reach[k] = round_down(min(1e9, sqrt(squared * most * across)))
        tests *= 2 * reach[k] + 1
    budget[0] -= round_down(min(1e15, tests / TESTS_PER_STEP))
    vectors: list = []
    if budget[0] < 0:
        return vectors
    for a in range(-reach[0], reach[0] + 1):
        for b in range(-reach[1], reach[1] + 1):
            for c in range(-reach[2], reach[2] + 1):
                vector[0], vector[1], vector[2] = a, b, c
                if squared / most <= _product(metric, vector, 0, 0) <= squared * most:
                    vectors.append((a, b, c))
    return vectors


@cython.cfunc
def _complete(
    inverse: Floats2,
    metric: cython.p_double,
    shape: cython.p_double,
    rows: cython.p_longlong,
    index: cython.longlong,
    most: cython.double,
    shear: cython.double,
    found: list,
    budget: Ints1,
) -> cython.void:
    """Add each third row that goes with the first two.

    The determinant fixes its height over their plane. Within the plane it lies where the target's
    third vector does, give or take `shear` times that height (Wielandt's inequality).
    """
    plane = cython.declare(cython.longlong[3], [0] * 3)  # its Miller indices
    normal = cython.declare(cython.double[3], [0.0] * 3)
    low = cython.declare(cython.longlong[3], [0] * 3)
    high = cython.declare(cython.longlong[3], [0] * 3)
    i: cython.int
    j: cython.int
    k: cython.int
    side: cython.int
    a: cython.longlong
    b: cython.longlong
    solved: cython.int = 0
    for k in range(3):
        i, j = (k + 1) % 3, (k + 2) % 3
        plane[k] = rows[i] * rows[3 + j] - rows[j] * rows[3 + i]
        if abs(plane[k]) > abs(plane[solved]):
            solved = k
    if plane[solved] == 0:
        return
    for k in range(3):
        normal[k] = inverse[k, 0] * plane[0] + inverse[k, 1] * plane[1] + inverse[k, 2] * plane[2]
    squared: cython.double = squared_length(normal[0], normal[1], normal[2])
    area: cython.double = shape[0] * shape[4] - shape[1] * shape[1]
    along_a: cython.double = (shape[2] * shape[4] - shape[5] * shape[1]) / area
    along_b: cython.double = (shape[5] * shape[0] - shape[2] * shape[1]) / area
    radius: cython.double = shear * sqrt(shape[8] - along_a * shape[2] - along_b * shape[5])
    i, j = (solved + 1) % 3, (solved + 2) % 3
    for side in range(2):
        volume: cython.longlong = -index if side else index
        for k in range(3):
            middle: cython.double = along_a * rows[k] + along_b * rows[3 + k]
            middle += (
                normal[0] * inverse[0, k] + normal[1] * inverse[1, k] + normal[2] * inverse[2, k]
            ) * (volume / squared)
            reach: cython.double = 1e-6 + radius * sqrt(
                squared_length(inverse[0, k], inverse[1, k], inverse[2, k])
            )
            low[k], high[k] = round_down(middle - reach) + 1, round_down(middle + reach) + 1
        budget[0] -= 1 + (high[i] - low[i]) * (high[j] - low[j]) // TESTS_PER_STEP
        if budget[0] < 0:
            return
        for a in range(low[i], high[i]):
            for b in range(low[j], high[j]):
                rest: cython.longlong = volume - a * plane[i] - b * plane[j]
                if rest % plane[solved] != 0:
                    continue
                rows[6 + i], rows[6 + j], rows[6 + solved] = a, b, rest // plane[solved]
                if _fits(metric, shape, rows, 3, most):
                    budget[0] -= STEPS_PER_CELL
                    found.append([rows[k] for k in range(9)])


@cython.cfunc
@cython.exceptval(check=False)
def _fits(
    metric: cython.p_double,
    shape: cython.p_double,
    rows: cython.p_longlong,
    count: cython.int,
    most: cython.double,
) -> cython.bint:
    """Whether the first two or three rows keep every squared length within a factor `most`.

    With G their metric and S the target's, most S - G and most G - S must be positive definite.
    """
    gap = cython.declare(cython.double[9], [0.0] * 9)
    i: cython.int
    j: cython.int
    side: cython.int
    for side in range(2):
        for i in range(count):
            for j in range(i, count):
                ours: cython.double = _product(metric, rows, i, j)
                theirs: cython.double = shape[3 * i + j]
                gap[3 * i + j] = most * ours - theirs if side else most * theirs - ours
        minor: cython.double = gap[0] * gap[4] - gap[1] * gap[1]
        if gap[0] <= 0 or minor <= 0:
            return False
        if count == 3 and gap[8] * minor <= (
            gap[0] * gap[5] * gap[5] - 2 * gap[1] * gap[2] * gap[5] + gap[4] * gap[2] * gap[2]
        ):
            return False
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _product(
    metric: cython.p_double, rows: cython.p_longlong, i: cython.int, j: cython.int
) -> cython.double:
    """The scalar product of two rows."""
    k: cython.int
    total: cython.double = 0.0
    for k in range(3):
        total += rows[3 * i + k] * (
            metric[3 * k] * rows[3 * j]
            + metric[3 * k + 1] * rows[3 * j + 1]
            + metric[3 * k + 2] * rows[3 * j + 2]
        )
    return total
