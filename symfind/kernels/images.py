"""The images of a site under a file's declared operations: how far apart they lie."""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Floats3, Ints1
from cython.cimports.symfind.kernels.matrices import load, nearest_whole


def image_offsets(images: Floats3, positions: Floats2, lattice: Floats2) -> tuple:
    """From each of n positions to the nearest copy of each of its (n, m, 3) images.

    Returns the (n, m, 3) fractional offsets, and their (n, m) lengths in Å.
    """
    offset_array = np.empty((images.shape[0], images.shape[1], 3))
    length_array = np.empty((images.shape[0], images.shape[1]))
    offsets: Floats3 = offset_array
    lengths: Floats2 = length_array
    rows: cython.double[9] = [0.0] * 9
    gap: cython.double[3] = [0.0] * 3
    i: cython.Py_ssize_t
    g: cython.Py_ssize_t
    k: cython.int
    load(lattice, rows)
    for i in range(images.shape[0]):
        for g in range(images.shape[1]):
            for k in range(3):
                gap[k] = images[i, g, k] - positions[i, k]
            lengths[i, g] = sqrt(_shortened(gap, rows))
            offsets[i, g, 0], offsets[i, g, 1], offsets[i, g, 2] = gap[0], gap[1], gap[2]
    return offset_array, length_array


def distinct_images(images: Floats2, lattice: Floats2, radius: cython.double) -> np.ndarray:
    """The rows of those (m, 3) images that are not within a radius of an earlier such one."""
    result = np.empty(images.shape[0], np.int64)
    firsts: Ints1 = result
    rows: cython.double[9] = [0.0] * 9
    gap: cython.double[3] = [0.0] * 3
    count: cython.Py_ssize_t = 0
    g: cython.Py_ssize_t
    earlier: cython.Py_ssize_t
    k: cython.int
    load(lattice, rows)
    for g in range(images.shape[0]):
        for earlier in range(count):
            for k in range(3):
                gap[k] = images[g, k] - images[firsts[earlier], k]
            if _shortened(gap, rows) <= radius * radius:
                break
        else:
            firsts[count] = g
            count += 1
    return result[:count]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _shortened(gap: cython.p_double, lattice: cython.p_double) -> cython.double:
    """Take the whole part off a fractional vector. Returns its squared length."""
    squared: cython.double = 0.0
    k: cython.int
    for k in range(3):
        gap[k] -= nearest_whole(gap[k])
    for k in range(3):
        part: cython.double = (
            gap[0] * lattice[k] + gap[1] * lattice[3 + k] + gap[2] * lattice[6 + k]
        )
        squared += part * part
    return squared
