# The C types of ideal.py, through which the other kernels call it.
cimport cython

from symfind.kernels.arrays cimport Floats2, Indices2, Ints1, Ints2, Ints3


@cython.final
cdef class Ideal:
    cdef int size, order
    cdef double[9] lattice
    cdef double[3] centroid
    cdef Floats2 given, steps
    cdef Ints1 firsts
    cdef Ints3 rotations
    cdef Ints2 shifts
    cdef readonly object moves, leaders

    cdef void _average_orbit(self, int first, Indices2 permutations) noexcept
    cdef void position(self, long long atom, double* point) noexcept
