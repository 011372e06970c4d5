"""The origin that makes some offsets least in the mean square, and leaves none past a radius."""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats1, Floats2
from cython.cimports.symfind.kernels.balls import ball_radius
from cython.cimports.symfind.kernels.bins import squared_length

SWEEPS = cython.declare(cython.int, 200)  # enough for 1e-7 Å, unless the offsets barely fit
SETTLED = cython.declare(cython.double, 1e-10)  # a change of weight that no longer matters


def least_squares_origin(
    offsets: Floats2, count: cython.Py_ssize_t, radius: cython.double, origin: Floats1
) -> float:
    """Fill in the origin for `offsets[:count]`, which fit in a ball, and return their rms about it.

    It is their mean, if that is within the radius of all. Else it is a weighted mean, in which
    each offset that would be too far gets just the weight that brings it in (Hildreth's method).
    """
    total = cython.declare(cython.double[3], [0.0] * 3)
    weights: Floats1 = np.zeros(count)
    weight: cython.double = 1.0
    i: cython.Py_ssize_t
    k: cython.int
    for i in range(count):
        for k in range(3):
            total[k] += offsets[i, k] / count
    for _ in range(SWEEPS):
        change: cython.double = 0.0
        for i in range(count):
            others: cython.double = weight - weights[i]
            pull: cython.double = sqrt(
                squared_length(
                    total[0] - weight * offsets[i, 0],
                    total[1] - weight * offsets[i, 1],
                    total[2] - weight * offsets[i, 2],
                )
            )
            step: cython.double = max(0.0, pull / radius - others) - weights[i]
            weights[i] += step
            weight += step
            change += abs(step)
            for k in range(3):
                total[k] += step * offsets[i, k]
        if change < SETTLED:
            break
    for k in range(3):
        origin[k] = total[k] / weight
    if weight > 1:
        _bring_within(offsets, count, radius, origin)
    squares: cython.double = 0.0
    for i in range(count):
        squares += _squared_gap(offsets, i, origin)
    return sqrt(squares / count)


@cython.cfunc
def _bring_within(
    offsets: Floats2, count: cython.Py_ssize_t, radius: cython.double, origin: Floats1
) -> cython.void:
    """Close what gap the weights left, on the line to the centre of the smallest ball.

    The farthest distance is convex along that line, so it falls at least in proportion.
    """
    centre = cython.declare(cython.double[3], [0.0] * 3)
    i: cython.Py_ssize_t
    k: cython.int
    farthest: cython.double = 0.0
    for i in range(count):
        farthest = max(farthest, sqrt(_squared_gap(offsets, i, origin)))
    if farthest > radius:
        least: cython.double = ball_radius(offsets, count, centre)
        share: cython.double = (farthest - radius) / (farthest - least) if least < radius else 1.0
        for k in range(3):
            origin[k] += share * (centre[k] - origin[k])


@cython.cfunc
@cython.exceptval(check=False)
def _squared_gap(offsets: Floats2, i: cython.Py_ssize_t, origin: Floats1) -> cython.double:
    return squared_length(
        offsets[i, 0] - origin[0], offsets[i, 1] - origin[1], offsets[i, 2] - origin[2]
    )
