# The C types of placing.py, through which the other kernels call it.
cimport cython

from symfind.kernels.arrays cimport Ints1, Ints2, Ints3


@cython.final
cdef class Table:
    cdef Ints3 rotations
    cdef Ints2 translations, centrings
    cdef Ints1 signs
    cdef bint layer, rhombohedral
    cdef double[81] averaging

    cdef int _row_of(self, long long* rotation, long long sign) noexcept
    cdef void ideal_metric(self, double* basis, double* lattice, double* metric) noexcept
    cdef void ideal_lattice(self, double* basis, double* lattice, double* ideal) noexcept
