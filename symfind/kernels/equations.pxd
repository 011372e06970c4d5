# The C types of equations.py, through which the other kernels call it.
cimport cython

from symfind.kernels.arrays cimport Floats2, Ints1, Ints2, Ints3
from symfind.kernels.ideal cimport Ideal


@cython.final
cdef class OriginSolver:
    cdef int rank, order
    cdef Ints1 generators, signs
    cdef Ints3 rotations
    cdef Ints2 left, from_centroid
    cdef Floats2 steps

    cdef bint has_signature(self, Ints2 translations, int row, bytes signature) except -1
    cdef void solve(self, Ideal ideal, Ints2 translations, int row, double* origin) noexcept
    cdef void move_nearest(self, double* lattice, double* origin) noexcept
