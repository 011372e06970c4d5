"""Step (f): the rotations that keep a lattice, and their misfits.

A rotation's misfit is the largest change that it makes to a short vector's length, or to the angle
between two, as sin(change) sqrt(|u| |v|). The short vectors are those of the reduced basis and any
that nearly tie with them. Each counts with a weight that falls from 1 to 0 as it grows longer than
the basis vector that it could replace. So the misfit has no jump where two reduced cells tie.

The vectors (i, j, k) with entries -1, 0 and 1 are numbered 9 (i + 1) + 3 (j + 1) + k + 1.
"""

import cython
import numpy as np
from cython.cimports.libc.math import asin, fabs, sqrt
from cython.cimports.symfind.kernels.arrays import Floats1, Floats2, Ints2

MOST_ROTATIONS = 1584
"""The matrices of finite order with entries -1, 0 and 1."""

NUMBERED_VECTORS = np.indices((3, 3, 3)).reshape(3, -1).T - 1

VECTORS = cython.declare(cython.int, 27)
ZERO = cython.declare(cython.int, 13)  # vector n is the opposite of vector 2 ZERO - n
A = cython.declare(cython.int, 22)
B = cython.declare(cython.int, 16)
C = cython.declare(cython.int, 14)
# A weight is 0 once the squared length is this many shortest squared lengths too large. Below 1/3,
# no cubic lattice counts more than its shortest vectors, and no unnumbered vector can count.
FADING = cython.declare(cython.double, 0.25)
NEVER = cython.declare(cython.double, 1e300)  # the misfit of what passes at no tolerance
HIGHEST_ORDER = cython.declare(cython.int, 6)  # of a lattice's rotation


def lattice_rotations(
    lattice: Floats2, tolerance: cython.double, angle_tolerance: cython.double, layer: cython.bint
) -> tuple:
    """The rotations of a shortest basis within the tolerance, the identity first.

    If `angle_tolerance` (radians) is positive, angles must stay within it and are no part of the
    misfit. A layer's rotations keep c apart from a and b. Returns a number for each, whose
    digits to the base 27 number the images of a, b and c; and the (m,) misfits.
    """
    judge: Judge = Judge(lattice, angle_tolerance)
    found: cython.int[793] = [0] * 793  # half of MOST_ROTATIONS, and one on trial
    misfits: cython.double[793] = [0.0] * 793
    count: cython.int = 0
    a: cython.int
    b: cython.int
    c: cython.int
    for a in range(ZERO):  # the rest are the opposites of these, with the same misfits
        if fabs(judge.lengths[a] - judge.lengths[A]) > tolerance or (layer and _part(a, 2)):
            continue
        for b in range(VECTORS):
            if fabs(judge.lengths[b] - judge.lengths[B]) > tolerance or (layer and _part(b, 2)):
                continue
            if b == a or b == 2 * ZERO - a or judge.bend(A, B, a, b) > tolerance:
                continue
            for c in range(VECTORS):
                if fabs(judge.lengths[c] - judge.lengths[C]) > tolerance:
                    continue
                if layer and abs(c - ZERO) != 1:
                    continue
                if judge.bend(A, C, a, c) > tolerance or judge.bend(B, C, b, c) > tolerance:
                    continue
                if _has_finite_order(a, b, c):
                    found[count] = (a * VECTORS + b) * VECTORS + c
                    misfits[count] = judge.misfit(a, b, c)
                    count += misfits[count] <= tolerance

    identity: cython.int = (A * VECTORS + B) * VECTORS + C
    last: cython.int = VECTORS * VECTORS * VECTORS - 1
    numbers: list = [identity]
    result = np.zeros(2 * count)
    listed: Floats1 = result
    place: cython.int
    for place in range(2 * count):
        half: cython.int = place if place < count else 2 * count - 1 - place
        number: cython.int = found[half] if place < count else last - found[half]
        if number != identity:
            listed[len(numbers)] = misfits[half]
            numbers.append(number)
    return tuple(numbers), result


def most_strained(lattice: Floats2, rotation: Ints2, angle_tolerance: cython.double) -> tuple:
    """A rotation's misfit, and the two whole vectors whose angle gives it; equal for a length."""
    judge: Judge = Judge(lattice, angle_tolerance)
    a, b, c = [9 * rotation[0, k] + 3 * rotation[1, k] + rotation[2, k] + ZERO for k in range(3)]
    misfit = judge.misfit(a, b, c)
    return misfit, NUMBERED_VECTORS[[judge.strained[0], judge.strained[1]]]


@cython.final
@cython.cclass
class Judge:
    """The short vectors of one lattice. After the numbered ones come the images of the short."""

    vectors: cython.double[120]
    lengths: cython.double[40]
    short: cython.int[13]
    weights: cython.double[13]
    count: cython.int
    angle_tolerance: cython.double
    strained: cython.int[2]

    def __init__(self, lattice: Floats2, angle_tolerance: cython.double) -> None:
        if not cython.compiled:
            self.vectors, self.lengths = [0.0] * 120, [0.0] * 40
            self.short, self.weights, self.strained = [0] * 13, [0.0] * 13, [0] * 2
        n: cython.int
        k: cython.int
        self.angle_tolerance = angle_tolerance
        for n in range(VECTORS):
            for k in range(3):
                self.vectors[3 * n + k] = (
                    _part(n, 0) * lattice[0, k]
                    + _part(n, 1) * lattice[1, k]
                    + _part(n, 2) * lattice[2, k]
                )
            self.lengths[n] = sqrt(self.dot(n, n))
        self.count = 0
        for n in range(VECTORS - 1, ZERO, -1):  # one of each opposite pair
            replaced: cython.int = C if _part(n, 2) else B if _part(n, 1) else A
            excess: cython.double = (self.dot(n, n) - self.dot(replaced, replaced)) / self.dot(A, A)
            if excess < FADING:
                self.short[self.count], self.weights[self.count] = n, min(1.0, 1 - excess / FADING)
                self.count += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def dot(self, u: cython.int, v: cython.int) -> cython.double:
        return (
            self.vectors[3 * u] * self.vectors[3 * v]
            + self.vectors[3 * u + 1] * self.vectors[3 * v + 1]
            + self.vectors[3 * u + 2] * self.vectors[3 * v + 2]
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def misfit(self, a: cython.int, b: cython.int, c: cython.int) -> cython.double:
        """Of the rotation that takes the basis to three numbered vectors. Sets `strained`."""
        i: cython.int
        j: cython.int
        k: cython.int
        worst: cython.double = -1.0
        for i in range(self.count):
            u: cython.int = self.short[i]
            image: cython.int = VECTORS + i
            for k in range(3):
                self.vectors[3 * image + k] = (
                    _part(u, 0) * self.vectors[3 * a + k]
                    + _part(u, 1) * self.vectors[3 * b + k]
                    + _part(u, 2) * self.vectors[3 * c + k]
                )
            self.lengths[image] = sqrt(self.dot(image, image))
            change: cython.double = self.weights[i] * fabs(self.lengths[image] - self.lengths[u])
            if change > worst:
                worst, self.strained[0], self.strained[1] = change, u, u
            for j in range(i):
                weight: cython.double = self.weights[i] * self.weights[j]
                change = self.weighted_bend(self.short[j], u, VECTORS + j, image, weight)
                if change > worst:
                    worst, self.strained[0], self.strained[1] = change, self.short[j], u
        return worst

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bend(
        self, u: cython.int, v: cython.int, new_u: cython.int, new_v: cython.int
    ) -> cython.double:
        return self.weighted_bend(u, v, new_u, new_v, 1.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def weighted_bend(
        self,
        u: cython.int,
        v: cython.int,
        new_u: cython.int,
        new_v: cython.int,
        weight: cython.double,
    ) -> cython.double:
        """How much the angle between two vectors changes, as a distance."""
        if self.lengths[new_u] == 0 or self.lengths[new_v] == 0:
            return NEVER
        before: cython.double = self.dot(u, v) / (self.lengths[u] * self.lengths[v])
        after: cython.double = self.dot(new_u, new_v) / (self.lengths[new_u] * self.lengths[new_v])
        if after == before:
            return 0.0
        if fabs(after - before) > 1:  # keeps to changes on which the sine still rises
            return NEVER
        sine: cython.double = weight * fabs(
            sqrt(fabs(1 - after * after)) * before - after * sqrt(fabs(1 - before * before))
        )
        if self.angle_tolerance > 0:
            return 0.0 if asin(min(sine, 1.0)) <= self.angle_tolerance else NEVER
        first: cython.double = self.lengths[u] + self.lengths[new_u]
        return sine * sqrt(first * (self.lengths[v] + self.lengths[new_v])) / 2


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _part(number: cython.uint, axis: cython.int) -> cython.int:
    digit: cython.int = number // 9 if axis == 0 else number // 3 % 3 if axis == 1 else number % 3
    return digit - 1


@cython.cfunc
@cython.exceptval(check=False)
def _has_finite_order(a: cython.int, b: cython.int, c: cython.int) -> cython.bint:
    """Whether a power of the matrix with these numbered columns is the identity."""
    matrix: cython.int[9] = [0] * 9
    power: cython.int[9] = [0] * 9
    n: cython.int
    i: cython.int
    for i in range(3):
        matrix[3 * i], matrix[3 * i + 1], matrix[3 * i + 2] = _part(a, i), _part(b, i), _part(c, i)
    for n in range(9):
        power[n] = matrix[n]
    for _ in range(HIGHEST_ORDER):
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
